"""What the sound proves. The more a mistake would cost, the more confidence a report needs."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import dropwhile

from parassist.reading import Kind, Reading, Report
from parassist.reading.meanings.own_words import SOUNDS_LIKE_TROUBLE
from parassist.speech import opinions
from parassist.speech.confidence import Agrees, confidence, deciding
from parassist.speech.letters import as_said
from parassist.speech.rivals import rivals
from parassist.speech.wordings import Wording, Wordings

TO_ACCOUNT = 0.97  # For a PAR.
TO_LEAVE = 0.95  # For a unit that leaves the roll.
TO_JOIN = 0.9  # For a stranger. A phantom cries wolf, but a crew that is left off is never called.
TO_ALARM = 0.8  # And for an order, which a bare "copy" will carry out.
TO_FOLLOW = 0.5  # Anything else.
TO_SUSPECT = 0.4  # Trouble in any wording is a possible alarm from here.
TO_MENTION = 0.1  # Below this, trouble in the chosen wording is the decoder's invention.
NEAR = 4.0  # In log probability: a wording that lost by less may be the true one.
TOO_NOISY = 12  # Decibels, as `features.clarity` measures them.

UNCLEAR = "the sound does not bear the words out"


def is_grave(report: Report) -> bool:
    """A wrong call sign would account for a unit, take it off the roll, or add a phantom."""
    return report.needs_proof or bool(report.kind is Kind.MOVE and report.stranger)


def add_rivals(chosen: Wording, heard: Wordings) -> None:
    pieces, setting = heard.pieces(chosen.text), heard.setting
    key = {
        piece
        for report in chosen.reading.reports
        if report.sure and (is_grave(report) or report.kind is Kind.SHORT)
        for piece in deciding(report, pieces, setting.book)
    }
    groups = (rivals(chosen.text, piece, setting.scene) for piece in pieces if piece in key)
    heard.add_best_of_each(chosen, groups)


def judge(chosen: Wording, heard: Wordings) -> Reading:
    add_rivals(chosen, heard)
    reports = [kept for each in chosen.reading.reports for kept in _judged(each, chosen, heard)]
    in_doubt = {report.unit for report in reports if is_grave(report) and not report.sure}
    # An unproved "out of the building" must not become the place where a crew was last known.
    reports = [r.unplaced() if r.kind is Kind.STATUS and r.unit in in_doubt else r for r in reports]
    if not any(report.is_trouble for report in reports):
        reports += list(_suspicions(chosen, heard))[:1]
    return replace(chosen.reading, reports=opinions.with_no_par_beside_doubt(reports))


def _needed(report: Report) -> float:
    if is_grave(report):
        return TO_ACCOUNT if report.accounts else TO_LEAVE if report.takes_off_roll else TO_JOIN
    is_weighty = report.is_trouble or report.kind in (Kind.BENCHMARK, Kind.ASSIGNMENT)
    return TO_ALARM if is_weighty else TO_FOLLOW


def _judged(report: Report, chosen: Wording, heard: Wordings) -> Iterator[Report]:
    def reaches(level: float, agrees: Agrees) -> bool:
        return confidence(report, chosen, heard, agrees) >= level

    is_alarm = report.is_trouble or report.kind is Kind.BENCHMARK
    needed = _needed(report)
    if report.sure and report.kind is not Kind.STATUS and not reaches(needed, opinions.agrees):
        report = report.doubted(_doubt(report, chosen, heard))
    if is_grave(report):
        report = report.doubted(_veto(report, chosen, heard))
    # A count can excuse the driver from every later PAR. Without one, everybody is counted.
    if report.move and report.count and not reaches(TO_ALARM, opinions.agrees_in_count):
        report = replace(report, count=None)
    least = TO_SUSPECT if report.doubt == SOUNDS_LIKE_TROUBLE else TO_MENTION
    if report.sure or not is_alarm or reaches(least, opinions.also_alarms):
        yield report


def _veto(report: Report, chosen: Wording, heard: Wordings) -> str | None:
    """Ways in which the decoder is wrong and sure of itself, so that no confidence shows them."""
    if heard.leaves_out_speech(chosen.text):
        return "some of it was not made out"
    if not report.accounts:
        return None
    if heard.clarity < TOO_NOISY:
        return "the noise could have hidden a word"
    pars = as_said(chosen.text).count("par")
    for other in heard.all:
        if as_said(other.text).count("par") < pars and chosen.by_letters - other.by_letters < NEAR:
            return f'it could be "{other.text}"'
    rest = dropwhile(lambda piece: piece.section != "replies", heard.pieces(chosen.text))
    loose = (p for p in rest if not p.sign and p.section not in ("replies", "details"))
    is_stray = any(t.word in ("1", "ones") and not t.label for p in loose for t in p.tokens)
    return 'it may have been "but one"' if is_stray and report.count is None else None


def _doubt(report: Report, chosen: Wording, heard: Wordings) -> str:
    others = [each for each in heard.all if not opinions.agrees(report, each.reading)]
    nearest = max(others, key=lambda each: each.score, default=None)
    return (
        f'it could be "{nearest.text}"'
        if nearest and chosen.score - nearest.score < NEAR
        else UNCLEAR
    )


def _suspicions(chosen: Wording, heard: Wordings) -> Iterator[Report]:
    for other in sorted(heard.all, key=lambda each: -each.score):
        for report in other.reading.reports if chosen.score - other.score < NEAR else ():
            # The sentence model finds trouble in nonsense, and a wording that lost is often that.
            is_plain = report.is_trouble and report.doubt != SOUNDS_LIKE_TROUBLE
            if is_plain and confidence(report, other, heard, opinions.also_alarms) >= TO_SUSPECT:
                yield report.doubted(f'it could be "{other.text}"')
                return
