// A unit's answer: its badge, and the buttons and keys that enter one.
import { act } from "../../common/server.js";
import { html } from "../../common/ui.js";

const MARKS = {
  par: "✓",
  plus: "+",
  waiting: "…",
  attempt: "↻",
  standby: "‖",
  unsure: "?",
  late: "!",
  short: "▲",
  no_par: "▲",
  mayday: "▲",
};

const report = (incident, fields) => act(incident, "EnterReport", { report: fields });

// Pressing minus or plus again makes it one more.
export const ANSWERS = [
  {
    label: "PAR",
    name: "PAR",
    code: "KeyP",
    enter: (incident, unit) => report(incident, { kind: "par", unit }),
  },
  {
    label: "−1",
    name: "minus one",
    code: "Minus",
    enter: (incident, unit) => {
      const count = (incident.shortfalls.find((each) => each.unit === unit)?.count ?? 0) + 1;
      report(incident, { kind: "short", unit, count });
    },
  },
  {
    label: "+1",
    name: "plus one",
    code: "Equal",
    enter: (incident, unit) => {
      const count =
        (incident.roll?.ended_at === null ? (incident.roll.surpluses[unit] ?? 0) : 0) + 1;
      report(incident, { kind: "extra", unit, count });
    },
  },
  {
    label: "No PAR",
    name: "no PAR",
    code: "KeyN",
    enter: (incident, unit) => report(incident, { kind: "no_par", unit }),
  },
  {
    label: "No ans",
    name: "no answer",
    code: "KeyX",
    enter: (incident, unit) => act(incident, "NoAnswer", { unit }),
  },
  {
    label: "Undo",
    name: "undo",
    code: "KeyZ",
    enter: (incident, unit) => act(incident, "WithdrawAnswer", { unit }),
  },
];

export function Badge({ answer }) {
  return (
    answer &&
    html`<span class="badge ${answer.state}"
      ><span aria-hidden="true">${MARKS[answer.state]} </span>${answer.label}</span
    >`
  );
}

export function AnswerButtons({ incident, unit }) {
  return html`<div class="answers">
    ${ANSWERS.map(
      ({ label, name, enter }) =>
        html`<button aria-label="${unit}: ${name}" onClick=${() => enter(incident, unit)}>
          ${label}
        </button>`,
    )}
  </div>`;
}
