"""These rules follow a roll call that is run over the radio.

They cover calls for a PAR from Command or a supervisor, and a unit that takes its PAR back.
"""

from parassist.incident import actions as a
from parassist.incident import events as e
from parassist.incident.batch import Batch
from parassist.incident.reports import Report
from parassist.incident.rules import replies, rollcall
from parassist.incident.state import Answer, Incident

SAME_CALL = 5.0  # Seconds within which two calls to a unit count as one attempt.


def follow_request(batch: Batch, report: Report, spoken_at: float) -> None:
    """Follow a spoken call for a PAR, by opening a roll call or by counting an attempt.

    Calling a silent unit in an open roll call is an attempt. `report.unit` is set only if the
    caller is a supervisor, who may call crews in an open roll call but cannot open one.
    """
    if not report.crews:
        if report.unit is None and not _everyone_was_just_called(batch):
            rollcall.call_everyone(batch, "requested", spoken_at=spoken_at)
        return
    fresh = []
    for name in report.crews:
        lines = [line for line in batch.state.lines_under(name) if line.outstanding]
        if silent := [ln for ln in lines if ln.silent and name in (ln.via, ln.crew)]:
            if not _is_the_same_call(batch.state, name, spoken_at):
                batch.emit(e.Attempt(name, max(line.attempts for line in silent) + 1))
        elif not lines and report.unit is None and rollcall.crews_called(batch.state, name):
            fresh.append(name)
    if fresh:
        rollcall.call_units(batch, "requested", tuple(fresh), spoken_at)


def _is_the_same_call(state: Incident, name: str, spoken_at: float) -> bool:
    """Return whether a unit was already called by name within the last `SAME_CALL` seconds.

    Then the name was said twice in one breath, or the assistant has heard its own call come back.
    """
    roll = state.open_roll
    return bool(roll and name in roll.last_called and spoken_at - roll.last_called_at < SAME_CALL)


def _everyone_was_just_called(batch: Batch) -> bool:
    """Return whether a roll call of everyone has only just been opened.

    If so, Command's call for a PAR only passes that one on, and the answers so far stand.
    """
    roll, policy = batch.state.open_roll, batch.state.policy
    return rollcall.is_open_to_everyone(batch) and bool(
        roll and batch.now - roll.called_at <= 2 * policy.attempt_gap
    )


def retract_par(batch: Batch, report: Report) -> None:
    """Withdraw a unit's PAR when the unit takes it back, as in "disregard my PAR"."""
    if report.unit and _has_a_par_to_take_back(batch.state, report.unit):
        replies.withdraw(batch, a.WithdrawAnswer(report.unit))


def _has_a_par_to_take_back(state: Incident, unit: str) -> bool:
    """Return whether a unit gave a PAR in the latest roll call, and is not short.

    A shortfall is an answer too, but a retraction on the radio never withdraws it (safety rule 3).
    """
    lines = state.roll.under(unit) if state.roll else []
    has_answered = any(line.answer in (Answer.ACCOUNTED, Answer.LATE) for line in lines)
    return has_answered and unit not in state.shortfalls
