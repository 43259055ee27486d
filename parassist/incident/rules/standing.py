"""Whether anything stands against a crew, so that the radio may take no protection from it."""

from parassist.incident import missing
from parassist.incident.board import Crew
from parassist.incident.state import Incident


def is_outstanding(state: Incident, crew: Crew) -> bool:
    return any(line.outstanding for line in state.lines_under(crew.name) if line.crew == crew.name)


def is_in_trouble(state: Incident, crew: Crew) -> bool:
    """It or its sector is short or named in an alarm, or a member could be one who is missing."""
    names = {crew.name, crew.sector or crew.name}
    sought = {*missing.named(state), *missing.suspects(state)}
    alarms = (alarm for alarm in state.alarms.values() if not alarm.answered)
    return (
        not names.isdisjoint(state.shortfalls)
        or any(alarm.names(name) for alarm in alarms for name in names)
        or any(person.name in sought for person in crew.members)
    )


def count_needs_a_person(state: Incident, crew: Crew) -> bool:
    """After a hazard or in an alarm, a stranger's first count may already lack someone."""
    since = crew.uncounted_since or 0.0
    hazards = (at for name, at in state.benchmarks.items() if name.is_hazard)
    is_alarmed = any(alarm.kind != "fault" for alarm in state.alarms.values())
    return is_alarmed or any(at >= since for at in hazards)
