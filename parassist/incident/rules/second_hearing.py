"""These rules take what the second listener adds. Nothing but danger is acted on at its word."""

from parassist.incident import actions as a
from parassist.incident import events as e
from parassist.incident.batch import Batch
from parassist.incident.evidence import Doubt
from parassist.incident.reports import Kind, Report
from parassist.incident.rules import following, heard_moves, requests, traffic


def hear_again(batch: Batch, action: a.HearAgain) -> None:
    state, number, spoken_at = batch.state, action.transmission, min(action.spoken_at, batch.now)
    placed = (traffic.checked(state, traffic.on_this_board(state, x)) for x in action.reports)
    reports = tuple(
        report if report.is_danger else report.doubted(Doubt.OTHER_HEARING)
        for report in placed
        if not (report.accounts and report.unit in state.unclear)  # It is being asked already.
    )
    batch.emit(e.HeardAgain(number, action.text, reports, action.is_better))
    for unit in action.withdrawn:
        lines = batch.state.roll.under(unit) if batch.state.roll else []
        if any(line.opened <= spoken_at for line in lines):  # Else it has been called again since.
            requests.retraction(batch, Report(Kind.RETRACTION, unit))
    moves, others = heard_moves.parted(batch.state, reports)
    traffic.take(batch, others, spoken_at, number)
    for report in moves:
        following.heard(batch, report, spoken_at, number)
    for report in (each for each in reports if each.sure):
        _end_possible_alarms(batch, report, number)


def _end_possible_alarms(batch: Batch, sure: Report, transmission: int) -> None:
    """End each possible alarm of this transmission that says no more than the sure one."""
    for alarm in batch.state.possible_alarms:
        assert alarm.doubt
        first = alarm.doubt.report
        is_the_same = (first.kind, first.name) == (sure.kind, sure.name)
        is_covered = first.unit in (sure.unit, None) and {*first.members} <= {*sure.members}
        is_only_this = alarm.doubt.transmission == transmission and not alarm.renewals
        if is_the_same and is_covered and is_only_this:
            batch.emit(e.SuggestionLapsed(alarm.number, "the second listener has made it sure"))
