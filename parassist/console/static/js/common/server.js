// Requests to the server, and the live link.
import { change, receive, state } from "./store.js";

const SILENT_FOR = 3000; // Six missed heartbeats.
const RETRY_AFTER = 1000;
const REQUEST_LIMIT = 15000;

export async function request(path, body) {
  const isFile = body instanceof Blob;
  const options = body && {
    method: "POST",
    body: isFile ? body : JSON.stringify(body),
    headers: isFile ? {} : { "content-type": "application/json" },
  };
  let response;
  try {
    response = await fetch(path, { ...options, signal: AbortSignal.timeout(REQUEST_LIMIT) });
  } catch {
    throw new Error("The server did not answer. Check the log before you try again.");
  }
  if (response.status === 401 && path !== "/console/sign-in") {
    change({ needsSignIn: true });
  }
  const isJson = response.headers.get("content-type")?.includes("json");
  const result = await (isJson ? response.json() : response.blob());
  if (!response.ok) {
    throw new Error(result.detail ?? `The server answered ${response.status}.`);
  }
  return result;
}

export const complain = (error) => change({ notice: error.message });

export const send = (incident, action, fields = {}) =>
  request(`/console/incidents/${incident.id}/actions/${action}`, fields);

export const enter = (incident, text) =>
  request(`/api/incidents/${incident.id}/commands`, { text });

// For a button: a refusal is shown until it is dismissed or something else succeeds.
export const act = (...args) => send(...args).then(() => change({ notice: null }), complain);

export const socket = (path) => new WebSocket(`${location.origin.replace("http", "ws")}${path}`);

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
  link.onclose = lost;
  link.onmessage = ({ data }) => {
    expectMore();
    receive(JSON.parse(data));
  };
  expectMore();
}
