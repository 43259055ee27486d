// This module provides helpers for the dialogs that act on an incident.
import { send } from "../../common/server.js";
import { isOnScene } from "../../common/ui.js";
import { open } from "../parts/dialog.js";

export const unitNames = (incident) => incident.units.filter(isOnScene).map((unit) => unit.name);
export const sectorNames = (incident) => incident.sectors.map((sector) => sector.name);
export const memberNames = (incident) =>
  incident.units.flatMap((unit) => unit.members.map((member) => member.name));

// Return a dialog that sends its fields as an action, overridden by what `fixed(values)` returns.
export const form = (incident, title, action, fields, fixed = () => ({})) => ({
  title,
  fields,
  submit: (values) => send(incident, action, { ...values, ...fixed(values) }),
});

// Return a menu item that opens the dialog.
export const item = (dialog, label = dialog.title) => [`${label}…`, () => open(dialog)];
