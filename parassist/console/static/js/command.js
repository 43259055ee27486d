// This script runs Command's page: one incident, on a phone or a tablet that is used in gloves.
import { complain } from "./common/server.js";
import { Banners, isCutOff, Notices, start } from "./common/shell.js";
import { soundAlarm } from "./common/sound.js";
import { change, current, isSounding, mayAct, onChange, state } from "./common/store.js";
import { html, isEmergency } from "./common/ui.js";
import { Dialog } from "./console/parts/dialog.js";
import { Alarms } from "./console/views/alarms.js";
import { Clocks, Outstanding } from "./console/views/clocks.js";
import { summary } from "./console/views/incident_tabs.js";
import { Controls } from "./command/controls.js";
import { Crews } from "./command/crews.js";
import * as voice from "./command/voice.js";

let shown = null;
let wakeLock = null;

// Keep the screen on while an incident is shown, if the browser allows it.
async function stayAwake() {
  await wakeLock?.release();
  const isWanted = shown && !document.hidden;
  wakeLock = isWanted && (await navigator.wakeLock?.request("screen").catch(() => null));
  wakeLock ||= null;
}

function Choose() {
  const incidents = [...state.incidents.values()];
  return html`<main class="choose">
    <h1>Command</h1>
    <p>${incidents.length ? "Choose your incident." : "No incident is open."}</p>
    ${incidents.map(
      (incident) =>
        html`<button
          key=${incident.id}
          class="tab ${summary(incident).grade}"
          data-means=${incident.id}
          onClick=${() => change({ selected: incident.id })}
        >
          <span>${incident.name}</span>
          <strong>${incident.alarms.find(isEmergency)?.headline ?? summary(incident).text}</strong>
        </button>`,
    )}
  </main>`;
}

function Tactical({ incident }) {
  return html`<main class="stage ${incident.alarms.some(isEmergency) ? "in-emergency" : ""}">
    <section class="clocks" aria-label="Clocks">
      <h1>${incident.name}</h1>
      <${Clocks} incident=${incident} />
      ${!wakeLock && html`<p class="awake">Keep the screen on yourself.</p>`}
    </section>
    <${Outstanding} incident=${incident} />
    <${Crews} incident=${incident} />
    <${Dialog} />
    <${Alarms} incident=${incident} />
    <${voice.Voice} />
    ${mayAct() && html`<${Controls} incident=${incident} />`}
  </main>`;
}

function Page() {
  const incident = current();
  return html`<div class="command ${isCutOff() ? "stale" : ""}">
    <${Banners}>
      ${state.health?.drill &&
      html`<p class="banner make-believe">Radio drill on ${state.health.drill.channel}</p>`}
    <//>
    ${incident
      ? html`<${Tactical} key=${incident.id} incident=${incident} />`
      : html`<${Choose} />`}
    <${Notices} />
  </div>`;
}

// Remember which incident is shown, and resume listening if it was on before a reload.
function follow() {
  const incident = current();
  if ((incident?.id ?? null) === shown) {
    return;
  }
  shown = incident?.id ?? null;
  localStorage.setItem("incident", shown ?? "");
  stayAwake();
  if (incident && mayAct() && voice.wasListening(incident)) {
    voice.listen(incident).catch(complain);
  } else {
    voice.stopListening();
  }
}

// Sound the siren for a lost link, or for an alarm if the headset is not on to speak it. Before an
// incident is chosen, an alarm at any incident counts.
function sound() {
  const watched = current() ? [current()] : [...state.incidents.values()];
  const isAlarmed = !voice.isListening() && watched.some(isSounding);
  const isDeaf = Boolean(current()) && (isCutOff() || voice.hasFailed());
  soundAlarm(state.link !== "over" && (isAlarmed || isDeaf));
}

state.hidesPractice = true; // A practice fire must not sound an alarm on a chief's phone.
state.selected = localStorage.getItem("incident");
document.addEventListener("visibilitychange", stayAwake);
onChange(follow);
onChange(sound);
start(Page);
