// This form corrects how a trial's recordings are split into fires.
import { request } from "../../../common/server.js";
import { html, useState } from "../../../common/ui.js";
import { Input, useWork } from "../../parts/controls.js";
import { localTime } from "../figures.js";

// A time is sent back exactly as it came unless it was edited, so that its fire is not run again.
const Time = ({ label, value, set }) =>
  html`<label>
    ${label}
    <input
      type="datetime-local"
      step="1"
      required
      key=${localTime(value)}
      defaultValue=${localTime(value)}
      onBlur=${({ target }) => {
        const seconds = new Date(target.value).getTime() / 1000;
        return seconds >= 0 && seconds !== Math.floor(value) && set(seconds);
      }}
    />
  </label>`;

function Channels({ all, fire, set }) {
  const own = fire.channels.length ? fire.channels : all;
  const toggle = (name) => {
    const next = all.filter((each) => own.includes(each) !== (each === name));
    return next.length && set(next.length === all.length ? [] : next);
  };
  return html`<fieldset class="row">
    <legend>Channels</legend>
    ${all.map(
      (name) =>
        html`<${Input} label=${name} value=${own.includes(name)} set=${() => toggle(name)} />`,
    )}
  </fieldset>`;
}

function Row({ fire, next, channels, put }) {
  const field = (key) => ({ value: fire[key], set: (value) => put([{ ...fire, [key]: value }]) });
  const middle = Math.round((fire.start + fire.end) / 2);
  const halve = () =>
    put([
      { ...fire, end: middle },
      { ...fire, start: middle, name: `${fire.name.slice(0, 190)} (2)` },
    ]);
  const join = () => {
    const both = fire.channels.length && next.channels.length;
    const joined = { start: Math.min(fire.start, next.start), end: Math.max(fire.end, next.end) };
    const own = both ? [...new Set([...fire.channels, ...next.channels])] : [];
    put([{ ...fire, ...joined, channels: own }], 2);
  };
  const mayJoin = next && !next.is_typed && next.timeline === fire.timeline;
  return html`<section class="card" aria-label=${fire.name || "A fire with no name"}>
    ${fire.is_typed
      ? html`<p><b>${fire.name}</b> is a typed scenario.</p>`
      : html`<div class="fields">
            <${Input} label="Name" maxlength="200" ...${field("name")} />
            <${Time} label="From" ...${field("start")} />
            <${Time} label="Until" ...${field("end")} />
          </div>
          ${channels.length > 1 &&
          html`<${Channels} all=${channels} fire=${fire} set=${field("channels").set} />`}`}
    <p class="row">
      ${!fire.is_typed && html`<button onClick=${halve}>Split in two</button>`}
      ${!fire.is_typed && mayJoin && html`<button onClick=${join}>Join with the next</button>`}
      <button onClick=${() => put([])}>Leave out</button>
    </p>
  </section>`;
}

export function Split({ trial, onDone }) {
  const [[fires, seen], set] = useState([trial.fires.map((x, of) => ({ ...x, of })), trial.seen]);
  const [attempt, problem, isBusy] = useWork();
  const save = () =>
    attempt(async () => {
      const edited = fires.map(({ of, name, start, end, channels }) => ({
        of,
        name,
        start,
        end,
        channels,
      }));
      await request(`/console/trials/${trial.id}/fires?seen=${seen}`, edited);
      onDone();
    });
  const putAt =
    (index) =>
    (others, count = 1) =>
      set([fires.toSpliced(index, count, ...others), seen]);
  return html`<h3>Correct the split</h3>
    <p>
      To part two fires, split one and set the times or the channels. A fire that you change is
      heard again, and its review is kept.
    </p>
    ${fires.map(
      (fire, index) =>
        html`<${Row}
          fire=${fire}
          next=${fires[index + 1]}
          channels=${trial.channels}
          put=${putAt(index)}
        />`,
    )}
    ${problem}
    <p class="row">
      ${fires.length
        ? html`<button class="primary" disabled=${isBusy} onClick=${save}>Save the split</button>`
        : html`<span>No fire is left. Cancel, and delete the trial instead.</span>`}
      <button onClick=${onDone}>Cancel</button>
    </p>`;
}
