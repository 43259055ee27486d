// This module turns this browser's microphone on and off as the radio's input.
import { act } from "../../common/server.js";
import { AudioLink } from "../../common/sound.js";
import { change, current, mayAct, state } from "../../common/store.js";

export const MICROPHONE = "Console microphone";

export async function toggleMicrophone() {
  if (state.microphone) {
    state.microphone.close();
    change({ microphone: null });
    return;
  }
  const incident = mayAct() && current();
  const microphone = new AudioLink("/console/microphone");
  await microphone.listen();
  change({ microphone });
  if (incident && incident.channels.length === 0 && !incident.is_practice) {
    act(incident, "ChangeChannels", { add: [MICROPHONE] });
  }
}
