// This module draws the riding list for editing: clicking a name changes that rider.
import { request } from "../../common/server.js";
import { html, useLayoutEffect, useRef, useState } from "../../common/ui.js";
import { Confirm, submitting, useWork } from "../parts/controls.js";
import { Table } from "../parts/table.js";

function Edit({ label, value, type, save, remove, cancel, unsaved }) {
  const input = useRef();
  useLayoutEffect(() => {
    input.current.select();
    const mine = (unsaved.rider = () => save(input.current.value));
    return () => (unsaved.rider = unsaved.rider === mine ? null : unsaved.rider);
  }, []);
  return html`<form class="row" onSubmit=${submitting(({ text }) => save(text))}>
    <input
      ref=${input}
      name="text"
      aria-label=${label}
      defaultValue=${value}
      type=${type}
      required
    />
    <button class="primary">Save</button>
    ${remove && html`<button type="button" onClick=${remove}>Take off</button>`}
    <button type="button" onClick=${cancel}>Cancel</button>
  </form>`;
}

function Crew({ unit, editing, edit, change, unsaved }) {
  const cancel = () => edit(null);
  const slot = (key, words, label, editor) =>
    editing === `${unit.name} ${key}`
      ? html`<${Edit} key=${key} ...${editor} ...${{ cancel, unsaved }} />`
      : html`<button key=${key} aria-label=${label} onClick=${() => edit(`${unit.name} ${key}`)}>
          ${words}
        </button>`;
  return html`<div class="row">
    ${unit.members.map((off) =>
      slot(`rider ${off}`, off, off, {
        label: `In place of ${off}`,
        value: off,
        save: (on) => change({ off, on }),
        remove: () => change({ off }),
      }),
    )}
    ${(unit.unnamed > 0 || !unit.members.length) &&
    slot("unnamed", `${unit.unnamed} not named`, `${unit.name}: ${unit.unnamed} not named`, {
      label: `How many ride ${unit.name} and are not named`,
      value: unit.unnamed,
      type: "number",
      save: (count) => change({ unnamed: Number(count) }),
    })}
    ${slot("new", "+", `Add a rider to ${unit.name}`, {
      label: `New rider on ${unit.name}`,
      save: (on) => change({ on }),
    })}
  </div>`;
}

export function Riders({ units, onChanged, unsaved }) {
  const [editing, edit] = useState(null);
  const [news, setNews] = useState(null);
  const [move, setMove] = useState(null); // A refused change: the rider is on a unit already.
  const [attempt, problem] = useWork();
  const change = (unit, fields) =>
    attempt(async () => {
      setMove(null);
      const { counts } = await request("/console/roster/change", { unit, ...fields }).catch(
        (error) => {
          setMove(error.status === 409 && { unit, ...fields, may_move: true });
          throw error;
        },
      );
      const now = Object.entries(counts).map(([name, count]) => ` ${name} now has ${count}.`);
      setNews(`Saved.${now.join("")} Open incidents keep the crews that they have.`);
      edit(null);
      onChanged();
    });
  const addUnit = ({ unit, count }, form) =>
    attempt(async () => {
      if (units.some(({ name }) => name === unit.trim())) {
        throw new Error(`${unit} is on the riding list already.`);
      }
      return (await change(unit, { unnamed: Number(count) })) && form.reset();
    });
  const row = (unit) => [
    unit.name,
    unit.sector,
    unit.count,
    html`<${Crew} ...${{ unit, editing, edit, unsaved }} change=${(x) => change(unit.name, x)} />`,
    html`<${Confirm}
      label="Remove"
      of=${unit.name}
      warning="${unit.name} and its riders leave the list."
      work=${() => change(unit.name, {})}
    />`,
  ];
  return html`<div class="riders" data-at-once>
    ${units.length > 0 &&
    html`<${Table}
      headings=${["Unit", "Sector", "Count", "Riders: click one to change", "Out of service"]}
      rows=${units.map(row)}
    />`}
    <form class="row" onSubmit=${submitting(addUnit)}>
      <input name="unit" aria-label="New unit" placeholder="Another unit" required />
      <input name="count" aria-label="Its head count" placeholder="Count" type="number" min="0" />
      <button>Add unit</button>
    </form>
    <div class="outcome">
      ${problem || (news && html`<p class="done" role="status">${news}</p>`)}
      ${move &&
      editing &&
      html`<button onClick=${() => change(move.unit, move)}>
        Move ${move.on} to ${move.unit}
      </button>`}
    </div>
  </div>`;
}
