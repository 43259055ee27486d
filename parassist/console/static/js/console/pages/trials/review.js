// This page steps through what mattered at a past fire. One key calls each thing right or wrong.
import { request } from "../../../common/server.js";
import { go, isActor, isDispatcher } from "../../../common/store.js";
import { clock, html, useEffect, useLayoutEffect, useRef, useState } from "../../../common/ui.js";
import { Input, Problem } from "../../parts/controls.js";
import { shownDialog } from "../../parts/dialog.js";
import { mayPlay, play, stopPlaying, Transmissions } from "./heard.js";

const NEARBY = 45; // Seconds. Talk this near to an item's transmission is shown with it.
const LATE_REPLY = 60; // Seconds after a No-PAR, for which its crews' talk is still shown.
const KINDS = { par: "PAR", alarm: "Alarm", question: "Question", move: "Move" };

// Return the transmissions to show with an item: its own and its neighbours, or a whole roll call's.
function around({ transmission, since, at }, all) {
  const index = all.findIndex((each) => each.number === transmission);
  if (index < 0) {
    return all.filter((each) => since <= each.at && each.at <= at + LATE_REPLY);
  }
  const neighbours = all.slice(Math.max(0, index - 2), index + 2);
  return neighbours.filter((each) => Math.abs(each.at - all[index].at) <= NEARBY);
}

function playItem(item, all) {
  const own = all.filter((each) => each.number === item.transmission);
  play(own.length ? own : around(item, all));
}

// Fetch a review, and return it with a function that saves a mark. A mark shows at once, so that
// the reviewer need not wait. Marks are sent in order, and one that fails is taken off the page.
function useReview(id) {
  const [review, setReview] = useState(null);
  const [problem, setProblem] = useState(null);
  const queue = useRef({ last: Promise.resolve(), waiting: 0 }).current;
  const inTurn = (work) => {
    queue.waiting += 1;
    queue.last = queue.last
      .then(work)
      .catch((error) => setProblem(error.message))
      .then(() => queue.waiting === 1 && request(`/console/reviews/${id}`))
      .then((found) => found && queue.waiting === 1 && setReview(found))
      .catch((error) => setProblem(error.message))
      .finally(() => (queue.waiting -= 1));
  };
  const mark = (key, value) => {
    setProblem(null);
    setReview((old) => ({
      ...old,
      items: old.items.map((item) => (item.key === key ? { ...item, verdict: value } : item)),
      listened: old.listened.key === key ? { key, is_set: Boolean(value) } : old.listened,
    }));
    inTurn(() =>
      request(`/console/reviews/${id}/marks`, { key, value }).catch(({ message }) => {
        throw new Error(`A mark was not saved. ${message}`);
      }),
    );
  };
  useEffect(() => inTurn(), []);
  return { review, problem, mark, reload: () => inTurn() };
}

// Call the function that `keys` has for a key that is pressed, unless the reviewer is at work in a
// form or in the list of the whole fire.
function useKeys(keys) {
  useLayoutEffect(() => {
    const onKey = (event) => {
      const work = keys[event.key.toLowerCase()];
      const isPlain = !(event.altKey || event.ctrlKey || event.metaKey || event.repeat);
      const isTyping = event.target.closest("input, select, textarea, details, form");
      if (work && isPlain && !isTyping && !shownDialog()) {
        event.preventDefault();
        work();
      }
    };
    addEventListener("keydown", onKey);
    return () => removeEventListener("keydown", onKey);
  });
}

function Current({ id, review, index, goTo, mark, reload }) {
  const { items, transmissions } = review;
  const item = items[index];
  const judge = (value) => {
    mark(item.key, value);
    const others = [...items.keys()].filter((each) => each !== index && !items[each].verdict);
    const next = item.verdict ? index + 1 : (others.find((each) => each > index) ?? others[0]);
    goTo(value ? (next ?? items.length) : index);
  };
  const keys = {
    arrowleft: () => goTo(Math.max(0, index - 1)),
    arrowright: () => goTo(index + 1),
    p: () => playItem(item, transmissions),
    ...(isActor() && { r: () => judge("right"), w: () => judge("wrong"), u: () => judge("") }),
  };
  useKeys(keys);
  useEffect(() => playItem(item, transmissions), [item.key]);
  const button = (label, key, more) =>
    html`<button aria-label=${label} onClick=${keys[key.toLowerCase()]} ...${more}>
      ${label} <kbd>${{ ArrowLeft: "←", ArrowRight: "→" }[key] ?? key}</kbd>
    </button>`;
  return html`<section class="card item" aria-label="Now reviewing">
    <div role="status">
      <p class="dim">${index + 1} of ${items.length}: ${KINDS[item.kind]} at ${clock(item.at)}</p>
      <h3>${item.title}</h3>
      <p class="test">${item.test} If so, it was right.</p>
    </div>
    <p class="row">
      ${isActor() && [
        button("Right", "R", { class: "good steady", "aria-pressed": item.verdict === "right" }),
        button("Wrong", "W", { class: "bad steady", "aria-pressed": item.verdict === "wrong" }),
        item.verdict && button("Unmark", "U"),
      ]}
      ${button("Play again", "P", { disabled: !mayPlay() })} ${button("Back", "ArrowLeft")}
      ${button("Skip", "ArrowRight")}
    </p>
    ${item.awaits_question &&
    html`<p class="note">
      It would have asked first, and no crew could hear that. So if this is wrong, it is counted
      apart from a false alarm.
    </p>`}
    <${Transmissions}
      key=${item.key}
      shown=${around(item, transmissions)}
      main=${item.transmission}
      unmark=${(key) => mark(key, "")}
      ...${{ id, review, reload }}
    />
  </section>`;
}

function Finished({ id, items, goTo }) {
  const left = items.findIndex((item) => !item.verdict);
  useKeys({ arrowleft: () => items.length && goTo(items.length - 1) });
  useEffect(stopPlaying, []);
  return html`<section class="card" aria-label="The end of the review">
    <h3 aria-live="polite">
      ${left >= 0
        ? "Some are not marked yet."
        : items.length
          ? "All are marked."
          : "It counted no PAR, raised no alarm and moved nobody off the roll."}
    </h3>
    <p>What it missed is not among these. To find that, go through the whole fire, below.</p>
    <p class="row">
      ${left >= 0 && html`<button onClick=${() => goTo(left)}>Go to the first of them</button>`}
      <button class="primary" onClick=${() => go(`scorecard/${id}`)}>See the scorecard</button>
      ${isDispatcher() &&
      html`<button onClick=${() => go("settings/words")}>See the words that it suggests</button>`}
    </p>
  </section>`;
}

const Steps = ({ items, index, goTo }) =>
  html`<ol class="steps" aria-label="Everything to review">
    ${items.map(
      ({ key, kind, at, title, verdict }, place) =>
        html`<li key=${key}>
          <button
            class=${{ right: "good", wrong: "bad" }[verdict] ?? ""}
            aria-current=${place === index}
            aria-label="${clock(at)} ${title}: ${verdict || "not marked"}"
            title=${title}
            onClick=${() => goTo(place)}
          >
            ${{ right: "✓ ", wrong: "✗ " }[verdict]}${KINDS[kind]}
          </button>
        </li>`,
    )}
  </ol>`;

function Opened({ id, review, mark, reload }) {
  const { items, listened, transmissions } = review;
  const first = items.findIndex((item) => !item.verdict);
  const [index, goTo] = useState(first < 0 ? items.length : first);
  const [isWhole, setWhole] = useState(false);
  const marked = items.filter((item) => item.verdict).length;
  return html`<p>
      ${marked} of ${items.length} marked.
      ${mayPlay()
        ? " Use headphones near a radio microphone."
        : " Sound is off while an incident is open."}
    </p>
    ${index < items.length
      ? html`<${Current} ...${{ id, review, index, goTo, mark, reload }} />`
      : html`<${Finished} ...${{ id, items, goTo }} />`}
    <${Steps} ...${{ items, index, goTo }} />
    <details onToggle=${({ target }) => setWhole(target.open)}>
      <summary>
        The whole fire: ${transmissions.length} transmissions, ${review.missed.length} marked as
        missed
      </summary>
      <${Input}
        label="I have listened to all of it, and added whatever it missed"
        hint="Here, a play button goes on through the rest, without the silences."
        value=${listened.is_set}
        set=${(isSet) => mark(listened.key, isSet ? "yes" : "")}
        disabled=${!isActor()}
      />
      ${isWhole &&
      html`<${Transmissions}
        shown=${transmissions}
        playsOn
        unmark=${(key) => mark(key, "")}
        ...${{ id, review, reload }}
      />`}
    </details>
    <datalist id="review-units">${review.units.map((x) => html`<option value=${x} />`)}</datalist>`;
}

export function Review({ id }) {
  const { review, problem, mark, reload } = useReview(id);
  return html`<div class="line">
      <h2>Review${review && `: ${review.name}`}</h2>
      ${review?.trial &&
      html`<button onClick=${() => go(`trials/${review.trial}`)}>Back to the trial</button>`}
    </div>
    <${Problem} text=${problem} />
    ${review && html`<${Opened} ...${{ id, review, mark, reload }} />`}`;
}
