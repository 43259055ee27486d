// Sectors, units and members. Units and members can be dragged, or moved from their menus.
import { act } from "../../common/server.js";
import { mayAct, now, state } from "../../common/store.js";
import { clock, html, passportColour, words } from "../../common/ui.js";
import { AnswerButtons, Badge } from "../parts/answers.js";
import { open } from "../parts/dialog.js";
import { headCount, memberMenu, sectorForm, unitMenu } from "../dialogs/crews.js";

const LANES = ["staging", "resource_area", "rehab", "dispatched"];
const DUTIES = { outside: "stays out", ems: "EMS" };

const draggable = (type, name) => ({
  draggable: mayAct(),
  onDragStart: (event) => {
    event.stopPropagation();
    event.dataTransfer.setData(type, name);
  },
});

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

function Member({ incident, unit, member }) {
  const note = member.missing ? "MISSING" : member.inside ? "in" : DUTIES[member.duty];
  const title = [member.position, member.place].filter(Boolean).join(", ");
  return html`<li ...${draggable("x/member", member.name)}>
    <button
      class="member ${member.missing ? "missing" : ""}"
      title=${title}
      disabled=${!mayAct()}
      onClick=${() => open(memberMenu(incident, unit, member))}
    >
      ${member.name}${note && html` <b>${note}</b>`}
    </button>
  </li>`;
}

// The radio's last change to a unit. The number keeps a late click from undoing a newer one.
function HeardMark({ incident, unit }) {
  const { transmission, at } = unit.heard;
  const words = incident.log.find((entry) => entry.transmission === transmission)?.words;
  return html`<p class="heard">
    <span title=${words}
      >Heard ${clock(at - incident.zero)}${words && html`: <q>${words}</q>`}</span
    >
    ${mayAct() &&
    html`<button
      aria-label="${unit.name}: undo what was heard"
      onClick=${() => act(incident, "Undo", { unit: unit.name, transmission })}
    >
      Undo move
    </button>`}
  </p>`;
}

function Unit({ incident, unit }) {
  const { command, rit, backup_rit: backup } = incident.roles;
  const role = { [command]: "Command", [rit]: "RIT", [backup]: "Backup RIT" }[unit.name];
  const inside =
    unit.inside > 0 && `${unit.inside} inside ${clock(now(incident) - unit.entered_at)}`;
  const resting = unit.status === "rehab" && clock(now(incident) - unit.status_at);
  const facts = [typeof role === "string" && role, inside, resting, unit.situation]
    .filter(Boolean)
    .join(" · ");
  const takeMember = (name) => act(incident, "Move", { members: [name], unit: unit.name });
  return html`<li
    class="unit ${passportColour(unit.name)}"
    data-name=${unit.name}
    tabindex="0"
    ...${draggable("x/unit", unit.name)}
    ...${dropping("x/member", takeMember)}
  >
    <div class="line">
      <button class="name" disabled=${!mayAct()} onClick=${() => open(unitMenu(incident, unit))}>
        ${unit.name}
      </button>
      ${unit.uncounted && mayAct()
        ? html`<button class="count unknown" onClick=${() => open(headCount(incident, unit))}>
            How many?
          </button>`
        : html`<span class="count">crew of ${unit.uncounted ? "?" : unit.members.length}</span>`}
      <${Badge} answer=${unit.answer} />
    </div>
    <ul class="members">
      ${unit.members.map(
        (member) => html`<${Member} key=${member.name} ...${{ incident, unit, member }} />`,
      )}
    </ul>
    ${mayAct() &&
    (unit.status === "working" || unit.answer) &&
    html`<${AnswerButtons} incident=${incident} unit=${unit.name} />`}
    ${facts && html`<p class="facts">${facts}</p>`}
    ${unit.heard && html`<${HeardMark} incident=${incident} unit=${unit} />`}
    ${unit.elsewhere && html`<p class="facts elsewhere">! Also at ${unit.elsewhere}</p>`}
  </li>`;
}

function Units({ incident, units }) {
  return html`<ul class="units">
    ${units.map((unit) => html`<${Unit} key=${unit.name} incident=${incident} unit=${unit} />`)}
  </ul>`;
}

function Sector({ incident, sector }) {
  const units = incident.units.filter(
    (unit) => unit.sector === sector.name && unit.status === "working",
  );
  const facts = [
    sector.supervisor,
    sector.location,
    sector.assignment,
    sector.hazard > 0 && `hazard ${sector.hazard}`,
  ].filter(Boolean);
  const assign = (unit) => act(incident, "Assign", { unit, sector: sector.name });
  return html`<section class="group" aria-label=${sector.name} ...${dropping("x/unit", assign)}>
    <header data-name=${sector.name} tabindex="0">
      <div class="line">
        <h3>
          <button
            class="name"
            disabled=${!mayAct()}
            onClick=${() => open(sectorForm(incident, sector))}
          >
            ${sector.name}
          </button>
        </h3>
        <${Badge} answer=${sector.answer} />
      </div>
      ${mayAct() &&
      (units.length > 0 || sector.answer) &&
      html`<${AnswerButtons} incident=${incident} unit=${sector.name} />`}
      ${facts.length > 0 && html`<p class="facts">${facts.join(" · ")}</p>`}
    </header>
    <${Units} incident=${incident} units=${units} />
  </section>`;
}

function Lane({ incident, title, units, take }) {
  return html`<section class="group lane" aria-label=${title} ...${dropping("x/unit", take)}>
    <h3>${title}</h3>
    <${Units} incident=${incident} units=${units} />
  </section>`;
}

export function Board({ incident }) {
  // A crew that was released while outstanding stays in view until it has answered.
  const owes = (unit) => unit.answer && !["par", "plus"].includes(unit.answer.state);
  const withStatus = (status) =>
    incident.units.filter((unit) => unit.status === status && (unit.members.length || owes(unit)));
  const gone = [...withStatus("released"), ...withStatus("available")].filter(owes);
  const heardLeaving = withStatus("released").filter((unit) => unit.heard && !owes(unit));
  const lane = (status) =>
    html`<${Lane}
      key=${status}
      incident=${incident}
      title=${words(status)}
      units=${withStatus(status)}
      take=${(unit) => act(incident, "SetStatus", { unit, status })}
    />`;
  return html`<div class="board">
    ${incident.sectors.map(
      (sector) => html`<${Sector} key=${sector.name} incident=${incident} sector=${sector} />`,
    )}
    <${Lane}
      incident=${incident}
      title="Working for Command"
      units=${withStatus("working").filter((unit) => !unit.sector)}
      take=${(unit) => act(incident, "Assign", { unit, sector: null })}
    />
    <div class="lanes">
      ${LANES.map(lane)}
      ${heardLeaving.length > 0 &&
      html`<${Lane}
        incident=${incident}
        title="Released by radio"
        units=${heardLeaving}
        take=${() => {}}
      />`}
      ${gone.length > 0 &&
      html`<${Lane}
        incident=${incident}
        title="Left while outstanding"
        units=${gone}
        take=${() => {}}
      />`}
    </div>
  </div>`;
}

const SHORT_NAMES = { conditions_worsening: "Worsening", sudden_hazard: "Other hazard" };

export function Benchmarks({ incident }) {
  return html`<section class="benchmarks" aria-label="Benchmarks">
    ${state.session.benchmarks.map(({ name, hazard }) => {
      const isMarked = name in incident.benchmarks;
      return html`<button
        class=${hazard ? "hazard" : ""}
        aria-pressed=${isMarked}
        onClick=${() => act(incident, "EnterReport", { report: { kind: "benchmark", name } })}
      >
        ${isMarked && "✓ "}${SHORT_NAMES[name] ?? words(name)}
      </button>`;
    })}
  </section>`;
}
