"""These rules take what the second listener, a larger speech model, adds to a transmission.

Of the reports that it adds, only trouble and hazards are acted on without confirmation.
"""

from parassist.incident import actions as a
from parassist.incident import events as e
from parassist.incident.batch import Batch
from parassist.incident.evidence import Doubt
from parassist.incident.reports import Kind, Report
from parassist.incident.rules import following, heard_moves, requests, traffic


def hear_again(batch: Batch, action: a.HearAgain) -> None:
    """Act on what the second listener found in a transmission that is already in the log.

    Trouble and hazards count as they would at a first hearing, and every other added report is
    doubtful. A PAR that the second hearing puts in doubt is withdrawn.
    """
    state, number, spoken_at = batch.state, action.transmission, min(action.spoken_at, batch.now)
    batch.channel = action.channel
    placed = (
        traffic.doubt_if_implausible(state, traffic.matched_to_board(state, x))
        for x in action.reports
    )
    reports = tuple(
        report if report.is_danger else report.doubted(Doubt.OTHER_HEARING)
        for report in placed
        # A unit whose reply was unclear is already being asked for its PAR.
        if not (report.accounts and report.unit in state.unclear)
    )
    batch.emit(e.HeardAgain(number, action.text, reports, action.is_better))
    for unit in action.withdrawn:
        lines = batch.state.roll.under(unit) if batch.state.roll else []
        # If the unit has been called again since, the doubted PAR is not its current answer.
        if any(line.opened <= spoken_at for line in lines):
            requests.retract_par(batch, Report(Kind.RETRACTION, unit))
    moves, others = heard_moves.separate_moves(batch.state, reports)
    traffic.take_reports(batch, others, spoken_at, number)
    for report in moves:
        following.follow_move(batch, report, spoken_at, number)
    for report in (each for each in reports if each.sure):
        _end_possible_alarms(batch, report, number)


def _end_possible_alarms(batch: Batch, sure: Report, transmission: int) -> None:
    """End each possible alarm from a transmission that the second listener's sure report replaces.

    An alarm stays if it says more than the sure report does, or has been reported again since. So
    does one that only asks whether a hazard is the same one again, which hearing cannot settle.
    """
    for alarm in batch.state.possible_alarms:
        assert alarm.doubt
        first = alarm.doubt.report
        is_the_same = (first.kind, first.name) == (sure.kind, sure.name)
        is_covered = first.unit in (sure.unit, None) and {*first.members} <= {*sure.members}
        is_only_this = alarm.doubt.transmission == transmission and not alarm.renewals
        if is_the_same and is_covered and is_only_this and first.reason is not Doubt.REPEAT:
            batch.emit(e.SuggestionLapsed(alarm.number, "the second listener has made it sure"))
