"""A speaker who corrects themselves within one transmission, or in the next."""

from collections.abc import Iterator
from dataclasses import replace

from parassist.incident.evidence import Doubt
from parassist.incident.reports import Kind, Report
from parassist.understanding.reading.meanings import agreement, counts
from parassist.understanding.reading.sentence_model.labels import Label
from parassist.understanding.reading.spans.span import neighbours
from parassist.understanding.reading.statements.statement import Statement
from parassist.understanding.reading.words.tokens import Rank

_NO_REPLY = (Kind.BENCHMARK, Kind.MAYDAY)
_REPLACEMENTS = ("par", "bare_par", "short", "no_par", "extra", "count_of")
_AROUND_A_COUNT = ("sign", "from", "to", "this_is", "filler", "copula", "with", "unease")
_OF_A_CREW = (*_REPLACEMENTS, "number", "head_count", "person", "member")
_MILD = ("actually", "sorry", "wait")


def corrected(found: list[Report], said: Statement) -> list[Report]:
    """A correction takes back the reply before it. Bad news that nothing replaces stays, unsure."""
    replies = [report for report in found if report.kind not in _NO_REPLY]
    if not replies:
        return found if said.span.words[0] in _MILD else _with_benchmarks_doubted(found)
    last = replies[-1]
    if said.span.words == ("sorry",) and _is_only_an_apology(said):
        return found
    others = [report for report in found if report is not last]
    following = [span for span in said.spans[said.index + 1 :] if span.kind != "filler"]
    if [span.kind for span in following] == ["number"] and last.count is not None:
        return [*others, replace(last, count=following[0].tokens[0].number)]
    is_replaced = any(span.kind in _REPLACEMENTS for span in following)
    return (
        [*others, last.doubted(Doubt.CORRECTED)] if last.is_trouble and not is_replaced else others
    )


def of_an_earlier_par(said: Statement, found: list[Report]) -> Iterator[Report]:
    """Yield the new count, or else a retraction, where a unit corrects its last PAR."""
    context, spans = said.context, said.spans
    corrections = [span for span in spans if span.kind == "correction"]
    named = [span.sign.name for span in spans if span.sign and span.sign.rank <= Rank.SECTOR]
    goes_on = not named or spans[0] in corrections  # Then it is whoever spoke last.
    units = [*named[:1], *[context.radio_of or context.spoken_to] * goes_on]
    unit = next((each for each in units if each in context.just_answered), None)
    own = {report.kind for report in found if report.unit == unit and not report.name}
    if unit is None or said.hail.talks_down:
        return
    if own == {Kind.STANDBY} and unit not in (context.just_called, *context.other_business):
        yield Report(Kind.RETRACTION, unit)  # Nothing but its PAR is there to wait for.
    kinds = {span.kind for span in spans}
    if own or ("thing" in kinds and kinds.isdisjoint(_OF_A_CREW)):  # As in "disregard the saw".
        return
    rest = [p for p in spans if p.kind not in _AROUND_A_COUNT]
    numbers = [
        counts.value(span)
        for index, span in enumerate(spans)
        if span.kind in ("number", "head_count", "tally", "one_and_others")
        if not ((after := neighbours(spans, index)[1]) and after.kind in ("thing", "civilian"))
    ]
    if numbers and numbers[-1] and (corrections or len(rest) == 1):
        yield Report(Kind.PAR, unit, numbers[-1]).doubted(Doubt.CORRECTED)
    elif any(span.words[0] not in _MILD for span in corrections):
        yield Report(Kind.RETRACTION, unit)


def _is_only_an_apology(said: Statement) -> bool:
    takes_back = any(
        p.kind in ("number", "head_count", "sign", *_REPLACEMENTS) for p in said.spans[said.index :]
    )
    return not takes_back and said.chance(Label.PAR) >= agreement.LIKELY


def _with_benchmarks_doubted(found: list[Report]) -> list[Report]:
    return [report.doubted(Doubt.CORRECTED) if report.name else report for report in found]
