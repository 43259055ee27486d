// Today's riding list, and a preview of another with whatever its file leaves to be chosen.
import { request } from "../../common/server.js";
import { state } from "../../common/store.js";
import { html, useState } from "../../common/ui.js";
import { useAttempt } from "../parts/dialog.js";
import { useFetched } from "../parts/fetching.js";

// With no file, it is the one that the server watches.
function send(file, answers, keep) {
  const query = new URLSearchParams({ ...answers, ...(file && { name: file.name }), keep });
  return request(`/console/roster?${query}`, file ?? new Blob());
}

function Roster() {
  const kept = useFetched("/console/roster");
  const [preview, setPreview] = useState(null);
  const [attempt, problem] = useAttempt();
  const look = (file, answers) =>
    send(file, answers, false).then(
      (roster) => setPreview({ ...roster, file, answers }),
      (error) => setPreview({ problem: error.message }),
    );
  const choose = ({ target }) => target.files[0] && look(target.files[0], {});
  const shown = preview ?? kept ?? {};
  const { units, warnings = [], questions = [] } = shown;
  // What is used was seen, so it is chosen afresh even if it was only remembered.
  const seen = Object.fromEntries(questions.map(({ key, answer }) => [key, answer]));
  return html`${state.session.role === "dispatcher" &&
  html`<label>Upload a spreadsheet or an export <input type="file" onChange=${choose} /></label>
    ${kept?.watched &&
    html`<p class="line">
      <span>The list is read from ${kept.watched} whenever that changes.</span>
      <button onClick=${() => look(null, {})}>Review that file</button>
    </p>`}`}
  ${questions.map(
    (question) =>
      html`<${Question}
        key=${question.key}
        ...${{ question }}
        answer=${(value) => look(preview.file, { ...preview.answers, [question.key]: value })}
      />`,
  )}
  ${[shown.problem, ...warnings].map(
    (warning) => warning && html`<p class="problem" role="alert">${warning}</p>`,
  )}
  ${preview?.units &&
  html`<p class="line">
    <span>Preview. Open incidents keep the roster that they have.</span>
    <button class="primary" onClick=${() => attempt(() => send(preview.file, seen, true))}>
      Use this roster
    </button>
  </p>`}
  ${problem} ${units?.length > 0 && html`<${Units} units=${units} />`}
  ${shown.left_out?.length > 0 && html`<${LeftOut} rows=${shown.left_out} />`}
  ${shown.pool?.length > 0 && html`<p><b>To check in from:</b> ${shown.pool.join("; ")}</p>`}`;
}

function Question({ question: { cause, options, answer: chosen }, answer }) {
  return html`<label>
    ${cause}
    <select onChange=${({ target }) => answer(target.value)}>
      ${!chosen && html`<option selected disabled>Choose…</option>`}
      ${options.map(
        (option) => html`<option value=${option} selected=${option === chosen}>${option}</option>`,
      )}
    </select>
  </label>`;
}

function Table({ headings, rows }) {
  return html`<table>
    <thead>
      <tr>
        ${headings.map((heading) => html`<th>${heading}</th>`)}
      </tr>
    </thead>
    <tbody>
      ${rows.map(
        ([first, ...rest]) =>
          html`<tr>
            <th>${first}</th>
            ${rest.map((cell) => html`<td>${cell}</td>`)}
          </tr>`,
      )}
    </tbody>
  </table>`;
}

const Units = ({ units }) =>
  html`<${Table}
    headings=${["Unit", "Sector", "Status", "Count", "Members"]}
    rows=${units.map((u) => [u.name, u.sector, u.status, u.count, u.members.join("; ")])}
  />`;

const LeftOut = ({ rows }) =>
  html`<${Table}
    headings=${["Left out", "Why", "Where"]}
    rows=${rows.map(({ what, why, where }) => [what, why, where])}
  />`;

export const showRoster = () => ({ title: "Riding list", view: Roster, wide: true, general: true });
