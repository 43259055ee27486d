"""This module decides what the second listener's words may change in the first reading.

They may add an alarm, a question or an offer, and may put a PAR in doubt. They never account for
anyone, and never take back an alarm that has sounded.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from parassist.speech.ctc import as_said
from parassist.understanding.hearing import comparison
from parassist.understanding.hearing.quick_listener import FirstHearing
from parassist.understanding.reading import FOLLOWED, Doubt, Kind, Reading, Report


@dataclass(frozen=True)
class Revision:
    """A revision is what the second listener changes in the quick listener's reading."""

    heard: Reading  # The second listener's words, with only the reports that they add.
    is_better: bool = False  # Whether those words replace the quick listener's as the transcript.
    withdrawn: tuple[str, ...] = ()  # The units whose PAR is put in doubt.


def alarms_to_hold(first: FirstHearing) -> tuple[Report, ...]:
    """Return the possible alarms that can be held back a few seconds for the second listener.

    The quick listener garbles unfamiliar talk, and trouble is easily read into garbled words.
    Nothing is held if a report names a unit on the board. Nor is a spoken "mayday" or "no PAR": an
    untuned model writes "maybe" and "no part" for those, and so cannot check them.
    """
    reports = first.reading.reports
    if first.is_familiar or any(r.accounts or r.unit or (r.sure and r.is_danger) for r in reports):
        return ()
    possible = (report for report in reports if report.is_danger)
    by_name = (Kind.MAYDAY, Kind.NO_PAR)
    return tuple(r for r in possible if r.kind not in by_name or r.reason is Doubt.GUESS)


def without_held(first: FirstHearing, held: tuple[Report, ...]) -> Reading:
    """Return the quick listener's reading without the reports that are held back."""
    return replace(first.reading, reports=tuple(r for r in first.reading.reports if r not in held))


def revision(
    first: FirstHearing,
    held: tuple[Report, ...],
    second: Reading,
    is_clear: bool,
    must_agree: bool = False,
) -> Revision:
    """Compare the two listeners' readings, and return what the second changes.

    A possible alarm in `held` is raised after all, unless the second listener clearly heard no
    danger or raises an alarm of its own. With `must_agree`, a PAR is also in doubt if the second
    listener merely did not hear it.
    """
    known = without_held(first, held)
    added = [*_new_alarms(first, known, second, is_clear)]
    if not added and (not is_clear or any(report.is_danger for report in second.reports)):
        added += held
    is_plain_trouble = any(
        report.sure and report.is_trouble and not _has_similar(known, report)
        for report in second.reports
    )
    withdrawn = [
        report.unit
        for report in known.reports
        if report.accounts and report.unit
        if is_plain_trouble
        or (must_agree and report.sure and not comparison.agrees(report, second))
    ]
    if not any(report.is_trouble for report in (*known.reports, *added)):
        added += _proposals(known, second)
    is_better = bool(second.text) and all(
        _has_similar(second, x) for x in _essential_reports(first, known)
    )
    return Revision(replace(second, reports=tuple(added)), is_better, tuple(withdrawn))


def revised(known: Reading, change: Revision) -> Reading:
    """Return the first reading with a revision merged in, for a recording outside any incident."""
    heard = change.heard
    kept = [
        report.doubted(Doubt.OTHER_HEARING, f'the second listener heard "{heard.text}"')
        if report.accounts and report.unit in change.withdrawn
        else report
        for report in known.reports
        if not any(_supersedes(new, report) for new in heard.reports)
    ]
    best = heard if change.is_better else known
    return replace(best, reports=comparison.with_no_par_beside_doubt([*kept, *heard.reports]))


def _essential_reports(first: FirstHearing, known: Reading) -> Iterator[Report]:
    """Yield the reports that the second transcript must also hold, if it is to replace the first.

    They are danger, whatever needs proof, and any other report of a unit but its status, or a move
    in unfamiliar talk.
    """
    for report in known.reports:
        is_minor = report.kind is Kind.STATUS or (report.kind in FOLLOWED and not first.is_familiar)
        if report.is_danger or report.needs_proof or (report.unit and not is_minor):
            yield report


def _new_alarms(
    first: FirstHearing, known: Reading, second: Reading, is_clear: bool
) -> Iterator[Report]:
    """Yield the alarms that the second listener adds, each as unsure unless it is confirmed."""
    has_danger = any(report.is_danger for report in known.reports)
    for report in (each for each in second.reports if each.is_danger):
        same = [each for each in first.reading.reports if _is_similar(each, report)]
        if sounded := [each for each in same if each.sure]:
            if report.sure and report.kind is Kind.MAYDAY and report.unit and not sounded[0].unit:
                yield report  # It says whose mayday it is.
        elif not report.sure:
            if is_clear and not (has_danger or first.is_familiar):
                yield report
        elif is_clear and _is_confirmed(report, same, first, second):
            yield report
        elif not _has_similar(known, report):
            yield report.doubted(Doubt.OTHER_HEARING, "only the second listener heard it")


def _is_confirmed(report: Report, same: list[Report], first: FirstHearing, second: Reading) -> bool:
    """Return whether an alarm that the second listener heard clearly may be treated as sure.

    The quick listener must have nearly heard it too: `same` are its similar reports. In unfamiliar
    talk a mayday needs no such support, if it names a unit or is said twice.
    """
    if report.kind is Kind.MAYDAY:
        calls = as_said(second.text).count("mayday")
        return bool(same) or (not first.is_familiar and calls > (0 if report.unit else 1))
    nearly_sure = (each for each in same if each.reason is Doubt.SOUND)
    return any(comparison.gist(each) == comparison.gist(report) for each in nearly_sure)


def _proposals(known: Reading, second: Reading) -> Iterator[Report]:
    """Yield a PAR to ask about, or a move or benchmark to offer, that the quick listener missed."""
    is_explained = any(r.unit and r.kind is not Kind.STATUS for r in known.reports)
    for report in second.reports:
        if report.accounts:
            is_news = report.unit and not any(r.accounts and r.unit for r in known.reports)
        else:
            is_offered = report.kind in (*FOLLOWED, Kind.BENCHMARK) and not report.is_danger
            is_news = (
                is_offered and report.sure and not (is_explained or _has_similar(known, report))
            )
        if is_news:
            yield report.doubted(Doubt.OTHER_HEARING, "only the second listener heard it")


def _is_similar(one: Report, other: Report) -> bool:
    """Return whether two reports may come from the same words, heard a little differently."""
    is_short = {one.kind, other.kind} <= {Kind.SHORT, Kind.NO_PAR}
    return is_short or (one.kind, one.name) == (other.kind, other.name)


def _has_similar(reading: Reading, report: Report) -> bool:
    """Return whether a reading has a similar report, of the same unit if `report` names one."""
    return any(_is_similar(x, report) and report.unit in (x.unit, None) for x in reading.reports)


def _supersedes(new: Report, old: Report) -> bool:
    """Return whether a new report replaces a similar old one, by being sure or naming the unit."""
    is_more = new.sure or (new.unit and not old.unit and not old.sure)
    return bool(is_more) and _is_similar(new, old) and old.unit in (new.unit, None)
