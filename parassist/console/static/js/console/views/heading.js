// This module draws the incident's name and its main buttons, beside the clocks.
import { act } from "../../common/server.js";
import { mayAct } from "../../common/store.js";
import { html } from "../../common/ui.js";
import { open } from "../parts/dialog.js";
import { incidentMenu } from "../dialogs/incident.js";
import { severalUnits } from "../dialogs/several_units.js";
import { Clocks } from "./clocks.js";

const ROLES = {
  command: "Command",
  accountability: "Accountability",
  rit: "RIT",
  backup_rit: "Backup RIT",
};

export function Heading({ incident }) {
  const facts = [
    incident.alarm_level > 1 && `alarm level ${incident.alarm_level}`,
    ...Object.entries(incident.roles).map(([role, holder]) => `${ROLES[role]}: ${holder}`),
    incident.channels.join(", ") || "no radio channel",
  ]
    .filter(Boolean)
    .join(" · ");
  return html`<section class="clocks" aria-label="Clocks">
    <div class="title">
      <h2>${incident.name}</h2>
      <div class="line" data-means=${incident.id}>
        ${mayAct() &&
        html`<button class="primary" onClick=${() => act(incident, "CallPar")}>Call PAR</button>
          <button onClick=${() => open(severalUnits(incident))}>Units…</button>
          <button onClick=${() => open(incidentMenu(incident))}>Incident…</button>`}
        <p title=${facts}>${facts}</p>
      </div>
    </div>
    <${Clocks} incident=${incident} />
  </section>`;
}
