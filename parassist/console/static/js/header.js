// The clocks, and who is outstanding: the part that is read from across the room.
import { open } from "./dialog.js";
import * as forms from "./forms.js";
import { act } from "./server.js";
import { mayAct, now } from "./store.js";
import { clock, countdown, html, isEmergency, useLayoutEffect, useRef } from "./ui.js";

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

export function rollCall(incident) {
  const { roll, shortfalls, alarms } = incident;
  const short = new Map(
    shortfalls.map(({ unit, count }) => [unit, count ? `${unit} minus ${count}` : `${unit} short`]),
  );
  const inTrouble = alarms.filter(isEmergency).flatMap((alarm) => alarm.units);
  const names = [...new Set([...short.keys(), ...inTrouble, ...(roll?.outstanding ?? [])])];
  const grade = short.size || alarms.some(isEmergency) ? "bad" : "warn";
  if (names.length) {
    return { grade, label: "Outstanding", names: names.map((name) => short.get(name) ?? name) };
  }
  if (alarms.some(isEmergency) || (roll && roll.ended_at === null)) {
    const why = alarms.some(isEmergency) ? "An alarm is open" : "A possible alarm needs a verdict";
    return { grade, label: "Roll call", names: [why] };
  }
  if (roll?.empty) {
    return { grade: "warn", label: "Roll call", names: ["Nobody was on the roll"] };
  }
  const last =
    roll &&
    `${roll.everyone ? "PAR complete" : "Partial PAR answered"} ${clock(now(incident) - roll.ended_at)} ago`;
  return {
    grade: roll ? "good" : "calm",
    label: "Roll call",
    names: [last || "No PAR called yet"],
  };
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

export function Header({ incident }) {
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
          <button onClick=${() => open(forms.checkIn(incident))}>Check in</button>
          <button onClick=${() => open(forms.incidentMenu(incident))}>Incident…</button>
        </div>`}
      </div>
      <div class="elapsed">
        <span>Elapsed</span><strong>${clock(now(incident) - incident.zero)}</strong>
      </div>
      <${Countdown} incident=${incident} />
    </section>
    <${Outstanding} ...${rollCall(incident)} />`;
}
