"""A roll call that is run by voice: Command's own calls, and a unit that takes its PAR back."""

from parassist.incident import actions as a
from parassist.incident import events as e
from parassist.incident.batch import Batch
from parassist.incident.reports import Report
from parassist.incident.rules import replies, rollcall
from parassist.incident.state import Answer, Incident

SAME_CALL = 5.0  # Seconds.


def request(batch: Batch, report: Report, spoken_at: float) -> None:
    """`report.unit` is a supervisor, who may call its crews in a roll call and opens none."""
    if not report.crews:
        if report.unit is None and not _was_just_called(batch):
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
        rollcall.call(batch, "requested", tuple(fresh), spoken_at)


def _is_the_same_call(state: Incident, name: str, spoken_at: float) -> bool:
    """Said twice in a breath, or the assistant's own call come back."""
    roll = state.open_roll
    return bool(roll and name in roll.last_called and spoken_at - roll.last_called_at < SAME_CALL)


def _was_just_called(batch: Batch) -> bool:
    """Then Command is only passing the call on, and the answers so far stand."""
    roll, policy = batch.state.open_roll, batch.state.policy
    return rollcall.is_open(batch) and bool(
        roll and batch.now - roll.called_at <= 2 * policy.attempt_gap
    )


def retraction(batch: Batch, report: Report) -> None:
    if report.unit and _has_a_par_to_take_back(batch.state, report.unit):
        replies.withdraw(batch, a.WithdrawAnswer(report.unit))


def _has_a_par_to_take_back(state: Incident, unit: str) -> bool:
    """Safety rule 3: a shortfall is an answer too, and no word on the radio withdraws that."""
    lines = state.roll.under(unit) if state.roll else []
    has_answered = any(line.answer in (Answer.ACCOUNTED, Answer.LATE) for line in lines)
    return has_answered and unit not in state.shortfalls
