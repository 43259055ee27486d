// The clocks, and who is outstanding: the part that is read from across the room.
import { rollCall } from "../../common/roll_call.js";
import { act } from "../../common/server.js";
import { mayAct, now } from "../../common/store.js";
import { clock, countdown, html, useLayoutEffect, useRef } from "../../common/ui.js";
import { open } from "../parts/dialog.js";
import { checkIn } from "../dialogs/crews.js";
import { incidentMenu } from "../dialogs/incident.js";

const [LARGEST, CALM, SMALLEST, BAND_HEIGHT] = [44, 24, 16, 64]; // Pixels.
const ROLES = {
  command: "Command",
  accountability: "Accountability",
  rit: "RIT",
  backup_rit: "Backup RIT",
};

function Countdown({ incident }) {
  const closes = incident.roll?.no_par_at ?? null;
  const [label, due] =
    closes === null ? ["Next PAR", incident.next_par] : ["Window closes", closes];
  const left = due - now(incident);
  const idle = incident.stopped ? "stopped" : "off";
  return html`<div
    class="countdown ${due !== null && (closes !== null || left < 60) ? "soon" : ""}"
    role="timer"
  >
    <span>${label}</span>
    <strong>${due === null ? idle : countdown(left)}</strong>
  </div>`;
}

// As large as will fit. At the smallest size the band grows instead: no name is ever cut off.
function Outstanding({ grade, label, names }) {
  const list = useRef();
  useLayoutEffect(() => {
    let size = grade === "warn" || grade === "bad" ? LARGEST : CALM;
    do {
      list.current.style.fontSize = `${size}px`;
      size -= 2;
    } while (size >= SMALLEST && list.current.offsetHeight > BAND_HEIGHT);
  }, [grade === "good" ? null : names.join(), grade, innerWidth]);
  return html`<section class="outstanding ${grade}" aria-label="Roll call">
    <span class="label">${label}</span>
    <ul ref=${list}>
      ${names.map((name) => html`<li key=${name}>${name}</li>`)}
    </ul>
  </section>`;
}

export function Clocks({ incident }) {
  const facts = [
    incident.policy,
    incident.channel ?? "no radio channel",
    incident.alarm_level > 1 && `alarm level ${incident.alarm_level}`,
    ...Object.entries(incident.roles).map(([role, holder]) => `${ROLES[role]}: ${holder}`),
  ];
  return html`<section class="clocks" aria-label="Clocks">
      <div class="title">
        <h2>${incident.name}</h2>
        <p>${facts.filter(Boolean).join(" · ")}</p>
        ${mayAct() &&
        html`<div class="row">
          <button class="primary" onClick=${() => act(incident, "CallPar")}>Call PAR</button>
          <button onClick=${() => open(checkIn(incident))}>Check in</button>
          <button onClick=${() => open(incidentMenu(incident))}>Incident…</button>
        </div>`}
      </div>
      <div class="elapsed">
        <span>Elapsed</span><strong>${clock(now(incident) - incident.zero)}</strong>
      </div>
      <${Countdown} incident=${incident} />
    </section>
    <${Outstanding} ...${rollCall(incident)} />`;
}
