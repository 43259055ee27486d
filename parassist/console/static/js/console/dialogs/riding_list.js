// Today's riding list, and a preview of an uploaded one.
import { request } from "../../common/server.js";
import { state } from "../../common/store.js";
import { html, useState } from "../../common/ui.js";
import { useAttempt } from "../parts/dialog.js";
import { useFetched } from "../parts/fetching.js";

function Roster() {
  const kept = useFetched("/console/roster");
  const [preview, setPreview] = useState(null);
  const [attempt, problem] = useAttempt();
  const upload = (file, keep) =>
    request(`/console/roster?${new URLSearchParams({ name: file.name, keep })}`, file);
  const choose = ({ target }) => {
    const [file] = target.files;
    if (file) {
      upload(file, false).then(
        (roster) => setPreview({ ...roster, file }),
        (error) => setPreview({ units: [], warnings: [error.message] }),
      );
    }
  };
  const { units = [], warnings = [] } = preview ?? kept ?? {};
  return html`${state.session.role === "dispatcher" &&
    html`<label>Upload a CSV, TSV or xlsx file <input type="file" onChange=${choose} /></label>`}
    ${warnings.map((warning) => html`<p class="problem" role="alert">${warning}</p>`)}
    ${preview?.file &&
    html`<p class="line">
      <span>Preview. Open incidents keep the roster that they have.</span>
      <button class="primary" onClick=${() => attempt(() => upload(preview.file, true))}>
        Use this roster
      </button>
    </p>`}
    ${problem}
    <table>
      <thead>
        <tr>
          <th>Unit</th>
          <th>Sector</th>
          <th>Status</th>
          <th>Count</th>
          <th>Members</th>
        </tr>
      </thead>
      <tbody>
        ${units.map(
          (unit) =>
            html`<tr>
              <th>${unit.name}</th>
              <td>${unit.sector}</td>
              <td>${unit.status}</td>
              <td>${unit.count}</td>
              <td>${unit.members.join("; ")}</td>
            </tr>`,
        )}
      </tbody>
    </table>`;
}

export const showRoster = () => ({ title: "Riding list", view: Roster, wide: true, general: true });
