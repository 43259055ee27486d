// What waits for a person: unsure replies and offers, the oldest first, and then reminders.
import { act } from "../../common/server.js";
import { mayAct } from "../../common/store.js";
import { html } from "../../common/ui.js";
import { Heard } from "./heard.js";

export function Queue({ incident }) {
  return html`<div class="queue">
    ${incident.unsure.map(
      (doubt) =>
        html`<section key=${doubt.number} class="doubt" aria-label="Unsure ${doubt.number}">
          <p><strong>? ${doubt.text}</strong> ${doubt.why}</p>
          <${Heard} incident=${incident} number=${doubt.number} doubt=${doubt} />
        </section>`,
    )}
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
  </div>`;
}
