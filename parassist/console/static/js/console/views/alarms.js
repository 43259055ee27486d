// This module draws each No-PAR, mayday, possible alarm and fault as a strip that can be opened.
// Strips stack upward from the foot of the board, so a new one moves no row and no other strip.
import { act, complain, request } from "../../common/server.js";
import { mayAct, now, state } from "../../common/store.js";
import {
  clock,
  html,
  isEmergency,
  isOnScene,
  useLayoutEffect,
  useRef,
  useState,
} from "../../common/ui.js";
import { open, shownDialog, under } from "../parts/dialog.js";
import { mergeForm } from "../dialogs/channels.js";
import { findable, whoIsFound } from "../dialogs/found.js";
import { clearForm } from "../dialogs/verdicts.js";
import { Checklist, Contents, People, sought } from "./alarm_details.js";
import { Heard } from "./heard.js";
import { PlaceButton, progress, Story } from "./rescue.js";
import { OutOfSight, Strip } from "./strip.js";

function Acknowledge({ incident, alarm }) {
  const done = alarm.is_unsounded ? "Not sounded" : "✓ Acknowledged";
  return alarm.acknowledged || !mayAct()
    ? html`<span class="acknowledge">${alarm.acknowledged && done}</span>`
    : html`<button
        class="acknowledge"
        onClick=${() => act(incident, "Acknowledge", { number: alarm.number })}
      >
        Acknowledge
      </button>`;
}

function FoundButton({ incident, peopleOf }) {
  return (
    mayAct() &&
    findable(peopleOf(incident)).length > 0 &&
    html`<button
      class="find"
      aria-label="Found someone…"
      onClick=${() => open(whoIsFound(incident, peopleOf))}
    >
      Found…
    </button>`
  );
}

// Say who is sought and where. A crew that has answered since is left to `latePar`.
function summary(people) {
  const told = people
    .filter((person) => !person.answered)
    .map(({ name, unit, among, counted, place, found }) => {
      const several = counted === false && among.length > 0 && `any of ${among.length}`;
      const who = name ?? [people.length > 1 && unit, several].filter(Boolean).join(", ");
      return [who, found ? "found" : (place ?? "place not known")].filter(Boolean).join(": ");
    });
  return [...new Set(told)].join(" · ");
}

function latePar({ answered }) {
  const who = answered.length > 2 ? `${answered.length} units` : answered.join(", ");
  return who && `Late PAR: ${who}`;
}

// Offer to take the channel that an alarm came from, or to merge a stray alarm into its fire.
function Stray({ incident, alarm: { channel } }) {
  const merge = !incident.units.some(isOnScene) && mergeForm(incident);
  if (merge) {
    return html`<button onClick=${() => open(merge)}>Merge into a fire…</button>`;
  }
  const isTaken = [...state.incidents.values()].some((each) => each.channels.includes(channel));
  return (
    channel &&
    !isTaken &&
    !state.health.dispatch.includes(channel) &&
    html`<button onClick=${() => act(incident, "ChangeChannels", { add: [channel] })}>
      Add channel ${channel}
    </button>`
  );
}

function Emergency({ incident, alarm }) {
  return html`<${Contents} alarm=${alarm} />
    <div>
      ${sought(alarm).length > 0
        ? html`<${People} incident=${incident} people=${sought(alarm)} />`
        : html`<p>No shortfall stands now. Account for everyone by name, then clear.</p>`}
      ${mayAct() &&
      html`<div class="row">
        <button onClick=${() => open(clearForm(incident, alarm))}>Clear…</button>
        <${PlaceButton}
          incident=${incident}
          story=${alarm.story}
          whose=${{ number: alarm.number }}
        />
        <${Stray} incident=${incident} alarm=${alarm} />
        ${incident.off_air &&
        html`<button onClick=${() => act(incident, "ReleaseRadio")}>Release radio</button>
          <span>The assistant is off the air.</span>`}
      </div>`}
      <${Story} incident=${incident} story=${alarm.story} steps=${alarm.rit} />
    </div>
    <${Checklist} incident=${incident} alarm=${alarm} />`;
}

// Draw the details of a possible alarm or a fault.
function Lesser({ incident, alarm }) {
  const signOff = () => request(`/console/incidents/${incident.id}/sign-off`, {}).catch(complain);
  return html`<p>${alarm.detail ?? alarm.doubt.why}</p>
    ${alarm.doubt &&
    html`<${Heard} incident=${incident} number=${alarm.number} doubt=${alarm.doubt} />`}
    ${alarm.part === "Command page" &&
    mayAct() &&
    html`<p><button onClick=${signOff}>Command has closed it: sign it off</button></p>`}`;
}

// Return who is missing in a shortfall that no alarm covers.
export function missingWithNoAlarm({ alarms, missing }) {
  const inAlarms = alarms.flatMap(({ people }) =>
    people.filter((x) => !x.again).map((x) => x.number),
  );
  return missing.filter((person) => !inAlarms.includes(person.number));
}

function AlarmStrip({ incident, alarm, opened }) {
  const { number, kind, acknowledged } = alarm;
  const peopleOf = ({ alarms }) => alarms.find((each) => each.number === number)?.people ?? [];
  return html`<${Strip}
    label="Alarm ${number}"
    kind="is-${kind} ${isEmergency(alarm) ? "emergency" : "lesser"} ${acknowledged
      ? ""
      : "sounding"}"
    means="${incident.id} ${number} ${alarm.reported_at}"
    headline=${alarm.headline + (alarm.channel ? `, on ${alarm.channel}` : "")}
    summary=${isEmergency(alarm)
      ? summary(sought(alarm))
      : (alarm.detail ?? "Open it, and give a verdict.")}
    progress=${[latePar(alarm), progress(incident, alarm.rit.slice(-1))].filter(Boolean)}
    timer=${clock(now(incident) - alarm.raised_at)}
    buttons=${html`<${FoundButton} incident=${incident} peopleOf=${peopleOf} />
      <${Acknowledge} incident=${incident} alarm=${alarm} />`}
    opened=${opened}
  >
    <${isEmergency(alarm) ? Emergency : Lesser} incident=${incident} alarm=${alarm} />
  <//>`;
}

function ShortStrip({ incident, people, silence, opened }) {
  return html`<${Strip}
    label="Reported missing"
    kind="lesser ${silence ? "sounding" : ""}"
    means="${incident.id} ${people.map((person) => person.number)}"
    headline="Missing from ${[...new Set(people.map((person) => person.unit))].join(", ")}"
    summary=${summary(people)}
    buttons=${html`<${FoundButton} incident=${incident} peopleOf=${missingWithNoAlarm} /> ${silence
        ? html`<button class="acknowledge" onClick=${silence}>Silence</button>`
        : html`<span class="acknowledge" />`}`}
    opened=${opened}
  >
    <div>
      <${People} incident=${incident} people=${people} />
      <div class="row">
        <${PlaceButton}
          incident=${incident}
          story=${incident.story}
          whose=${{ who: people[0].unit }}
        />
      </div>
      <${Story} incident=${incident} story=${incident.story} />
    </div>
  <//>`;
}

// While `isCrowded`, a dialog needs the room, so no strip is drawn open. `silence` is given while
// the page is sounding for a shortfall.
export function Alarms({ incident, isCrowded = under(true).inert, silence }) {
  const [label, set] = useState(null);
  const list = useRef();
  // On a phone, a dialog leaves room for only a strip or two, so scroll any mayday into view.
  useLayoutEffect(() => {
    const mayday = [...list.current.querySelectorAll(".is-mayday")].at(-1);
    const inUse = list.current.querySelector(".strip:has(.details)");
    (inUse ?? mayday)?.scrollIntoView({ block: "nearest" });
  }, [Boolean(shownDialog())]);
  const opened = { label: isCrowded ? null : label, set };
  const people = missingWithNoAlarm(incident);
  const alarms = [...incident.alarms].sort((a, b) => a.number - b.number);
  return html`<div ref=${list} class="alarms" aria-live="assertive" aria-relevant="additions">
      ${alarms.map(
        (alarm) => html`<${AlarmStrip} key=${alarm.number} ...${{ incident, alarm, opened }} />`,
      )}
      ${people.length > 0 &&
      html`<${ShortStrip} key="short" ...${{ incident, people, silence, opened }} />`}
    </div>
    <${OutOfSight} list=${list} />`;
}
