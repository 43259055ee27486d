// This module draws a button for each benchmark and hazard.
import { complain, send } from "../../common/server.js";
import { state } from "../../common/store.js";
import { html, words } from "../../common/ui.js";

const SHORT_NAMES = { conditions_worsening: "Worsening", sudden_hazard: "Other hazard" };

export function Benchmarks({ incident, attempt = (work) => work().catch(complain) }) {
  const mark = (name) => send(incident, "EnterReport", { report: { kind: "benchmark", name } });
  return html`<section class="benchmarks" aria-label="Benchmarks">
    ${state.session.benchmarks.map(
      ({ name, hazard }) =>
        html`<button
          class=${hazard ? "hazard" : ""}
          aria-pressed=${name in incident.benchmarks}
          onClick=${() => attempt(() => mark(name))}
        >
          ${SHORT_NAMES[name] ?? words(name)}
        </button>`,
    )}
  </section>`;
}
