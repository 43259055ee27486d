"""Reading a benchmark or a hazard, and telling it from talk of one."""

from collections.abc import Iterator

from parassist.incident.reports import Kind, Report
from parassist.policy import Benchmark
from parassist.reading.statements.statement import Statement

_BESIDE_A_CRY = ("sign", "from", "to", "filler", "place", "benign")
_MAY = {"may", "might", "must"}
_WANTING = ("need", "needs", "want", "get", "awaiting", "waiting", "for")


def benchmark(said: Statement) -> Iterator[Report]:
    name = Benchmark(said.piece.kind.removeprefix("bare_"))
    if _is_only_talk(said, name) or _did_not_happen(said, name) or _is_not_ours(said, name):
        return
    is_hedged = said.in_clause("hedge") or _MAY & {*said.piece.words} or said.has_question_mark
    doubt = "it was hedged" if is_hedged else None
    speaker = said.subjects[0].name if len(said.subjects) == 1 else None
    another, retold = name.is_hazard and said.is_another, said.is_read_back
    yield Report(Kind.BENCHMARK, speaker, name=name, another=another, retold=retold).doubted(
        "it sounds like a read-back" if retold else doubt
    )


def _is_only_talk(said: Statement, name: Benchmark) -> bool:
    """A lone word is a report only where it stands like one."""
    piece = said.piece
    if piece.kind in ("flashover", "backdraft", "explosion") and len(piece.tokens) <= 2:
        return any(after.kind in ("word", "copula", "hedge") for after in said.after[:1])
    if piece.kind in ("bare_evacuation", "bare_defensive") and not (
        said.hail.talks_down or _is_all_that_was_said(said)
    ):
        return True
    company = (p for p in (*said.before, *said.after) if p.section != "benchmarks")
    allowed = (*_BESIDE_A_CRY, "hedge") if name.is_hazard else _BESIDE_A_CRY
    return piece.kind.startswith("bare_") and any(p.kind not in allowed for p in company)


def _is_all_that_was_said(said: Statement) -> bool:
    return all(piece.kind == said.piece.kind for piece in said.pieces)


def _did_not_happen(said: Statement, name: Benchmark) -> bool:
    """It is asked about, denied, wanted, expected, or long past."""
    # After a hazard, "we will need help" takes nothing back.
    after = said.after[:1] if name.is_hazard else said.after
    clause = (*said.before, *said.after)
    return (
        said.is_asked
        or (said.has_question_mark and not name.is_hazard)
        or said.preceded_by("negation", "expectation", "request")
        or any(piece.words[-1] in _WANTING for piece in said.before[-2:])
        or any(piece.kind == "expectation" for piece in after)
        or any(piece.words[0] in ("last", "yesterday") and piece.kind == "past" for piece in clause)
    )


def _is_not_ours(said: Statement, name: Benchmark) -> bool:
    """Civilians are evacuated, and patients collapse."""
    next_door = name is Benchmark.EVACUATION and any(
        p.words == ("next", "door") for p in said.after
    )
    return next_door or (
        name in (Benchmark.EVACUATION, Benchmark.COLLAPSE) and said.in_clause("civilian")
    )
