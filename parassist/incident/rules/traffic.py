"""Sorting reports: the sure are acted on, and the doubtful go to a person (safety rule 2)."""

import math
from collections.abc import Sequence
from dataclasses import replace

from parassist.incident import actions as a
from parassist.incident import events as e
from parassist.incident.batch import Batch
from parassist.incident.evidence import Doubt
from parassist.incident.reports import FOLLOWED, ONLY_OFFERED, Kind, Report, Situation
from parassist.incident.rules import (
    alarms,
    benchmarks,
    clock,
    crews,
    doubts,
    following,
    heard_moves,
    maydays,
    moves,
    parts,
    questions,
    replies,
    requests,
    rescue,
    shortfalls,
    standing,
    suggestions,
)
from parassist.incident.state import Incident
from parassist.roster.model import MAX_CREW

NEED_A_UNIT = (Kind.PAR, Kind.EXTRA, Kind.SHORT, Kind.NO_PAR, Kind.STANDBY, Kind.RETRACTION)


def hear(batch: Batch, action: a.Hear) -> None:
    spoken_at, number = min(action.spoken_at, batch.now), batch.state.last_transmission + 1
    reports = tuple(_as_it_counts(batch.state, report) for report in action.reports)
    logged = tuple(checked(batch.state, report) for report in reports)
    source = action.clip, action.channel, action.radio_id, action.note, action.turns
    batch.emit(e.Transmission(number, action.text, logged, spoken_at, *source, action.clip_digest))

    # Protection is added before the replies are judged, and taken away after. Trouble comes first.
    heard, others = heard_moves.parted(batch.state, reports)
    is_calm = not any(report.is_trouble for report in others)
    first = [each for each in heard if is_calm and not each.takes_off_roll]
    for report in first:
        following.heard(batch, on_this_board(batch.state, report), spoken_at, number)
    leaving = {each.unit for each in heard if each.takes_off_roll}
    outdoors = [each for each in others if each.unit in leaving and _is_outdoors(each)]
    others = [each.unplaced() if each in outdoors else each for each in others]
    take(batch, [checked(batch.state, report) for report in others], spoken_at, number)
    for report in (each for each in heard if each not in first):
        following.heard(batch, on_this_board(batch.state, report), spoken_at, number)
    # A crew is outdoors only if its exit was taken. Otherwise the search starts where it last was.
    unproved = {doubt.report.unit for doubt in batch.state.unsure.values()}
    for report in outdoors:
        if report.unit and report.unit not in unproved and report.situation:
            place = Situation(location=report.situation.location, hazard=0)
            batch.emit(e.SituationReported(report.unit, place))


def _as_it_counts(state: Incident, report: Report) -> Report:
    """Return a report as it stands on this board, and beside what its unit said before."""
    report = questions.heard_twice(state, on_this_board(state, report))
    return questions.with_what_it_confirms(state, report)


def _is_outdoors(report: Report) -> bool:
    is_status = report.kind is Kind.STATUS and report.sure
    return is_status and report.situation is not None and report.situation.hazard == 0


def on_this_board(state: Incident, report: Report) -> Report:
    """The reader may have known an older board."""
    name = report.unit or (report.stranger if report.kind is Kind.MOVE else None)
    if name in state.board.crews or name in state.board.sectors:
        return replace(
            report, unit=name, stranger=None if name == report.stranger else report.stranger
        )
    return replace(report, unit=None, stranger=name) if name else report


def checked(state: Incident, report: Report) -> Report:
    """A number may have been misheard."""
    if report.unit is None and report.kind in NEED_A_UNIT:
        return report.doubted(Doubt.NO_UNIT)
    if report.unit is None or report.kind in (*FOLLOWED, Kind.RESCUE):
        return report
    crew = state.board.crews.get(report.unit)
    if crew and crew.uncounted_since is not None:
        is_first_count = report.kind is Kind.PAR and report.count is not None
        is_in_doubt = is_first_count and standing.count_needs_a_person(state, crew)
        return report.doubted(Doubt.UNCOUNTED if is_in_doubt else None)
    too_many = _too_many(state, report.unit, report)
    return report.doubted(Doubt.COUNT, too_many) if too_many else parts.checked(state, report)


def _too_many(state: Incident, unit: str, report: Report) -> str | None:
    size = sum(len(crew.members) for crew in state.board.under(unit))
    count = replies.head_count(state, unit, report) if report.kind is Kind.PAR else report.count
    if report.kind is Kind.SHORT and (count or 0) > size > 0:
        return "the count is more than the whole crew"
    if report.accounts and (count or 0) > max(size, 2):
        return "the count is far above the roster's"
    return None


def take(batch: Batch, reports: Sequence[Report], spoken_at: float, source: int | None) -> None:
    """Bad news is taken first, and no PAR stands beside trouble for the same unit."""
    for report in reports:
        _take_first_count(batch, report)
    counted = {r.unit for r in reports if r.sure and r.accounts} - batch.state.shortfalls.keys()
    counted -= {report.unit for report in reports if report.is_trouble}
    reports = [_shortfall_if_count_is_low(batch.state, report) for report in reports]
    first = len(batch.events)
    in_trouble = {report.unit for report in reports if report.is_trouble}
    gave_par = {report.unit for report in reports if report.sure and report.accounts}
    for report in sorted(reports, key=lambda r: (not r.is_trouble, r.kind is not Kind.BENCHMARK)):
        if report.accounts and report.unit in in_trouble:
            continue
        calls = (x for x in batch.events[first:] if isinstance(x, e.ParCalled))
        if report.accounts and any(call.spoken_at is None for call in calls):
            # These words called the roll, so they were spoken before it.
            spoken_at = min(spoken_at, math.nextafter(batch.now, -math.inf))
        if source is not None:
            _take_heard(batch, report, spoken_at, source, with_par=report.unit in gave_par)
        else:
            _act(batch, report, spoken_at, with_par=report.unit in gave_par)
    for report in reports:  # A low count with no word of trouble may have been misheard.
        if source is not None and report.is_trouble and report.unit in counted:
            questions.about_trouble(batch, report, source)


def _take_heard(
    batch: Batch, report: Report, spoken_at: float, source: int, with_par: bool
) -> None:
    if report.reads_back:  # The benchmark is the crew's that gave it.
        offers = suggestions.read_back(batch.state, report, spoken_at)
        report = offers[0].report.undoubted() if offers else report.doubted(Doubt.READ_BACK)
    novelty, before = benchmarks.novelty(batch, report), len(batch.events)
    if report.kind in FOLLOWED:
        _follow(batch, report, spoken_at, source)
    elif not report.sure or novelty == "unclear":
        doubts.refer(
            batch, report.doubted(Doubt.REPEAT if report.sure else None), spoken_at, source
        )
    elif novelty == "new":
        questions.settle(batch, report, spoken_at)
        _act(batch, report, spoken_at, with_par)
        if any(isinstance(event, e.Accounted) for event in batch.events[before:]):
            replies.ask_for_the_rest(batch, report)


def _follow(batch: Batch, report: Report, spoken_at: float, source: int) -> None:
    """A call for a PAR, its retraction, or a decision that only a person may enter."""
    mode, trial = batch.state.policy.follow_radio, batch.trial(source)
    if mode == "off":
        return
    if report.kind in ONLY_OFFERED:
        suggestions.offer_decision(batch, report, spoken_at, source)
        return
    _act(trial, report, spoken_at, with_par=False)
    if report.sure and mode == "on":
        batch.adopt(trial)
    elif any(not isinstance(event, e.Attempt) for event in trial.events):
        report = report.doubted(Doubt.FOR_A_PERSON, "the policy leaves this to a person")
        suggestions.offer(batch, report, spoken_at, source, matters=True)


def _take_first_count(batch: Batch, report: Report) -> None:
    crew = batch.state.board.crews.get(report.unit or "")
    is_a_count = report.sure and report.kind is Kind.PAR
    if crew and crew.uncounted_since is not None and is_a_count and report.count:
        crews.take_count(batch, crew.name, min(report.count, MAX_CREW))


def _shortfall_if_count_is_low(state: Incident, report: Report) -> Report:
    """Safety rule 6."""
    is_whole = report.unit and not parts.is_of_a_part(state, report)
    is_whole = is_whole and report.reason is not Doubt.PART_OF_CREW
    difference = replies.head_count(state, report.unit or "", report) if is_whole else 0
    return replace(report, kind=Kind.SHORT, count=-difference) if difference < 0 else report


def _act(batch: Batch, report: Report, spoken_at: float, with_par: bool) -> None:
    unit = report.unit
    if report.kind is Kind.MAYDAY:
        maydays.mayday(batch, report)
    elif report.name:
        benchmarks.benchmark(batch, report.name, report, with_par)
    elif report.kind in FOLLOWED:
        _carry_out(batch, report, spoken_at)
    elif report.kind is Kind.RESCUE:
        rescue.news(batch, report)
        return
    elif unit is None:
        return
    elif report.is_trouble and report.crews:  # A supervisor has lost contact with these.
        for crew in report.crews:
            shortfalls.shortfall(batch, crew, report, spoken_at)
        return
    elif report.is_trouble:
        shortfalls.shortfall(batch, unit, report, spoken_at)
    elif parts.is_of_a_part(batch.state, report):
        parts.answer(batch, unit, report, spoken_at)
    elif report.accounts:
        replies.par(batch, unit, report, spoken_at)
    elif report.kind is Kind.STANDBY:
        replies.standby(batch, unit, spoken_at)
    if unit:
        _note_situation(batch, unit, report)


def _carry_out(batch: Batch, report: Report, spoken_at: float) -> None:
    if report.kind is Kind.REQUEST:
        requests.request(batch, report, spoken_at)
    elif report.kind is Kind.RETRACTION:
        requests.retraction(batch, report)
    elif report.kind is Kind.TERMINATION:
        clock.end(batch, a.End())
    elif report.kind is Kind.STOP_PARS:
        clock.stop_pars(batch, a.StopPars())
    elif report.kind is Kind.UPGRADE:
        alarms.set_level(batch, a.SetAlarmLevel(report.count or batch.state.alarm_level + 1))
    else:
        moves.make(batch, report)


def _note_situation(batch: Batch, unit: str, report: Report) -> None:
    situation = report.situation
    if situation and report.is_trouble and report.members:  # The place is theirs, not the crew's.
        situation = report.unplaced().situation
    if situation:
        batch.emit(e.SituationReported(unit, situation))
