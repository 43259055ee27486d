"""This module gives each report a probability, and keeps it sure only if that is high enough.

`incident/decisions.py` says how much is enough for each kind of report.
"""

from collections.abc import Iterator
from dataclasses import replace

from parassist.speech.hypotheses import Hypothesis
from parassist.understanding.hearing import comparison
from parassist.understanding.hearing.confidence import confidence, deciding_spans
from parassist.understanding.hearing.readings import Readings
from parassist.understanding.hearing.rivals import rivals
from parassist.understanding.reading import NEEDS, Decision, Doubt, Kind, Reading, Report, decision

NEAR = 4.0  # In log probability: a hypothesis that lost by less may be the true one.


def is_grave(report: Report) -> bool:
    """Return whether mishearing this report would be dangerous.

    It could wrongly account for a unit, take one off the roll, give false good news, or add a unit
    that does not exist.
    """
    return report.needs_proof or bool(report.kind is Kind.MOVE and report.stranger)


def add_rivals(chosen: Hypothesis, heard: Readings) -> None:
    """Add hypotheses that differ from the chosen one in a word that decides an important report."""
    key_spans = {
        span: None
        for report in heard.reading(chosen).reports
        if report.sure and (is_grave(report) or report.kind is Kind.SHORT or report.is_answer)
        for span in deciding_spans(report, chosen.text, heard)
    }
    groups = (rivals(chosen.text, span, heard.scene) for span in key_spans)
    heard.add_best_of_each(chosen, groups)


def judge(chosen: Hypothesis, heard: Readings) -> Reading:
    """Return the chosen hypothesis's reading, with its reports checked against the sound.

    If it reports no trouble, trouble from a hypothesis that narrowly lost may be added as unsure.
    """
    add_rivals(chosen, heard)
    reports = [
        kept for each in heard.reading(chosen).reports for kept in _judged(each, chosen, heard)
    ]
    in_doubt = {report.unit for report in reports if is_grave(report) and not report.sure}
    # An unproved "out of the building" must not become the place where a crew was last known.
    reports = [r.unplaced() if r.kind is Kind.STATUS and r.unit in in_doubt else r for r in reports]
    if not any(report.is_trouble for report in reports):
        reports += list(_trouble_in_runners_up(chosen, heard))[:1]
    return replace(heard.reading(chosen), reports=comparison.with_no_par_beside_doubt(reports))


def _judged(report: Report, chosen: Hypothesis, heard: Readings) -> Iterator[Report]:
    """Yield the report with its probability, and unsure if that is low. Drop an unlikely alarm."""
    is_alarm = report.is_trouble or report.kind is Kind.BENCHMARK
    if report.sure and report.kind is not Kind.STATUS:
        report = replace(report, probability=confidence(report, chosen, heard, comparison.supports))
        if decision(report) is not Decision.ACT:
            report = report.doubted(Doubt.SOUND, _rival_as_doubt(report, chosen, heard))
    if is_alarm and not report.sure:  # Any trouble supports it, as any gets a person to listen.
        chance = confidence(report, chosen, heard, comparison.also_alarms)
        report = replace(report, probability=chance)
    # A count can excuse the driver from every later PAR. Without one, everybody is counted.
    if report.move and report.count:
        chance = confidence(report, chosen, heard, comparison.agrees_in_count)
        report = report if chance >= NEEDS["order"].to_act else replace(report, count=None)
    if not is_alarm or decision(report) is not Decision.IGNORE:
        yield report


def _rival_as_doubt(report: Report, chosen: Hypothesis, heard: Readings) -> str | None:
    """Return 'it could be "..."' for the best hypothesis that disagrees, if that one is close."""
    others = [each for each in heard.all if not comparison.supports(report, heard.reading(each))]
    nearest = max(others, key=lambda each: each.score, default=None)
    is_near = nearest and chosen.score - nearest.score < NEAR
    return f'it could be "{nearest.text}"' if nearest and is_near else None


def _trouble_in_runners_up(chosen: Hypothesis, heard: Readings) -> Iterator[Report]:
    """Yield, as unsure, the trouble in hypotheses that narrowly lost, if it is likely enough."""
    for other in sorted(heard.all, key=lambda each: -each.score):
        for report in heard.reading(other).reports if chosen.score - other.score < NEAR else ():
            # The sentence model finds trouble in nonsense, which a losing hypothesis often is.
            if report.is_trouble and report.reason is not Doubt.GUESS:
                chance = confidence(report, other, heard, comparison.also_alarms)
                if chance >= NEEDS["guessed alarm"].to_notice:
                    suspected = replace(report, probability=chance)
                    yield suspected.doubted(Doubt.SOUND, f'it could be "{other.text}"')
