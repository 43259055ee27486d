"""A speaker who corrects themselves within one transmission."""

from dataclasses import replace

from parassist.incident.reports import Kind, Report
from parassist.reading.meanings import agreement, counts
from parassist.reading.pieces.piece import Piece
from parassist.reading.sentence_model.labels import Label
from parassist.reading.statements.statement import Statement

CORRECTED = "it was corrected"

_NO_REPLY = (Kind.BENCHMARK, Kind.MAYDAY)
_REPLACEMENTS = ("par", "bare_par", "short", "no_par", "extra", "count_of")
_MILD = ("actually", "sorry", "wait")


def corrected(found: list[Report], said: Statement) -> list[Report]:
    """A correction takes back the reply before it. Bad news that nothing replaces stays, unsure."""
    replies = [report for report in found if report.kind not in _NO_REPLY]
    if not replies:
        return found if said.piece.words[0] in _MILD else _with_benchmarks_doubted(found)
    last = replies[-1]
    if said.piece.words == ("sorry",) and _is_only_an_apology(said):
        return found
    others = [report for report in found if report is not last]
    following = [piece for piece in said.pieces[said.index + 1 :] if piece.kind != "filler"]
    if [piece.kind for piece in following] == ["number"] and last.count is not None:
        return [*others, _recounted(last, following[0])]
    kept = [report.doubted(CORRECTED) if report.accounts else report for report in others]
    is_replaced = any(piece.kind in _REPLACEMENTS for piece in following)
    return [*kept, last.doubted(CORRECTED)] if last.is_trouble and not is_replaced else kept


def _is_only_an_apology(said: Statement) -> bool:
    takes_back = any(
        p.kind in ("number", "head_count", "sign", *_REPLACEMENTS)
        for p in said.pieces[said.index :]
    )
    return not takes_back and said.chance(Label.PAR) >= agreement.LIKELY


def _with_benchmarks_doubted(found: list[Report]) -> list[Report]:
    return [report.doubted(CORRECTED) if report.name else report for report in found]


def _recounted(reply: Report, number: Piece) -> Report:
    """As in "PAR with 3, correction, 4", where the 4 is now understood."""
    doubt = None if reply.doubt == counts.STRAY_NUMBER else reply.doubt
    return replace(reply, count=number.tokens[0].number, sure=not doubt, doubt=doubt)
