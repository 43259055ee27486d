// All open incidents, the most urgent first.
import { byUrgency, change, mayAct, now, state } from "../../common/store.js";
import { countdown, html } from "../../common/ui.js";
import { open } from "../parts/dialog.js";
import { newIncident } from "../dialogs/new_incident.js";

function summary(incident) {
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

export function IncidentTabs() {
  return html`<nav class="rail" aria-label="Open incidents">
    ${mayAct() &&
    html`<button class="primary" onClick=${() => open(newIncident())}>New incident</button>`}
    ${byUrgency().map((incident) => {
      const { grade, text } = summary(incident);
      return html`<button
        key=${incident.id}
        class="tab ${grade}"
        aria-current=${incident.id === state.selected}
        onClick=${() => change({ selected: incident.id })}
      >
        <span class="name">${incident.name}</span>
        <strong>${text}</strong>
      </button>`;
    })}
  </nav>`;
}
