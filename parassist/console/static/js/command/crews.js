// This module draws Command's board: who is where, and for how long. Touching a row only opens its
// card, so that a stray touch cannot enter a PAR.
import { CallSign, html, passportColour, words } from "../common/ui.js";
import { Badge } from "../console/parts/answers.js";
import { open, shownDialog } from "../console/parts/dialog.js";
import { groupOf, layout, Regroup } from "../console/parts/layout.js";
import { Count, roleOf, TimeInside } from "../console/parts/unit_facts.js";
import { card } from "../console/dialogs/cards.js";

function Unit({ incident, unit, title }) {
  const movedTo = groupOf(unit) !== title && `→ ${groupOf(unit) ?? words(unit.status)}`;
  const place = unit.place?.toLowerCase() !== title.toLowerCase() && unit.place;
  return html`<li data-name=${unit.name}>
    <button
      class="crew ${passportColour(unit.name)}"
      data-means=${unit.name}
      onClick=${() => open(card(incident, unit.name))}
    >
      <span class="who">
        <b><${CallSign} name=${unit.name} /></b>
        <small
          >${[movedTo, roleOf(incident, unit), unit.channel, place]
            .filter(Boolean)
            .join(" · ")}</small
        >
      </span>
      <${Count} unit=${unit} />
      <${TimeInside} incident=${incident} unit=${unit} />
      <${Badge} answer=${unit.answer} brief />
    </button>
  </li>`;
}

function Group({ incident, title, sector, units }) {
  return html`<section class="group" aria-label=${title}>
    <h2 class=${sector ? "" : "lane"}>
      ${sector
        ? html`<button data-means=${title} onClick=${() => open(card(incident, title))}>
            <${CallSign} name=${title} /> <${Badge} answer=${sector.answer} brief />
          </button>`
        : title}
    </h2>
    <ul>
      ${units.map((unit) => html`<${Unit} key=${unit.name} ...${{ incident, unit, title }} />`)}
    </ul>
  </section>`;
}

export function Crews({ incident }) {
  const { groups, late } = layout(incident);
  return html`<div class="board" inert=${Boolean(shownDialog())}>
    <div class="groups">
      ${groups.map(
        (group) => html`<${Group} key=${group.title} incident=${incident} ...${group} />`,
      )}
    </div>
    ${late.length > 0 &&
    html`<${Group} incident=${incident} title="Since this roll call began" units=${late} />`}
    <${Regroup} groups=${groups} late=${late} />
    ${groups.length + late.length === 0 && html`<p class="nobody">No unit is here yet.</p>`}
  </div>`;
}
