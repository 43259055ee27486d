// This form corrects how a trial's recordings are split into fires.
import { request } from "../../../common/server.js";
import { html, useState } from "../../../common/ui.js";
import { Input, useWork } from "../../parts/controls.js";
import { useFetched } from "../../parts/fetching.js";
import { localTime } from "../figures.js";

const SLACK = 0.01; // Seconds. A fire begins this much before its first transmission.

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

// Draw a list of a fire's transmissions, to choose the one that a new fire begins with. The one
// after the longest pause is chosen at first.
function Where({ fire, split }) {
  const { transmissions } = useFetched(`/console/reviews/${fire.id}`) ?? {};
  const [chosen, choose] = useState(null);
  const timed = (transmissions ?? []).map((said, index, all) => ({
    time: fire.zero + said.spoken_at - SLACK,
    pause: index && said.spoken_at - all[index - 1].at,
    words: said.words.slice(0, 90),
  }));
  const inside = timed.filter(({ time }) => fire.start < time && time < fire.end);
  const [longest] = inside.toSorted((one, other) => other.pause - one.pause);
  const options = inside.map(({ time, words }) => [time, `${localTime(time).slice(11)} ${words}`]);
  const value = options.some(([time]) => time === chosen) ? chosen : longest?.time;
  return longest
    ? html`<p class="row">
        <${Input}
          label="The new fire begins with"
          value=${value}
          set=${choose}
          options=${options}
        />
        <button class="primary" onClick=${() => split(value)}>Split there</button>
      </p>`
    : transmissions && html`<p>It has no more traffic to split off.</p>`;
}

function Row({ fire, next, channels, put }) {
  const [isSplitting, setSplitting] = useState(false);
  const field = (key) => ({ value: fire[key], set: (value) => put([{ ...fire, [key]: value }]) });
  const split = (time) => {
    setSplitting(false);
    put([
      { ...fire, end: time },
      { ...fire, start: time, name: `${fire.name.slice(0, 190)} (2)` },
    ]);
  };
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
      ${!fire.is_typed &&
      fire.id &&
      html`<button onClick=${() => setSplitting(!isSplitting)}>Split in two</button>`}
      ${!fire.is_typed && mayJoin && html`<button onClick=${join}>Join with the next</button>`}
      <button onClick=${() => put([])}>Leave out</button>
    </p>
    ${isSplitting && html`<${Where} fire=${fire} split=${split} />`}
  </section>`;
}

export function Split({ trial, onDone }) {
  const [[fires, seen], set] = useState([
    trial.fires.map((x, of) => ({ ...x, of, zero: x.start })),
    trial.seen,
  ]);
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
      For two fires at once, split one, and give each its times and channels. A fire that you change
      is heard again, and its review is kept.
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
