// This module draws the side panel, with the queue above the radio log, and the command line.
import { complain, enter } from "../../common/server.js";
import { change, state } from "../../common/store.js";
import { html, useState } from "../../common/ui.js";
import { under } from "../parts/dialog.js";
import { Entry } from "../parts/log.js";
import { Queue } from "./queue.js";

export function CommandLine({ incident }) {
  const submit = (event) => {
    event.preventDefault();
    const input = event.target.elements.line;
    const text = input.value;
    input.value = "";
    state.drafts.delete(incident.id);
    enter(incident, text).then(
      () => change({ notice: null }),
      (error) => {
        input.value ||= text;
        state.drafts.set(incident.id, input.value);
        complain(error);
      },
    );
  };
  return html`<form class="command-line" onSubmit=${submit}>
    <input
      id="line"
      name="line"
      aria-label="${incident.name}: what the radio said, or a command"
      placeholder="Radio words, or /command"
      autocomplete="off"
      required
      defaultValue=${state.drafts.get(incident.id) ?? ""}
      onInput=${(event) => state.drafts.set(incident.id, event.target.value)}
    />
    <button>Enter</button>
  </form>`;
}

// These events get no line in the log. A second hearing is shown in its transmission's line.
const UNLISTED = ["alarm_repeated", "said", "heard_again"];

export function SidePanel({ incident }) {
  const [radioOnly, setRadioOnly] = useState(false);
  const isShown = (entry) => (radioOnly ? entry.meanings : !UNLISTED.includes(entry.event));
  return html`<aside class="side" aria-label="Radio" ...${under(false)}>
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
        .map(
          (entry) =>
            (entry.transmission && incident.transmissions.get(entry.transmission)) || entry,
        )
        .reverse()
        .map(
          (entry) => html`<${Entry} key=${entry.number} entry=${entry} zero=${incident.zero} />`,
        )}
    </ol>
  </aside>`;
}
