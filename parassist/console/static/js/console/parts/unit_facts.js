// This module draws what a unit's row and its card share: its role, channel, count, time inside
// and undo.
import { act } from "../../common/server.js";
import { mayAct, now } from "../../common/store.js";
import { clock, html } from "../../common/ui.js";
import { transmission } from "./log.js";

const AMBER_FROM = 0.75; // The share of the policy's work cycle at which the time turns amber.
const ROLES = { command: "IC", rit: "RIT", backup_rit: "RIT 2" };

export const roleOf = (incident, unit) =>
  ROLES[Object.keys(ROLES).find((role) => incident.roles[role] === unit.name)];

// Draw the channel where a unit or sector was last heard, cut short enough to fit in its row.
export function LastChannel({ party: { channel } }) {
  const short = channel?.length > 8 ? channel.replace(/^(\D{3})\D*?( ?\d*)$/u, "$1$2") : channel;
  return channel && html`<small class="channel" title="Last heard on ${channel}">${short}</small>`;
}

export function Count({ unit: { members, inside, uncounted } }) {
  const size = uncounted ? "?" : members.length;
  return html`<span class="count ${uncounted ? "unknown" : ""}" title="${inside} inside, of ${size}"
    >${inside > 0 && inside < members.length ? `${inside}/${size}` : size}</span
  >`;
}

export function TimeInside({ incident, unit }) {
  if (!unit.inside) {
    const resting = unit.status === "rehab" && clock(now(incident) - unit.status_at);
    return html`<span class="time" title=${resting ? "Time in rehab" : undefined}
      >${resting}</span
    >`;
  }
  const seconds = now(incident) - unit.entered_at;
  const spent = incident.work_cycle ? seconds / incident.work_cycle : 0;
  const grade = spent >= 1 ? "over" : spent >= AMBER_FROM ? "long" : "";
  const text = seconds < 3600 ? clock(seconds) : `${Math.floor(seconds / 60)}m`;
  return html`<span class="time inside ${grade}" title="Time inside">${text}</span>`;
}

// Draw a button that undoes the radio's last change to a unit. It sends that transmission's number,
// so that a late click cannot undo a newer change.
export function UndoHeard({ incident, unit, children }) {
  const number = unit.heard.transmission;
  return html`<button
    class="undo"
    aria-label="${unit.name}: undo what was heard"
    title="Heard: ${transmission(incident, number)?.words ?? ""} Click to undo."
    data-means="${unit.name} ${number}"
    disabled=${!mayAct()}
    onClick=${() => act(incident, "Undo", { unit: unit.name, transmission: number })}
  >
    ${children}
  </button>`;
}
