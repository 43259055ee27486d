"""This module reads a speaker's correction, in the same transmission or in the next."""

from collections.abc import Iterator
from dataclasses import replace

from parassist.incident.evidence import Doubt
from parassist.incident.reports import Kind, Report
from parassist.understanding.reading.meanings import agreement, counts
from parassist.understanding.reading.sentence_model.labels import Label
from parassist.understanding.reading.spans.span import neighbours
from parassist.understanding.reading.statements.statement import Statement
from parassist.understanding.reading.words.tokens import Rank

_NOT_REPLIES = (Kind.BENCHMARK, Kind.MAYDAY)
_REPLACEMENTS = ("par", "bare_par", "short", "no_par", "extra", "count_of")
_AROUND_A_COUNT = ("sign", "from", "to", "this_is", "filler", "copula", "with", "unease")
_OF_A_CREW = (*_REPLACEMENTS, "number", "head_count", "person", "member")
_MILD_CORRECTIONS = ("actually", "sorry", "wait")


def with_correction(found: list[Report], statement: Statement) -> list[Report]:
    """Return the reports found so far, with the last reply withdrawn or given its new count.

    Trouble that nothing replaces is kept, as unsure. With no reply to correct, a firm correction
    makes any benchmark unsure.
    """
    replies = [report for report in found if report.kind not in _NOT_REPLIES]
    if not replies:
        return (
            found
            if statement.span.words[0] in _MILD_CORRECTIONS
            else _with_benchmarks_doubted(found)
        )
    last = replies[-1]
    if statement.span.words == ("sorry",) and _is_only_an_apology(statement):
        return found
    others = [report for report in found if report is not last]
    following = [span for span in statement.spans[statement.index + 1 :] if span.kind != "filler"]
    if [span.kind for span in following] == ["number"] and last.count is not None:
        return [*others, replace(last, count=following[0].tokens[0].number)]
    is_replaced = any(span.kind in _REPLACEMENTS for span in following)
    return (
        [*others, last.doubted(Doubt.CORRECTED)] if last.is_trouble and not is_replaced else others
    )


def read_par_correction(statement: Statement, found: list[Report]) -> Iterator[Report]:
    """Yield an unsure PAR with the new count, or a retraction, if a unit corrects its last PAR."""
    context, spans = statement.context, statement.spans
    corrections = [span for span in spans if span.kind == "correction"]
    named = [span.sign.name for span in spans if span.sign and span.sign.rank <= Rank.SECTOR]
    goes_on = not named or spans[0] in corrections  # Then the speaker may be whoever spoke last.
    units = [*named[:1], *[context.radio_of or context.spoken_to] * goes_on]
    unit = next((each for each in units if each in context.just_answered), None)
    own = {report.kind for report in found if report.unit == unit and not report.name}
    if unit is None or statement.hail.talks_down:
        return
    if own == {Kind.STANDBY} and unit not in (context.just_called, *context.other_business):
        yield Report(Kind.RETRACTION, unit)  # This "stand by" can only be about its PAR.
    kinds = {span.kind for span in spans}
    if own or ("thing" in kinds and kinds.isdisjoint(_OF_A_CREW)):  # As in "disregard the saw".
        return
    rest = [s for s in spans if s.kind not in _AROUND_A_COUNT]
    numbers = [
        counts.people_in(span)
        for index, span in enumerate(spans)
        if span.kind in ("number", "head_count", "tally", "one_and_others")
        if not ((after := neighbours(spans, index)[1]) and after.kind in ("thing", "civilian"))
    ]
    if numbers and numbers[-1] and (corrections or len(rest) == 1):
        yield Report(Kind.PAR, unit, numbers[-1]).doubted(Doubt.CORRECTED)
    elif any(span.words[0] not in _MILD_CORRECTIONS for span in corrections):
        yield Report(Kind.RETRACTION, unit)


def _is_only_an_apology(statement: Statement) -> bool:
    """Return whether the turn is still a PAR after "sorry", with no new count, sign or reply."""
    takes_back = any(
        span.kind in ("number", "head_count", "sign", *_REPLACEMENTS)
        for span in statement.spans[statement.index :]
    )
    return not takes_back and statement.chance(Label.PAR) >= agreement.LIKELY


def _with_benchmarks_doubted(found: list[Report]) -> list[Report]:
    return [report.doubted(Doubt.CORRECTED) if report.name else report for report in found]
