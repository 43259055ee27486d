// The dialogs that act on an incident.
import { open } from "./dialog.js";
import { download } from "./library.js";
import { enter, send } from "./server.js";
import { state } from "./store.js";
import { isOnScene, words } from "./ui.js";

const DUTIES = [
  ["crew", "Works with the crew"],
  ["outside", "Stays outside"],
  ["ems", "EMS only"],
];
const SIDES = ["Alpha", "Bravo", "Charlie", "Delta"];

const unitNames = (incident) => incident.units.filter(isOnScene).map((unit) => unit.name);
const sectorNames = (incident) => incident.sectors.map((sector) => sector.name);
const memberNames = (incident) =>
  incident.units.flatMap((unit) => unit.members.map((member) => member.name));
const number = (text) => (text === "" ? null : Number(text));

// A dialog whose fields are the action's own, with `fixed` ones added.
const form = (incident, title, action, fields, fixed = () => ({})) => ({
  title,
  fields,
  submit: (values) => send(incident, action, { ...values, ...fixed(values) }),
});

const item = (dialog, label = dialog.title) => [`${label}…`, () => open(dialog)];

export const checkIn = (incident) => ({
  ...form(incident, "Check in", "CheckIn", [
    { name: "member", label: "Name", required: true },
    {
      name: "unit",
      label: "Crew to join or form (blank for a new one)",
      suggestions: unitNames(incident),
    },
    { name: "agency", label: "Agency" },
    { name: "duty", label: "Duty", options: DUTIES },
  ]),
  verb: "Check in",
});

export const sector = (incident, old) => ({
  ...form(
    incident,
    old?.name ?? "New sector",
    "SetSector",
    [
      !old && { name: "sector", label: "Name", required: true },
      {
        name: "supervisor",
        label: "Supervisor",
        value: old?.supervisor,
        suggestions: memberNames(incident),
      },
      { name: "location", label: "Location", value: old?.location },
      { name: "assignment", label: "Assignment", value: old?.assignment },
      {
        name: "hazard",
        label: "Hazard rank, 0 to 9 (the highest)",
        type: "number",
        value: old?.hazard,
      },
    ],
    (values) => ({ sector: old?.name ?? values.sector, hazard: number(values.hazard) }),
  ),
  menu: old && [
    ["Call a PAR of this sector", () => send(incident, "CallPar", { units: [old.name] })],
  ],
});

function door(incident, action, name) {
  const fields = [{ name: "point", label: "Entry point", suggestions: SIDES }];
  return item(
    {
      ...form(incident, `${action}: ${name}`, action, fields, () => ({ who: [name] })),
      verb: action,
    },
    action,
  );
}

const situation = (incident, unit) => ({
  title: "Location, air or CAN report",
  fields: ["location", "activity", "air_percent", "conditions", "needs"].map((name) => ({
    name,
    label: words(name),
    type: name === "air_percent" ? "number" : "text",
  })),
  submit: (values) =>
    send(incident, "ReportSituation", {
      unit,
      situation: { ...values, air_percent: number(values.air_percent) },
    }),
});

export function unitMenu(incident, { name: unit, inside, members }) {
  const to = (status, label) => [label, () => send(incident, "SetStatus", { unit, status })];
  const headCount = [{ name: "count", label: "Head count given", type: "number", required: true }];
  return {
    title: unit,
    menu: [
      ...sectorNames(incident).map((name) => [
        `Assign to ${name}`,
        () => send(incident, "Assign", { unit, sector: name }),
      ]),
      ["Work for Command", () => send(incident, "Assign", { unit, sector: null })],
      inside < members.length && door(incident, "Enter", unit),
      inside > 0 && door(incident, "Exit", unit),
      to("staging", "To staging"),
      to("resource_area", "To the resource area"),
      to("rehab", "To rehab"),
      to("released", "Release"),
      ["Make it the RIT", () => send(incident, "AssignRole", { role: "rit", holder: unit })],
      [
        "Make it the backup RIT",
        () => send(incident, "AssignRole", { role: "backup_rit", holder: unit }),
      ],
      item(situation(incident, unit)),
      item(
        form(incident, "PAR with a head count", "EnterReport", headCount, ({ count }) => ({
          report: { kind: "par", unit, count: Number(count) },
        })),
      ),
      ["Call a PAR of this unit", () => send(incident, "CallPar", { units: [unit] })],
      [
        "Mayday from this unit",
        () => send(incident, "EnterReport", { report: { kind: "mayday", unit } }),
      ],
    ],
  };
}

export function memberMenu(incident, unit, { name, inside, duty, position, place, sought }) {
  const crews = { name: "unit", label: "Crew", options: unitNames(incident) };
  const missing = { kind: "short", unit: unit.name, count: 1, members: [name] };
  return {
    title: name,
    note: [position, unit.name, place && `last known place: ${place}`].filter(Boolean).join(" · "),
    menu: [
      sought &&
        item(
          {
            ...form(
              incident,
              `${name} is found`,
              "Found",
              [
                {
                  ...crews,
                  label: "Now with",
                  options: [...new Set([unit.name, ...crews.options])],
                },
              ],
              () => ({ member: name }),
            ),
            verb: "Record as found",
          },
          "Found",
        ),
      ["Report missing", () => send(incident, "EnterReport", { report: missing })],
      door(incident, inside ? "Exit" : "Enter", name),
      item(form(incident, "Move to another crew", "Move", [crews], () => ({ members: [name] }))),
      item(
        form(
          incident,
          "Split off as a new crew",
          "Split",
          [{ name: "unit", label: "Its name", required: true }],
          () => ({ members: [name] }),
        ),
      ),
      ...DUTIES.filter(([key]) => key !== duty).map(([key, label]) => [
        `Mark: ${label}`,
        () => send(incident, "SetDuty", { member: name, duty: key }),
      ]),
      item(
        form(
          incident,
          "Relieve",
          "Relieve",
          [{ name: "relief", label: "By", required: true }],
          () => ({ member: name }),
        ),
      ),
      ["Check out", () => send(incident, "CheckOut", { member: name })],
    ],
  };
}

const minutes = (incident, title, action, name) =>
  form(
    incident,
    title,
    action,
    [{ name, label: "Minutes", type: "number", required: true }],
    (values) => ({ [name]: values[name] * 60 }),
  );

const role = (incident, key, title) =>
  form(
    incident,
    title,
    "AssignRole",
    [{ name: "holder", label: "Who", suggestions: memberNames(incident) }],
    () => ({ role: key }),
  );

const addUnit = (incident) =>
  form(
    incident,
    "Add a unit",
    "AddUnit",
    [
      {
        name: "unit",
        label: "Unit",
        required: true,
        suggestions: incident.units.filter((unit) => !isOnScene(unit)).map((unit) => unit.name),
      },
      { name: "count", label: "Head count, if it is not on the riding list", type: "number" },
      {
        name: "status",
        label: "Status",
        options: ["dispatched", "staging", "working"].map((key) => [key, words(key)]),
      },
    ],
    ({ count }) => ({ count: Number(count) }),
  );

const end = (incident) => ({
  ...form(incident, "End the incident", "End", [
    incident.unfinished.length > 0 && {
      name: "reason",
      label: "Reason to end it anyway",
      required: true,
    },
  ]),
  note: incident.unfinished.length
    ? `Not finished: ${incident.unfinished.join("; ")}.`
    : "Nobody is inside, and no alarm is open.",
  verb: "End it",
});

export function incidentMenu(incident) {
  const channel = [
    {
      name: "channel",
      label: "Channel or talkgroup (blank for none)",
      value: incident.channel,
      suggestions: state.health.channels,
    },
  ];
  return {
    title: incident.name,
    menu: [
      item(addUnit(incident)),
      item(sector(incident)),
      item(role(incident, "command", "Transfer Command")),
      item(role(incident, "accountability", "Accountability officer")),
      ["Declare No-PAR", () => send(incident, "DeclareNoPar")],
      item(
        form(incident, "Alarm level", "SetAlarmLevel", [
          { name: "level", label: "Level", type: "number", value: incident.alarm_level },
        ]),
      ),
      item(minutes(incident, "PAR interval", "SetInterval", "interval")),
      incident.stopped
        ? ["Resume periodic PARs", () => send(incident, "ResumePars")]
        : ["Stop periodic PARs", () => send(incident, "StopPars")],
      item(minutes(incident, "Set the elapsed time", "SetClock", "elapsed")),
      item(form(incident, "Radio channel", "SetChannel", channel)),
      ...Object.keys(incident.benchmarks).map((name) => [
        `Withdraw: ${words(name)}`,
        () => send(incident, "WithdrawBenchmark", { name }),
      ]),
      [
        "Download the report",
        () => download(`/api/incidents/${incident.id}/report?format=pdf`, `${incident.id}.pdf`),
      ],
      item(end(incident)),
    ],
  };
}

export function clear(incident, alarm) {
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
