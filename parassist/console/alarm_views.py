"""This module turns alarms, missing people and doubts into plain data, for `views.py`."""

from typing import Any

from parassist.incident import Incident, channels, missing, rescue
from parassist.incident import events as e
from parassist.incident.checklist import checklist
from parassist.incident.state import Alarm, Missing, Sighting
from parassist.saying import headlines, wording


def alarm_view(state: Incident, alarm: Alarm) -> dict[str, Any]:
    """Return an alarm's view: who is sought and where, the rescue's progress, and the checklist."""
    members, place = missing.sought(state, alarm)
    people = missing.in_alarm(state, alarm)
    under = (state.board.under(unit) for unit in missing.silent_units(state, alarm))
    silent = {crew.name: crew for crews in under for crew in crews}.values()
    return {
        "number": alarm.number,
        "kind": alarm.kind,
        "headline": headlines.as_it_stands(state, alarm),
        "detail": alarm.reason if alarm.kind == "fault" else None,
        "part": alarm.part,
        "channel": channels.worth_naming(state, alarm.channel),
        "raised_at": alarm.raised_at,
        "reported_at": alarm.reported_at,
        "acknowledged": alarm.acknowledged,
        "is_unsounded": alarm.is_unsounded,
        "units": alarm.units,
        "members": members,
        "place": place,
        "people": _people_rows(state, alarm),
        "answered": headlines.answered_since(state, alarm),
        "silent": [
            {
                "unit": crew.name,
                "among": [person.name for person in crew.members],
                "place": state.board.last_known_place((crew.name,)),
                "answered": headlines.has_answered(state, crew.name),
            }
            for crew in silent
            if crew.members and (crew.status.on_scene or alarm.names(crew.name))
        ],
        "story": sighting_rows(rescue.story(state, people, alarm)) if alarm.is_emergency else [],
        "rit": [
            {"step": wording.RESCUE_STEPS[each.step], "at": each.at, "unit": each.unit}
            for each in rescue.progress(state, alarm.raised_at)
            if each.step and alarm.is_emergency
        ],
        "doubt": alarm.doubt and doubt_view(state, alarm.doubt),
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


def _people_rows(state: Incident, alarm: Alarm) -> list[dict[str, Any]]:
    """Return one row for each of an alarm's people, as they are now: missing, or else found.

    A row is marked `again` if it comes from a later report that is not part of this alarm.
    """
    again = headlines.missing_again(state, alarm)
    sought = missing.in_alarm(state, alarm) + again
    in_doubt = {name for person in sought for name in (person.name, *person.among)}
    records = (state.missing[number] for number in alarm.people)
    found = {p.name: p for p in records if p.found and p.name and p.name not in in_doubt}
    numbers = {person.number for person in again}
    rows = missing_rows(state, [*sought, *found.values()])
    return [row | {"again": row["number"] in numbers} for row in rows]


def missing_rows(state: Incident, people: list[Missing]) -> list[dict[str, Any]]:
    """Return a row for each missing person.

    An unnamed person's row gets a name if it can be inferred from who has come out. `could_be`
    lists whom a person may record as found. Unlike `among`, it includes those who have come out.
    """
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
                "could_be": [name] if name else [x for x in person.among if x not in named],
                "counted": person.counted,
                "place": missing.place(person),
                "found": person.found,
            }
        )
    return rows


def sighting_rows(sightings: list[Sighting]) -> list[dict[str, Any]]:
    return [{"at": x.at, "unit": x.unit, "place": x.place, "words": x.words} for x in sightings]


def doubt_view(state: Incident, doubt: e.Unsure | e.PossibleAlarm) -> dict[str, Any]:
    """Return an unsure report or a possible alarm, for a person to confirm or dismiss."""
    report = doubt.report
    among = state.board.sharing(report.stranger or "")
    among = among if len(among) > 1 else []  # Agencies share the call sign. A person says whose.
    return {
        "among": among,
        "text": wording.report(report),
        "why": report.doubt,
        "unit": report.unit or (report.stranger if report.move and not among else None),
        "kind": report.kind.value,
        "transmission": doubt.transmission,
    }
