"""The incident's own life, and its periodic PARs."""

from collections.abc import Iterator

from parassist.incident import actions as a
from parassist.incident import events as e
from parassist.incident.rules import rollcall, standing
from parassist.incident.state import Incident
from parassist.incident.turn import Deadline, Priority, Refused, Turn
from parassist.policy import durations


def deadlines(state: Incident) -> Iterator[Deadline]:
    clock, warning = state.clock, state.policy.warning
    if clock.next_par is None:
        return
    yield Deadline(clock.next_par, Priority.PERIODIC, "the periodic PAR", _periodic_par)
    if warning and not clock.warned and clock.next_par - warning > clock.last_par:
        at = clock.next_par - warning
        roll = state.roll
        # A warning in the middle of a roll call would only confuse it.
        if not (roll and roll.everyone and roll.called_at <= at < (roll.ended_at or roll.closes)):
            yield Deadline(at, Priority.WARNING, "the warning", _warn)


def _warn(turn: Turn) -> None:
    turn.emit(e.ParWarning(round((turn.state.clock.next_par or turn.now) - turn.now)))


def _periodic_par(turn: Turn) -> None:
    if rollcall.is_open(turn):
        turn.emit(e.ParJoined())
    else:
        rollcall.call_everyone(turn, "periodic")


def stop_pars(turn: Turn, action: a.StopPars) -> None:
    if not turn.state.clock.stopped:
        turn.emit(e.ParsStopped())


def resume_pars(turn: Turn, action: a.ResumePars) -> None:
    if not turn.state.clock.interval:
        raise Refused("This policy has no periodic PAR. Set an interval to start one.")
    if turn.state.clock.stopped:
        turn.emit(e.ParsResumed())


def set_interval(turn: Turn, action: a.SetInterval) -> None:
    if not durations.SHORTEST <= action.interval <= durations.LONGEST:
        raise Refused("The interval is between 1 second and 24 hours.")
    turn.emit(e.IntervalChanged(action.interval))


def set_clock(turn: Turn, action: a.SetClock) -> None:
    if not 0 <= action.elapsed <= turn.now + durations.LONGEST:
        raise Refused("The clock can be set back by up to 24 hours.")
    turn.emit(e.ClockSet(action.elapsed))


def set_channel(turn: Turn, action: a.SetChannel) -> None:
    turn.emit(e.ChannelSet(action.channel))


def add_note(turn: Turn, action: a.AddNote) -> None:
    turn.emit(e.NoteAdded(action.text))


def resume(turn: Turn, action: a.Resume) -> None:
    turn.emit(e.IncidentResumed(action.gap))
    if action.gap is None:  # Any deadline may have passed unseen.
        rollcall.call_everyone(turn, "clock_lost")


def note_clock_step(turn: Turn, action: a.NoteClockStep) -> None:
    turn.emit(e.ClockStepped(action.seconds))


def end(turn: Turn, action: a.End) -> None:
    obstacles = standing.unfinished(turn.state)
    if obstacles and not action.reason:
        raise Refused(f"Not ended: {'; '.join(obstacles)}. Give a reason to end it anyway.")
    turn.emit(e.IncidentEnded(obstacles, action.reason))
