"""This package applies events to an incident's state.

Nothing here decides what happens, so replaying a journal always gives the state that was live.
"""

from collections.abc import Iterable
from dataclasses import replace

from parassist.incident.events import Attempt, Event, IncidentStarted
from parassist.incident.riding import as_entry
from parassist.incident.state import Incident, ParClock
from parassist.incident.transitions import (
    alarms,
    answers,
    board,
    calls,
    channels,
    clock,
    following,
    listen_only,
    missing,
    questions,
    rescue,
    riding_list,
    sectors,
    shortfalls,
)


def apply(state: Incident, event: Event) -> Incident:
    """Return the state after one event. Each module sees the changes of those before it."""
    parts = following, clock, board, sectors, alarms, missing, shortfalls, calls, answers, questions
    for part in (listen_only, *parts, channels, rescue, riding_list):
        state = part.apply(state, event)
    return state


def apply_all(state: Incident, events: Iterable[Event]) -> Incident:
    """Return the state after the events. Consecutive attempts share one pass over the roll."""
    attempts: list[Attempt] = []
    for event in events:
        if isinstance(event, Attempt) and not state.listen_only:
            attempts.append(event)
        else:
            state, attempts = apply(calls.by_name(state, attempts), event), []
    return calls.by_name(state, attempts)


def state_after(events: Iterable[Event]) -> Incident:
    """Build an incident's state from all its events, which must begin with `IncidentStarted`."""
    remaining = iter(events)
    first = next(remaining)
    if not isinstance(first, IncidentStarted):
        raise ValueError(f"An incident cannot begin with {first.event}.")
    crews = board.from_roster(first.roster, first.policy.drivers_stay_outside)
    cadence = ParClock(
        first.policy.interval, awaits_entry=first.policy.clock_starts == "first_entry"
    )
    state = Incident(first.name, first.policy, crews, cadence, first.outside_id, first.roster.pool)
    listed = {unit.name: as_entry(unit) for unit in first.roster.units}
    state = replace(state, riding_list=listed, listen_only=first.listen_only, trial=first.trial)
    return apply_all(state, remaining)
