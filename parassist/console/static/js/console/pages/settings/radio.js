// This page sets up channels and sound devices. It shows what inputs hear, and tests outputs.
import { request } from "../../../common/server.js";
import { state } from "../../../common/store.js";
import { html, useState } from "../../../common/ui.js";
import { Confirm, Input, Problem, useWork } from "../../parts/controls.js";
import { usePolled } from "../../parts/fetching.js";
import { meaning } from "../../parts/log.js";
import { MICROPHONE, toggleMicrophone } from "../../parts/microphone.js";
import { cardsIn, ChannelFields, newChannel, sourceName } from "./channel.js";
import { changedKeys, fieldsOf, useDraft } from "./draft.js";
import { Secret } from "./secret.js";

const PATH = "/console/settings/sound";
const KEYS = ["channels", "speaker", "headset", "voice", "open_by_radio", "listen_only"];
const DEFAULT_CHANNEL = "Radio";
const VOICES = [
  ["neural", "parassist's own"],
  ["pyttsx3", "The computer's"],
];

const faultOf = (...parts) => parts.map((part) => state.health?.parts[part]).find(Boolean);

const Level = ({ name, level }) =>
  typeof level === "number" &&
  html`<p class="row">
    <meter min="-70" max="0" high="-3" optimum="-20" value=${level} aria-label="Level of ${name}" />
    <span class="dim">${level > -90 ? `${level} dB` : "silent"}</span>
  </p>`;

function Listening({ name, live }) {
  const heard = (live?.heard ?? []).filter((each) => each.channel === name).slice(0, 3);
  const level = live?.parts[`${name} input`] ?? state.health?.levels[name];
  const parts = ["input", "transmitter", "feed", "upload"].map((part) => `${name} ${part}`);
  return html`<${Level} name=${name} level=${level} />
    <${Problem} text=${faultOf(name, ...parts)} />
    <ul aria-label="Heard on ${name}">
      ${heard.map(
        ({ utc, words, meanings }) =>
          html`<li>
            <time class="dim">${new Date(utc * 1000).toLocaleTimeString("en-GB")}</time>
            ${" "}<q>${words}</q> <span class="dim">${meaning(meanings)}</span>
          </li>`,
      )}
    </ul>
    ${!heard.length &&
    html`<p class="dim">
      No words yet. Say something on the radio. A mayday raises a real alarm.
    </p>`}`;
}

function VoiceTest({ part, channel }) {
  const [attempt, problem, isBusy] = useWork();
  const [isSaid, setSaid] = useState(false);
  const body = { part, may_transmit: Boolean(channel) };
  const test = async () => setSaid(await attempt(() => request(`${PATH}/test`, body)));
  const said = channel ? "It was transmitted. Did another radio hear all of it?" : "It was said.";
  return html`<div class="row">
    ${isBusy
      ? html`<span role="status">Speaking…</span>`
      : channel
        ? html`<${Confirm}
            label="Test the voice and push-to-talk"
            of="on ${channel}"
            warning="This will key the transmitter, and speak on the air on ${channel}."
            verb="Transmit now"
            work=${test}
          />`
        : html`<button onClick=${test}>Test the ${part}</button>`}
    ${!isBusy && isSaid && html`<span class="done" role="status">${said}</span>`} ${problem}
  </div>`;
}

function Channels({ channels, set, found, live }) {
  const card = (channel, index) => {
    const isSaved = found.channels.some(({ name }) => name === channel.name);
    const isUnused = isSaved && channel.input && !found.has_audio;
    return html`<section class="card" aria-label="Channel ${index + 1}">
      <div class="line">
        <h3>${channel.name} <span class="dim">${sourceName(channel)}</span></h3>
        <button
          aria-label="Remove ${channel.name}"
          onClick=${() => set(channels.toSpliced(index, 1))}
        >
          Remove
        </button>
      </div>
      <${ChannelFields} ...${{ channel, found }} set=${(x) => set(channels.with(index, x))} />
      <${Problem} text=${isUnused && "It is not heard: parassist was started with --no-audio."} />
      ${isSaved && !isUnused && html`<${Listening} name=${channel.name} live=${live} />`}
      ${`${channel.name} transmitter` in (live?.parts ?? {}) &&
      html`<${VoiceTest} part="${channel.name} transmitter" channel=${channel.name} />`}
    </section>`;
  };
  const add = () => set([...channels, newChannel(`Fireground ${channels.length + 1}`)]);
  return html`${!found.channels.length &&
    state.health?.channels.includes(DEFAULT_CHANNEL) &&
    html`<section class="card" aria-label="Default microphone">
      <h3>
        The computer's microphone <span class="dim">is the radio until a channel is added</span>
      </h3>
      <${Listening} name=${DEFAULT_CHANNEL} live=${live} />
    </section>`}
    ${channels.map(card)}
    <p><button onClick=${add}>Add a channel</button></p>`;
}

function Browser({ live }) {
  const [attempt, problem] = useWork();
  return html`<section class="card" aria-label="This browser">
    <div class="line">
      <h3>This browser's microphone <span class="dim">for as long as this page is open</span></h3>
      <button onClick=${() => attempt(toggleMicrophone)}>
        ${state.microphone ? "Stop listening" : "Use it as the radio"}
      </button>
    </div>
    ${problem} ${state.microphone && html`<${Listening} name=${MICROPHONE} live=${live} />`}
  </section>`;
}

function Voices({ draft, field, found, live }) {
  const headset = fieldsOf(draft.headset, field("headset").set);
  const voice = fieldsOf(draft.voice, field("voice").set);
  const unset = found.outputs.length ? "The computer's default" : "Each console's browser";
  const orNone = (names) => [[null, "None"], ...cardsIn(names)];
  return html`<section class="card" aria-label="Loudspeaker">
      <h3>The loudspeaker <span class="dim">in the room, and never on the air</span></h3>
      <div class="fields">
        <${Input}
          label="Output"
          options=${[[null, unset], ...found.outputs]}
          ...${field("speaker")}
        />
        <${Input} label="Voice in the room" options=${VOICES} ...${voice("local")} />
        <${Input} label="Voice on the air" options=${VOICES} ...${voice("radio")} />
      </div>
      <${Problem} text=${faultOf("speaker", "voice")} />
      <${VoiceTest} part="speaker" />
    </section>
    <section class="card" aria-label="Headset">
      <h3>
        Command's headset <span class="dim">on this computer. A phone needs none of this</span>
      </h3>
      <div class="fields">
        <${Input} label="Earpiece" options=${orNone(found.outputs)} ...${headset("output")} />
        <${Input} label="Microphone" options=${orNone(found.inputs)} ...${headset("input")} />
        <${Input} label="Wake word" hint="On a phone too." ...${headset("wake_word")} />
      </div>
      <${Level} name="the headset" level=${live?.parts["headset microphone"]} />
      <${Problem} text=${faultOf("headset", "headset microphone")} />
      ${found.headset.output && html`<${VoiceTest} part="headset" />`}
    </section>`;
}

function UploadKey({ hasKey, refresh }) {
  const [secret, setSecret] = useState(null);
  const [attempt, problem] = useWork();
  const make = () =>
    attempt(async () => {
      setSecret((await request(`${PATH}/upload-key`, {})).secret);
      await refresh();
    });
  return html`<section class="card" aria-label="Call upload">
    <div class="line">
      <h3>
        Call upload
        <span class="dim">from trunk-recorder or SDRTrunk is ${hasKey ? "on" : "off"}</span>
      </h3>
      ${hasKey
        ? html`<${Confirm}
            label="Replace the key"
            warning="The old key will be refused."
            work=${make}
          />`
        : html`<button onClick=${make}>Make a key</button>`}
    </div>
    <${Problem} text=${faultOf("call upload")} />
    ${problem} <${Secret} name="The upload key" secret=${secret} />
  </section>`;
}

export function Radio({ unsaved }) {
  const pick = (answer) => Object.fromEntries(KEYS.map((key) => [key, answer[key]]));
  const {
    fetched: found,
    draft,
    version,
    bar,
    setDraft,
    replace,
    refresh,
  } = useDraft(PATH, unsaved, pick, changedKeys);
  const [live] = usePolled(`${PATH}/heard`, 250);
  const [attempt, problem] = useWork();
  if (!draft) {
    return bar;
  }
  const field = fieldsOf(draft, setDraft);
  const setChannels = (channels) =>
    (channels.length < draft.channels.length ? replace : setDraft)({ ...draft, channels });
  const lookAgain = () => attempt(() => request(`${PATH}/look-again`, {}).then(refresh));
  return html`<p class="line">
      <span
        >Add each channel that crews work on. Nothing is transmitted until you turn that on.</span
      >
      ${found.has_audio && html`<button onClick=${lookAgain}>Look for devices</button>`}
    </p>
    ${problem}
    <${Input}
      label="Listen only"
      hint="It follows, times and scores each incident, but transmits nothing and sends no alarm out. A mayday or a shortfall still sounds here. A No-PAR for a crew that was not heard is only shown."
      ...${field("listen_only")}
    />
    <${Channels}
      key=${version}
      channels=${draft.channels}
      set=${setChannels}
      ...${{ found, live }}
    />
    <${Browser} live=${live} />
    <${Voices} ...${{ draft, field, found, live }} />
    <${UploadKey} hasKey=${found.has_upload_key} refresh=${refresh} />
    <${Input}
      label="A unit that takes Command on a free channel opens an incident"
      ...${field("open_by_radio")}
    />
    ${bar}`;
}
