// This module shows a past fire's transmissions, plays their clips, and adds what was missed.
import { complain, request } from "../../../common/server.js";
import { isActor, onChange, realIncidents, state } from "../../../common/store.js";
import { clock, html, useState } from "../../../common/ui.js";
import { Input, useWork } from "../../parts/controls.js";
import { meaning } from "../../parts/log.js";

let playing = null;

// A microphone in the room could take an old PAR for a new one.
export const mayPlay = () => realIncidents().length === 0;

export function stopPlaying() {
  playing?.audio.pause();
  playing = null;
}

onChange(() => playing && (!mayPlay() || state.page !== playing.page) && stopPlaying());

// Play these transmissions' clips one after another, in place of whatever is playing.
export function play(transmissions) {
  stopPlaying();
  const [first, ...rest] = transmissions.filter((each) => each.clip);
  if (first && mayPlay()) {
    const audio = new Audio(`/console/clips/${first.clip}`);
    playing = { audio, page: state.page, clip: first.clip };
    audio.onended = () => play(rest);
    audio.onerror = () => complain(new Error("That clip cannot be played."));
    audio.play().catch(stopIfStill(audio));
  }
}

const stopIfStill = (audio) => () => playing?.audio === audio && stopPlaying();

function Heard({ said, isMain, from = [said], children }) {
  const { at, words, again, meanings, channel, clip } = said;
  const isPlaying = Boolean(clip) && playing?.clip === clip;
  return html`<li class="heard-line ${isMain ? "main" : ""} ${isPlaying ? "playing" : ""}">
    <time>${clock(at)}</time>
    <span>
      ${words ? html`<q>${words}</q>` : "No words"}
      ${again && again !== words && html`<small>Second listener: <q>${again}</q></small>`}
      <small>${[meaning(meanings), channel && `on ${channel}`].filter(Boolean).join(", ")}</small>
    </span>
    ${clip &&
    html`<button
      aria-label="${isPlaying ? "Stop" : "Play"} ${clock(at)}"
      disabled=${!mayPlay()}
      onClick=${() => (isPlaying ? stopPlaying() : play(from))}
    >
      ${isPlaying ? "■" : "▶"}
    </button>`}
    ${children}
  </li>`;
}

function AddMissed({ id, review, said, onDone }) {
  const [[key, unit], set] = useState([review.meanings[0][0], ""]);
  const [attempt, problem] = useWork();
  const submit = (event) => {
    event.preventDefault();
    const body = { transmission: said.number, meaning: key, unit };
    attempt(() => request(`/console/reviews/${id}/missed`, body).then(onDone));
  };
  return html`<form class="row missed" aria-label="What it missed" onSubmit=${submit}>
    <${Input}
      label="This really said"
      value=${key}
      set=${(next) => set([next, unit])}
      options=${review.meanings}
    />
    ${review.meanings.find(([each]) => each === key)[2] &&
    html`<${Input}
      label="Of which unit"
      list="review-units"
      required
      value=${unit}
      set=${(next) => set([key, next])}
    />`}
    <button class="primary">Add</button>
    <button type="button" onClick=${onDone}>Cancel</button>
    ${problem}
  </form>`;
}

// Draw a list of transmissions, each with what a reviewer has added to it, and a button to add more.
export function Transmissions({ id, review, shown, main, playsOn, unmark, reload }) {
  const [adding, setAdding] = useState(null);
  const onDone = () => {
    setAdding(null);
    reload();
  };
  const added = ({ key, text }) =>
    html`<p class="missed note">
      Missed: ${text}
      ${isActor() &&
      html` <button aria-label="Remove ${text}" onClick=${() => unmark(key)}>Remove</button>`}
    </p>`;
  return html`<ol class="heard-lines">
    ${shown.map(
      (said, index) =>
        html`<${Heard}
          key=${said.number}
          said=${said}
          isMain=${said.number === main}
          from=${playsOn ? shown.slice(index) : [said]}
        >
          ${isActor() &&
          html`<button
            aria-label="Add what it missed at ${clock(said.at)}"
            onClick=${() => setAdding(said.number)}
          >
            Missed…
          </button>`}
          ${review.missed.filter((each) => each.transmission === said.number).map(added)}
          ${adding === said.number && html`<${AddMissed} ...${{ id, review, said, onDone }} />`}
        <//>`,
    )}
  </ol>`;
}
