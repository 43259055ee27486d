"""Firing the deadlines that are due, in a way that cannot hang (safety rules 7 and 9).

Firing a deadline must move it into the future or end it. One that does neither, or that raises an
error, is a bug. It is set aside under a fault, and the incident's other deadlines go on.
"""

import math
from collections.abc import Callable, Iterable

from parassist.incident import actions as a
from parassist.incident import events as e
from parassist.incident.batch import Batch, Deadline, Priority
from parassist.incident.rules import alarms, clock, questions, reminders, rollcall, suggestions
from parassist.incident.state import STALL, Incident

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


def catch_up(batch: Batch) -> None:
    _mend(batch)
    fired: set[str] = set()
    while due := [deadline for deadline in deadlines(batch.state) if deadline.at <= batch.now]:
        deadline = min(due, key=lambda each: (each.priority, each.at, each.name))
        if deadline.name in fired:
            _set_aside(batch, deadline, "it did not move on")
        else:
            fired.add(deadline.name)
            _fire(batch, deadline)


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


def _failing(error: Exception) -> Callable[[Batch], None]:
    def fail(batch: Batch) -> None:
        raise error

    return fail


def _fire(batch: Batch, deadline: Deadline) -> None:
    try:
        deadline.fire(batch)
        rollcall.close_if_answered(batch)
    except Exception as error:
        _set_aside(batch, deadline, repr(error))


def _set_aside(batch: Batch, deadline: Deadline, why: str) -> None:
    detail = f"The timer for {deadline.name} has stalled ({why}). Keep that time by hand."
    batch.emit(e.DeadlineStalled(deadline.name))
    alarms.note_health(batch, a.NoteHealth(STALL, detail))


def _mend(batch: Batch) -> None:
    """Once a stalled deadline is no longer overdue, every one of them is tried again."""
    state = batch.state
    if state.stalled and state.ended_at is None:
        overdue = {deadline.name for deadline in _every(state) if deadline.at <= batch.now}
        if not state.stalled <= overdue:
            alarms.note_health(batch, a.NoteHealth(STALL, None))
