"""These rules say what the second listener's words may change in the quick listener's reading.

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
    """It is what a second hearing changes."""

    heard: Reading  # The second listener's words, with only the reports that they add.
    is_better: bool = False  # Those words are to stand as the transcript.
    withdrawn: tuple[str, ...] = ()  # The units whose PAR they put in doubt.


def guesses(first: FirstHearing) -> tuple[Report, ...]:
    """Return the possible alarms that can wait a few seconds for the second listener.

    The quick listener makes nonsense of talk that is strange to it, and trouble is easily read
    into nonsense. Nothing waits if it names a unit on the board, or says "mayday" or "no PAR":
    an untuned model writes "maybe" and "no part" for those, and cannot be the judge of them.
    """
    reports = first.reading.reports
    if first.is_familiar or any(r.accounts or r.unit or (r.sure and r.is_danger) for r in reports):
        return ()
    possible = (report for report in reports if report.is_danger)
    by_name = (Kind.MAYDAY, Kind.NO_PAR)
    return tuple(r for r in possible if r.kind not in by_name or r.reason is Doubt.GUESS)


def without(first: FirstHearing, held: tuple[Report, ...]) -> Reading:
    return replace(first.reading, reports=tuple(r for r in first.reading.reports if r not in held))


def revision(
    first: FirstHearing,
    held: tuple[Report, ...],
    second: Reading,
    is_clear: bool,
    must_agree: bool = False,
) -> Revision:
    """Return what changes. A guess that was held back stands, unless clear words say otherwise.

    With `must_agree`, a PAR is also in doubt if the second listener merely did not hear it.
    """
    known = without(first, held)
    added = [*_alarms(first, known, second, is_clear)]
    if not added and (not is_clear or any(report.is_danger for report in second.reports)):
        added += held
    is_plain_trouble = any(
        report.sure and report.is_trouble and not _has(known, report) for report in second.reports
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
    is_better = bool(second.text) and all(_has(second, x) for x in _to_be_shown(first, known))
    return Revision(replace(second, reports=tuple(added)), is_better, tuple(withdrawn))


def revised(known: Reading, change: Revision) -> Reading:
    """Return the two hearings as one reading, for a recording that has no incident to correct."""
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


def _to_be_shown(first: FirstHearing, known: Reading) -> Iterator[Report]:
    """Yield the reports that a transcript must bear out: all but a move in strange talk."""
    for report in known.reports:
        is_minor = report.kind is Kind.STATUS or (report.kind in FOLLOWED and not first.is_familiar)
        if report.is_danger or report.needs_proof or (report.unit and not is_minor):
            yield report


def _alarms(
    first: FirstHearing, known: Reading, second: Reading, is_clear: bool
) -> Iterator[Report]:
    """Yield the danger that is news. It is sure if both heard it, or if it is a clear mayday."""
    has_danger = any(report.is_danger for report in known.reports)
    for report in (each for each in second.reports if each.is_danger):
        same = [each for each in first.reading.reports if _is_like(each, report)]
        if sounded := [each for each in same if each.sure]:
            if report.sure and report.kind is Kind.MAYDAY and report.unit and not sounded[0].unit:
                yield report  # It says whose mayday it is.
        elif not report.sure:
            if is_clear and not (has_danger or first.is_familiar):
                yield report
        elif is_clear and _is_borne_out(report, same, first, second):
            yield report
        elif not _has(known, report):
            yield report.doubted(Doubt.OTHER_HEARING, "only the second listener heard it")


def _is_borne_out(report: Report, same: list[Report], first: FirstHearing, second: Reading) -> bool:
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
            is_news = is_offered and report.sure and not (is_explained or _has(known, report))
        if is_news:
            yield report.doubted(Doubt.OTHER_HEARING, "only the second listener heard it")


def _is_like(one: Report, other: Report) -> bool:
    """Return whether two reports may be the same words, heard a little differently."""
    is_short = {one.kind, other.kind} <= {Kind.SHORT, Kind.NO_PAR}
    return is_short or (one.kind, one.name) == (other.kind, other.name)


def _has(reading: Reading, report: Report) -> bool:
    return any(_is_like(x, report) and report.unit in (x.unit, None) for x in reading.reports)


def _supersedes(new: Report, old: Report) -> bool:
    is_more = new.sure or (new.unit and not old.unit and not old.sure)
    return bool(is_more) and _is_like(new, old) and old.unit in (new.unit, None)
