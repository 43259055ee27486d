"""Reading a benchmark or a hazard. The sentence model tells it from talk of one."""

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
_WITH_A_CUE = 0.75
_LONG_AGO = ("earlier", "ago", "previously")
# These are said of streets and their residents too.
_NEEDING_AN_OBJECT = (("evacuate",), ("withdraw",), ("vacate",), ("pull", "out"), ("get", "out"))
_NOT_CREWS = ("word", "number", "civilian", "member")
_CREWS = {*FIRE_SERVICE, "crews", "companies", "units", "everyone", "everybody", "yourselves"}
_PARTLY = ("part", "some", "most", "half")
_MAY = {"may", "might", "must"}


def benchmark(said: Statement) -> Iterator[Report]:
    name = Benchmark(said.span.kind.removeprefix("bare_"))
    chance = said.chance(name)
    if chance < _least_chance(said, name) or (said.span.is_cue and said.is_asked):
        return
    if _is_of_residents(said):
        return
    speaker = said.subjects[0].name if len(said.subjects) == 1 else None
    is_secondary = name is Benchmark.ALL_CLEAR and "secondary" in said.text.lower()
    another = (name.is_hazard and said.is_another) or (is_secondary and not is_retold(said))
    report = Report(Kind.BENCHMARK, speaker, name=name, another=another, retold=is_retold(said))
    if not name.lowers_guard:
        report = replace(report, what=_what(said) if name.is_hazard else None)
        yield report.doubted(Doubt.READ_BACK if said.is_read_back else _doubt(said, chance))
    elif not is_plain(said, name):
        doubt = Doubt.READ_BACK if said.is_read_back else _doubt(said, chance)
        yield report.doubted(doubt or Doubt.NOT_PLAIN)
    elif said.is_read_back and (said.is_relayed or said.context.just_called == DISPATCH):
        yield report.doubted(Doubt.READ_BACK)
    else:
        yield replace(report, reads_back=said.is_read_back).doubted(_doubt(said, chance))


def _is_of_residents(said: Statement) -> bool:
    """Return whether both readers take it for an evacuation of civilians, with no word of crews."""
    named = [span for span in said.after if span.words != ("the",)][:1]
    is_of_crews = any(
        t.word in _CREWS or (t.sign and t.sign.rank is Rank.EVERYONE) for t in said.tokens
    )
    return (
        said.span.words == ("evacuate",)
        and any(span.kind == "civilian" for span in named)
        and not is_of_crews
        and said.chance(f"about:{Benchmark.EVACUATION}") >= agreement.CERTAIN
    )


def is_plain(said: Statement, name: Benchmark) -> bool:
    return is_good_news(parse(said.tokens, said.book.good_news), name)


def _what(said: Statement) -> str | None:
    """Return the parts of the building that its clause names, which tell two hazards apart."""
    clause = [*said.before, said.span, *said.after]
    return " ".join(dict.fromkeys(said.book.words_of("building_parts", clause))) or None


def is_retold(said: Statement) -> bool:
    """It is read back, passed between Command and dispatch, or spoken of as past."""
    is_past = any(word in _LONG_AGO for span in said.turn for word in span.words)
    is_answer = said.chance(Label.ACK) >= agreement.CERTAIN and any(
        p.kind == "readback" for p in said.turn
    )
    is_fresh = any("just" in span.words for span in (*said.before, said.span))
    is_yours = said.hail.speaker is None and any("your" in p.words for p in said.before[-2:])
    is_relayed = (said.is_relayed or is_yours) and not is_fresh
    return said.is_read_back or is_relayed or is_past or is_answer


def _least_chance(said: Statement, name: Benchmark) -> float:
    """A hazard in a stock phrase goes to a person unless the model rules it out."""
    if said.span.is_cue or _is_only_talk(said):
        return agreement.LIKELY
    if said.scores.is_absent:
        return 0.0
    return agreement.RULED_OUT if name.is_hazard else agreement.WORTH_A_LOOK


def _is_only_talk(said: Statement) -> bool:
    is_wanted = any(word in _WANTING for span in said.before[-3:] for word in span.words)
    return is_wanted or said.is_asked or said.preceded_by("negation", "expectation", "request")


def _doubt(said: Statement, chance: float) -> Doubt | None:
    if said.in_clause("hedge") or _MAY & {*said.span.words} or said.has_question_mark:
        return Doubt.HEDGED
    if said.span.words in _NEEDING_AN_OBJECT and any(
        p.kind in _NOT_CREWS or (p.sign and p.sign.rank is Rank.COMMAND) for p in said.after[:1]
    ):
        return Doubt.NOT_OURS
    is_partial = any(word in _PARTLY for span in said.before for word in span.words)
    if said.span.kind == Benchmark.WATER_ON_FIRE and is_partial:
        return Doubt.NOT_PLAIN
    if said.scores.is_absent:
        is_one_word = len(said.span.tokens) == 1
        return Doubt.NO_MODEL if is_one_word or said.in_clause("civilian", "word") else None
    needed = (
        agreement.CERTAIN
        if _is_only_talk(said)
        else _WITH_A_CUE
        if said.span.is_cue
        else agreement.LIKELY
    )
    return None if chance >= needed else Doubt.MENTION
