// This module draws the board, with a row for each sector and unit. Clicking a name opens its card,
// and a unit can be dragged to another group.
import { act, complain } from "../../common/server.js";
import { mayAct } from "../../common/store.js";
import { CallSign, html, passportColour, useState, words } from "../../common/ui.js";
import { ANSWERS, Badge, meaningOf } from "../parts/answers.js";
import { open, under } from "../parts/dialog.js";
import { FOR_COMMAND, groupOf, LANES, layout, Regroup } from "../parts/layout.js";
import { Play, transmission } from "../parts/log.js";
import { Count, LastChannel, roleOf, TimeInside, UndoHeard } from "../parts/unit_facts.js";
import { card } from "../dialogs/cards.js";

const TALLEST = 7; // A group with more units than this takes the whole width.

// Return props that make an element a drop target for a dragged name of this type.
const dropping = (type, action) => ({
  onDragOver: (event) => event.dataTransfer.types.includes(type) && event.preventDefault(),
  onDrop: (event) => {
    const name = event.dataTransfer.getData(type);
    if (name) {
      event.preventDefault();
      action(name);
    }
  },
});

function droppingInto(incident, title, isSector) {
  const status = LANES.find((lane) => words(lane) === title);
  if (isSector || title === FOR_COMMAND) {
    const sector = isSector ? title : null;
    return dropping("x/unit", (unit) => act(incident, "Assign", { unit, sector }));
  }
  return status && dropping("x/unit", (unit) => act(incident, "SetStatus", { unit, status }));
}

function Par({ incident, party, isWanted }) {
  return mayAct() && isWanted
    ? html`<button
        class="par"
        aria-label="${party.name}: PAR"
        data-means=${meaningOf(incident, party)}
        onClick=${() => ANSWERS[0].enter(incident, party.name).catch(complain)}
      >
        PAR
      </button>`
    : html`<span class="par" />`;
}

function Unit({ incident, unit, title }) {
  const takeMember = (name) => act(incident, "Move", { members: [name], unit: unit.name });
  const role = roleOf(incident, unit);
  const movedTo = groupOf(unit) !== title && (groupOf(unit) ?? words(unit.status));
  const heard = unit.heard && transmission(incident, unit.heard.transmission);
  const details = [
    unit.members.map((member) => member.name).join(", "),
    unit.place,
    unit.channel && `Last heard on ${unit.channel}`,
  ];
  return html`<li
    class="unit ${passportColour(unit.name)} ${movedTo ? "moved" : ""}"
    data-name=${unit.name}
    tabindex="0"
    draggable=${mayAct()}
    onDragStart=${(event) => event.dataTransfer.setData("x/unit", unit.name)}
    ...${dropping("x/member", takeMember)}
  >
    <button
      class="name"
      title=${details.filter(Boolean).join("\n")}
      aria-label=${unit.name}
      onClick=${() => open(card(incident, unit.name))}
    >
      <${CallSign} name=${unit.name}>${role && html`<small> ${role}</small>`}<//>
      ${unit.elsewhere &&
      html`<small class="elsewhere" title="Also at ${unit.elsewhere}">!</small>`}
      ${!movedTo && html`<${LastChannel} party=${unit} />`}
      ${movedTo && html`<small class="to">→ ${movedTo}</small>`}
    </button>
    <span class="radio">
      <${Play} clip=${heard?.clip} label="${unit.name}: play what was heard" />
      ${unit.heard && html`<${UndoHeard} incident=${incident} unit=${unit}>↶<//>`}
    </span>
    <${Count} unit=${unit} />
    <${TimeInside} incident=${incident} unit=${unit} />
    <${Badge} answer=${unit.answer} brief />
    <${Par} incident=${incident} party=${unit} isWanted=${unit.answer} />
  </li>`;
}

function Group({ incident, title, sector, units, wide = units.length > TALLEST }) {
  return html`<section
    class="group ${wide ? "wide" : ""}"
    aria-label=${title}
    ...${droppingInto(incident, title, sector)}
  >
    ${sector
      ? html`<header data-name=${title} tabindex="0">
          <h3>
            <button class="name" aria-label=${title} onClick=${() => open(card(incident, title))}>
              <${CallSign} name=${title} /> <small class="where">${sector.location}</small>
              <${LastChannel} party=${sector} />
            </button>
          </h3>
          <${Badge} answer=${sector.answer} brief />
          <${Par} incident=${incident} party=${sector} isWanted=${sector.answer} />
        </header>`
      : html`<h3 class="lane">${title}</h3>`}
    <ul class="units">
      ${units.map((unit) => html`<${Unit} key=${unit.name} ...${{ incident, unit, title }} />`)}
    </ul>
  </section>`;
}

export function Board({ incident }) {
  const [isDragging, setDragging] = useState(false);
  const { groups, late } = layout(incident);
  const empty = [FOR_COMMAND, ...LANES.map(words)].filter(
    (title) => !groups.some((group) => group.title === title),
  );
  return html`<div
    class="board"
    ...${under(true)}
    onDragStart=${() => setTimeout(setDragging, 0, true)}
    onDragEnd=${() => setDragging(false)}
    onDrop=${() => setDragging(false)}
  >
    <div class="groups">
      ${groups.map(
        (group) => html`<${Group} key=${group.title} incident=${incident} ...${group} />`,
      )}
    </div>
    ${late.length > 0 &&
    html`<${Group} incident=${incident} title="Since this roll call began" units=${late} wide />`}
    <${Regroup} groups=${groups} late=${late} />
    ${groups.length + late.length === 0 &&
    html`<p class="nobody">No unit is here yet. The board fills from the radio.</p>`}
    ${isDragging &&
    html`<div class="targets">
      ${empty.map((title) => html`<p ...${droppingInto(incident, title)}>${title}</p>`)}
    </div>`}
  </div>`;
}
