// This page plays back an incident, with a timeline, the board as it stood, and the radio's sound.
import { complain, request } from "../../common/server.js";
import { keepIn, change, go, realIncidents, state } from "../../common/store.js";
import { html, useEffect, useRef, useState } from "../../common/ui.js";
import { Input, Problem } from "../parts/controls.js";
import { useFetched } from "../parts/fetching.js";
import { since } from "../parts/log.js";
import { Alarms } from "../views/alarms.js";
import { Board } from "../views/board.js";
import { Clocks, Outstanding } from "../views/clocks.js";
import { SidePanel } from "../views/side_panel.js";

const TICK = 200; // Milliseconds.
const LOG_LENGTH = 200;
const SPEEDS = [1, 4, 16, 60].map((speed) => [speed, `${speed}×`]);
const MARKED = { par_called: "roll", possible_alarm: "doubt", no_par: "alarm", mayday: "alarm" };

// Fetch the board as it stood at `at`, into `state.past`. Only one request is made at a time: when
// it is answered, the latest moment wanted is asked for.
function useBoard(id, entries, at) {
  const asking = useRef({}).current;
  useEffect(() => () => (asking.isOver = true), []);
  useEffect(() => {
    asking.transmissions ??= entries.reduce(keepIn, new Map());
    const ask = async (moment) => {
      const view = await request(
        `/console/incidents/${id}/board?at=${moment}&of=${entries.length}`,
      );
      const log = entries.slice(Math.max(0, view.length - LOG_LENGTH), view.length);
      const past = { ...view, id: "past", isPast: true, log, transmissions: asking.transmissions };
      if (!asking.isOver && state.page === `playback/${id}`) {
        change({ past });
        await (asking.wanted !== moment && ask(asking.wanted));
      }
    };
    asking.wanted = at;
    asking.answer ??= ask(at)
      .catch(complain)
      .finally(() => (asking.answer = null));
  }, [at]);
}

// Advance the time while playing. A transmission is logged only after it has been heard, so its
// clip plays just before its entry, and the clock waits for the clip to end.
function usePlaying({ isPlaying, speed, hasSound, entries, at, setAt, stop }) {
  const latest = useRef();
  latest.current = at;
  useEffect(() => {
    if (!isPlaying) {
      return undefined;
    }
    let [audio, played] = [null, null];
    const timer = setInterval(() => {
      const [from, end] = [latest.current, entries.at(-1).at];
      if (audio && !audio.ended && !audio.error && played.at > from) {
        return;
      }
      const to = Math.min(end, from + (speed * TICK) / 1000);
      const next = entries.find((x) => x.clip && x.at > from && x.at <= to && x !== played);
      if (hasSound && next && !(played?.at > from)) {
        [audio, played] = [new Audio(`/console/clips/${next.clip}`), next];
        audio.play().catch(() => (audio = null));
      } else {
        setAt(played?.at > from ? Math.min(to, played.at) : to);
      }
      if (from >= end) {
        stop();
      }
    }, TICK);
    return () => {
      clearInterval(timer);
      audio?.pause();
    };
  }, [isPlaying, speed, hasSound]);
}

function Timeline({ id, entries, zero, rolls }) {
  const [at, setAt] = useState(0);
  const [isPlaying, play] = useState(false);
  const [speed, setSpeed] = useState(4);
  // Sound is off during a real incident: a microphone could take an old PAR for a new one.
  const [wantsSound, wantSound] = useState(true);
  const hasSound = wantsSound && realIncidents().length === 0;
  const end = entries.at(-1).at;
  const marks = entries.filter((entry) => MARKED[entry.event]);
  const moments = entries.filter((entry) => MARKED[entry.event] || entry.meanings);
  const [chosen, choose] = useState(null); // Two PARs may be called at the same moment.
  const roll = rolls[chosen]?.at === at ? chosen : rolls.findLastIndex((each) => each.at <= at);
  const results = rolls.map(({ name, at: called, result }, index) => [
    index,
    `${name} at ${since(zero, called)}: ${result}`,
  ]);
  const seek = (moment) => {
    play(false);
    setAt(moment);
  };
  const toggle = () => {
    setAt(at < end ? at : 0);
    play(!isPlaying);
  };
  useBoard(id, entries, at);
  usePlaying({ isPlaying, speed, hasSound, entries, at, setAt, stop: () => play(false) });
  return html`<section class="timeline" aria-label="Timeline" data-at-once>
    <div class="track">
      <div aria-hidden="true">
        ${marks.map(
          (entry) =>
            html`<i
              class=${MARKED[entry.event]}
              style=${{ left: `${(100 * entry.at) / (end || 1)}%` }}
              title="${since(zero, entry.at)} ${entry.text}"
              onClick=${() => seek(entry.at)}
            />`,
        )}
      </div>
      <input
        type="range"
        aria-label="Time"
        aria-valuetext=${since(zero, at)}
        max=${Math.ceil(end)}
        value=${at}
        onInput=${({ target }) => seek(Number(target.value))}
      />
    </div>
    <div class="row">
      <button class="primary" onClick=${toggle}>${isPlaying ? "Pause" : "Play"}</button>
      <button onClick=${() => seek(moments.findLast((x) => x.at < at)?.at ?? 0)}>Previous</button>
      <button onClick=${() => seek(moments.find((x) => x.at > at)?.at ?? end)}>Next</button>
      <button onClick=${() => seek(marks.find((x) => x.at > at)?.at ?? end)}>
        Next PAR or alarm
      </button>
      ${rolls.length > 0 &&
      html`<${Input}
        aria-label="Go to a PAR"
        class="rolls"
        value=${roll}
        set=${(index) => {
          choose(index);
          seek(rolls[index]?.at ?? 0);
        }}
        options=${[[-1, "Go to a PAR"], ...results]}
      />`}
      <${Input} aria-label="Speed" value=${speed} set=${setSpeed} options=${SPEEDS} />
      <${Input}
        label=${realIncidents().length ? "Sound (off while an incident is open)" : "Sound"}
        value=${hasSound}
        set=${wantSound}
        disabled=${realIncidents().length > 0}
      />
      <span class="where">${since(zero, at)} of ${since(zero, end)}</span>
    </div>
  </section>`;
}

export function Playback({ id }) {
  const record = useFetched(`/console/incidents/${id}/playback`);
  const incident = state.past;
  const utc = incident && incident.log.at(-1).utc + incident.now - incident.log.at(-1).at;
  return html`<section class="clocks" aria-label="Clocks">
      <div class="title">
        <h2><b>${incident?.is_trial ? "TRIAL PLAYBACK" : "PLAYBACK"}</b> ${incident?.name}</h2>
        <div class="line">
          <button data-at-once onClick=${() => go(null)}>Back to the console</button>
          <p>
            Not live.
            ${incident?.listen_only && "No crew could hear it. "}${utc &&
            new Date(utc * 1000).toLocaleString("en-GB")}
          </p>
        </div>
        <${Problem} text=${record?.warning} />
      </div>
      ${incident && html`<${Clocks} incident=${incident} />`}
    </section>
    ${incident &&
    [Outstanding, Board, Alarms, SidePanel].map((view) => html`<${view} incident=${incident} />`)}
    ${record && html`<${Timeline} key="timeline" id=${id} ...${record} />`}`;
}
