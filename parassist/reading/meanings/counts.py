"""How many a PAR says there are. A number near it is often no head count."""

from dataclasses import dataclass

from parassist.reading.pieces.piece import Piece, neighbours
from parassist.reading.statements.statement import Statement

STRAY_NUMBER = "it had a number that was not understood"
LARGEST_CREW = 20

_COUNTS = ("head_count", "one_and_others")
_NO_COUNT_OF_ITS_OWN = ("vague_par", "wait", "standby", "request")
_WEAK_LINKS = ("of", "at", "by", "for", "x", "times")
_NO_NOUNS = (
    "went",
    "came",
    "rode",
    "made",
    "up",
    "down",
    "in",
    "out",
    "strong",
    "standing",
    "on",
    "left",
)
_BEFORE_A_PLACE = ("on", "to", "onto")  # As in "we are on 2".


@dataclass(frozen=True)
class HeadCount:
    count: int | None
    rest: list[Piece]  # What follows the PAR and is no part of the count.
    doubt: str | None


def head_count(said: Statement) -> HeadCount:
    own = [*_before(said), *said.tail]
    counts = [piece for piece in own if _is_a_count(said, piece)]
    if _begins_with_bare_count(said.tail):
        counts.append(said.tail[0])
    totals = {n for n in (*map(value, counts), _in_the_phrase(said)) if n is not None}

    tallies = [piece for piece in own if piece.kind == "tally"]
    tallied, doubt = _tallied(said, tallies, totals)
    totals |= tallied

    # A loose number is the count if the crew is that size. If not, it may be a shortfall.
    loose = [piece for piece in own if piece not in counts and _may_count_people(said, piece)]
    if not totals and loose and {value(loose[-1])} <= said.sizes:
        totals = {value(loose[-1]) or 0}
    is_whole = bool(totals) and totals <= said.sizes
    if any(value(piece) not in totals and (piece in said.tail or not is_whole) for piece in loose):
        doubt = doubt or STRAY_NUMBER
    if len(totals) > 1:
        doubt = "it gave two different counts"
    rest = [piece for piece in said.tail if piece not in (*counts, *tallies)]
    return HeadCount(min(totals, default=None), rest, doubt)


def _is_a_count(said: Statement, piece: Piece) -> bool:
    """Such as "of 3" and "at 3" are counts only right after the PAR."""
    is_in_place = is_plain(piece) or said.tail[:1] == [piece]
    return piece.kind in _COUNTS and is_in_place and not _counts_things(said, piece)


def value(piece: Piece) -> int | None:
    if piece.kind == "one_and_others":
        return 1 + (piece.number() or 0)
    return piece.tokens[0].number if piece.kind == "number" else piece.number()


def is_plain(piece: Piece) -> bool:
    """Such as "with 3", "all 3" and "3 of us", which count people wherever they stand."""
    if piece.kind == "tally":
        return piece.words[0] == "with" and piece.number() is not None
    return not (piece.words[0] in _WEAK_LINKS and len(piece.words) == 2)


def _before(said: Statement) -> list[Piece]:
    """The speaker's words before it, as in "crew of three, PAR", unless another reply has them."""
    is_first = not any(
        p.section == "replies" and p.kind not in _NO_COUNT_OF_ITS_OWN for p in said.lead
    )
    return said.pieces[said.hail.start : said.index] if is_first else []


def _in_the_phrase(said: Statement) -> int | None:
    piece = said.piece
    if piece.kind.startswith("extra"):
        return None
    following = [word for each in said.tail for word in each.words]
    is_pair = "both" in piece.words and "par" not in piece.words and len(said.subjects) < 2
    is_pair |= "both of us" in " ".join(following) or "both here" in " ".join(following)
    if is_pair and len(said.crews) < 2:
        return 2
    return piece.number()


def _tallied(
    said: Statement, tallies: list[Piece], totals: set[int]
) -> tuple[set[int], str | None]:
    """Parts of the crew that were counted by themselves: "two inside, driver outside"."""
    parts, unclear = [piece.number() or 1 for piece in tallies], "it is unclear who was counted"
    if [piece.words[-1] for piece in tallies] == ["in", "out"] and tallies[1].number():
        went_in, are_out = parts
        if went_in == are_out:  # The same people twice, unless the crew is large enough for both.
            is_clear = 2 * are_out not in said.sizes
            return ({are_out}, None) if is_clear else (set(), None if totals else unclear)
        if went_in + are_out not in said.sizes:
            return {are_out}, unclear
    if len(tallies) > 1 or any(t.words[0] == "with" and t.number() for t in tallies):
        return {sum(parts)}, None
    if not tallies or (not totals and not tallies[0].number()):
        return set(), None
    is_everyone = {*parts} == totals or (not totals and {*parts} <= said.sizes)
    is_beside_whole = bool(totals) and totals <= said.sizes and parts[0] < min(totals)
    return ({*parts}, None) if is_everyone else (set(), None if is_beside_whole else unclear)


def _begins_with_bare_count(tail: list[Piece]) -> bool:
    """As in "PAR 3", but not in "PAR, 3 lines are flowing"."""
    if not tail or tail[0].kind != "number":
        return False
    return (
        bool(tail[0].pause) or len(tail) == 1 or tail[1].kind not in ("word", "thing", "civilian")
    )


def _counts_things(said: Statement, piece: Piece) -> bool:
    """As in "with 2 lines"."""
    _, after = neighbours(said.pieces, said.pieces.index(piece))
    is_open = piece.tokens[-1].number is not None
    return is_open and after is not None and after.kind in ("thing", "civilian")


def _may_count_people(said: Statement, piece: Piece) -> bool:
    if piece.kind not in ("number", "head_count"):
        return False
    before, after = neighbours(said.pieces, said.pieces.index(piece))
    is_a_place = before is not None and before.words[-1] in _BEFORE_A_PLACE
    # In an earlier clause, a number with any noun after it is part of other business.
    has_a_noun = after is not None and after.kind == "word" and after.words[0] not in _NO_NOUNS
    is_business = has_a_noun and piece not in (*said.before, *said.tail)
    is_nearby = piece in (*said.before, *said.tail)  # Elsewhere, only a low one could hide a loss.
    is_too_many = (value(piece) or 0) > max(LARGEST_CREW * is_nearby, *said.sizes)
    return not (is_a_place or is_business or is_too_many or _counts_things(said, piece))
