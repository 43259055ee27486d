// This module draws one radio channel's fields: where its sound comes from, and how it transmits.
import { html } from "../../../common/ui.js";
import { Input } from "../../parts/controls.js";
import { fieldsOf } from "./draft.js";

const NO_SOURCE = { input: null, rtp: null, usrp: null, simplestream: null, talkgroup: null };
const NO_SYSTEM = { system: null, frequency: null };
const NO_TRANSMITTER = { output: null, usrp_to: null, ptt: null, serial_port: null };
// Each source of sound has a label, and the fields that a channel gets when it is chosen.
const SOURCES = {
  input: ["A sound card", { input: "default" }],
  simplestream: ["trunk-recorder, live", { simplestream: "127.0.0.1:9123", talkgroup: "" }],
  talkgroup: ["Uploaded calls", { talkgroup: "", transmit: false, ...NO_TRANSMITTER }],
  rtp: ["An RTP gateway", { rtp: "127.0.0.1:4000" }],
  usrp: ["AllStar or DVSwitch (USRP)", { usrp: "127.0.0.1:34001" }],
};
const KEYING = [
  [null, "Never transmit"],
  ["vox", "Sound card, keyed by VOX"],
  ["rts", "Sound card, keyed by RTS"],
  ["dtr", "Sound card, keyed by DTR"],
  ["rigctld", "Sound card, keyed by rigctld"],
  ["usrp", "USRP"],
];

const sourceOf = (channel) => Object.keys(SOURCES).find((key) => channel[key] !== null);

export const sourceName = (channel) => SOURCES[sourceOf(channel)][0];

export const cardsIn = (names) => [["default", "The computer's default"], ...names];

export const newChannel = (name) => ({
  name,
  ...NO_SOURCE,
  ...NO_SYSTEM,
  ...NO_TRANSMITTER,
  input: "default",
  dispatch: false,
  senders: ["127.0.0.1"],
  transmit: false,
  ptt_inverted: false,
  rigctld: "127.0.0.1:4532",
  lead_in: 0.3,
  max_key_seconds: 20,
  own_radio_id: null,
});

function Transmitter({ channel, set, found }) {
  const field = fieldsOf(channel, set);
  const keying = !channel.transmit ? null : channel.usrp_to === null ? channel.ptt : "usrp";
  const key = (how) => {
    const port = ["rts", "dtr"].includes(how) ? channel.serial_port : null;
    const byCard = { ptt: how, output: channel.output, serial_port: port };
    const fields = how === "usrp" ? { usrp_to: "127.0.0.1:32001" } : how && byCard;
    set({ ...channel, ...NO_TRANSMITTER, ...fields, transmit: Boolean(how) });
  };
  // The output and the port have no default, since the wrong one might key another radio.
  const outputs = [[null, "Choose…"], ...cardsIn(found.outputs)];
  const ports = [
    [null, found.serial_ports.length ? "Choose…" : "None was found"],
    ...found.serial_ports,
  ];
  return html`<${Input} label="Transmit" value=${keying} set=${key} options=${KEYING} />
    ${keying === "usrp" && html`<${Input} label="Send to" ...${field("usrp_to")} />`}
    ${keying &&
    keying !== "usrp" &&
    html`<${Input} label="Output to the radio" options=${outputs} ...${field("output")} />`}
    ${["rts", "dtr"].includes(keying) &&
    html`<${Input} label="Serial port" options=${ports} ...${field("serial_port")} />
      <${Input} label="The line is inverted" ...${field("ptt_inverted")} />`}
    ${keying === "rigctld" && html`<${Input} label="rigctld is at" ...${field("rigctld")} />`}
    ${keying &&
    html`<${Input} label="Seconds from keying to speech" ...${field("lead_in")} />
      <${Input} label="Longest keying, in seconds" ...${field("max_key_seconds")} />`}`;
}

export function ChannelFields({ channel, set, found }) {
  const [field, source] = [fieldsOf(channel, set), sourceOf(channel)];
  const isOnTheNetwork = !["input", "talkgroup"].includes(source);
  const choose = (key) => {
    const fields = SOURCES[key][1];
    set({ ...channel, ...NO_SOURCE, ...("talkgroup" in fields ? {} : NO_SYSTEM), ...fields });
  };
  return html`<div class="fields">
    <${Input} label="Name" maxlength="60" ...${field("name")} />
    <${Input}
      label="Its sound comes from"
      value=${source}
      set=${choose}
      options=${Object.entries(SOURCES).map(([key, [name]]) => [key, name])}
    />
    ${source === "input" &&
    html`<${Input}
      label="Input from the radio"
      options=${cardsIn(found.inputs)}
      ...${field("input")}
    />`}
    ${isOnTheNetwork &&
    html`<${Input}
        label="Listen on"
        hint="An address of this computer, and a port."
        ...${field(source)}
      />
      <${Input}
        label="Who may send"
        hint="Addresses, with commas between."
        value=${channel.senders.join(",")}
        set=${(text) => field("senders").set(text.replaceAll(" ", "").split(","))}
      />`}
    ${channel.talkgroup !== null &&
    html`<${Input} label="Talkgroup" inputmode="numeric" ...${field("talkgroup")} />
      <${Input}
        label="System"
        hint="If the sender records several. Its number or name there, or both with a comma between."
        value=${channel.system}
        set=${(system) => field("system").set(system || null)}
      />
      <${Input}
        label="Frequency, in MHz"
        hint="Only for a conventional channel."
        inputmode="decimal"
        value=${channel.frequency?.toString()}
        set=${(text) => field("frequency").set(text.trim() || null)}
      />
      <${Input}
        label="The assistant's own radio ID"
        hint="If it transmits on this talkgroup."
        value=${channel.own_radio_id}
        set=${(id) => field("own_radio_id").set(id || null)}
      />`}
    ${source !== "talkgroup" && html`<${Transmitter} ...${{ channel, set, found }} />`}
    <${Input} label="Dispatch channel: it serves every incident" ...${field("dispatch")} />
  </div>`;
}
