// Every incident in the journal, with its log and its exports.
import { complain } from "../../common/server.js";
import { html } from "../../common/ui.js";
import { open } from "../parts/dialog.js";
import { download, useFetched } from "../parts/fetching.js";
import { Entry } from "../parts/log.js";

function showLog({ id, name }) {
  function Log() {
    const entries = useFetched(`/console/incidents/${id}/entries`) ?? [];
    return html`<ol class="log" tabindex="0">
      ${entries.map((entry) => html`<${Entry} entry=${entry} />`)}
    </ol>`;
  }
  open({ title: name, view: Log });
}

function Past() {
  const incidents = useFetched("/api/incidents") ?? [];
  const save = (path, name) => () => download(path, name).catch(complain);
  return html`<table>
    <thead>
      <tr>
        <th>Opened</th>
        <th>Incident</th>
        <th>Record</th>
      </tr>
    </thead>
    <tbody>
      ${incidents.map(
        ({ id, name, opened, ended }) =>
          html`<tr>
            <td>${opened.slice(0, 16).replace("T", " ")}</td>
            <th>${name}${!ended && " (open)"}</th>
            <td class="row">
              <button onClick=${() => showLog({ id, name })}>Log</button>
              ${["pdf", "csv", "json"].map(
                (format) =>
                  html`<button
                    onClick=${save(
                      `/api/incidents/${id}/report?format=${format}`,
                      `${id}.${format}`,
                    )}
                  >
                    ${format.toUpperCase()}
                  </button>`,
              )}
              <button
                onClick=${save(`/console/incidents/${id}/verdicts.zip`, `${id}-verdicts.zip`)}
              >
                Verdicts
              </button>
            </td>
          </tr>`,
      )}
    </tbody>
  </table>`;
}

export const showPast = () => ({ title: "Past incidents", view: Past });
