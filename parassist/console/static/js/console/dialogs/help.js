// This dialog lists the shortcuts of `keys.js`, and the typed commands.
import { state } from "../../common/store.js";
import { html } from "../../common/ui.js";

const KEYS = [
  ["Alt+C", "Call a PAR"],
  ["Alt+M", "Mayday"],
  ["Alt+A", "Acknowledge every alarm"],
  ["Alt+J", "Go to the alarm at another incident"],
  ["Alt+↓, Alt+↑", "Move between sectors and units"],
  ["Alt+P, Alt+-, Alt+=", "PAR, minus 1, plus 1, for the one in focus"],
  ["Alt+N, Alt+X, Alt+Z", "No PAR, no answer, undo"],
  ["Enter", "The card of the unit in focus: names, answers and moves"],
  ["Alt+1 to Alt+0", "The first ten benchmarks, in the order of their buttons"],
  ["Esc", "Close a dialog"],
];

function Help() {
  const commands = Object.entries(state.session.commands).map(([title, rows]) => [
    title,
    rows.map(([usage, help]) => [`/${usage}`, help]),
  ]);
  return html`<p>
      Click a unit or sector for its names and actions, or drag a unit. Command's own page is${" "}
      <a href="/command">/command</a>, and the API is at <a href="/docs">/docs</a>.
    </p>
    ${[["Keys", KEYS], ...commands].map(
      ([title, rows]) =>
        html`<h3>${title}</h3>
          <table class="help">
            <tbody>
              ${rows.map(
                ([what, help]) =>
                  html`<tr>
                    <th><code>${what}</code></th>
                    <td>${help}</td>
                  </tr>`,
              )}
            </tbody>
          </table>`,
    )}`;
}

export const showHelp = () => ({ title: "Help", view: Help, wide: true, general: true });
