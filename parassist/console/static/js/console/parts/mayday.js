// This module raises a mayday from the button or its key, on any page, even with no incident open.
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

// Open a new, real incident with a mayday in it.
export const raiseRealMayday = () =>
  request("/console/mayday", {}).then(({ id }) => change({ opening: id }), complain);
