// Everything that the page knows. Views read it, and `change` redraws them.
import { isEmergency } from "./ui.js";

const LOG_LENGTH = 200;

export const state = {
  session: null,
  needsSignIn: false,
  link: "connecting", // or "up", "lost", "standby", "stalled", "over"
  goodbye: null,
  incidents: new Map(),
  selected: null,
  pinned: false, // Command's page stays with its own incident.
  opening: null, // An incident that was just started here, to select when it arrives.
  health: null,
  dialog: null,
  notice: null,
  microphone: null,
};

const listeners = [];

export const onChange = (listener) => listeners.push(listener);

export function change(fields = {}) {
  Object.assign(state, fields);
  listeners.forEach((listener) => listener());
}

export const current = () => state.incidents.get(state.selected);

export const mayAct = () => state.session?.role !== "viewer";

// The server's clock, carried on between heartbeats. A countdown goes on when the link is lost.
export const now = (incident) => incident.now + (performance.now() - incident.heardAt) / 1000;

export function byUrgency() {
  const soonest = (each) => (each.roll?.no_par_at ?? each.next_par ?? Infinity) - now(each);
  return [...state.incidents.values()].sort(
    (a, b) => b.urgency - a.urgency || soonest(a) - soonest(b) || 0,
  );
}

export const isSounding = (incident) => incident.alarms.some((alarm) => !alarm.acknowledged);

function update({ id, view, entries }) {
  const before = state.incidents.get(id);
  if (!view) {
    state.incidents.delete(id);
    return;
  }
  const known = before?.log ?? [];
  const fresh = entries.filter((entry) => entry.number > (known.at(-1)?.number ?? -1));
  const log = [...known, ...fresh].slice(-LOG_LENGTH);
  state.incidents.set(id, { ...view, id, log, heardAt: performance.now() });

  // A new emergency takes the screen, but not from another emergency.
  const isNew = (alarm) => !before?.alarms.some((old) => old.number === alarm.number);
  const isFree = !state.pinned && !current()?.alarms.some(isEmergency);
  if (view.alarms.filter(isEmergency).some(isNew) && isFree) {
    state.selected = id;
  }
}

function linkOf({ goodbye, stalled, leading }) {
  if (goodbye) {
    return "over";
  }
  return stalled ? "stalled" : leading ? "up" : "standby";
}

export function receive(message) {
  if (message.type === "snapshot") {
    message.incidents.forEach(update);
  }
  if (message.type === "incident") {
    update(message);
  } else {
    // A standby knows no incidents. Keep showing the last that the leader sent.
    for (const [id, incident] of message.leading ? state.incidents : []) {
      if (id in message.clocks) {
        Object.assign(incident, { now: message.clocks[id], heardAt: performance.now() });
      } else {
        state.incidents.delete(id);
      }
    }
    Object.assign(state, {
      link: linkOf(message),
      goodbye: message.goodbye,
      health: message.health,
    });
  }
  if (state.incidents.has(state.opening)) {
    Object.assign(state, { selected: state.opening, opening: null });
  }
  if (!current() && !state.pinned) {
    state.selected = byUrgency()[0]?.id ?? null;
  }
  change();
}
