"""Firing the deadlines that are due, in a way that cannot hang (safety rules 7 and 9).

Firing a deadline must move it into the future or end it. One that does neither, or that raises an
error, is a bug. It is set aside under a fault, and the incident's other deadlines go on.
"""

import math
from collections.abc import Callable, Iterable

from parassist.incident import actions as a
from parassist.incident import events as e
from parassist.incident.rules import alarms, clock, questions, reminders, rollcall, suggestions
from parassist.incident.state import STALL, Incident
from parassist.incident.turn import Deadline, Priority, Turn

SOURCES: dict[str, Callable[[Incident], Iterable[Deadline]]] = {
    "periodic PARs": clock.deadlines,
    "the roll call": rollcall.deadlines,
    "the questions": questions.deadlines,
    "the alarms": alarms.deadlines,
    "the reminders": reminders.deadlines,
    "the suggestions": suggestions.deadlines,
}


def deadlines(state: Incident) -> list[Deadline]:
    """Deadlines are derived from the state, so there is nothing to lose."""
    return [deadline for deadline in _every(state) if deadline.name not in state.stalled]


def next_deadline(state: Incident) -> float | None:
    return min((deadline.at for deadline in deadlines(state)), default=None)


def catch_up(turn: Turn) -> None:
    _mend(turn)
    fired: set[str] = set()
    while due := [deadline for deadline in deadlines(turn.state) if deadline.at <= turn.now]:
        deadline = min(due, key=lambda each: (each.priority, each.at, each.name))
        if deadline.name in fired:
            _set_aside(turn, deadline, "it did not move on")
        else:
            fired.add(deadline.name)
            _fire(turn, deadline)


def _every(state: Incident) -> list[Deadline]:
    if state.ended_at is not None:
        return []
    found: list[Deadline] = []
    for name, source in SOURCES.items():
        try:
            found += source(state)
        except Exception as error:
            found.append(Deadline(-math.inf, Priority.NO_PAR, name, _failing(error)))
    return found


def _failing(error: Exception) -> Callable[[Turn], None]:
    def fail(turn: Turn) -> None:
        raise error

    return fail


def _fire(turn: Turn, deadline: Deadline) -> None:
    try:
        deadline.fire(turn)
        rollcall.close_if_answered(turn)
    except Exception as error:
        _set_aside(turn, deadline, repr(error))


def _set_aside(turn: Turn, deadline: Deadline, why: str) -> None:
    detail = f"The timer for {deadline.name} has stalled ({why}). Keep that time by hand."
    turn.emit(e.DeadlineStalled(deadline.name))
    alarms.note_health(turn, a.NoteHealth(STALL, detail))


def _mend(turn: Turn) -> None:
    """Once a stalled deadline is no longer overdue, every one of them is tried again."""
    state = turn.state
    if state.stalled and state.ended_at is None:
        overdue = {deadline.name for deadline in _every(state) if deadline.at <= turn.now}
        if not state.stalled <= overdue:
            alarms.note_health(turn, a.NoteHealth(STALL, None))
