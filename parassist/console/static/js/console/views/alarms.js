// No-PAR, mayday, possible alarms and faults.
import { act } from "../../common/server.js";
import { byUrgency, change, mayAct, now, state } from "../../common/store.js";
import { clock, countdown, html, isEmergency, useLayoutEffect, useRef } from "../../common/ui.js";
import { open } from "../parts/dialog.js";
import { clearForm } from "../dialogs/verdicts.js";
import { Heard } from "./heard.js";

function Acknowledge({ incident, alarm }) {
  return alarm.acknowledged
    ? html`<span class="acknowledged">✓ Acknowledged</span>`
    : mayAct() &&
        html`<button
          class="light"
          onClick=${() => act(incident, "Acknowledge", { number: alarm.number })}
        >
          Acknowledge
        </button>`;
}

function Step({ incident, alarm, step }) {
  const isDone = step.ticked_at !== null;
  const timing =
    step.timer_ends_at > now(incident) && `${countdown(step.timer_ends_at - now(incident))} to go`;
  const overdue = !isDone && step.due_at && step.due_at < now(incident) && "overdue";
  return html`<li>
    <button
      role="checkbox"
      aria-checked=${isDone}
      disabled=${isDone || !mayAct()}
      onClick=${() => act(incident, "TickStep", { number: alarm.number, step: step.number })}
    >
      <span class="box" aria-hidden="true">${isDone ? "✓" : step.number}</span>
      <span>${step.text}</span>
      <b>${timing || overdue}</b>
    </button>
  </li>`;
}

function Person({ name, unit, among, place, found, withUnit }) {
  const unnamed = among.length ? `Not named. Among: ${among.join(", ")}` : "Not known";
  return html`<tr class=${found ? "found" : ""}>
    ${withUnit && html`<td class="who">${unit}</td>`}
    <td class=${name ? "who" : "among"}>${name ?? unnamed}</td>
    <td>${found ? "✓ Found" : (place ?? "Not known")}</td>
  </tr>`;
}

function People({ people, withUnit }) {
  return html`<table class="people">
    <thead>
      <tr>
        ${withUnit && html`<th>From</th>`}
        <th>Missing</th>
        <th>Last known place</th>
      </tr>
    </thead>
    <tbody>
      ${people.map(
        (person) => html`<${Person} key=${person.number} ...${{ ...person, withUnit }} />`,
      )}
    </tbody>
  </table>`;
}

// Crews that are only silent have reported nobody, and share one row.
function Sought({ alarm: { people, silent, units } }) {
  const hasSilent = silent.among.length > 0 || (people.length === 0 && units.length === 0);
  const rows = hasSilent ? [...people, { number: 0, ...silent }] : people;
  return rows.length
    ? html`<${People} people=${rows} />`
    : html`<p>No shortfall stands now. Account for everyone by name, then clear.</p>`;
}

// Whoever is short but in no alarm yet.
function Shortfalls({ incident }) {
  const shown = incident.alarms.flatMap((alarm) => alarm.people.map((person) => person.number));
  const people = incident.missing.filter((person) => !shown.includes(person.number));
  return (
    people.length > 0 &&
    html`<section class="lesser shortfall" aria-label="Reported missing">
      <${People} people=${people} withUnit />
    </section>`
  );
}

function Emergency({ incident, alarm }) {
  const panel = useRef();
  useLayoutEffect(() => panel.current.closest(".scroller").scrollTo(0, 0), []);
  return html`<section
    ref=${panel}
    class="emergency ${alarm.acknowledged ? "" : "sounding"}"
    aria-label="Alarm ${alarm.number}"
  >
    <header>
      <h2 role="alert">${alarm.headline}</h2>
      <strong role="timer" aria-label="Time since"
        >${clock(now(incident) - alarm.raised_at)}</strong
      >
    </header>
    <div class="body ${alarm.steps.length ? "" : "brief"}">
      <div>
        <${Sought} alarm=${alarm} />
        <div class="row">
          <${Acknowledge} incident=${incident} alarm=${alarm} />
          ${mayAct() &&
          incident.off_air &&
          html`<button onClick=${() => act(incident, "ReleaseRadio")}>Release radio</button>`}
          ${mayAct() &&
          html`<button onClick=${() => open(clearForm(incident, alarm))}>Clear…</button>`}
        </div>
        ${incident.off_air && html`<p class="off-air">The assistant is off the air.</p>`}
      </div>
      ${alarm.steps.length > 0 &&
      html`<ol aria-label="Checklist">
        ${alarm.steps.map((step) => html`<${Step} ...${{ incident, alarm, step }} />`)}
      </ol>`}
    </div>
  </section>`;
}

function Lesser({ incident, alarm }) {
  return html`<section class="lesser ${alarm.kind}" aria-label="Alarm ${alarm.number}">
    <p role="alert"><strong>${alarm.headline}</strong> ${alarm.detail ?? alarm.doubt.why}</p>
    ${alarm.doubt &&
    html`<${Heard} incident=${incident} number=${alarm.number} doubt=${alarm.doubt} />`}
    <${Acknowledge} incident=${incident} alarm=${alarm} />
  </section>`;
}

export function Alarms({ incident }) {
  // A one-line alarm that is still sounding goes first, so that it cannot sit below the fold.
  const rank = (alarm) => (isEmergency(alarm) ? 1 : alarm.acknowledged ? 2 : 0);
  const alarms = [...incident.alarms].sort((a, b) => rank(a) - rank(b));
  return html`<div class="alarms">
    ${alarms.map(
      (alarm) =>
        html`<${isEmergency(alarm) ? Emergency : Lesser}
          key=${alarm.number}
          incident=${incident}
          alarm=${alarm}
        />`,
    )}
    <${Shortfalls} incident=${incident} />
  </div>`;
}

export function OtherAlarms() {
  const others = byUrgency().filter((incident) => incident.id !== state.selected);
  const shown = others.flatMap((incident) =>
    incident.alarms
      .filter((alarm) => alarm.kind !== "fault" || !alarm.acknowledged)
      .map((alarm) => ({ incident, alarm })),
  );
  return html`<section class="other-alarms" aria-label="Alarms at other incidents">
    ${shown.map(
      ({ incident, alarm }) =>
        html`<button
          key="${incident.id} ${alarm.number}"
          onClick=${() => change({ selected: incident.id })}
        >
          ▲ <b>${incident.name}</b>: ${alarm.headline}, ${clock(now(incident) - alarm.raised_at)}
        </button>`,
    )}
  </section>`;
}
