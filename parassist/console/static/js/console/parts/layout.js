// Where each unit's row goes. While a roll call is open, every row stays where it was.
import { change, state } from "../../common/store.js";
import { html, words } from "../../common/ui.js";

export const LANES = ["staging", "resource_area", "rehab", "dispatched"];
export const FOR_COMMAND = "Working for Command";

const OWN_MOVE_SHOWS_WITHIN = 1000; // Milliseconds.
const frozen = new Map();

const owes = (unit) => unit.answer && !["par", "plus"].includes(unit.answer.state);

// The title of the group that a unit belongs in now, if it is on the board at all.
export function groupOf(unit) {
  if (!unit.members.length && !owes(unit)) {
    return null;
  }
  if (unit.status === "working") {
    return unit.sector ?? FOR_COMMAND;
  }
  if (LANES.includes(unit.status)) {
    return words(unit.status);
  }
  const isHeardLeaving = unit.heard && unit.status === "released";
  const away = unit.status === "released" ? "Left while outstanding" : "Outstanding, not on scene";
  return owes(unit) ? away : isHeardLeaving ? "Released by radio" : null;
}

function groupsNow({ sectors, units }) {
  const isSector = (title) => sectors.some((sector) => sector.name === title);
  const named = [...sectors.map(({ name }) => name), FOR_COMMAND, ...LANES.map(words)];
  return [...new Set([...named, ...units.map(groupOf).filter(Boolean)])]
    .map((title) => ({
      title,
      names: units.filter((unit) => groupOf(unit) === title).map((unit) => unit.name),
    }))
    .filter(({ title, names }) => names.length > 0 || isSector(title));
}

// `late` are those that reached the board after it was frozen.
export function layout(incident) {
  const isOpen = incident.roll?.ended_at === null && !incident.isPast;
  const isOwnMove = performance.now() - state.movedAt < OWN_MOVE_SHOWS_WITHIN;
  if (!isOpen || isOwnMove || !frozen.get(incident.id)?.isOpen) {
    frozen.set(incident.id, { isOpen, groups: groupsNow(incident), late: [] });
  }
  const { groups, late } = frozen.get(incident.id);
  const placed = [...groups.flatMap((group) => group.names), ...late];
  late.push(
    ...incident.units
      .filter((unit) => groupOf(unit) && !placed.includes(unit.name))
      .map((unit) => unit.name),
  );
  const unitsOf = (names) =>
    names.map((name) => incident.units.find((unit) => unit.name === name)).filter(Boolean);
  return {
    groups: groups.map(({ title, names }) => ({
      title,
      sector: incident.sectors.find((sector) => sector.name === title),
      units: unitsOf(names),
    })),
    late: unitsOf(late),
  };
}

// After a No-PAR a roll can stay open for long, so the person may let the rows move.
export function Regroup({ groups, late }) {
  const hasMoved = ({ title, units }) => units.some((unit) => groupOf(unit) !== title);
  return (
    (late.length > 0 || groups.some(hasMoved)) &&
    html`<button class="regroup" onClick=${() => change({ movedAt: performance.now() })}>
      Regroup the rows
    </button>`
  );
}
