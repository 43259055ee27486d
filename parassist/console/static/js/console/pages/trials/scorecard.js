// This page shows the scorecard of one fire, or of a period.
import { complain } from "../../../common/server.js";
import { go } from "../../../common/store.js";
import { html, useState } from "../../../common/ui.js";
import { Input, Problem } from "../../parts/controls.js";
import { download, usePolled } from "../../parts/fetching.js";
import { Table } from "../../parts/table.js";
import { dated } from "../figures.js";

const KINDS = [
  ["", "All fires"],
  ["trial", "Trials"],
  ["listen_only", "Listening only"],
  ["live", "In service"],
];
const GROUPS = { by_channel: "Channel", by_month: "Month", by_kind: "Kind" };
const GRAVE = ["false_pars", "missed_alarms"];

const Figures = ({ figures }) =>
  html`<ul class="figures wide" aria-label="Figures">
    ${Object.entries(figures).map(
      ([key, { title, value, text, count }]) =>
        html`<li class=${GRAVE.includes(key) && count ? "bad" : ""}>
          <b>${title}</b> <strong>${value}</strong> <span>${text}</span>
        </li>`,
    )}
  </ul>`;

function Breakdown({ name, rows, first = (row) => row.name }) {
  const cell = ({ value, range }) => (range ? html`${value}<small>${range}</small>` : "–");
  return html`<h3>By ${name.toLowerCase()}</h3>
    <div class="scrolls" role="region" aria-label="By ${name.toLowerCase()}" tabindex="0">
      <${Table}
        headings=${[name, ...Object.values(rows[0].figures).map((x) => x.title), "Not reviewed"]}
        rows=${rows.map((row) => [
          first(row),
          ...Object.values(row.figures).map(cell),
          row.unreviewed,
        ])}
      />
    </div>`;
}

const toReview = ({ id, name, opened }) =>
  html`<a href="#review/${id}">${name}</a><small>${dated(opened)}</small>`;

const Card = ({ card, isOfOne }) =>
  html`<p>${card.summary}</p>
    ${card.notes.map((text) => html`<p class="note">${text}</p>`)}
    <${Figures} figures=${card.figures} />
    <p class="dim">${card.method}</p>
    <div class="halves">
      <${Table}
        label="How the roll calls ended"
        headings=${["How the roll calls ended", "Count"]}
        rows=${card.rolls.map(({ name, count }) => [name, count])}
      />
    </div>
    ${Object.entries(GROUPS).map(
      ([key, name]) =>
        card[key].length > 1 && html`<${Breakdown} name=${name} rows=${card[key]} />`,
    )}
    ${!isOfOne && html`<${Breakdown} name="Fire" rows=${card.fires} first=${toReview} />`}`;

export function Scorecard({ id }) {
  const [period, setPeriod] = useState({ since: "", until: "", kind: "" });
  const chosen = Object.entries(id ? { incident: id } : period).filter(([, value]) => value);
  const query = new URLSearchParams(chosen);
  const [card, problem] = usePolled(`/console/scorecard?${query}`, 100, (each) => each.unread);
  const field = (key) => ({
    value: period[key],
    set: (value) => setPeriod({ ...period, [key]: value }),
  });
  const save = (format) =>
    download(`/api/scorecard?${query}&format=${format}`, `scorecard.${format}`).catch(complain);
  return html`<div class="line">
      <h2>Scorecard${id && card && `: ${card.title}`}</h2>
      <span class="row unprinted">
        ${id && html`<button onClick=${() => go(`review/${id}`)}>Review</button>`}
        <button disabled=${!card || card.unread > 0} onClick=${() => save("pdf")}>PDF</button>
        <button disabled=${!card || card.unread > 0} onClick=${() => save("json")}>JSON</button>
      </span>
    </div>
    ${!id &&
    html`<div class="row">
      <${Input} label="Fires" options=${KINDS} ...${field("kind")} />
      <${Input} label="From" type="date" ...${field("since")} />
      <${Input} label="To" type="date" ...${field("until")} />
    </div>`}
    <${Problem} text=${problem} />
    ${card &&
    (card.fires.length
      ? html`<${Card} card=${card} isOfOne=${Boolean(id)} />`
      : html`<p>
            No fire began in that time. <a href="#trials">Run a trial</a> of your recordings.
          </p>
          ${card.notes.map((text) => html`<p class="note">${text}</p>`)}`)}`;
}
