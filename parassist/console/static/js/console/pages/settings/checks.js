// This page runs the checks of `parassist doctor` on the running server.
import { request } from "../../../common/server.js";
import { html, useEffect, useState } from "../../../common/ui.js";
import { useWork } from "../../parts/controls.js";
import { Table } from "../../parts/table.js";

export function Checks() {
  const [findings, setFindings] = useState(null);
  const [attempt, problem, isBusy] = useWork();
  const check = () =>
    attempt(async () => setFindings(await request("/console/settings/checks", {})));
  useEffect(() => void check(), []);
  const failed = findings?.filter((each) => !each.ok).length;
  const row = ({ part, ok, detail, mend }) => [
    part[0].toUpperCase() + part.slice(1),
    html`<span class="grade ${ok ? "good" : "bad"}">${ok ? "Works" : "Fails"}</span>`,
    html`${detail} ${mend && html`<b>${mend}</b>`}`,
  ];
  return html`<p class="line">
      <span role="status">
        ${isBusy ? "Checking…" : findings && (failed ? `${failed} to mend.` : "Every part works.")}
        ${" "}Nothing is transmitted.
      </span>
      <button disabled=${isBusy} onClick=${check}>Check again</button>
    </p>
    ${problem}
    ${findings &&
    html`<${Table} headings=${["Part", "State", "Found"]} rows=${findings.map(row)} />`}`;
}
