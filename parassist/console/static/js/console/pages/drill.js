// This page shows one radio drill: the line to say while it runs, and its result afterwards.
import { request } from "../../common/server.js";
import { isDispatcher, state } from "../../common/store.js";
import { html, words } from "../../common/ui.js";
import { Confirm, Problem, useWork } from "../parts/controls.js";
import { download, usePolled } from "../parts/fetching.js";
import { meaning, Play } from "../parts/log.js";
import { dated, Figures, percent, share } from "./figures.js";

const GRADES = {
  read: "good",
  "rightly no PAR": "good",
  "false PAR": "bad",
  "missed trouble": "bad",
};

const UNANNOUNCED =
  "The drill was not announced: the channel was busy, or the transmitter failed. Announce it by radio.";

const Heard = ({ take, label }) =>
  html`<${Play} clip=${take.clip} label=${label} /> <q>${take.heard}</q>
    <small
      >${[meaning(take.meanings), ...take.meanings.map((each) => each.doubt)]
        .filter(Boolean)
        .join(": ")}</small
    >`;

function Lines({ drill, again }) {
  const row = (line, index) =>
    html`<tr aria-current=${drill.is_running && index === drill.next}>
      <th>${index + 1}</th>
      <td>
        ${line.words} <small>${line.question ? `to “${line.question}”` : words(line.sort)}</small>
      </td>
      <td>${line.clip && html`<${Heard} take=${line} label="Play line ${index + 1}" />`}</td>
      <td>
        ${line.outcome &&
        html`<span class="grade ${GRADES[line.outcome] ?? "warn"}">${words(line.outcome)}</span>`}
        ${!line.outcome && index < drill.next && html`<span class="dim">Skipped</span>`}
        ${again &&
        index < drill.next &&
        html` <button aria-label="Say line ${index + 1} again" onClick=${() => again(index)}>
          Again
        </button>`}
      </td>
    </tr>`;
  return html`<table class="lines" aria-label="Lines">
      <thead>
        <tr>
          <th>Line</th>
          <th>Say</th>
          <th>Heard</th>
          <th>Result</th>
        </tr>
      </thead>
      <tbody>
        ${drill.lines.map(row)}
      </tbody>
    </table>
    ${drill.asides.length > 0 &&
    html`<details class="unprinted">
      <summary>${drill.asides.length} not counted: repeats, other talk and discarded tries</summary>
      ${drill.asides.map((take) => html`<p><${Heard} take=${take} /></p>`)}
    </details>`}`;
}

function Running({ drill, post }) {
  const { channel, lines, next, held } = drill;
  const level = state.health?.levels[channel];
  const fault = state.health?.parts[`${channel} input`] ?? state.health?.parts.recogniser;
  const isDeaf = !state.health?.channels.includes(channel);
  const last = [...lines, ...drill.asides]
    .filter(({ clip }) => clip)
    .sort((a, b) => a.clip.localeCompare(b.clip))
    .at(-1);
  return html`<section class="card prompt unprinted" aria-label="Next line">
    ${held
      ? html`<${Problem} text="The drill is held. ${held}" />`
      : html`<p>
            Line ${next + 1} of ${lines.length}. Key up, say it, let go, and wait two seconds.
          </p>
          ${lines[next]?.question &&
          html`<p>You have been asked: <q>${lines[next].question}</q></p>`}
          <p class="say" role="status">${lines[next]?.words}</p>`}
    <${Problem} text=${drill.went_unannounced && UNANNOUNCED} />
    <${Problem} text=${isDeaf ? `${channel} is not being listened to.` : fault} />
    <p class="row">
      ${level !== undefined &&
      html`<meter min="-70" max="0" value=${level} aria-label="${channel} level" />`}
      ${last ? html`<span>Last heard: <q>${last.heard}</q></span>` : "Nothing has been heard yet."}
    </p>
    <p class="row">
      ${isDispatcher() &&
      html`${held
          ? html`<button class="primary" onClick=${() => post("resume")}>Resume</button>`
          : html`<button onClick=${() => post("line", { line: next + 1 })}>Skip this line</button>`}
        <${Confirm}
          label="Finish now"
          warning="The rest is not said."
          work=${() => post("finish")}
        />`}
      <button onClick=${() => print()}>Print the lines</button>
    </p>
  </section>`;
}

function Result({ drill: { id, result, why_over: whyOver }, attempt }) {
  const { read, trouble_caught: caught, near_misses_passed: passed, levels } = result;
  const save = () => download(`/console/drills/${id}/clips.zip`, `${id}.zip`);
  return html`<section aria-label="Result">
    ${whyOver && html`<p class="note">${whyOver} Tell its crew to stop reading.</p>`}
    <${Figures}
      figures=${[
        [percent(...read), `read exactly: ${share(read)}`],
        [result.false_pars, "false PARs", result.false_pars > 0 && "bad"],
        [share(caught), "shortfalls and maydays caught", caught[0] < caught[1] && "bad"],
        [share(passed), "near misses accounted for nobody", passed[0] < passed[1] && "bad"],
        [result.false_alarms, "false alarms", result.false_alarms > 0 && "warn"],
      ]}
    />
    ${levels &&
    html`<p>
      <b>Sound.</b> Speech is at ${Math.round(levels.speech)} dB of full scale, and${" "}
      ${Math.round(levels.speech - levels.noise)} dB above the noise between words.${" "}
      ${(100 * levels.clipped).toFixed(1)}% of it is clipped.
    </p>`}
    <h3>What to change</h3>
    <ul class="advice">
      ${result.advice.map((text) => html`<li>${text}</li>`)}
    </ul>
    <p class="dim">
      Thirty lines, read aloud, find a bad set-up. They cannot show that false PARs are rare, or how
      crews speak at a fire.
    </p>
    <p class="row unprinted">
      <button onClick=${() => print()}>Print</button>
      <button onClick=${() => attempt(save)}>Download the labelled clips</button>
      <span class="dim">They are in the data folder too, as <code>drills/${id}</code></span>
    </p>
  </section>`;
}

export function Drill({ id }) {
  const [drill, refusal] = usePolled(`/console/drills/${id}`, 400, (each) => each.is_running);
  const [attempt, problem] = useWork();
  const post = (verb, body = {}) => attempt(() => request(`/console/drills/${id}/${verb}`, body));
  const again = drill?.is_running && isDispatcher() && ((line) => post("line", { line }));
  return html`<${Problem} text=${refusal} /> ${drill &&
    html`<h2>Radio drill on ${drill.channel}, ${dated(drill.started)}</h2>
      ${drill.is_running
        ? html`<${Running} drill=${drill} post=${post} />`
        : html`<${Result} drill=${drill} attempt=${attempt} />`}
      ${problem}
      <${Lines} drill=${drill} again=${again} />`}`;
}
