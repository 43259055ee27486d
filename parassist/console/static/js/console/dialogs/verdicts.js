// These dialogs clear an alarm, and confirm or correct an unsure transmission.
import { enter } from "../../common/server.js";
import { form, sectorNames, unitNames } from "./form.js";

export function clearForm(incident, alarm) {
  const who = [...alarm.members, ...alarm.units].join(", ") || "everyone";
  const sure = {
    name: "sure",
    type: "checkbox",
    required: true,
    label: `Command has accounted for ${who}, by name.`,
  };
  return {
    ...form(incident, `Clear: ${alarm.headline}`, "Clear", [sure], () => ({
      number: alarm.number,
    })),
    note: `${incident.name}. Clearing calls a fresh PAR of everyone.`,
    verb: "Clear and call a PAR",
  };
}

export const confirmFor = (incident, doubt) => ({
  ...form(
    incident,
    "Which unit was it?",
    "Confirm",
    [
      {
        name: "unit",
        label: "Unit",
        required: true,
        options: ["", ...sectorNames(incident), ...unitNames(incident)],
      },
    ],
    () => ({ number: doubt }),
  ),
  verb: "Confirm",
});

export const correct = (incident, doubt, heard) => ({
  title: "What was really said?",
  fields: [{ name: "text", label: "The words", value: heard, required: true }],
  submit: ({ text }) => enter(incident, `/correct ${doubt} to ${text}`),
  verb: "Correct",
});
