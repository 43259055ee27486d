"""Reading a benchmark or a hazard. The sentence model tells it from talk of one."""

from collections.abc import Iterator

from parassist.incident.evidence import Doubt
from parassist.incident.reports import Kind, Report
from parassist.policy import Benchmark
from parassist.reading.meanings import agreement
from parassist.reading.sentence_model.labels import Label
from parassist.reading.statements.statement import Statement

_WANTING = ("need", "needs", "want", "get", "awaiting", "waiting")
_WITH_A_CUE = 0.75
_LONG_AGO = ("earlier", "ago", "previously")
_MAY = {"may", "might", "must"}


def benchmark(said: Statement) -> Iterator[Report]:
    name = Benchmark(said.piece.kind.removeprefix("bare_"))
    chance = said.chance(name)
    if chance < _least_chance(said, name) or (said.piece.is_cue and said.is_asked):
        return
    speaker = said.subjects[0].name if len(said.subjects) == 1 else None
    is_secondary = name is Benchmark.ALL_CLEAR and "secondary" in said.text.lower()
    another = (name.is_hazard and said.is_another) or (is_secondary and not is_retold(said))
    yield Report(
        Kind.BENCHMARK, speaker, name=name, another=another, retold=is_retold(said)
    ).doubted(Doubt.READ_BACK if said.is_read_back else _doubt(said, chance))


def is_retold(said: Statement) -> bool:
    """It is read back, passed between Command and dispatch, or spoken of as past."""
    is_past = any(word in _LONG_AGO for piece in said.turn for word in piece.words)
    is_answer = said.chance(Label.ACK) >= agreement.CERTAIN and any(
        p.kind == "readback" for p in said.turn
    )
    is_fresh = any("just" in piece.words for piece in (*said.before, said.piece))
    return said.is_read_back or (said.is_relayed and not is_fresh) or is_past or is_answer


def _least_chance(said: Statement, name: Benchmark) -> float:
    """A hazard in a stock phrase goes to a person unless the model rules it out."""
    if said.piece.is_cue or _is_only_talk(said):
        return agreement.LIKELY
    if said.opinion.is_absent:
        return 0.0
    return agreement.RULED_OUT if name.is_hazard else agreement.WORTH_A_LOOK


def _is_only_talk(said: Statement) -> bool:
    is_wanted = any(word in _WANTING for piece in said.before[-3:] for word in piece.words)
    return is_wanted or said.is_asked or said.preceded_by("negation", "expectation", "request")


def _doubt(said: Statement, chance: float) -> Doubt | None:
    if said.in_clause("hedge") or _MAY & {*said.piece.words} or said.has_question_mark:
        return Doubt.HEDGED
    if said.opinion.is_absent:
        is_one_word = len(said.piece.tokens) == 1
        return Doubt.NO_MODEL if is_one_word or said.in_clause("civilian", "word") else None
    needed = (
        agreement.CERTAIN
        if _is_only_talk(said)
        else _WITH_A_CUE
        if said.piece.is_cue
        else agreement.LIKELY
    )
    return None if chance >= needed else Doubt.MENTION
