"""These rules raise maydays. Two calls share one alarm only if clearly about the same trouble."""

from parassist.incident import events as e
from parassist.incident import missing, places
from parassist.incident.batch import Batch
from parassist.incident.reports import Report
from parassist.incident.rules import rollcall
from parassist.incident.state import Alarm, Incident, Missing

SAME_BREATH = 30.0  # Seconds within which a call with no call sign belongs to the one before it.


def raise_mayday(batch: Batch, report: Report) -> None:
    """Raise a mayday alarm, or sound an open one again if the report repeats it.

    A new mayday voids the answers given so far to an open roll call. The policy says whether it
    also declares No-PAR, and whether it calls a PAR of everyone.
    """
    state = batch.state
    units = (report.unit,) if report.unit else ()
    if alarm := repeated_alarm(state, report, batch.now):
        batch.emit(e.AlarmRenewed(alarm.number, units, report.members, report.place))
        return

    place = report.place or state.board.last_known_place(units, report.members)
    who, where = (report.unit, report.members), (place, report.place)
    batch.emit(e.Mayday(batch.next_number, *who, *where, report.stranger, batch.channel))
    if "mayday" in state.policy.no_par_on:
        batch.emit(e.NoPar(batch.next_number, "mayday", units, report.members, place))
    if "mayday" in state.policy.par_on:
        rollcall.call_everyone(batch, "mayday")
    else:
        rollcall.void_answers(batch, "mayday")


def repeated_alarm(state: Incident, report: Report, now: float) -> Alarm | None:
    """Return the open mayday alarm that a report only repeats or adds detail to, if any."""
    maydays = (alarm for alarm in reversed(state.emergencies) if alarm.kind == "mayday")
    return next((alarm for alarm in maydays if _is_same_mayday(state, alarm, report, now)), None)


def _is_same_mayday(state: Incident, alarm: Alarm, report: Report, now: float) -> bool:
    """Return whether a mayday report is about the same trouble as an open mayday alarm.

    It is if it names only members who are in the alarm already. Otherwise it must come from the
    same caller, conflict with no known name or place, and not speak of "another".
    """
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
        and not places.is_elsewhere(report.place, _places_reported(state, person))
    ]
    return bool(fitting) and not report.another and _is_same_caller(state, alarm, report, now)


def _places_reported(state: Incident, person: Missing) -> tuple[str, ...]:
    """Return the places that were reported for a missing member.

    For a member who was named with no place, use the place that their crew had reported for itself.
    """
    if person.places or not (person.name and person.last_seen):
        return person.places
    crews = (state.board.crews[name] for name in state.board.crews_of([person.name]))
    return (person.last_seen,) * any(crew.situation.location == person.last_seen for crew in crews)


def _is_same_caller(state: Incident, alarm: Alarm, report: Report, now: float) -> bool:
    """Return whether a mayday report can be taken to come from the caller of an open alarm.

    A call that names nobody counts if it follows within `SAME_BREATH` seconds, is a read-back or
    mention, or gives the same place. A stranger's call sign is checked by `_is_same_mayday`.
    """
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
    """Return whether a report gives a place that was already reported for someone in the alarm."""
    stated = [place for person in missing.in_alarm(state, alarm) for place in person.places]
    return bool(report.place and places.is_among(report.place, stated))
