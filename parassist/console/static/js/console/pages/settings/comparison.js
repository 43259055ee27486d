// This card runs the reviewed fires with a change that is not saved yet, and shows what it does.
import { request } from "../../../common/server.js";
import { clock, html, useState, words } from "../../../common/ui.js";
import { Problem, useWork } from "../../parts/controls.js";
import { usePolled } from "../../parts/fetching.js";
import { Table } from "../../parts/table.js";
import { Progress } from "../figures.js";

const GRADES = { better: "good", worse: "bad" };

const change = ({ verdict, is_false_par: isFalsePar, name, at, words: said, text }) => [
  html`<span class="grade ${GRADES[verdict] ?? "warn"}">
    ${isFalsePar ? "FALSE PAR" : words(verdict)}
  </span>`,
  html`<q>${said}</q><small>${name}, ${clock(at)}</small>`,
  text,
];

function Result({ id }) {
  const [found, problem] = usePolled(`/console/comparisons/${id}`, 500, (each) => "share" in each);
  const result = found?.result;
  if (!result) {
    return html`<${Problem} text=${problem ?? found?.problem} /> ${found?.text &&
      html`<${Progress} text=${found.text} share=${found.share} />`}`;
  }
  const totals = result.totals.filter(({ before, after }) => before !== after);
  return html`<${Problem}
      text=${result.false_pars > 0 &&
      "Do not save this. It counts a PAR that a reviewer says was none."}
    />
    <p role="status"><b>${result.summary}</b></p>
    ${result.left_out.map((text) => html`<p class="note">${text}</p>`)}
    ${totals.length
      ? html`<${Table}
          label="Totals that change"
          headings=${["In all", "Now", "With the change"]}
          rows=${totals.map(({ name, before, after }) => [name, before, after])}
        />`
      : html`<p>The roll calls end the same way, with as many questions and alarms.</p>`}
    ${result.changes.length > 0 &&
    html`<${Table}
      label="Transmissions that change"
      headings=${["Result", "Transmission", "Change"]}
      rows=${result.changes.map(change)}
    />`}`;
}

// `proposal` has the `words` or the `policy`. A result is shown only while it is of that proposal.
export function Comparison({ proposal }) {
  const [begun, setBegun] = useState(null);
  const [attempt, problem] = useWork();
  const of = JSON.stringify(proposal);
  const begin = () =>
    attempt(async () => {
      const { id } = await request("/console/comparisons", proposal);
      setBegun({ id, of, at: performance.now() });
    });
  return html`<section class="card" aria-label="Try it on the reviewed fires">
    <p class="line">
      <span
        >Before you save, see what this change would have done at the fires that you reviewed.</span
      >
      <button onClick=${begin}>Try it on the reviewed fires</button>
    </p>
    ${problem} ${begun?.of === of && html`<${Result} key=${begun.at} id=${begun.id} />`}
  </section>`;
}
