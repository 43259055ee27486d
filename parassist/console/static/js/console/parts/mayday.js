// The mayday button and its key work with no incident open.
import { act, complain, request } from "../../common/server.js";
import { current } from "../../common/store.js";

export function raiseMayday() {
  const incident = current();
  if (incident) {
    act(incident, "EnterReport", { report: { kind: "mayday" } });
  } else {
    request("/console/mayday", {}).catch(complain);
  }
}
