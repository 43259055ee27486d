"""This module fires the deadlines that are due, in a way that cannot hang (safety rules 7 and 9).

Firing a deadline must move it into the future or end it. A deadline that does neither, or that
raises an error, is a bug. It is set aside as stalled, a fault alarm says so, and the incident's
other deadlines go on.
"""

import math
from collections.abc import Callable, Iterable

from parassist.incident import actions as a
from parassist.incident import events as e
from parassist.incident.batch import Batch, Deadline, Priority
from parassist.incident.rules import (
    alarms,
    clock,
    crews,
    listen_only,
    questions,
    reminders,
    rollcall,
    suggestions,
)
from parassist.incident.state import STALL, Incident

SOURCES: dict[str, Callable[[Incident], Iterable[Deadline]]] = {
    "periodic PARs": clock.deadlines,
    "the roll call": rollcall.deadlines,
    "the questions": questions.deadlines,
    "the alarms": alarms.deadlines,
    "the head counts": crews.deadlines,
    "the reminders": reminders.deadlines,
    "the suggestions": suggestions.deadlines,
    "listening only": listen_only.deadlines,
}


def deadlines(state: Incident) -> list[Deadline]:
    """Return the incident's deadlines, except those that have stalled.

    They are worked out from the state each time and never stored, so none can be lost.
    """
    return [deadline for deadline in _all_deadlines(state) if deadline.name not in state.stalled]


def next_deadline(state: Incident) -> float | None:
    """Return the time of the incident's earliest deadline, or None if it has none."""
    return min((deadline.at for deadline in deadlines(state)), default=None)


def catch_up(batch: Batch) -> None:
    """Fire every deadline that is due, the most urgent first, and set aside any that stalls."""
    _retry_stalled(batch)
    fired: set[str] = set()
    while due := [deadline for deadline in deadlines(batch.state) if deadline.at <= batch.now]:
        deadline = min(due, key=lambda each: (each.priority, each.at, each.name))
        if deadline.name in fired:
            _set_aside(batch, deadline, "it did not move on")
        else:
            fired.add(deadline.name)
            _fire(batch, deadline)


def _all_deadlines(state: Incident) -> list[Deadline]:
    """Return every deadline, including the stalled ones.

    If one of the `SOURCES` raises an error, an overdue deadline that raises the same error stands
    in for it. The failure then becomes a fault alarm like any other stall.
    """
    if state.ended_at is not None:
        return []
    found: list[Deadline] = []
    for name, source in SOURCES.items():
        try:
            found += source(state)
        except Exception as error:
            found.append(Deadline(-math.inf, Priority.NO_PAR, name, _raising(error)))
    return found


def _raising(error: Exception) -> Callable[[Batch], None]:
    """Return a function that raises the error when it is fired as a deadline."""

    def fail(batch: Batch) -> None:
        raise error

    return fail


def _fire(batch: Batch, deadline: Deadline) -> None:
    """Fire one deadline, and set it aside if that raises an error."""
    try:
        deadline.fire(batch)
        rollcall.close_if_answered(batch)
    except Exception as error:
        _set_aside(batch, deadline, repr(error))


def _set_aside(batch: Batch, deadline: Deadline, why: str) -> None:
    """Stop firing a stalled deadline, and raise a fault that says to keep that time by hand."""
    detail = f"The timer for {deadline.name} has stalled ({why}). Keep that time by hand."
    batch.emit(e.DeadlineStalled(deadline.name))
    alarms.note_health(batch, a.NoteHealth(STALL, detail))


def _retry_stalled(batch: Batch) -> None:
    """End the fault and try all stalled deadlines again, once any of them is no longer overdue."""
    state = batch.state
    if state.stalled and state.ended_at is None:
        overdue = {deadline.name for deadline in _all_deadlines(state) if deadline.at <= batch.now}
        if not state.stalled <= overdue:
            alarms.note_health(batch, a.NoteHealth(STALL, None))
