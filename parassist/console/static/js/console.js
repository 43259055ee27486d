// The dispatcher's console.
import { Banners, isCutOff, Notices, start } from "./common/shell.js";
import { AudioLink, isBlocked, soundAlarm } from "./common/sound.js";
import { current, isSounding, mayAct, onChange, state } from "./common/store.js";
import { html } from "./common/ui.js";
import { Dialog } from "./console/parts/dialog.js";
import { listenForKeys } from "./console/keys.js";
import { Alarms, OtherAlarms } from "./console/views/alarms.js";
import { Benchmarks, Board } from "./console/views/board.js";
import { Clocks } from "./console/views/clocks.js";
import { IncidentTabs } from "./console/views/incident_tabs.js";
import { SidePanel } from "./console/views/side_panel.js";
import { TopBar } from "./console/views/topbar.js";

function Incident({ incident }) {
  return html`<main class="incident">
      <${Clocks} incident=${incident} />
      <div class="scroller">
        <${Alarms} incident=${incident} />
        <${Board} incident=${incident} />
      </div>
      ${mayAct() && html`<${Benchmarks} incident=${incident} />`}
    </main>
    <${SidePanel} incident=${incident} />`;
}

function Console() {
  const incident = current();
  return html`<div class="console ${isCutOff() ? "stale" : ""}">
    <${TopBar} />
    <${Banners} />
    <${OtherAlarms} />
    <div class="columns">
      <${IncidentTabs} />
      ${incident
        ? html`<${Incident} key=${incident.id} incident=${incident} />`
        : html`<main class="empty">
            <h2>No open incident</h2>
            <p>The radio is still checked for maydays.</p>
          </main>`}
      ${state.dialog && html`<${Dialog} key=${state.dialog.key} dialog=${state.dialog} />`}
    </div>
    <${Notices} />
  </div>`;
}

let speaker = null;

onChange(() => {
  const alarmed = [...state.incidents.values()].some(isSounding);
  soundAlarm(state.link !== "over" && Boolean(state.session) && (alarmed || isCutOff()));
  document.title = isCutOff() ? "NO LINK: parassist" : alarmed ? "ALARM: parassist" : "parassist";

  const shouldSpeak = state.link === "up" && !state.health.speaker && !isBlocked();
  if (shouldSpeak && !speaker) {
    speaker = new AudioLink("/console/speaker");
  } else if (!shouldSpeak && speaker) {
    speaker.close();
    speaker = null;
  }
});

listenForKeys();
start(Console);
