// This module switches between the pages that replace the board: training, playback and settings.
// The top bar, the incidents' tabs and the siren stay on all of them.
import { go, isDispatcher, onChange, realIncidents, show, state } from "../../common/store.js";
import { html } from "../../common/ui.js";
import { under } from "../parts/dialog.js";
import { Drills } from "./drills.js";
import { Playback } from "./playback.js";
import { Practice } from "./practice.js";
import { Settings } from "./settings/settings.js";
import { Trends } from "./trends.js";
import { Review } from "./trials/review.js";
import { Scorecard } from "./trials/scorecard.js";
import { Trials } from "./trials/trials.js";

const TRAINING = {
  drill: ["Radio drill", Drills],
  practice: ["Practice", Practice],
  trials: ["Trials", Trials],
  scorecard: ["Scorecard", Scorecard],
  trends: ["Trends", Trends],
};

const isSettings = (page) => /^(settings|setup)\b/.test(page);

function Training({ name, rest }) {
  const view = name === "review" ? Review : (TRAINING[name] ?? TRAINING.drill)[1];
  return html`<nav aria-label="Training">
      <h2>Training</h2>
      ${Object.entries(TRAINING).map(
        ([key, [title]]) =>
          html`<button aria-current=${key === name} onClick=${() => go(key)}>${title}</button>`,
      )}
      <button class="leave" onClick=${() => go(null)}>Back to the console</button>
    </nav>
    <div class="sheet" tabindex="0"><${view} key=${state.page} id=${rest} /></div>`;
}

export function Page() {
  const [name, rest] = state.page.split("/");
  if (name === "playback") {
    return html`<${Playback} key=${rest} id=${rest} />`;
  }
  return html`<div class="page" data-at-once ...${under(true)}>
    <${isSettings(name) ? Settings : Training} name=${name} rest=${rest} />
  </div>`;
}

let alarmsSeen = new Set();

// Switch from a training or playback page to any real incident that has a new alarm. The settings
// stay, so that no typing is lost: there the siren and the red button above announce the alarm.
function giveWay() {
  const alarms = realIncidents().flatMap(({ id, alarms }) =>
    alarms
      .filter((alarm) => alarm.kind !== "fault" && !alarm.acknowledged)
      .map((alarm) => [`${id} ${alarm.number} ${alarm.reported_at}`, id]),
  );
  const fresh = alarms.find(([key]) => !alarmsSeen.has(key));
  alarmsSeen = new Set(alarms.map(([key]) => key));
  if (fresh && state.page && !isSettings(state.page)) {
    show(fresh[1]);
  }
}

// Show a practice's result when it ends, unless a real incident ended it: then select that.
function afterPractice() {
  const [real] = realIncidents();
  const isOver = !state.incidents.has(state.selected);
  if (state.selected?.startsWith("practice-") && state.link === "up" && (real || isOver)) {
    state.drafts.delete(state.selected);
    Object.assign(state, {
      selected: real?.id ?? null,
      page: state.page ?? (real ? null : "practice"),
    });
  }
}

let hasArrived = false;

// On first connecting to a station that has no settings yet, open the set-up page.
function leadToSetUp() {
  if (!hasArrived && state.link === "up") {
    hasArrived = true;
    if (state.session.is_new && isDispatcher() && !state.incidents.size) {
      state.page ??= "setup";
    }
  }
}

const inTheAddress = () => location.hash.match(/^#([\w/-]+)$/)?.[1] ?? null;

// Keep `state.page` and the URL in step, and start the automatic changes of page above.
export function followPages() {
  state.page = inTheAddress();
  addEventListener("popstate", () => go(inTheAddress()));
  [giveWay, afterPractice, leadToSetUp].forEach(onChange);
  onChange(() => {
    if (state.page !== inTheAddress()) {
      history.pushState(null, "", state.page ? `#${state.page}` : location.pathname);
    }
  });
}
