// This page chooses a policy, and changes its times, triggers, reminders and checklist.
import { html, words } from "../../../common/ui.js";
import { Input } from "../../parts/controls.js";
import { Table } from "../../parts/table.js";
import { Comparison } from "./comparison.js";
import { fieldsOf, useDraft } from "./draft.js";

const TIMES = { interval: "PAR every", warning: "Warn before it", reply_window: "Time to answer" };
const REMINDERS = {
  elapsed: "Elapsed time",
  no_rit: "No RIT",
  work_cycle: "Work cycle",
  crew_of_one: "Alone inside",
  rehab: "Rehab",
  all_clear_without_par: "All clear with no PAR",
  low_air_percent: "Low air, in percent",
  officer_from_units: "No accountability officer",
  repeat: "Repeat",
  snooze: "Snooze",
};
const EXPECTED = ["water_on_fire", "all_clear", "under_control"];
const RULES = {
  attempts: "Calls by name",
  attempt_gap: "Time between calls",
  one_at_a_time: "One at a time",
  alarm_repeat: "Repeat an alarm",
  follow_radio: "Follow the radio",
  clock_starts: "The PAR clock starts at",
  call_wording: "Words of the call",
  name: "Name",
  plus_means_extra: "Plus means extra",
  drivers_stay_outside: "Drivers stay outside",
  radio_silence: "Ask for radio silence",
  read_back: "Read back",
  command_calls_roll: "Command calls the roll",
  event_par_restarts_clock: "Any PAR restarts the clock",
};
const CHOICES = {
  follow_radio: ["on", "suggest", "off"],
  clock_starts: ["opening", "first_entry"],
};
const LISTS = {
  roll_includes: ["Also on the roll", ["dispatched", "staging", "resource_area", "rehab"]],
  reply_with: ["Crews are asked to add", ["location", "activity", "air"]],
};
const NEW_STEP = { say: "", on: ["no_par", "mayday"], due: "off", lasts: "off" };

const toggled = (list, item) =>
  list.includes(item) ? list.filter((each) => each !== item) : [...list, item];

function inPlainWords({ interval, no_par_on: atOnce, reply_with: extras }) {
  const timer =
    interval === "off" ? "No timer" : `Every ${interval.replace(/^(\d+)m$/, "$1 minutes")}`;
  const when = atOnce.includes("missing_member") ? "at once" : "when the time to answer is up";
  return [
    timer + (extras.length && interval !== "off" ? `, with ${extras[0]}` : ""),
    `A shortfall is No-PAR ${when}.`,
  ];
}

function Choice({ policies, draft, choose }) {
  return html`<fieldset class="cards">
    <legend>Start from the one that is most like your guideline</legend>
    ${Object.entries(policies).map(([key, policy]) => {
      const [timer, shortfall] = inPlainWords(policy);
      return html`<label class="card">
        <span>
          <input
            type="radio"
            name="policy"
            checked=${draft.key === key}
            onChange=${() => choose(key)}
          />
          <b> ${key === "own" ? `Your own: ${timer.toLowerCase()}` : timer}</b>
        </span>
        <span>${key !== "own" && policy.summary}</span>
        <small>${shortfall} (${policy.name})</small>
      </label>`;
    })}
  </fieldset>`;
}

function Triggers({ triggers, policy, set }) {
  const box = (key, trigger, label) =>
    html`<input
      type="checkbox"
      aria-label="${words(trigger)}: ${label}"
      checked=${policy[key].includes(trigger)}
      onChange=${() => set({ ...policy, [key]: toggled(policy[key], trigger) })}
    />`;
  return html`<${Table}
    label="Triggers"
    headings=${["Event", "PAR of everyone", "PAR of that crew", "No-PAR at once"]}
    rows=${triggers.map((trigger, index) => [
      words(trigger),
      box("par_on", trigger, "PAR of everyone"),
      index > 1 &&
        trigger !== "command_transfer" &&
        box("crew_par_on", trigger, "PAR of that crew"),
      trigger !== "command_transfer" && box("no_par_on", trigger, "No-PAR at once"),
    ])}
  />`;
}

function Checklist({ steps, set }) {
  const row = (step, index) => {
    const field = fieldsOf(step, (changed) => set(steps.with(index, changed)));
    const name = `step ${index + 1}`;
    const raise = () => set(steps.with(index, steps[index - 1]).with(index - 1, step));
    const alarm = (kind) => ({
      value: step.on.includes(kind),
      set: () => field("on").set(toggled(step.on, kind)),
    });
    return html`<li class="step">
      <${Input} label=${words(name)} ...${field("say")} />
      <${Input} label="Due in" aria-label="${name} is due in" ...${field("due")} />
      <${Input} label="Timer" aria-label="${name} starts a timer of" ...${field("lasts")} />
      <${Input} label="No-PAR" ...${alarm("no_par")} />
      <${Input} label="Mayday" ...${alarm("mayday")} />
      <button aria-label="Move ${name} up" disabled=${!index} onClick=${raise}>↑</button>
      <button aria-label="Remove ${name}" onClick=${() => set(steps.toSpliced(index, 1))}>
        Remove
      </button>
    </li>`;
  };
  return html`<p class="dim">
      The steps after a No-PAR or a mayday. {who}, {place} and {next_alarm} are filled in.
    </p>
    <ol>
      ${steps.map(row)}
    </ol>
    <p><button onClick=${() => set([...steps, NEW_STEP])}>Add a step</button></p>`;
}

function Rules({ policy, set, fetched: { triggers, descriptions } }) {
  const field = fieldsOf(policy, set);
  const reminder = fieldsOf(policy.reminders, field("reminders").set);
  const { benchmarks } = policy.reminders;
  const expected = fieldsOf(benchmarks, reminder("benchmarks").set);
  const inputs = (labels, of) =>
    Object.entries(labels).map(
      ([key, label]) =>
        html`<${Input}
          label=${label}
          hint=${descriptions[key]}
          options=${CHOICES[key]}
          ...${of(key)}
        />`,
    );
  return html`<p class="dim">Write a time as 20m, 90s or off. An open incident keeps its policy.</p>
    <div class="fields">${inputs(TIMES, field)}</div>
    <details>
      <summary>What else calls a PAR</summary>
      <${Triggers} ...${{ triggers, policy, set }} />
    </details>
    <details>
      <summary>Reminders</summary>
      <div class="fields">
        ${[...new Set([...EXPECTED, ...Object.keys(benchmarks)])].map(
          (key) =>
            html`<${Input}
              label="${words(key)} is expected by"
              ...${expected(key)}
              value=${benchmarks[key] ?? "off"}
            />`,
        )}
        ${inputs(REMINDERS, reminder)}
      </div>
    </details>
    <details>
      <summary>Checklist</summary>
      <${Checklist} steps=${policy.checklist} set=${field("checklist").set} />
    </details>
    <details>
      <summary>Other rules</summary>
      <div class="fields">${inputs(RULES, field)}</div>
      ${Object.entries(LISTS).map(
        ([key, [label, items]]) =>
          html`<fieldset class="row">
            <legend>${label}</legend>
            ${items.map(
              (item) =>
                html`<${Input}
                  label=${words(item)}
                  value=${policy[key].includes(item)}
                  set=${() => field(key).set(toggled(policy[key], item))}
                />`,
            )}
          </fieldset>`,
      )}
    </details>`;
}

export function Policy({ unsaved, isSetUp }) {
  const { fetched, draft, version, isChanged, bar, setDraft, replace } = useDraft(
    "/console/settings/policy",
    unsaved,
    ({ chosen, policies }) => ({ key: chosen, policy: policies[chosen] }),
    ({ policy }) => policy,
  );
  const choose = (key) => replace({ key, policy: fetched.policies[key] });
  return html`${isSetUp &&
  html`<p>
    Welcome. There are six steps, and a radio drill follows them. All of it can be changed later,
    under Settings.
  </p>`}
  ${draft &&
  html`<${Choice} policies=${fetched.policies} draft=${draft} choose=${choose} />
    <${Rules}
      key=${version}
      fetched=${fetched}
      policy=${draft.policy}
      set=${(policy) => setDraft({ ...draft, policy })}
    />`}
  ${isChanged && !isSetUp && html`<${Comparison} proposal=${{ policy: draft.policy }} />`} ${bar}`;
}
