// What the dialogs that act on an incident are made from.
import { send } from "../../common/server.js";
import { isOnScene } from "../../common/ui.js";
import { open } from "../parts/dialog.js";

export const unitNames = (incident) => incident.units.filter(isOnScene).map((unit) => unit.name);
export const sectorNames = (incident) => incident.sectors.map((sector) => sector.name);
export const memberNames = (incident) =>
  incident.units.flatMap((unit) => unit.members.map((member) => member.name));

// A dialog whose fields are the action's own, with `fixed` ones added.
export const form = (incident, title, action, fields, fixed = () => ({})) => ({
  title,
  fields,
  submit: (values) => send(incident, action, { ...values, ...fixed(values) }),
});

export const item = (dialog, label = dialog.title) => [`${label}…`, () => open(dialog)];
