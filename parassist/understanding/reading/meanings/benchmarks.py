"""This module reads a benchmark or hazard. The sentence model tells a report from mere talk."""

from collections.abc import Iterator
from dataclasses import replace

from parassist.incident.evidence import Doubt
from parassist.incident.reports import Kind, Report
from parassist.policy import Benchmark
from parassist.understanding.reading.meanings import agreement
from parassist.understanding.reading.meanings.trouble import FIRE_SERVICE
from parassist.understanding.reading.plain.moves import is_good_news
from parassist.understanding.reading.plain.parsing import parse
from parassist.understanding.reading.sentence_model.labels import Label
from parassist.understanding.reading.statements.statement import Statement
from parassist.understanding.reading.statements.turns import DISPATCH
from parassist.understanding.reading.words.tokens import Rank

_WANTING = ("need", "needs", "want", "get", "awaiting", "waiting")
_SURE_WITH_A_CUE = 0.75
_LONG_AGO = ("earlier", "ago", "previously")
# These verbs are also used of streets and their residents, so their object matters.
_NEEDING_AN_OBJECT = (("evacuate",), ("withdraw",), ("vacate",), ("pull", "out"), ("get", "out"))
_NOT_CREWS = ("word", "number", "civilian", "member")
_CREWS = {*FIRE_SERVICE, "crews", "companies", "units", "everyone", "everybody", "yourselves"}
_PARTLY = ("part", "some", "most", "half")
_MAY = {"may", "might", "must"}


def read_benchmark(statement: Statement) -> Iterator[Report]:
    """Yield the benchmark or hazard that a phrase names, unless the model finds it unlikely.

    Good news, such as "under control", is sure only in plain words.
    """
    name = Benchmark(statement.span.kind.removeprefix("bare_"))
    chance = statement.chance(name)
    if chance < _chance_needed(statement, name) or (
        statement.span.is_cue and statement.is_question
    ):
        return
    if _is_of_residents(statement):
        return
    speaker = statement.subjects[0].name if len(statement.subjects) == 1 else None
    is_secondary = name is Benchmark.ALL_CLEAR and "secondary" in statement.text.lower()
    another = (name.is_hazard and statement.says_another) or (
        is_secondary and not is_retold(statement)
    )
    report = Report(
        Kind.BENCHMARK, speaker, name=name, another=another, retold=is_retold(statement)
    )
    if not name.lowers_guard:
        report = replace(report, what=_building_parts(statement) if name.is_hazard else None)
        yield report.doubted(
            Doubt.READ_BACK if statement.is_read_back else _doubt(statement, chance)
        )
    elif not is_plain(statement, name):
        doubt = Doubt.READ_BACK if statement.is_read_back else _doubt(statement, chance)
        yield report.doubted(doubt or Doubt.NOT_PLAIN)
    elif statement.is_read_back and (
        statement.is_relayed or statement.context.just_called == DISPATCH
    ):
        yield report.doubted(Doubt.READ_BACK)
    else:
        yield replace(report, reads_back=statement.is_read_back).doubted(_doubt(statement, chance))


def _is_of_residents(statement: Statement) -> bool:
    """Return whether the grammar and the model agree that only civilians are being evacuated."""
    named = [span for span in statement.clause_after if span.words != ("the",)][:1]
    is_of_crews = any(
        t.word in _CREWS or (t.sign and t.sign.rank is Rank.EVERYONE) for t in statement.tokens
    )
    return (
        statement.span.words == ("evacuate",)
        and any(span.kind == "civilian" for span in named)
        and not is_of_crews
        and statement.chance(f"about:{Benchmark.EVACUATION}") >= agreement.CERTAIN
    )


def is_plain(statement: Statement, name: Benchmark) -> bool:
    """Return whether the whole transmission states this good-news benchmark in plain words."""
    return is_good_news(parse(statement.tokens, statement.book.good_news), name)


def _building_parts(statement: Statement) -> str | None:
    """Return the parts of the building that the clause names, which tell two hazards apart."""
    clause = [*statement.clause_before, statement.span, *statement.clause_after]
    return " ".join(dict.fromkeys(statement.book.matching_texts("building_parts", clause))) or None


def is_retold(statement: Statement) -> bool:
    """Return whether the news is read back, passed to or from dispatch, or spoken of as past."""
    is_past = any(word in _LONG_AGO for span in statement.turn_spans for word in span.words)
    is_answer = statement.chance(Label.ACK) >= agreement.CERTAIN and any(
        each.kind == "readback" for each in statement.turn_spans
    )
    is_fresh = any("just" in span.words for span in (*statement.clause_before, statement.span))
    is_yours = statement.hail.speaker is None and any(
        "your" in each.words for each in statement.clause_before[-2:]
    )
    is_relayed = (statement.is_relayed or is_yours) and not is_fresh
    return statement.is_read_back or is_relayed or is_past or is_answer


def _chance_needed(statement: Statement, name: Benchmark) -> float:
    """Return the probability that the model must give for the benchmark to be reported at all.

    A hazard in a stock phrase reaches a person unless the model rules it out.
    """
    if statement.span.is_cue or _is_only_talk(statement):
        return agreement.LIKELY
    if statement.scores.is_absent:
        return 0.0
    return agreement.RULED_OUT if name.is_hazard else agreement.POSSIBLE


def _is_only_talk(statement: Statement) -> bool:
    """Return whether the benchmark is wanted, asked about, denied or expected, and not reported."""
    is_wanted = any(
        word in _WANTING for span in statement.clause_before[-3:] for word in span.words
    )
    return (
        is_wanted
        or statement.is_question
        or statement.preceded_by("negation", "expectation", "request")
    )


def _doubt(statement: Statement, chance: float) -> Doubt | None:
    """Return why the benchmark is unsure, given the model's `chance`, or None if it is sure."""
    if (
        statement.in_clause("hedge")
        or _MAY & {*statement.span.words}
        or statement.has_question_mark
    ):
        return Doubt.HEDGED
    if statement.span.words in _NEEDING_AN_OBJECT and any(
        each.kind in _NOT_CREWS or (each.sign and each.sign.rank is Rank.COMMAND)
        for each in statement.clause_after[:1]
    ):
        return Doubt.NOT_OURS
    is_partial = any(word in _PARTLY for span in statement.clause_before for word in span.words)
    if statement.span.kind == Benchmark.WATER_ON_FIRE and is_partial:
        return Doubt.NOT_PLAIN
    if statement.scores.is_absent:
        is_one_word = len(statement.span.tokens) == 1
        return Doubt.NO_MODEL if is_one_word or statement.in_clause("civilian", "word") else None
    needed = (
        agreement.CERTAIN
        if _is_only_talk(statement)
        else _SURE_WITH_A_CUE
        if statement.span.is_cue
        else agreement.LIKELY
    )
    return None if chance >= needed else Doubt.MENTION
