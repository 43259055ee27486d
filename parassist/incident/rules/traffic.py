"""Sorting reports: the sure are acted on, and the doubtful go to a person (safety rule 2)."""

import math
from collections.abc import Sequence
from dataclasses import replace

from parassist.incident import actions as a
from parassist.incident import events as e
from parassist.incident.reports import Kind, Report
from parassist.incident.rules import benchmarks, crews, doubts, maydays, replies, shortfalls
from parassist.incident.state import Incident
from parassist.incident.turn import Refused, Turn

_NEED_A_UNIT = (Kind.PAR, Kind.EXTRA, Kind.SHORT, Kind.NO_PAR, Kind.STANDBY, Kind.ASSIGNMENT)


def hear(turn: Turn, action: a.Hear) -> None:
    spoken_at = min(action.spoken_at, turn.now)
    reports = tuple(_checked(turn.state, report) for report in action.reports)
    number = turn.state.last_transmission + 1
    source = action.clip, action.channel, action.radio_id, action.note
    turn.emit(e.Transmission(number, action.text, reports, spoken_at, *source))
    _take(turn, reports, spoken_at, number)


def _checked(state: Incident, report: Report) -> Report:
    """The reader may have known an older board, or misheard a number."""
    if report.unit and not (report.unit in state.board.crews or report.unit in state.board.sectors):
        report = replace(report, unit=None, stranger=report.unit)
    if report.unit is None and report.kind in _NEED_A_UNIT:
        return report.doubted("no unit was named")
    if report.kind is Kind.ASSIGNMENT:
        return report.doubted("only a person moves a crew")
    return report.doubted(_doubt_of_count(state, report.unit, report)) if report.unit else report


def _doubt_of_count(state: Incident, unit: str, report: Report) -> str | None:
    size = sum(len(crew.members) for crew in state.board.under(unit))
    count = replies.head_count(state, unit, report) if report.kind is Kind.PAR else report.count
    if report.kind is Kind.SHORT and (count or 0) > size > 0:
        return "the count is more than the whole crew"
    if report.accounts and (count or 0) > max(size, 2):
        return "the count is far above the roster's"
    return None


def note_not_said(turn: Turn, action: a.NoteNotSaid) -> None:
    turn.emit(e.NotSaid(action.to, action.text, action.why))


def enter_report(turn: Turn, action: a.EnterReport) -> None:
    _take(turn, [_vouched_for(turn, action.report)], turn.now, None)


def _vouched_for(turn: Turn, report: Report) -> Report:
    if report.unit is None and report.kind in _NEED_A_UNIT:
        raise Refused("Say which unit it was.")
    if report.kind is Kind.BENCHMARK and report.name is None:
        raise Refused("Say which benchmark it was.")
    if report.count is not None and report.count < (report.kind is not Kind.PAR):
        raise Refused(f"A count of {report.count} says nothing.")
    return replace(
        report,
        unit=turn.call_sign(report.unit) if report.unit else None,
        members=tuple(dict.fromkeys(turn.person(name)[1].name for name in report.members)),
        stranger=None if report.unit else report.stranger,
        sure=True,
        doubt=None,
    )


def confirm(turn: Turn, action: a.Confirm) -> None:
    doubt = _doubt(turn, action.number)
    report = _vouched_for(turn, replace(doubt.report, unit=action.unit or doubt.report.unit))
    turn.emit(e.Verdict(action.number, "confirmed", (report,), doubt.transmission))
    _take(turn, [report], doubt.spoken_at, None)


def correct(turn: Turn, action: a.Correct) -> None:
    doubt = _doubt(turn, action.number)
    if not action.reports:
        raise Refused("That says nothing to act on. Dismiss it, or word it as a reply.")
    reports = tuple(_vouched_for(turn, report) for report in action.reports)
    turn.emit(e.Verdict(action.number, "corrected", reports, doubt.transmission))
    _take(turn, reports, doubt.spoken_at, None)


def dismiss(turn: Turn, action: a.Dismiss) -> None:
    turn.emit(e.Verdict(action.number, "dismissed", (), _doubt(turn, action.number).transmission))


def _doubt(turn: Turn, number: int) -> e.Unsure | e.PossibleAlarm:
    alarm = turn.state.alarms.get(number)
    if alarm and alarm.doubt:  # If it was said again, it is as late as its last telling.
        return replace(alarm.doubt, spoken_at=alarm.reported_at) if alarm.renewals else alarm.doubt
    if number in turn.state.unsure:
        return turn.state.unsure[number]
    raise Refused(f"Number {number} is not a possible alarm or an unsure reply.")


def _take(turn: Turn, reports: Sequence[Report], spoken_at: float, source: int | None) -> None:
    """Bad news is taken first, and no PAR stands beside trouble for the same unit."""
    reports = [_shortfall_if_count_is_low(turn.state, report) for report in reports]
    first = len(turn.events)
    in_trouble = {report.unit for report in reports if report.is_trouble}
    gave_par = {report.unit for report in reports if report.sure and report.accounts}
    for report in sorted(reports, key=lambda r: (not r.is_trouble, r.kind is not Kind.BENCHMARK)):
        if report.accounts and report.unit in in_trouble:
            continue
        if report.accounts and any(isinstance(x, e.ParCalled) for x in turn.events[first:]):
            # These words called the roll, so they were spoken before it.
            spoken_at = min(spoken_at, math.nextafter(turn.now, -math.inf))
        if report.sure:
            _act(turn, report, spoken_at, with_par=report.unit in gave_par)
        else:
            doubts.refer(turn, report, spoken_at, source)


def _shortfall_if_count_is_low(state: Incident, report: Report) -> Report:
    """Safety rule 6."""
    difference = replies.head_count(state, report.unit, report) if report.unit else 0
    return replace(report, kind=Kind.SHORT, count=-difference) if difference < 0 else report


def _act(turn: Turn, report: Report, spoken_at: float, with_par: bool) -> None:
    unit = report.unit
    if report.kind is Kind.MAYDAY:
        maydays.mayday(turn, report)
    elif report.name:
        benchmarks.benchmark(turn, report.name, unit, with_par)
    elif unit is None:
        return
    elif report.is_trouble and report.crews:  # A supervisor has lost contact with these.
        for crew in report.crews:
            shortfalls.shortfall(turn, crew, report, spoken_at)
        return
    elif report.is_trouble:
        shortfalls.shortfall(turn, unit, report, spoken_at)
    elif report.accounts:
        replies.par(turn, unit, report, spoken_at)
    elif report.kind is Kind.STANDBY:
        replies.standby(turn, unit, spoken_at)
    elif report.kind is Kind.ASSIGNMENT:
        crews.assign(turn, a.Assign(unit, report.sector))
    if unit:
        _note_situation(turn, unit, report)


def _note_situation(turn: Turn, unit: str, report: Report) -> None:
    situation = report.situation
    if situation and report.is_trouble and report.members:  # The place is theirs, not the crew's.
        situation = replace(situation, location=None)
    if situation:
        turn.emit(e.SituationReported(unit, situation))
