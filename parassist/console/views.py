"""This module turns an incident into plain data, for the web pages and the terminal to show."""

from collections.abc import Iterable, Mapping
from typing import Any

from parassist.console import badges
from parassist.console.alarm_views import alarm_view, doubt_view, missing_rows, sighting_rows
from parassist.incident import Incident, channels, missing, rescue, riding
from parassist.incident import events as e
from parassist.incident.board import Crew
from parassist.incident.reports import Report
from parassist.incident.rules import reminders, rollcall, standing
from parassist.incident.state import Alarm, Unclear
from parassist.journal import Entry
from parassist.saying import wording
from parassist.saying.list_changes import offer
from parassist.saying.narration import narrate, severity

View = dict[str, Any]


def incident_view(state: Incident, now: float) -> View:
    """Return everything that a screen shows of an incident: its clocks, roll, crews and alarms."""
    board, roll = state.board, state.roll
    people = missing.everyone(state)
    lost = dict.fromkeys(missing.names(state, people)) | {
        person.name: missing.place(person) for person in people if person.name
    }
    unnamed = {name for person in people for name in person.among}
    return {
        "name": state.name,
        "policy": state.policy.name,
        "channels": state.channels,
        "now": now,
        "zero": state.clock.zero,
        "next_par": state.clock.next_par,
        "no_par_at": rollcall.next_no_par(state, now),
        "work_cycle": state.policy.reminders.work_cycle,
        "interval": state.clock.interval,
        "stopped": state.clock.stopped,
        "off_air": state.off_air and not state.listen_only,
        "listen_only": state.listen_only,
        "is_trial": bool(state.trial),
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
            "left_out": [{"who": who, "why": wording.words(why)} for who, why in roll.left_out],
            "outstanding": list(dict.fromkeys([*roll.outstanding, *state.shortfalls])),
        },
        "sectors": [
            {
                **vars(sector),
                "channel": _last_channel(state, name),
                "answer": badges.of_sector(state, name),
                "units": [c.name for c in board.under(name)],
            }
            for name, sector in board.sectors.items()
        ],
        "units": [_crew_view(state, crew, lost, unnamed) for crew in board.crews.values()],
        "roles": dict(board.roles),
        "pool": [member.name for member in state.pool],
        "alarms": [
            alarm_view(state, alarm) for alarm in sorted(state.alarms.values(), key=_alarm_order)
        ],
        "shortfalls": [
            {
                "unit": unit,
                "count": missing.count(state, unit),
                "people": missing_rows(state, missing.from_unit(state, unit)),
            }
            for unit in state.shortfalls
        ],
        "missing": missing_rows(state, people),
        "story": sighting_rows(rescue.story(state, people)) if people else [],
        "elsewhere": _elsewhere_notices(state),
        "list_changes": [
            {
                "unit": x.unit,
                "count": x.count,
                "is_declined": x.is_declined,
                "text": offer(state, x),
            }
            for x in riding.changes(state)
        ],
        "unsure": [
            {"number": number, **doubt_view(state, doubt)} for number, doubt in state.unsure.items()
        ],
        "unclear": [_unclear_view(state, each) for each in state.unclear.values()],
        "reminders": [
            {"about": c.about, "subject": c.subject, "text": wording.reminder(c.about, c.subject)}
            for c in reminders.active(state, now)
        ],
        "benchmarks": dict(state.benchmarks),
        "unfinished": standing.reasons_not_to_end(state),
    }


def entry_view(entry: Entry) -> View:
    """Return a journal entry as a line of the log, with a transmission's words and meanings."""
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
            "channel": event.channel,
        }
        view["meanings"] = meanings_view(event.reports)
    if isinstance(event, e.HeardAgain):
        view |= {"again": event.transmission, "words": event.text, "is_better": event.is_better}
        view["adds"] = meanings_view(event.reports)
    return view | {"text": narrate(event), "tone": severity(event)}


def meanings_view(reports: Iterable[Report]) -> list[View]:
    """Return each report in words, with whether it is sure and any reason for doubt."""
    return [{"text": wording.report(r), "sure": r.sure, "doubt": r.doubt} for r in reports]


def _elsewhere_notices(state: Incident) -> list[str]:
    """Return a notice for each other incident that has some of this one's units."""
    units: dict[str, list[str]] = {}
    for unit, incident in state.board.elsewhere.items():
        units.setdefault(incident, []).append(unit)
    return [wording.elsewhere(names, incident) for incident, names in units.items()]


def _urgency(state: Incident) -> int:
    """Return a rank for sorting incidents, from 6 for a mayday down to 0 for nothing pending."""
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


def _crew_view(
    state: Incident, crew: Crew, lost: Mapping[str, str | None], unnamed: set[str]
) -> View:
    """Return a crew's row on the board, with its members.

    `lost` maps each missing person's name to their place, if known. `unnamed` holds everyone who
    could be a missing person whom no report has named.
    """
    return {
        "name": crew.name,
        "status": crew.status.value,
        "status_at": crew.status_at,
        "sector": crew.sector,
        "answer": badges.of_crew(state, crew.name),
        "entered_at": crew.entered_at,
        "inside": len(crew.inside),
        "elsewhere": state.board.elsewhere.get(crew.name),
        "heard": _last_radio_change(state, crew.name),
        "channel": _last_channel(state, crew.name),
        "split": crew.is_split,
        "uncounted": crew.uncounted_since is not None or not crew.members,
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


def _last_channel(state: Incident, name: str) -> str | None:
    """Return the channel where a unit was last heard, unless the incident has no other."""
    return channels.worth_naming(state, state.heard_on.get(name))


def _last_radio_change(state: Incident, name: str) -> View | None:
    """Return which transmission last changed a crew, and when, while that can still be undone."""
    change = state.followed.get(name)
    return {"transmission": change.transmission, "at": change.at} if change else None


def _alarm_order(alarm: Alarm) -> tuple[int, int]:
    return ("mayday", "no_par", "possible", "fault").index(alarm.kind), alarm.number


def _unclear_view(state: Incident, unclear: Unclear) -> View:
    """Return the view of a unit that is being asked to confirm an unclear reply.

    `to_ask` is the question, if a person must ask it because the assistant is off the air.
    """
    question = state.question if state.question and state.question.unit == unclear.unit else None
    return {
        "unit": unclear.unit,
        "state": badges.of_asking(state, unclear)["label"],
        "to_ask": wording.to_confirm(question.count) if question and question.off_air else None,
        "channel": channels.worth_naming(state, question.channel) if question else None,
        "transmissions": unclear.transmissions,
    }
