"""Maydays. Two calls are one alarm only where they are clearly the same trouble."""

from parassist.incident import events as e
from parassist.incident import missing, places
from parassist.incident.batch import Batch
from parassist.incident.reports import Report
from parassist.incident.rules import rollcall
from parassist.incident.state import Alarm, Incident, Missing

SAME_BREATH = 30.0  # Seconds within which a call with no call sign belongs to the one before it.


def mayday(batch: Batch, report: Report) -> None:
    state = batch.state
    units = (report.unit,) if report.unit else ()
    if alarm := repeated(state, report, batch.now):
        batch.emit(e.AlarmRenewed(alarm.number, units, report.members, report.place))
        return

    place = report.place or state.board.last_known_place(units, report.members)
    who = report.unit, report.members
    batch.emit(e.Mayday(batch.next_number, *who, place, report.place, report.stranger))
    if "mayday" in state.policy.no_par_on:
        batch.emit(e.NoPar(batch.next_number, "mayday", units, report.members, place))
    if "mayday" in state.policy.par_on:
        rollcall.call_everyone(batch, "mayday")
    else:
        rollcall.void_answers(batch, "mayday")


def repeated(state: Incident, report: Report, now: float) -> Alarm | None:
    """The open mayday that this one only repeats or fills in."""
    maydays = (alarm for alarm in reversed(state.emergencies) if alarm.kind == "mayday")
    return next((alarm for alarm in maydays if _is_same(state, alarm, report, now)), None)


def _is_same(state: Incident, alarm: Alarm, report: Report, now: float) -> bool:
    people = missing.in_alarm(state, alarm)
    if not people or (report.stranger and report.stranger != alarm.stranger):
        return False
    new_names = {*report.members} - {person.name for person in people}
    if report.members and not new_names:
        return not (report.unit and alarm.stranger)
    fitting = [
        person
        for person in people
        if not (new_names and person.name)
        and not places.is_elsewhere(report.place, _places_said(state, person))
    ]
    return bool(fitting) and not report.another and _is_same_caller(state, alarm, report, now)


def _places_said(state: Incident, person: Missing) -> tuple[str, ...]:
    """For someone named with no place, where their crew had said that it was."""
    if person.places or not (person.name and person.last_seen):
        return person.places
    crews = (state.board.crews[name] for name in state.board.crews_of([person.name]))
    return (person.last_seen,) * any(crew.situation.location == person.last_seen for crew in crews)


def _is_same_caller(state: Incident, alarm: Alarm, report: Report, now: float) -> bool:
    is_recent = now - alarm.reported_at <= SAME_BREATH
    if report.stranger:
        return True
    if report.unit:
        return alarm.names(report.unit) or (is_recent and not (alarm.units or alarm.stranger))
    if report.members:
        own = {name for unit in alarm.units for name in state.board.names_under(unit)}
        return {*report.members} <= own or (is_recent and not (alarm.units or alarm.stranger))
    return is_recent or report.retold or _is_same_place(state, alarm, report)


def _is_same_place(state: Incident, alarm: Alarm, report: Report) -> bool:
    stated = [place for person in missing.in_alarm(state, alarm) for place in person.places]
    return bool(report.place and places.is_among(report.place, stated))
