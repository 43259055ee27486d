"""These rules take a person's word: a report that they enter, or a verdict on a doubtful one."""

from dataclasses import replace

from parassist.incident import actions as a
from parassist.incident import events as e
from parassist.incident.batch import Batch, Refused
from parassist.incident.reports import Kind, Report
from parassist.incident.rules import rollcall, traffic


def enter_report(batch: Batch, action: a.EnterReport) -> None:
    """Act on a reply, mayday or benchmark that a person has entered."""
    traffic.take_reports(batch, [_vouched_for(batch, action.report)], batch.now, None)


def _vouched_for(batch: Batch, report: Report) -> Report:
    """Return a person's report as sure, with its unit and members named as on the board.

    Refuse a report that lacks the unit or benchmark that it needs, or has an impossible count.
    """
    if report.unit is None and report.kind in traffic.NEED_A_UNIT:
        raise Refused("Say which unit it was.")
    if report.kind in (Kind.MOVE, Kind.ASSIGNMENT) and not (report.unit or report.stranger):
        raise Refused("Say which unit it was.")
    if report.kind is Kind.BENCHMARK and report.name is None:
        raise Refused("Say which benchmark it was.")
    if report.count is not None and report.count < (report.kind is not Kind.PAR):
        raise Refused(f"{report.count} is too low a count for that report.")
    return replace(
        report.undoubted(),
        unit=batch.call_sign(report.unit) if report.unit else None,
        members=tuple(dict.fromkeys(batch.person(name)[1].name for name in report.members)),
        stranger=None if report.unit else report.stranger,
        probability=None,
        retold=report.retold and not report.accounts,
    )


def confirm(batch: Batch, action: a.Confirm) -> None:
    """Confirm a possible alarm, unsure reply or offer, and act on it as of when it was spoken.

    A crew that turns out to have left before the roll was called is excused from that roll call.
    """
    doubt = _find_doubt(batch, action.number)
    report = _vouched_for(batch, replace(doubt.report, unit=action.unit or doubt.report.unit))
    lines = batch.state.lines_under(report.unit or "")
    had_left = report.takes_off_roll and all(doubt.spoken_at < line.opened for line in lines)
    batch.emit(e.Verdict(action.number, "confirmed", (report,), doubt.transmission))
    traffic.take_reports(batch, [report], doubt.spoken_at, None)
    if had_left and report.unit:
        rollcall.excuse(batch, report.unit, "it had left before the roll was called")


def correct(batch: Batch, action: a.Correct) -> None:
    """Replace a doubtful report with what a person says was meant, and act on that instead."""
    doubt = _find_doubt(batch, action.number)
    if not action.reports:
        raise Refused("Those words hold nothing to act on. Dismiss it, or word it as a reply.")
    reports = tuple(_vouched_for(batch, report) for report in action.reports)
    batch.emit(e.Verdict(action.number, "corrected", reports, doubt.transmission))
    traffic.take_reports(batch, reports, doubt.spoken_at, None)


def dismiss(batch: Batch, action: a.Dismiss) -> None:
    """Dismiss a possible alarm, an unsure reply or an offer, without acting on it."""
    batch.emit(
        e.Verdict(action.number, "dismissed", (), _find_doubt(batch, action.number).transmission)
    )


def _find_doubt(batch: Batch, number: int) -> e.Unsure | e.PossibleAlarm:
    """Return the possible alarm, unsure reply or offer with the given number, or else refuse.

    What the batch then does is put down to the channel where the possible alarm was heard.
    """
    alarm = batch.state.alarms.get(number)
    if alarm and alarm.doubt:  # If it was reported again, it dates from the latest report.
        batch.channel = alarm.channel
        return replace(alarm.doubt, spoken_at=alarm.reported_at) if alarm.renewals else alarm.doubt
    if number in batch.state.unsure:
        return batch.state.unsure[number]
    raise Refused(f"Number {number} is not a possible alarm or an unsure reply.")
