// This page shows trends: how long PARs took, who answers late, and how often a person
// corrected what was heard.
import { clock, html, useState } from "../../common/ui.js";
import { Input, Problem } from "../parts/controls.js";
import { usePolled } from "../parts/fetching.js";
import { Table } from "../parts/table.js";
import { dated, Figures, percent } from "./figures.js";

const PERIODS = [
  [30, "The last 30 days"],
  [90, "The last 90 days"],
  [365, "The last year"],
  [36500, "All"],
];
const BANDS = [0, 30, 60, 120, 180, Infinity];
const CORRECTIONS = {
  referred: "Left to a person, as unsure or a possible alarm",
  confirmed: "Confirmed as it was heard",
  corrected: "Corrected",
  dismissed: "Dismissed",
  undone: "A move that was undone",
  withdrawn: "An answer that was taken back",
};

const time = (seconds) => (typeof seconds === "number" ? clock(seconds) : "–");

const Bar = ({ count, of }) =>
  html`<meter aria-hidden="true" max=${of || 1} value=${count} /> ${count}`;

function Durations({ seconds }) {
  const row = (from, index) => {
    const to = BANDS[index + 1];
    const count = seconds.filter((each) => from <= each && each < to).length;
    return [
      to === Infinity ? `${clock(from)} or more` : `${clock(from)} to ${clock(to)}`,
      html`<${Bar} count=${count} of=${seconds.length} />`,
    ];
  };
  return html`<${Table}
    headings=${["Time to answer", "PARs"]}
    rows=${BANDS.slice(0, -1).map(row)}
  />`;
}

function Found({ pars, units, hearing, incidents }) {
  const { heard = 0, overruled = 0 } = hearing;
  const alarms = pars.no_par_alarms === 1 ? "alarm" : "alarms";
  return html`<${Figures}
      figures=${[
        [incidents.length, incidents.length === 1 ? "incident" : "incidents"],
        [pars.called, "PARs called"],
        [time(pars.median), `median, of ${pars.seconds.length} answered`],
        [pars.no_par, "ended in No-PAR"],
        [pars.no_par_alarms, `No-PAR ${alarms}, ${pars.no_par_between} outside a roll call`],
        [percent(overruled, heard), `overruled by a person: ${overruled} of ${heard} heard`],
      ]}
    />
    <div class="halves">
      <section aria-label="How long PARs took">
        <h3>How long PARs took</h3>
        <${Durations} seconds=${pars.seconds} />
      </section>
      <section aria-label="What people made of what was heard">
        <h3>What people made of what was heard</h3>
        <${Table}
          headings=${["Transmissions", "Count"]}
          rows=${Object.entries(CORRECTIONS).map(([key, label]) => [label, hearing[key] ?? 0])}
        />
        <p class="dim">A mistake that nobody noticed is not counted.</p>
      </section>
    </div>
    <h3>Who answers late</h3>
    <p class="dim">
      Late is over a minute after the first call to the unit. A crew in a sector has its
      supervisor's time. A unit that was not called, as during a mayday, is never late.
    </p>
    <${Table}
      label="Units"
      headings=${[
        "Unit",
        "On the roll",
        "Median answer",
        "Late",
        "No answer",
        "Not called",
        "In a No-PAR",
      ]}
      rows=${units.map((each) => [
        each.name,
        each.asked,
        time(each.median),
        each.late,
        each.silent,
        each.uncalled,
        each.no_pars,
      ])}
    />
    <h3>Incidents</h3>
    <${Table}
      label="Incidents"
      headings=${[
        "Play back",
        "Opened",
        "PARs",
        "Median",
        "Ended in No-PAR",
        "No-PAR alarms",
        "Overruled",
      ]}
      rows=${incidents.map(({ id, name, opened, pars: own, ...counts }) => [
        html`<a href="#playback/${id}">${name}</a>`,
        dated(opened),
        own.called,
        time(own.median),
        own.no_par,
        own.no_par_alarms,
        `${counts.overruled} of ${counts.heard}`,
      ])}
    />`;
}

export function Trends() {
  const [days, setDays] = useState(90);
  const [found, problem] = usePolled(`/console/trends?days=${days}`, 100, (each) => each.unread);
  return html`<div class="line">
      <h2>Trends</h2>
      <${Input} aria-label="Period" value=${days} set=${setDays} options=${PERIODS} />
    </div>
    <${Problem} text=${problem} />
    ${found?.unread > 0 &&
    html`<p class="note" role="status">${found.unread} more are being read.</p>`}
    <${Problem}
      text=${found?.damaged > 0 && `${found.damaged} left out: damaged, or changed since written.`}
    />
    ${found &&
    (found.incidents.length
      ? html`<${Found} ...${found} />`
      : html`<p>
          No incident has ended in that time. Drills, practice, trials and listening only are not
          counted.
        </p>`)}`;
}
