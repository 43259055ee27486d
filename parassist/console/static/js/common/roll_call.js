// How the roll call stands, in a grade and a few words.
import { now } from "./store.js";
import { clock, isEmergency } from "./ui.js";

export function rollCall(incident) {
  const { roll, shortfalls, alarms } = incident;
  const short = new Map(
    shortfalls.map(({ unit, count }) => [unit, count ? `${unit} minus ${count}` : `${unit} short`]),
  );
  const inTrouble = alarms.filter(isEmergency).flatMap((alarm) => alarm.units);
  const names = [...new Set([...short.keys(), ...inTrouble, ...(roll?.outstanding ?? [])])];
  const grade = short.size || alarms.some(isEmergency) ? "bad" : "warn";
  if (names.length) {
    return { grade, label: "Outstanding", names: names.map((name) => short.get(name) ?? name) };
  }
  if (alarms.some(isEmergency) || (roll && roll.ended_at === null)) {
    const why = alarms.some(isEmergency) ? "An alarm is open" : "A possible alarm needs a verdict";
    return { grade, label: "Roll call", names: [why] };
  }
  if (roll?.empty) {
    return { grade: "warn", label: "Roll call", names: ["Nobody was on the roll"] };
  }
  const last =
    roll &&
    `${roll.everyone ? "PAR complete" : "Partial PAR answered"} ${clock(now(incident) - roll.ended_at)} ago`;
  return {
    grade: roll ? "good" : "calm",
    label: "Roll call",
    names: [last || "No PAR called yet"],
  };
}
