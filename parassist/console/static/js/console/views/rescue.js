// This module draws an opened alarm's RIT progress, and the places and talk that guide the search.
import { mayAct } from "../../common/store.js";
import { clock, html } from "../../common/ui.js";
import { form } from "../dialogs/form.js";
import { open } from "../parts/dialog.js";

export const progress = (incident, steps) =>
  steps.map(({ step, at }) => `${step} ${clock(at - incident.zero)}`).join(" · ");

// Return the dialog that says where to look for the missing. `whose` is { number } for an alarm, or
// { who } for a unit that is short and has no alarm.
function placeForm(incident, story, whose) {
  const known = [...new Set(story.map((each) => each.place).filter(Boolean))];
  const fields = [
    { name: "place", label: "Where to look", required: true },
    known.length > 0 && {
      name: "instead_of",
      label: "It corrects",
      options: [["", "Nothing: add it"], ...known],
    },
  ];
  const fixed = (values) => ({ ...whose, instead_of: values.instead_of || null });
  return form(incident, "Place of the missing", "SetPlace", fields, fixed);
}

export function PlaceButton({ incident, story, whose }) {
  const dialog = () => open(placeForm(incident, story, whose));
  return mayAct() && html`<button onClick=${dialog}>Place…</button>`;
}

export function Story({ incident, story, steps = [] }) {
  return (
    story.length + steps.length > 0 &&
    html`<div class="story">
      ${steps.length > 0 && html`<p class="rit">Heard: ${progress(incident, steps)}</p>`}
      <ul aria-label="Places and talk, the newest first" tabindex="0">
        ${story.map(
          ({ at, place, words }) =>
            html`<li>
              <time>${clock(at - incident.zero)}</time>
              <span>${place && html`<b>${place}</b>`} ${words && html`<q>${words}</q>`}</span>
            </li>`,
        )}
      </ul>
    </div>`
  );
}
