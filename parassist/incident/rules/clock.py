"""These rules run the incident's clock and its periodic PARs, and resume or end the incident."""

from collections.abc import Iterator

from parassist.incident import actions as a
from parassist.incident import events as e
from parassist.incident.batch import Batch, Deadline, Priority, Refused
from parassist.incident.rules import rollcall, standing
from parassist.incident.state import Incident
from parassist.policy import durations


def deadlines(state: Incident) -> Iterator[Deadline]:
    """Yield the deadlines for the next periodic PAR and for the warning that comes before it."""
    clock, warning = state.clock, state.policy.warning
    if clock.next_par is None:
        return
    yield Deadline(clock.next_par, Priority.PERIODIC, "the periodic PAR", _call_periodic_par)
    if warning and not clock.warned and clock.next_par - warning > clock.last_par:
        at = clock.next_par - warning
        roll = state.roll
        # A warning in the middle of a roll call would only confuse it.
        if not (roll and roll.everyone and roll.called_at <= at < (roll.ended_at or roll.closes)):
            yield Deadline(at, Priority.WARNING, "the warning", _warn)


def _warn(batch: Batch) -> None:
    """Warn that a periodic PAR is coming, and say in how many seconds."""
    batch.emit(e.ParWarning(round((batch.state.clock.next_par or batch.now) - batch.now)))


def _call_periodic_par(batch: Batch) -> None:
    """Call the periodic PAR, or let an open roll call of everyone count as that PAR."""
    if rollcall.is_open_to_everyone(batch):
        batch.emit(e.ParJoined())
    else:
        rollcall.call_everyone(batch, "periodic")


def stop_pars(batch: Batch, action: a.StopPars) -> None:
    """Stop the periodic PARs. Other roll calls can still be called."""
    if not batch.state.clock.stopped:
        batch.emit(e.ParsStopped())


def resume_pars(batch: Batch, action: a.ResumePars) -> None:
    """Start the periodic PARs again after they were stopped."""
    if not batch.state.clock.interval:
        raise Refused("This policy has no periodic PAR. Set an interval to start one.")
    if batch.state.clock.stopped:
        batch.emit(e.ParsResumed())


def set_interval(batch: Batch, action: a.SetInterval) -> None:
    """Set the time between periodic PARs."""
    if not durations.SHORTEST <= action.interval <= durations.LONGEST:
        raise Refused("The interval is between 1 second and 24 hours.")
    batch.emit(e.IntervalChanged(action.interval))


def set_clock(batch: Batch, action: a.SetClock) -> None:
    """Set the incident's elapsed time, for example to count from dispatch or arrival."""
    if not 0 <= action.elapsed <= batch.now + durations.LONGEST:
        raise Refused("The clock can be set back by up to 24 hours.")
    batch.emit(e.ClockSet(action.elapsed))


def add_note(batch: Batch, action: a.AddNote) -> None:
    batch.emit(e.NoteAdded(action.text))


def resume(batch: Batch, action: a.Resume) -> None:
    """Record that the assistant is back after a gap, such as a restart.

    If the length of the gap is unknown, call a PAR of everyone.
    """
    batch.emit(e.IncidentResumed(action.gap))
    if action.gap is None:  # Any deadline may have passed unseen.
        rollcall.call_everyone(batch, "clock_lost")


def note_clock_step(batch: Batch, action: a.NoteClockStep) -> None:
    """Record that the computer's time of day jumped. The incident's clock is not affected."""
    batch.emit(e.ClockStepped(action.seconds))


def end(batch: Batch, action: a.End) -> None:
    """End the incident.

    While anyone is inside, missing or outstanding, or an alarm other than a fault is open, refuse
    unless a reason is given.
    """
    obstacles = standing.reasons_not_to_end(batch.state)
    if obstacles and not action.reason:
        raise Refused(f"Not ended: {'; '.join(obstacles)}. Give a reason to end it anyway.")
    batch.emit(e.IncidentEnded(obstacles, action.reason))


def end_as_merged(batch: Batch, action: a.EndAsMerged) -> None:
    """End the incident, since another has taken over whatever was open in it."""
    reason = f"merged into {action.name}, which took over its alarms"
    batch.emit(e.IncidentEnded(reason=reason, merged_into=action.incident))
