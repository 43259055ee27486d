// This dialog searches past incidents, and offers each one's playback, log and exports.
import { complain } from "../../common/server.js";
import { go } from "../../common/store.js";
import { html, useState } from "../../common/ui.js";
import { close, open } from "../parts/dialog.js";
import { download, useFetched } from "../parts/fetching.js";
import { Entry } from "../parts/log.js";

const MOST_FOUND = 100;

function showLog({ id, name }) {
  function Log() {
    const { entries = [], zero } = useFetched(`/console/incidents/${id}/entries`) ?? {};
    return html`<ol class="log" tabindex="0">
      ${entries.map((entry) => html`<${Entry} entry=${entry} zero=${zero} />`)}
    </ol>`;
  }
  open({ title: name, view: Log, wide: true, general: true });
}

function leaveFor(page) {
  close();
  go(page);
}

function Past() {
  const [words, setWords] = useState("");
  const incidents = useFetched(`/console/incidents?${new URLSearchParams({ words })}`);
  const search = (event) => {
    event.preventDefault();
    setWords(event.target.elements.words.value);
  };
  return html`<form class="search" role="search" onSubmit=${search}>
      <input
        name="words"
        type="search"
        maxlength="200"
        aria-label="Search past incidents"
        placeholder="A name, unit, member, ID, date such as 2026-03, or words of the log"
      />
      <button>Search</button>
      <button type="button" onClick=${() => leaveFor("trends")}>Trends</button>
    </form>
    ${incidents?.length === 0 && html`<p>No incident was found.</p>`}
    ${incidents?.length === MOST_FOUND && html`<p>The newest ${MOST_FOUND} are shown.</p>`}
    ${incidents?.length > 0 && html`<${Found} incidents=${incidents} />`}`;
}

function Found({ incidents }) {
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
        ({ id, name, opened, ended, line, is_trial: isTrial, listen_only: onlyListened }) =>
          html`<tr>
            <td>${opened.slice(0, 16).replace("T", " ")}</td>
            <th>
              ${name}${isTrial ? " (trial)" : onlyListened && " (listen only)"}${!ended &&
              " (open)"}${line && html`<small>${line}</small>`}
            </th>
            <td class="row">
              <button onClick=${() => leaveFor(`playback/${id}`)}>Play back</button>
              ${ended && html`<button onClick=${() => leaveFor(`review/${id}`)}>Review</button>`}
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

export const showPast = () => ({ title: "Past incidents", view: Past, wide: true, general: true });
