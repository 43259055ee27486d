// These pages list the trials of a department's own recordings, and show the fires of one.
import { complain, request } from "../../../common/server.js";
import { go, isDispatcher } from "../../../common/store.js";
import { clock, html, useState } from "../../../common/ui.js";
import { Confirm, Problem } from "../../parts/controls.js";
import { download, usePolled } from "../../parts/fetching.js";
import { Table } from "../../parts/table.js";
import { dated, localTime, percent, Progress } from "../figures.js";
import { Split } from "./split.js";
import { isBeingUploaded, Upload } from "./upload.js";

const EVERY = 1000; // Milliseconds.

const standing = ({ id, stage, text, share, count }) =>
  ({
    uploading: isBeingUploaded(id) ? "Uploading" : "Its upload has not finished",
    waiting: `${text}: ${percent(share, 1)}`,
    done: `${count} ${count === 1 ? "fire" : "fires"}`,
    stopped: "Stopped",
    damaged: "Damaged",
  })[stage];

const Delete = ({ trial: { id, name } }) =>
  isDispatcher() &&
  html`<${Confirm}
    label="Delete"
    of=${name}
    warning="Its fires, their sound and their reviews will be gone."
    work=${() => request(`/console/trials/${id}/delete`, {}).then(() => go("trials"), complain)}
  />`;

function List() {
  const [found, problem] = usePolled("/console/trials", EVERY);
  const row = (trial) => [
    trial.created ? html`<a href="#trials/${trial.id}">${trial.name}</a>` : trial.name,
    trial.created && dated(trial.created),
    standing(trial),
    html`<${Delete} key=${trial.id} trial=${trial} />`,
  ];
  return html`<h2>Trials</h2>
    <p>
      See how the assistant would have done at your own fires. Give it your logger's recordings. It
      finds the fires in them, hears each one, and keeps it for you to review. Nothing is
      transmitted, nobody is notified, and a real incident always comes first.
    </p>
    ${found && isDispatcher() && html`<${Upload} most=${found.max_bytes} />`}
    <${Problem} text=${problem} />
    ${found?.trials.length > 0 &&
    html`<${Table}
      label="Trials"
      headings=${["Trial", "Begun", "Result", "Delete"]}
      rows=${found.trials.map(row)}
    />`}`;
}

function fireRow({ id, name, start, end, counts, items, unreviewed }) {
  const count = (key) => (counts ? (counts[key] ?? 0) : "–");
  const pdf = () => download(`/api/incidents/${id}/report?format=pdf`, `${id}.pdf`).catch(complain);
  const button = (label, onClick, look) =>
    html`<button class=${look} aria-label="${label}: ${name}" onClick=${onClick}>${label}</button>`;
  return [
    html`${name}<small>${dated(localTime(start))}, lasting ${clock(end - start)}</small>`,
    count("transmissions"),
    count("pars_called"),
    counts ? count("no_pars") + count("maydays") + count("possible_alarms") : "–",
    counts ? `${items - unreviewed} of ${items}` : "–",
    id
      ? html`<span class="row">
          ${button("Review", () => go(`review/${id}`), unreviewed ? "primary" : "")}
          ${button("Scorecard", () => go(`scorecard/${id}`))}
          ${button("Play back", () => go(`playback/${id}`))} ${button("PDF", pdf)}
        </span>`
      : "Not heard yet",
  ];
}

function Trial({ id }) {
  const [version, setVersion] = useState(0);
  const [isSplitting, setSplitting] = useState(false);
  const isBusy = (each) => ["uploading", "waiting"].includes(each.stage) || each.unread;
  const [trial, problem] = usePolled(`/console/trials/${id}?v=${version}`, EVERY, isBusy);
  const lookAgain = () => {
    setSplitting(false);
    setVersion(version + 1);
  };
  if (!trial) {
    return html`<${Problem} text=${problem} />`;
  }
  const retry = () => request(`/console/trials/${id}/retry`, {}).then(lookAgain, complain);
  return html`<div class="line">
      <h2>Trial: ${trial.name}</h2>
      <${Delete} trial=${trial} />
    </div>
    <${Problem} text=${problem ?? trial.problem} />
    ${trial.stage === "stopped" &&
    isDispatcher() &&
    html`<p><button onClick=${retry}>Try again</button></p>`}
    ${trial.stage === "uploading" && html`<p class="note">${standing(trial)}.</p>`}
    ${trial.stage === "waiting" &&
    html`<${Progress} text=${trial.text} share=${trial.share} />
      <p class="dim">You can close this page. The trial goes on, even after a restart.</p>`}
    ${trial.left_out.map((text) => html`<${Problem} text=${text} />`)}
    ${trial.in_no_fire > 0 &&
    html`<p class="note">
      Transmissions that are in no fire, and so are not scored: ${trial.in_no_fire}.
    </p>`}
    ${trial.warnings.length > 0 &&
    html`<details open=${trial.warnings.length < 4}>
      <summary>Warnings: ${trial.warnings.length}</summary>
      ${trial.warnings.map((text) => html`<p class="note">${text}</p>`)}
    </details>`}
    ${isSplitting
      ? html`<${Split} trial=${trial} onDone=${lookAgain} />`
      : trial.fires.length > 0 &&
        html`<${Table}
            label="Fires"
            headings=${["Fire", "Heard", "Roll calls", "Alarms", "Reviewed", "Open"]}
            rows=${trial.fires.map(fireRow)}
          />
          ${isDispatcher() &&
          trial.stage === "done" &&
          html`<p><button onClick=${() => setSplitting(true)}>Correct the split</button></p>`}`}`;
}

export const Trials = ({ id }) => (id ? html`<${Trial} id=${id} />` : html`<${List} />`);
