"""These checks say whether a crew is outstanding or in trouble, and if the incident may end."""

from collections.abc import Iterator

from parassist.incident import missing, riding
from parassist.incident.board import Crew
from parassist.incident.events import Names
from parassist.incident.state import Incident, RollCall


def is_outstanding(state: Incident, crew: Crew) -> bool:
    """Return whether the open roll call has called a crew, and has yet to account for it."""
    lines = (line for line in state.lines_under(crew.name) if line.crew == crew.name)
    return state.was_called(crew.name) and any(line.outstanding for line in lines)


def is_in_trouble(state: Incident, crew: Crew) -> bool:
    """Return whether a crew or its sector is short or in an alarm, or a member may be missing."""
    names = {crew.name, crew.sector or crew.name}
    sought = {*missing.named(state), *missing.suspects(state)}
    alarms = (alarm for alarm in state.alarms.values() if not alarm.answered)
    return (
        not names.isdisjoint(state.shortfalls)
        or any(alarm.names(name) for alarm in alarms for name in names)
        or any(person.name in sought for person in crew.members)
    )


def count_needs_a_person(state: Incident, crew: Crew) -> bool:
    """Return whether a person must confirm the first head count of a crew that arrived with none.

    After a hazard or during an alarm, that first count may already lack someone.
    """
    since = crew.uncounted_since or 0.0
    hazards = (at for name, at in state.benchmarks.items() if name.is_hazard)
    is_alarmed = any(alarm.kind != "fault" for alarm in state.alarms.values())
    return is_alarmed or any(at >= since for at in hazards)


def not_counted(state: Incident, roll: RollCall) -> Iterator[tuple[str, str]]:
    """Yield each crew or member on the board that a roll call of everyone left out, with why."""
    crews = state.board.crews.values() if roll.everyone else ()
    for crew in (each for each in crews if each.members and riding.is_at_the_fire(each)):
        if crew.name not in roll.lines:
            is_command = state.board.roles.get("command") in (crew.name, crew.members[0].name)
            yield crew.name, "Command" if is_command else crew.status.value
        elif crew.has_unknown_driver_outside:
            yield f"{crew.name}'s driver", "outside"
        else:
            yield from ((p.name, "outside") for p in crew.members if p not in crew.counted)


def reasons_not_to_end(state: Incident) -> Names:
    """Return the reasons why the incident should not end yet, the worst first."""
    inside = [
        f"{c.name} has {len(c.inside)} inside" for c in state.board.crews.values() if c.inside
    ]
    alarms = [f"alarm {n} is open" for n, alarm in state.alarms.items() if alarm.kind != "fault"]
    short = [f"{unit} is short" for unit in state.shortfalls]
    waiting = state.open_roll.outstanding if state.open_roll else ()
    silent = [f"{unit} has not answered" for unit in waiting if unit not in state.shortfalls]
    return (*alarms, *short, *inside, *silent)
