"""How many a PAR says there are. A number near it is often no head count."""

from dataclasses import dataclass

from parassist.reading.pieces.piece import Piece
from parassist.reading.statements.statement import Statement


@dataclass(frozen=True)
class HeadCount:
    count: int | None
    rest: list[Piece]  # What follows the PAR and is no part of the count.
    doubt: str | None


def head_count(said: Statement) -> HeadCount:
    counts = [piece for piece in said.tail if piece.kind == "head_count"]
    if _begins_with_bare_count(said.tail):
        counts.append(said.tail[0])
    totals = {n for n in (*map(value, counts), *_stated_earlier(said)) if n is not None}

    tallies, doubt = _tallies(said), None
    if _add_up(tallies):
        totals.add(sum(piece.number() or 1 for piece in tallies))
    elif tallies and (totals or tallies[0].number()):
        doubt = "it is unclear who was counted"
    if len(totals) > 1:
        doubt = "it gave two different counts"
    rest = [piece for piece in said.tail if piece not in (*counts, *tallies)]
    return HeadCount(min(totals, default=None), rest, doubt)


def _tallies(said: Statement) -> list[Piece]:
    """Parts of the crew that were counted by themselves."""
    own_words = said.pieces[said.hail.start : said.index] if _is_first_reply(said) else []
    return [piece for piece in (*own_words, *said.tail) if piece.kind == "tally"]


def _add_up(tallies: list[Piece]) -> bool:
    """Several make the whole crew. One does only if it is "with" a number."""
    return len(tallies) > 1 or any(t.words[0] == "with" and t.number() for t in tallies)


def value(piece: Piece) -> int | None:
    return piece.tokens[0].number if piece.kind == "number" else piece.number()


def _begins_with_bare_count(tail: list[Piece]) -> bool:
    """As in "PAR 3", but not in "PAR, 3 lines are flowing"."""
    if not tail or tail[0].kind != "number":
        return False
    return (
        bool(tail[0].pause) or len(tail) == 1 or tail[1].kind not in ("word", "thing", "civilian")
    )


def _is_first_reply(said: Statement) -> bool:
    return not any(earlier.section == "replies" for earlier in said.lead)


def _stated_earlier(said: Statement) -> list[int | None]:
    """Inside the phrase ("all three accounted for"), or before it ("crew of three, PAR")."""
    piece = said.piece
    if piece.kind.startswith("extra"):
        return []
    is_pair = "both" in piece.words and "par" not in piece.words and len(said.subjects) < 2
    before = [p.number() for p in said.lead if p.kind == "head_count" and _is_first_reply(said)]
    return [2 if is_pair else piece.number(), *before]
