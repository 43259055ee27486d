"""An incident as a screen shows it: plain data, for the terminal and the console alike."""

from collections.abc import Iterable, Mapping
from typing import Any

from parassist.console import badges
from parassist.incident import Incident, missing, rescue
from parassist.incident import events as e
from parassist.incident.board import Crew
from parassist.incident.checklist import checklist
from parassist.incident.reports import Report
from parassist.incident.rules import reminders, rollcall, standing
from parassist.incident.state import Alarm, Missing, Sighting, Unclear
from parassist.journal import Entry
from parassist.saying import wording
from parassist.saying.narration import narrate, severity

View = dict[str, Any]


def incident_view(state: Incident, now: float) -> View:
    board, roll = state.board, state.roll
    people = missing.everyone(state)
    lost = dict.fromkeys(missing.names(state, people)) | {
        person.name: missing.place(person) for person in people if person.name
    }
    unnamed = {name for person in people for name in person.among}
    return {
        "name": state.name,
        "policy": state.policy.name,
        "channel": state.channel,
        "now": now,
        "zero": state.clock.zero,
        "next_par": state.clock.next_par,
        "no_par_at": rollcall.next_no_par(state, now),
        "work_cycle": state.policy.reminders.work_cycle,
        "interval": state.clock.interval,
        "stopped": state.clock.stopped,
        "off_air": state.off_air,
        "alarm_level": state.alarm_level,
        "urgency": _urgency(state),
        "roll": roll
        and {
            "reason": wording.words(roll.reason),
            "everyone": roll.everyone,
            "surpluses": dict(roll.surpluses),
            "called_at": roll.called_at,
            "ended_at": roll.ended_at,
            "empty": not roll.lines,
            "outstanding": list(dict.fromkeys([*roll.outstanding, *state.shortfalls])),
        },
        "sectors": [
            {
                **vars(sector),
                "answer": badges.of_sector(state, name),
                "units": [c.name for c in board.under(name)],
            }
            for name, sector in board.sectors.items()
        ],
        "units": [_crew(state, crew, lost, unnamed) for crew in board.crews.values()],
        "roles": dict(board.roles),
        "pool": [member.name for member in state.pool],
        "alarms": [
            _alarm(state, alarm) for alarm in sorted(state.alarms.values(), key=_alarm_order)
        ],
        "shortfalls": [
            {
                "unit": unit,
                "count": missing.count(state, unit),
                "people": _people(state, missing.from_unit(state, unit)),
            }
            for unit in state.shortfalls
        ],
        "missing": _people(state, people),
        "story": _story(rescue.story(state, people)) if people else [],
        "elsewhere": _elsewhere(state),
        "unsure": [{"number": number, **_doubt(doubt)} for number, doubt in state.unsure.items()],
        "unclear": [_unclear(state, each) for each in state.unclear.values()],
        "reminders": [
            {"about": c.about, "subject": c.subject, "text": wording.reminder(c.about, c.subject)}
            for c in reminders.active(state, now)
        ],
        "benchmarks": dict(state.benchmarks),
        "unfinished": standing.unfinished(state),
    }


def entry_view(entry: Entry) -> View:
    event = entry.event
    view = {
        "number": entry.number,
        "at": event.at,
        "utc": entry.utc,
        "event": event.event,
        "by": event.by,
        "heard": event.heard,
    }
    if isinstance(event, e.Transmission):
        view |= {
            "transmission": event.number,
            "clip": event.clip,
            "words": event.text,
            "note": event.note,
        }
        view["meanings"] = meanings_view(event.reports)
    if isinstance(event, e.HeardAgain):
        view |= {"again": event.transmission, "words": event.text, "is_better": event.is_better}
        view["adds"] = meanings_view(event.reports)
    return view | {"text": narrate(event), "tone": severity(event)}


def meanings_view(reports: Iterable[Report]) -> list[View]:
    return [{"text": wording.report(r), "sure": r.sure, "doubt": r.doubt} for r in reports]


def _people(state: Incident, people: list[Missing]) -> list[View]:
    """A row for each. Those whom the exits have named take the rows of the unnamed."""
    named = {person.name for person in people}
    inferred = [name for name in missing.names(state, people) if name not in named]
    rows = []
    for person in people:
        name = person.name or next((each for each in inferred if each in person.among), None)
        inferred = [each for each in inferred if each != name]
        rows.append(
            {
                "number": person.number,
                "unit": missing.unit_of(state, person),
                "name": name,
                "among": () if name else [x for x in missing.candidates(person) if x not in named],
                "place": missing.place(person),
                "found": person.found,
            }
        )
    return rows


def _story(sightings: list[Sighting]) -> list[View]:
    return [{"at": x.at, "unit": x.unit, "place": x.place, "words": x.words} for x in sightings]


def _elsewhere(state: Incident) -> list[str]:
    units: dict[str, list[str]] = {}
    for unit, incident in state.board.elsewhere.items():
        units.setdefault(incident, []).append(unit)
    return [wording.elsewhere(names, incident) for incident, names in units.items()]


def _urgency(state: Incident) -> int:
    kinds = {alarm.kind for alarm in state.alarms.values()}
    pressing = (
        "mayday" in kinds,
        "no_par" in kinds,
        "possible" in kinds,
        state.shortfalls,
        state.unsure,
        state.open_roll,
    )
    return next((len(pressing) - index for index, holds in enumerate(pressing) if holds), 0)


def _crew(state: Incident, crew: Crew, lost: Mapping[str, str | None], unnamed: set[str]) -> View:
    return {
        "name": crew.name,
        "status": crew.status.value,
        "status_at": crew.status_at,
        "sector": crew.sector,
        "answer": badges.of_crew(state, crew.name),
        "entered_at": crew.entered_at,
        "inside": len(crew.inside),
        "elsewhere": state.board.elsewhere.get(crew.name),
        "heard": _heard(state, crew.name),
        "split": crew.is_split,
        "uncounted": crew.uncounted_since is not None,
        "situation": wording.situation(crew.situation),
        "place": state.board.last_known_place((crew.name,)) if crew.status.on_scene else None,
        "members": [
            {
                "name": person.name,
                "position": person.position or person.agency,
                "duty": person.duty,
                "inside": person.inside,
                "place": lost.get(person.name) or state.board.place_of(crew, person),
                "missing": person.name in lost,
                "sought": person.name in lost or person.name in unnamed,
            }
            for person in crew.members
        ],
    }


def _heard(state: Incident, name: str) -> View | None:
    """The radio's last change to a crew, while it can be undone."""
    change = state.followed.get(name)
    return {"transmission": change.transmission, "at": change.at} if change else None


def _alarm_order(alarm: Alarm) -> tuple[int, int]:
    return ("mayday", "no_par", "possible", "fault").index(alarm.kind), alarm.number


def _doubt(doubt: e.Unsure | e.PossibleAlarm) -> View:
    report = doubt.report
    return {
        "text": wording.report(report),
        "why": report.doubt,
        "unit": report.unit or (report.stranger if report.move else None),
        "kind": report.kind.value,
        "transmission": doubt.transmission,
    }


def _unclear(state: Incident, unclear: Unclear) -> View:
    """Return a unit that is being asked. `to_ask` is the question, if a person must put it."""
    question = state.question if state.question and state.question.unit == unclear.unit else None
    return {
        "unit": unclear.unit,
        "state": badges.of_asking(state, unclear)["label"],
        "to_ask": wording.to_confirm(question.count) if question and question.off_air else None,
        "transmissions": unclear.transmissions,
    }


def _alarm(state: Incident, alarm: Alarm) -> View:
    members, place = missing.sought(state, alarm)
    people = missing.in_alarm(state, alarm)
    found = [state.missing[number] for number in alarm.people if state.missing[number].found]
    under = (state.board.under(unit) for unit in missing.silent_units(state, alarm))
    silent = {crew.name: crew for crews in under for crew in crews}.values()
    return {
        "number": alarm.number,
        "kind": alarm.kind,
        "headline": wording.headline(alarm),
        "detail": alarm.reason if alarm.kind == "fault" else None,
        "part": alarm.part,
        "raised_at": alarm.raised_at,
        "reported_at": alarm.reported_at,
        "acknowledged": alarm.acknowledged,
        "units": alarm.units,
        "members": members,
        "place": place,
        "people": _people(state, people + [p for p in found if p.name]),
        "silent": [
            {
                "unit": crew.name,
                "among": [person.name for person in crew.members],
                "place": state.board.last_known_place((crew.name,)),
            }
            for crew in silent
            if crew.members and (crew.status.on_scene or alarm.names(crew.name))
        ],
        "story": _story(rescue.story(state, people, alarm)) if alarm.is_emergency else [],
        "rit": [
            {"step": wording.RESCUE_STEPS[each.step], "at": each.at, "unit": each.unit}
            for each in rescue.progress(state, alarm.raised_at)
            if each.step and alarm.is_emergency
        ],
        "doubt": alarm.doubt and _doubt(alarm.doubt),
        "steps": [
            {
                "number": item.number,
                "text": item.text,
                "ticked_at": item.ticked and item.ticked.at,
                "due_at": item.step.due and alarm.raised_at + item.step.due,
                "timer_ends_at": item.ticked
                and item.step.lasts
                and item.ticked.at + item.step.lasts,
            }
            for item in checklist(state, alarm)
        ],
    }
