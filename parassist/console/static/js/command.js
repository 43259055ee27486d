// Command's phone: the browser's microphone and speaker as the headset, and a board to glance at.
import { rollCall } from "./common/roll_call.js";
import { complain } from "./common/server.js";
import { Banners, isCutOff, Notices, start } from "./common/shell.js";
import { AudioLink, soundAlarm } from "./common/sound.js";
import { byUrgency, change, current, mayAct, now, onChange, state } from "./common/store.js";
import { clock, countdown, html } from "./common/ui.js";

const last = { heard: null, said: null };
let headset = null;
let wakeLock = null;

async function stayAwake() {
  if (headset && !document.hidden) {
    wakeLock = await navigator.wakeLock?.request("screen").catch(() => null);
  }
}

async function wear(incident) {
  const link = new AudioLink(`/console/incidents/${incident.id}/headset`, ({ type, text }) => {
    last[type] = text;
    change();
  });
  await link.listen();
  headset = link;
  change({ selected: incident.id, pinned: true });
  await stayAwake();
}

function takeOff() {
  headset.close();
  headset = null;
  wakeLock?.release();
  change({ pinned: false });
}

function Choose() {
  const incidents = byUrgency();
  return html`<main>
    <h1>Command</h1>
    <p>
      ${!mayAct()
        ? "A viewer cannot use the headset."
        : incidents.length
          ? "Choose your incident to start listening."
          : "No incident is open."}
    </p>
    ${mayAct() &&
    incidents.map(
      (incident) =>
        html`<button class="primary" onClick=${() => wear(incident).catch(complain)}>
          ${incident.name}
        </button>`,
    )}
  </main>`;
}

function Wearing({ incident }) {
  const { grade, label, names } = rollCall(incident);
  const due = incident.roll?.no_par_at ?? incident.next_par;
  const step = incident.alarms
    .flatMap((alarm) => alarm.steps)
    .find((each) => each.ticked_at === null);
  return html`<main>
    <h1>${incident.name} <span>${clock(now(incident) - incident.zero)}</span></h1>
    ${incident.alarms.map(
      (alarm) =>
        html`<p class="panel bad" role="alert">
          <strong>${alarm.headline}</strong> ${[...alarm.members, alarm.place]
            .filter(Boolean)
            .join(" · ")}
        </p>`,
    )}
    ${step && html`<p class="panel">Step ${step.number} <strong>${step.text}</strong></p>`}
    <p class="panel ${grade}">${label} <strong>${names.join(", ")}</strong></p>
    <p class="timer" role="timer">
      ${incident.roll?.no_par_at ? "Window closes" : "Next PAR"}
      <strong>${due === null ? "off" : countdown(due - now(incident))}</strong>
    </p>
    <dl>
      <dt>You said</dt>
      <dd>${last.heard ?? `Say "${state.session.wake_word}, status".`}</dd>
      <dt>I said</dt>
      <dd>${last.said ?? "Nothing yet."}</dd>
    </dl>
    <p class=${headset.isUp ? "listening" : "panel bad"} role="status">
      ${headset.isUp ? "● Listening" : "NOT LISTENING. Reconnecting."}${!wakeLock &&
      " Keep the screen on yourself."}
    </p>
    <button onClick=${takeOff}>Stop listening</button>
  </main>`;
}

function Page() {
  return html`<${Banners} />
    ${headset && current() ? html`<${Wearing} incident=${current()} />` : html`<${Choose} />`}
    <${Notices} />`;
}

document.addEventListener("visibilitychange", stayAwake);
onChange(() => {
  if (headset && !current()) {
    takeOff();
  }
  soundAlarm(Boolean(headset) && (isCutOff() || headset.hasFailed));
});
start(Page);
