"""The numbers in a phrase that count people."""

from parassist.reading.pieces.piece import Piece

LARGEST_CREW = 20

_WEAK_LINKS = ("of", "at", "by", "for", "x", "times")


def value(piece: Piece) -> int | None:
    """Return how many people a phrase or a lone number counts."""
    if piece.kind == "one_and_others":
        return 1 + (piece.number() or 0)
    return piece.tokens[0].number if piece.kind == "number" else piece.number()


def counts_people(piece: Piece) -> bool:
    """Return whether it counts people wherever it stands, as "with 3" and "3 of us" do."""
    if piece.kind == "tally":
        return piece.words[0] == "with" and piece.number() is not None
    return not (piece.words[0] in _WEAK_LINKS and len(piece.words) == 2)
