// This module sends requests to the server, and keeps the WebSocket of live state connected.
import { change, receive, state } from "./store.js";

const SILENT_FOR = 3000; // Six missed heartbeats.
const RETRY_AFTER = 1000;
const SIGNED_OUT = 4401;
const COOKIE_SET_WITHIN = 200;
const REQUEST_LIMIT = 15000;
const RETRY_WITHIN = 30000;
// When this page's user takes one of these actions, the rows regroup even during a roll call.
const MOVES = ["AddUnit", "Assign", "SetStatus", "SetSector", "Undo", "CheckIn", "Split"];
const MOVED = /^(assigned|status_changed|sector_|crew_formed|change_undone)/;

// A request keeps its random key until it is answered, so that the server can recognise a retry and
// not do the action twice. See console/once.py.
const unanswered = new Map();

function keyFor(what) {
  if (!(performance.now() - unanswered.get(what)?.at < RETRY_WITHIN)) {
    const key = crypto.getRandomValues(new Uint32Array(4)).join("-");
    unanswered.set(what, { key, at: performance.now() });
  }
  return unanswered.get(what).key;
}

// GET the path, or POST `body` to it, and return the JSON or file. Throw the server's refusal.
export async function request(path, body) {
  const isFile = body instanceof Blob;
  const what = JSON.stringify([path.split("?")[0], body]);
  const options = body && {
    method: "POST",
    body: isFile ? body : JSON.stringify(body),
    headers: isFile ? {} : { "content-type": "application/json", "x-parassist-act": keyFor(what) },
  };
  let response;
  try {
    response = await fetch(path, { ...options, signal: AbortSignal.timeout(REQUEST_LIMIT) });
  } catch {
    throw new Error("The server did not answer. Check the log before you try again.");
  }
  unanswered.delete(what);
  if (response.status === 401 && path !== "/console/sign-in") {
    change({ needsSignIn: true });
  }
  const isJson = response.headers.get("content-type")?.includes("json");
  const result = await (isJson ? response.json() : response.blob());
  if (!response.ok) {
    const message = result.detail ?? `The server answered ${response.status}.`;
    throw Object.assign(new Error(message), { status: response.status });
  }
  return result;
}

export const complain = (error) => change({ notice: error.message });

// Send an action for the incident as it was on the screen, so that the server can refuse a stale
// click. A list of `fields` applies the action to several units.
export async function send(incident, action, fields = {}) {
  const seen = incident.log.at(-1).number;
  await request(`/console/incidents/${incident.id}/actions/${action}?seen=${seen}`, fields);
  if (MOVES.includes(action)) {
    change({ movedAt: performance.now() });
  }
}

// Send a typed line: a /command, or what the radio said.
export async function enter(incident, text) {
  const { events } = await request(`/api/incidents/${incident.id}/commands`, { text });
  if (text.startsWith("/") && events.some(({ event }) => MOVED.test(event))) {
    change({ movedAt: performance.now() });
  }
}

// Send an action from a button. A refusal is shown until it is dismissed or another one succeeds.
export const act = (...args) => send(...args).then(() => change({ notice: null }), complain);

export const socket = (path) => new WebSocket(`${location.origin.replace("http", "ws")}${path}`);

// Open the live link, and reconnect whenever it closes or its heartbeats stop.
export async function connect() {
  let link = null;
  let watchdog;
  const lost = () => {
    clearTimeout(watchdog);
    if (link) {
      link.onmessage = link.onclose = null;
      link.close();
    }
    if (state.link !== "over") {
      change({ link: "lost" });
      setTimeout(connect, RETRY_AFTER);
    }
  };
  const expectMore = () => {
    clearTimeout(watchdog);
    watchdog = setTimeout(lost, SILENT_FOR);
  };
  try {
    change({ session: await request("/console/session"), needsSignIn: false });
  } catch {
    lost();
    return;
  }
  link = socket("/console/live");
  // If signed out, reconnect quietly: a new cookie may be arriving, as after a change of password.
  link.onclose = ({ code }) => {
    clearTimeout(watchdog);
    setTimeout(code === SIGNED_OUT ? connect : lost, code === SIGNED_OUT ? COOKIE_SET_WITHIN : 0);
  };
  link.onmessage = ({ data }) => {
    expectMore();
    receive(JSON.parse(data));
  };
  expectMore();
}
