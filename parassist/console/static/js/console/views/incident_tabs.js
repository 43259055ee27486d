// This module draws a tab for each open incident, and the worst alarm at any that is not shown.
import { byUrgency, current, isActor, now, show, state } from "../../common/store.js";
import { clock, countdown, html } from "../../common/ui.js";
import { open } from "../parts/dialog.js";
import { newIncident } from "../dialogs/new_incident.js";

// Return the grade and the few words that an incident's tab shows.
export function summary(incident) {
  const [alarm] = incident.alarms.filter((each) => each.kind !== "fault");
  const outstanding = incident.roll?.outstanding.length;
  if (alarm) {
    return {
      grade: "bad",
      text: { mayday: "MAYDAY", no_par: "NO-PAR" }[alarm.kind] ?? "Possible alarm",
    };
  }
  if (incident.shortfalls.length) {
    return { grade: "bad", text: "Shortfall" };
  }
  if (outstanding) {
    return { grade: "warn", text: `${outstanding} outstanding` };
  }
  const text =
    incident.next_par === null
      ? "No PAR timer"
      : `PAR in ${countdown(incident.next_par - now(incident))}`;
  return { grade: "calm", text };
}

export const alarmsElsewhere = () =>
  byUrgency()
    .filter((incident) => incident !== current())
    .flatMap((incident) => incident.alarms.map((alarm) => ({ incident, alarm })))
    .filter(({ alarm }) => alarm.kind !== "fault" || !alarm.acknowledged)
    .sort((a, b) => rank(a.alarm) - rank(b.alarm));

// Rank an alarm, lowest first: unacknowledged before acknowledged, then by gravity, faults last.
const rank = ({ kind, acknowledged }) =>
  kind === "fault" ? 6 : (acknowledged ? 3 : 0) + ({ mayday: 0, no_par: 1 }[kind] ?? 2);

// Show the worst alarm at another incident. Its space is always kept, so that nothing moves.
function Elsewhere() {
  const [first, ...others] = alarmsElsewhere();
  const { incident, alarm } = first ?? {};
  return html`<section
    class="other-alarms"
    aria-label="Alarms at other incidents"
    aria-live="assertive"
    aria-relevant="additions"
  >
    ${first &&
    html`<button
      class=${alarm.acknowledged ? "" : "sounding"}
      data-means=${incident.id}
      onClick=${() => show(incident.id)}
    >
      <span>▲ <b>${alarm.headline}</b>, ${incident.name}</span>
      ${clock(now(incident) - alarm.raised_at)}${others.length > 0 && ` +${others.length}`}
      <kbd>Alt+J</kbd>
    </button>`}
  </section>`;
}

export function IncidentTabs() {
  return html`<div class="incidents">
    <nav class="rail" aria-label="Open incidents">
      ${isActor() &&
      html`<button class="primary" onClick=${() => open(newIncident())}>New incident</button>`}
      ${[...state.incidents.values()].map((incident) => {
        const { grade, text } = summary(incident);
        const isUnsent = incident.id !== state.selected && state.drafts.get(incident.id);
        return html`<button
          key=${incident.id}
          class="tab ${grade}"
          title=${incident.name}
          data-means=${incident.id}
          aria-current=${incident === current()}
          onClick=${() => show(incident.id)}
        >
          <span>${incident.name}</span>
          <strong>${isUnsent && html`<span title="A line is half typed">✎ </span>`}${text}</strong>
        </button>`;
      })}
    </nav>
    <${Elsewhere} />
  </div>`;
}
