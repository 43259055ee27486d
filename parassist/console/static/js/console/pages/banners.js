// These banners tell every console, on any page, that a drill or a practice fire is running.
import { complain, request } from "../../common/server.js";
import { go, isActor, isDispatcher, state } from "../../common/store.js";
import { html } from "../../common/ui.js";
import { raiseRealMayday } from "../parts/mayday.js";

export function MakeBelieve() {
  const drill = state.health?.drill;
  const isPractising = [...state.incidents.values()].some((each) => each.is_practice);
  const end = () => request("/console/practice/end", {}).catch(complain);
  return html`${drill &&
  html`<p class="banner make-believe" role="status">
    RADIO DRILL on ${drill.channel}.${" "}
    ${drill.held && "It is held. Tell its crew to stop reading. "}
    ${state.incidents.size > 0 && !isPractising && "Every incident and alarm here is real."}
    ${state.page !== `drill/${drill.id}` &&
    html`<button onClick=${() => go(`drill/${drill.id}`)}>Open the drill</button>`}
  </p>`}
  ${isPractising &&
  html`<p class="banner make-believe" role="status">
    PRACTICE. This fire is fictional. Nothing is transmitted or recorded.
    ${isDispatcher() && html`<button onClick=${end}>End the practice</button>`}
    ${isActor() && html`<button onClick=${raiseRealMayday}>Real mayday</button>`}
  </p>`}`;
}
