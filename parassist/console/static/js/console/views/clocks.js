// The clocks, and who is outstanding: the part that is read from across the room.
import { nextStep, rollCall } from "../../common/roll_call.js";
import { now } from "../../common/store.js";
import { clock, html, useRef } from "../../common/ui.js";
import { open } from "../parts/dialog.js";
import { card } from "../dialogs/cards.js";

const PHONE = 600; // Pixels.
const SIZES = { few: 4, some: 10, many: 21, most: Infinity }; // By how many names each holds.

export function Clocks({ incident }) {
  const { label, time, soon } = nextStep(incident);
  const inside = incident.units.reduce((total, unit) => total + unit.inside, 0);
  return html`<div class="figure inside"><span>Inside</span><strong>${inside}</strong></div>
    <div class="figure elapsed">
      <span>Elapsed</span><strong>${clock(now(incident) - incident.zero)}</strong>
    </div>
    <div class="figure countdown ${soon ? "soon" : ""}" role="timer">
      <span>${label}</span><strong>${time}</strong>
    </div>`;
}

// A name that has answered leaves a gap, so that the others stay under the hand.
function usePlaces(incident, names) {
  const kept = useRef([]);
  const earlier = names.length > 0 && incident.no_par_at !== null ? kept.current : [];
  kept.current = [...new Set([...earlier, ...names.map(({ name }) => name)])];
  return kept.current;
}

export function Outstanding({ incident }) {
  const { grade, names, words } = rollCall(incident);
  const kept = usePlaces(incident, names);
  // A phone shows only a few, so it leaves no gaps, and puts trouble first.
  const places =
    innerWidth > PHONE ? kept : [...names].sort((a, b) => b.bad - a.bad).map((x) => x.name);
  const size = Object.keys(SIZES).find((each) => places.length <= SIZES[each]);
  const slot = (place) => {
    const { name, by, bad } = names.find((each) => each.name === place) ?? {};
    return name
      ? html`<li key=${place}>
          <button
            class=${bad ? "bad" : ""}
            aria-label="Outstanding: ${name}${by ? ` ${by}` : ""}"
            title=${name}
            onClick=${() => open(card(incident, name))}
          >
            <span>${name}</span>${by && html` <b>${by}</b>`}
          </button>
        </li>`
      : html`<li key=${place} aria-hidden="true" />`;
  };
  return html`<section class="outstanding ${grade}" aria-label="Roll call">
    <span class="label">${words ? "Roll call" : html`Outstanding <b>${names.length}</b>`}</span>
    ${words
      ? html`<p>${words}</p>`
      : html`<ul class=${size}>
          ${places.map(slot)}
        </ul>`}
  </section>`;
}
