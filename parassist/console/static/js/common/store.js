// Everything that the page knows. Views read it, and `change` redraws them.
const LOG_LENGTH = 200;

export const state = {
  session: null,
  needsSignIn: false,
  link: "connecting", // or "up", "lost", "standby", "stalled", "over"
  goodbye: null,
  incidents: new Map(), // In the order that they were opened.
  selected: null, // Only the person at this page changes it, even once that incident has ended.
  page: null, // In place of the board, such as "settings/radio". The address bar shows it.
  past: null, // The board that playback shows.
  hidesPractice: false,
  ended: new Map(), // The names of those that ended while this page was open.
  drafts: new Map(), // Half-typed lines, by incident.
  movedAt: -Infinity,
  opening: null, // An incident that was just started here, to select when it arrives.
  health: null,
  dialog: null,
  notice: null,
  ignored: false, // A click came too soon, a moment ago.
  microphone: null,
};

const listeners = [];

export const onChange = (listener) => listeners.push(listener);

export function change(fields = {}) {
  Object.assign(state, fields);
  listeners.forEach((listener) => listener());
}

export const go = (page) => change({ page, past: null });

export const show = (selected) => change({ selected, page: null, past: null });

// The board that is on the screen.
export const current = () => (state.page ? state.past : state.incidents.get(state.selected));

export const isActor = () => state.session?.role !== "viewer";

export const isDispatcher = () => state.session?.role === "dispatcher";

export const mayAct = () => isActor() && !state.past;

export const realIncidents = () => [...state.incidents.values()].filter((x) => !x.is_practice);

// The server's clock, carried on between heartbeats. A countdown goes on when the link is lost.
export const now = (incident) =>
  incident.now + (incident.isPast ? 0 : (performance.now() - incident.heardAt) / 1000);

export function byUrgency() {
  const soonest = (each) => (each.no_par_at ?? each.next_par ?? Infinity) - now(each);
  return [...state.incidents.values()].sort(
    (a, b) => b.urgency - a.urgency || soonest(a) - soonest(b) || 0,
  );
}

export const isSounding = (incident) => incident.alarms.some((alarm) => !alarm.acknowledged);

// A heartbeat may tell of it before the incident's own last message does.
function end(id) {
  state.ended.set(id, state.incidents.get(id)?.name ?? state.ended.get(id));
  state.incidents.delete(id);
}

function update({ id, view, entries }) {
  const before = state.incidents.get(id);
  if (!view) {
    end(id);
    return;
  }
  if (view.is_practice && state.hidesPractice) {
    return;
  }
  const known = before?.log ?? [];
  const fresh = entries.filter((entry) => entry.number > (known.at(-1)?.number ?? -1));
  const log = [...known, ...fresh].slice(-LOG_LENGTH);
  const transmissions = before?.transmissions ?? new Map();
  state.incidents.set(id, { ...view, id, log, transmissions, heardAt: performance.now() });
  keepTransmissions(id, fresh);
}

// The second listener's words stand in for the first's if they are better, and else beside them.
function heardAgain(first, { words, is_better: isBetter, adds }) {
  const other = isBetter ? `first heard as “${first.words}”` : `heard again as “${words}”`;
  const note = [first.note, words && other].filter(Boolean).join(", ");
  const meanings = [...first.meanings, ...adds];
  const otherWords = isBetter ? null : adds.length && words;
  return { ...first, words: isBetter ? words : first.words, otherWords, meanings, note };
}

export function keepTransmissions(id, entries) {
  const kept = state.incidents.get(id)?.transmissions;
  for (const entry of kept ? entries : []) {
    keepIn(kept, entry);
  }
}

export function keepIn(transmissions, entry) {
  if (entry.transmission) {
    transmissions.set(entry.transmission, entry);
  } else if (transmissions.has(entry.again)) {
    transmissions.set(entry.again, heardAgain(transmissions.get(entry.again), entry));
  }
  return transmissions;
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
        end(id);
      }
    }
    Object.assign(state, {
      link: linkOf(message),
      goodbye: message.goodbye,
      health: message.health,
    });
  }
  if (state.incidents.has(state.opening)) {
    Object.assign(state, { selected: state.opening, opening: null, page: null, past: null });
  }
  change();
}
