// The unsure queue, reminders, the radio log and the command line.
import { open } from "./dialog.js";
import * as forms from "./forms.js";
import { act, complain, enter } from "./server.js";
import { change, mayAct } from "./store.js";
import { clock, html, useState } from "./ui.js";

const drafts = new Map(); // Half-typed lines stay with their incident when the screen changes.

function Play({ clip }) {
  const play = () =>
    new Audio(`/console/clips/${clip}`)
      .play()
      .catch(() => complain(new Error("That clip cannot be played.")));
  return clip && html`<button class="play" aria-label="Play the clip" onClick=${play}>▶</button>`;
}

export function Verdict({ incident, number, doubt }) {
  const heard = incident.log.find((entry) => entry.transmission === doubt.transmission);
  const needsUnit = !doubt.unit && !["mayday", "benchmark"].includes(doubt.kind);
  const confirm = () =>
    needsUnit ? open(forms.confirmFor(incident, number)) : act(incident, "Confirm", { number });
  return html`<div class="verdict">
    ${heard && html`<p><${Play} clip=${heard.clip} /> <q>${heard.words}</q></p>`}
    ${mayAct() &&
    html`<div class="row">
      <button onClick=${confirm}>${doubt.kind === "assignment" ? "Assign" : "Confirm"}</button>
      <button onClick=${() => open(forms.correct(incident, number, heard?.words))}>Correct</button>
      <button onClick=${() => act(incident, "Dismiss", { number })}>Dismiss</button>
    </div>`}
  </div>`;
}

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
          <p>
            <strong>? ${doubt.text}</strong> ${doubt.kind === "assignment"
              ? "heard as an assignment"
              : doubt.why}
          </p>
          <${Verdict} incident=${incident} number=${doubt.number} doubt=${doubt} />
        </section>`,
    )}
  </div>`;
}

export function Entry({ entry }) {
  const meanings = entry.meanings
    ?.map(({ text, sure }) => (sure ? text : `${text} (unsure)`))
    .join("; ");
  return html`<li class=${entry.tone}>
    <time>${clock(entry.at)}</time>
    ${entry.meanings
      ? html`<span
            ><q>${entry.words}</q>
            <small
              >${[meanings || "nothing to act on", entry.note].filter(Boolean).join(", ")}</small
            ></span
          >
          <${Play} clip=${entry.clip} />`
      : html`<span
          >${entry.text}${entry.by &&
          entry.by !== "console" &&
          html` <small>${entry.by}</small>`}</span
        >`}
  </li>`;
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

export function Side({ incident }) {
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
