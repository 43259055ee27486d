// This module draws each No-PAR, mayday, possible alarm and fault as a strip that can be opened.
// Strips stack upward from the foot of the board, so a new one moves no row and no other strip.
import { act, complain, request } from "../../common/server.js";
import { mayAct, now, state } from "../../common/store.js";
import {
  clock,
  html,
  isEmergency,
  isOnScene,
  useEffect,
  useLayoutEffect,
  useRef,
  useState,
} from "../../common/ui.js";
import { open, shownDialog } from "../parts/dialog.js";
import { mergeForm } from "../dialogs/channels.js";
import { clearForm } from "../dialogs/verdicts.js";
import { Checklist, People, sought } from "./alarm_details.js";
import { Heard } from "./heard.js";
import { PlaceButton, progress, Story } from "./rescue.js";

function Acknowledge({ incident, alarm }) {
  return alarm.acknowledged || !mayAct()
    ? html`<span class="acknowledge">${alarm.acknowledged && "✓ Acknowledged"}</span>`
    : html`<button
        class="acknowledge"
        onClick=${() => act(incident, "Acknowledge", { number: alarm.number })}
      >
        Acknowledge
      </button>`;
}

function Summary({ people, latest }) {
  const told = people.map(({ name, unit, place, found }) => {
    const who = name ?? (people.length > 1 && unit);
    return [who, found ? "found" : (place ?? "place not known")].filter(Boolean).join(": ");
  });
  return html`<span class="summary"
    >${[...new Set(told), latest].filter(Boolean).join(" · ")}</span
  >`;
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
  return html`<div>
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

function Strip({ label, kind, means, headline, summary, timer, button, opened, children }) {
  const strip = useRef();
  const isOpen = opened.label === label;
  useLayoutEffect(() => strip.current.scrollIntoView({ block: "nearest" }), [isOpen]);
  return html`<section ref=${strip} class="strip ${kind}" aria-label=${label} data-means=${means}>
    <header>
      <button
        class="opener"
        data-means="details"
        aria-expanded=${isOpen}
        onClick=${() => opened.set(isOpen ? null : label)}
      >
        <strong>${headline}</strong> ${summary}
      </button>
      <span class="since" role=${timer && "timer"}>${timer}</span>
      ${button}
    </header>
    ${isOpen && html`<div class="details">${children}</div>`}
  </section>`;
}

// Draw a button that counts the strips that have scrolled out of sight, so that none is missed.
function OutOfSight({ list }) {
  const [hidden, setHidden] = useState([]);
  useEffect(() => {
    const { top, bottom } = list.current.getBoundingClientRect();
    const found = [...list.current.querySelectorAll(".strip > header")].filter((header) => {
      const box = header.getBoundingClientRect();
      return box.top < top - box.height / 4 || box.bottom > bottom + box.height / 4;
    });
    if (found.length !== hidden.length || found.some((header) => !hidden.includes(header))) {
      setHidden(found);
    }
  });
  const [mayday, sounding] = [".is-mayday", ".sounding"].map((kind) =>
    hidden.find((header) => header.closest(kind)),
  );
  const next = mayday ?? sounding ?? hidden.at(-1);
  return (
    next &&
    html`<button
      class="out-of-sight"
      data-at-once
      onClick=${() => next.scrollIntoView({ block: "nearest" })}
    >
      ${hidden.length} more ${hidden.length > 1 ? "alarms" : "alarm"}${mayday && ": MAYDAY"}
    </button>`
  );
}

export function Alarms({ incident }) {
  const [label, set] = useState(null);
  const list = useRef();
  // On a phone, a dialog leaves room for only a strip or two, so scroll any mayday into view.
  useLayoutEffect(() => {
    const mayday = [...list.current.querySelectorAll(".is-mayday")].at(-1);
    mayday?.scrollIntoView({ block: "nearest" });
  }, [Boolean(shownDialog())]);
  const inAlarms = incident.alarms.flatMap((alarm) => alarm.people.map((person) => person.number));
  const short = incident.missing.filter((person) => !inAlarms.includes(person.number));
  const alarms = [...incident.alarms].sort((a, b) => a.number - b.number);
  const strips = alarms.map(
    (alarm) =>
      html`<${Strip}
        key=${alarm.number}
        label="Alarm ${alarm.number}"
        kind="is-${alarm.kind} ${isEmergency(alarm) ? "emergency" : "lesser"} ${alarm.acknowledged
          ? ""
          : "sounding"}"
        means="${incident.id} ${alarm.number} ${alarm.reported_at}"
        headline=${alarm.headline + (alarm.channel ? `, on ${alarm.channel}` : "")}
        summary=${isEmergency(alarm)
          ? html`<${Summary}
              people=${sought(alarm)}
              latest=${progress(incident, alarm.rit.slice(-1))}
            />`
          : html`<span class="summary">${alarm.detail ?? "Open it, and give a verdict."}</span>`}
        timer=${clock(now(incident) - alarm.raised_at)}
        button=${html`<${Acknowledge} incident=${incident} alarm=${alarm} />`}
        opened=${{ label, set }}
      >
        <${isEmergency(alarm) ? Emergency : Lesser} incident=${incident} alarm=${alarm} />
      <//>`,
  );
  return html`<div ref=${list} class="alarms" aria-live="assertive" aria-relevant="additions">
      ${strips}
      ${short.length > 0 &&
      html`<${Strip}
        key="short"
        label="Reported missing"
        kind="lesser"
        headline="Missing from ${[...new Set(short.map((person) => person.unit))].join(", ")}"
        summary=${html`<${Summary} people=${short} />`}
        opened=${{ label, set }}
      >
        <div>
          <${People} incident=${incident} people=${short} />
          <div class="row">
            <${PlaceButton}
              incident=${incident}
              story=${incident.story}
              whose=${{ who: short[0].unit }}
            />
          </div>
          <${Story} incident=${incident} story=${incident.story} />
        </div>
      <//>`}
    </div>
    <${OutOfSight} list=${list} />`;
}
