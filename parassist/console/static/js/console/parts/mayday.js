// The mayday button and its key work with no incident open, and from any page.
import { act, complain, request } from "../../common/server.js";
import { change, show, state } from "../../common/store.js";

export function raiseMayday() {
  const incident = state.incidents.get(state.selected);
  if (incident && !(state.page && incident.is_practice)) {
    show(incident.id);
    act(incident, "EnterReport", { report: { kind: "mayday" } });
  } else {
    raiseRealMayday();
  }
}

export const raiseRealMayday = () =>
  request("/console/mayday", {}).then(({ id }) => change({ opening: id }), complain);
