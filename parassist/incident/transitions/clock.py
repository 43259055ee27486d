"""This module applies events to the incident's clocks, benchmarks and reminders."""

from dataclasses import replace

from parassist.incident import events as e
from parassist.incident.evidence import Doubt
from parassist.incident.reports import Report
from parassist.incident.state import STALL, Incident, ParClock
from parassist.incident.transitions.mappings import without
from parassist.policy import Benchmark


def apply(state: Incident, event: e.Event) -> Incident:
    """Apply an event to the clocks, benchmarks and reminders, and the incident's end."""
    match event:
        case e.IncidentEnded():
            return replace(state, ended_at=event.at)
        case e.Transmission():
            return replace(state, last_transmission=event.number)
        case e.DeadlineStalled():
            return replace(state, stalled=state.stalled | {event.deadline})
        case e.FaultMended() if event.part == STALL:
            return replace(state, stalled=frozenset())
        case e.Benchmark():
            return _with_benchmark(state, event)
        case e.Unsure(report=Report(name=Benchmark() as name, reason=Doubt.NOT_PLAIN)):
            return replace(state, told_otherwise=state.told_otherwise | {name})
        case e.Verdict() if (offer := state.unsure.get(event.number)) and offer.report.name:
            return replace(state, told_otherwise=state.told_otherwise - {offer.report.name})
        case e.BenchmarkWithdrawn():
            owes = {} if event.name is Benchmark.ALL_CLEAR else state.owes_par
            return replace(state, benchmarks=without(state.benchmarks, event.name), owes_par=owes)
        case e.ParComplete():
            return replace(state, owes_par=without(state.owes_par, None))
        case e.Reminder():
            topic = event.about, event.subject
            repeats = state.repeats.get(topic, 0) + 1 if event.repeated else 0
            reminded = {**state.reminded, topic: event.at}
            return replace(state, reminded=reminded, repeats={**state.repeats, topic: repeats})
        case e.Snoozed():
            topic = event.about, event.subject
            return replace(state, snoozed={**state.snoozed, topic: event.until})
    clock = _updated_clock(state, event)
    return state if clock is state.clock else replace(state, clock=clock)


def _with_benchmark(state: Incident, event: e.Benchmark) -> Incident:
    """Record a benchmark, who reported it, and the PAR that an "all clear" leaves owing."""
    owes = state.owes_par
    reporters = state.reported_by[event.name] if event.name in state.benchmarks else frozenset()
    things = state.reported_of[event.name] if event.name in state.benchmarks else ()
    # Command passing on a crew's "all clear" owes no PAR of its own.
    if event.name is Benchmark.ALL_CLEAR and (event.unit or event.name not in state.benchmarks):
        owes = {**owes, event.unit: event.at}
    return replace(
        state,
        benchmarks={**state.benchmarks, event.name: event.at},
        reported_by={**state.reported_by, event.name: reporters | {event.unit}},
        reported_of={
            **state.reported_of,
            event.name: (*things, event.what) if event.what else things,
        },
        owes_par=owes,
    )


def _updated_clock(state: Incident, event: e.Event) -> ParClock:
    """Return the PAR clock after an event."""
    clock = state.clock
    match event:
        case e.ParCalled(reason="periodic") | e.ParJoined():
            served = _last_point(clock.last_par, clock.interval, event.at)
            return replace(clock, last_par=served, warned=False)
        case e.ParCalled(everyone=True) if state.policy.event_par_restarts_clock:
            return replace(clock, last_par=event.at, warned=False)
        case e.Entered() if clock.awaits_entry:
            return replace(clock, last_par=event.at, warned=False, awaits_entry=False)
        case e.ParWarning():
            return replace(clock, warned=True)
        case e.ElapsedNotice():
            every = state.policy.reminders.elapsed
            return replace(clock, last_notice=_last_point(clock.last_notice, every, event.at))
        case e.IntervalChanged():
            # With no timer until now, the first PAR is one interval away.
            last = clock.last_par if clock.interval else event.at
            return replace(clock, interval=event.interval, last_par=last, warned=False)
        case e.ParsStopped() | e.ParsResumed():
            return replace(clock, stopped=isinstance(event, e.ParsStopped), warned=False)
        case e.ClockSet():
            return _with_zero(clock, event.at - event.elapsed, state.policy.reminders.elapsed)
    return clock


def _with_zero(clock: ParClock, zero: float, notices: float | None) -> ParClock:
    """Move the PAR and elapsed-time schedules to a new zero. What is then overdue fires at once."""

    def moved(last: float, every: float | None) -> float:
        return zero if last == clock.zero else _last_point(zero, every, last)

    return replace(
        clock,
        zero=zero,
        last_par=moved(clock.last_par, clock.interval),
        last_notice=moved(clock.last_notice, notices),
        warned=False,
    )


def _last_point(start: float, every: float | None, now: float) -> float:
    """Return the latest time, not after `now`, in the series `start`, `start + every`, etc."""
    if not every:
        return start
    point = start + (now - start) // every * every
    # Rounding may leave the next point due already, and it must not fire twice.
    return point + every if point + every <= now else point
