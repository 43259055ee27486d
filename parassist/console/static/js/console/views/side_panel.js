// The unsure queue, reminders, the radio log and the command line.
import { act, complain, enter } from "../../common/server.js";
import { change, mayAct } from "../../common/store.js";
import { html, useState } from "../../common/ui.js";
import { Entry } from "../parts/log.js";
import { Heard } from "./heard.js";

const drafts = new Map(); // Half-typed lines stay with their incident when the screen changes.

function Queue({ incident }) {
  return html`<div class="queue">
    ${incident.elsewhere.map((text) => html`<p key=${text} class="reminder">${text}</p>`)}
    ${incident.reminders.map(
      ({ about, subject, text }) =>
        html`<p key=${text} class="reminder">
          <span>${text}</span>
          ${mayAct() &&
          html`<button
            aria-label="Snooze: ${text}"
            onClick=${() => act(incident, "Snooze", { about, subject })}
          >
            Snooze
          </button>`}
        </p>`,
    )}
    ${incident.unsure.map(
      (doubt) =>
        html`<section key=${doubt.number} class="doubt" aria-label="Unsure ${doubt.number}">
          <p><strong>? ${doubt.text}</strong> ${doubt.why}</p>
          <${Heard} incident=${incident} number=${doubt.number} doubt=${doubt} />
        </section>`,
    )}
  </div>`;
}

function CommandLine({ incident }) {
  const submit = (event) => {
    event.preventDefault();
    const input = event.target.elements.line;
    const text = input.value;
    input.value = "";
    drafts.delete(incident.id);
    enter(incident, text).then(
      () => change({ notice: null }),
      (error) => {
        input.value ||= text;
        complain(error);
      },
    );
  };
  return html`<form class="command-line" onSubmit=${submit}>
    <input
      id="line"
      name="line"
      aria-label="What the radio said, or a command"
      placeholder="Radio words, or /command"
      autocomplete="off"
      required
      defaultValue=${drafts.get(incident.id) ?? ""}
      onInput=${(event) => drafts.set(incident.id, event.target.value)}
    />
    <button>Enter</button>
  </form>`;
}

export function SidePanel({ incident }) {
  const [radioOnly, setRadioOnly] = useState(false);
  const isShown = (entry) =>
    radioOnly ? entry.meanings : entry.event !== "alarm_repeated" && entry.event !== "said";
  return html`<aside class="side" aria-label="Radio">
    <${Queue} incident=${incident} />
    <div class="line">
      <h2>Radio log</h2>
      <button aria-pressed=${radioOnly} onClick=${() => setRadioOnly(!radioOnly)}>
        Radio only
      </button>
    </div>
    <ol class="log" tabindex="0" aria-label="Radio log, newest first">
      ${incident.log
        .filter(isShown)
        .reverse()
        .map((entry) => html`<${Entry} key=${entry.number} entry=${entry} />`)}
    </ol>
    ${mayAct() && html`<${CommandLine} incident=${incident} />`}
  </aside>`;
}
