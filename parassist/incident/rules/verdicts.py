"""A person's word: a report that they vouch for, and their verdict on something doubtful."""

from dataclasses import replace

from parassist.incident import actions as a
from parassist.incident import events as e
from parassist.incident.batch import Batch, Refused
from parassist.incident.reports import Kind, Report
from parassist.incident.rules import rollcall, traffic


def enter_report(batch: Batch, action: a.EnterReport) -> None:
    traffic.take(batch, [_vouched_for(batch, action.report)], batch.now, None)


def _vouched_for(batch: Batch, report: Report) -> Report:
    if report.unit is None and report.kind in traffic.NEED_A_UNIT:
        raise Refused("Say which unit it was.")
    if report.kind in (Kind.MOVE, Kind.ASSIGNMENT) and not (report.unit or report.stranger):
        raise Refused("Say which unit it was.")
    if report.kind is Kind.BENCHMARK and report.name is None:
        raise Refused("Say which benchmark it was.")
    if report.count is not None and report.count < (report.kind is not Kind.PAR):
        raise Refused(f"A count of {report.count} says nothing.")
    return replace(
        report.undoubted(),
        unit=batch.call_sign(report.unit) if report.unit else None,
        members=tuple(dict.fromkeys(batch.person(name)[1].name for name in report.members)),
        stranger=None if report.unit else report.stranger,
        probability=None,
        retold=report.retold and not report.accounts,
    )


def confirm(batch: Batch, action: a.Confirm) -> None:
    doubt = _doubt(batch, action.number)
    report = _vouched_for(batch, replace(doubt.report, unit=action.unit or doubt.report.unit))
    lines = batch.state.lines_under(report.unit or "")
    had_left = report.takes_off_roll and all(doubt.spoken_at < line.opened for line in lines)
    batch.emit(e.Verdict(action.number, "confirmed", (report,), doubt.transmission))
    traffic.take(batch, [report], doubt.spoken_at, None)
    if had_left and report.unit:
        rollcall.excuse(batch, report.unit, "it had left before the roll was called")


def correct(batch: Batch, action: a.Correct) -> None:
    doubt = _doubt(batch, action.number)
    if not action.reports:
        raise Refused("That says nothing to act on. Dismiss it, or word it as a reply.")
    reports = tuple(_vouched_for(batch, report) for report in action.reports)
    batch.emit(e.Verdict(action.number, "corrected", reports, doubt.transmission))
    traffic.take(batch, reports, doubt.spoken_at, None)


def dismiss(batch: Batch, action: a.Dismiss) -> None:
    batch.emit(e.Verdict(action.number, "dismissed", (), _doubt(batch, action.number).transmission))


def _doubt(batch: Batch, number: int) -> e.Unsure | e.PossibleAlarm:
    alarm = batch.state.alarms.get(number)
    if alarm and alarm.doubt:  # If it was said again, it is as late as its last telling.
        return replace(alarm.doubt, spoken_at=alarm.reported_at) if alarm.renewals else alarm.doubt
    if number in batch.state.unsure:
        return batch.state.unsure[number]
    raise Refused(f"Number {number} is not a possible alarm or an unsure reply.")
