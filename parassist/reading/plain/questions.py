"""Reading a person's question that is all in plain words, so that a yes to it can count."""

from parassist.incident.reports import Act
from parassist.reading.pieces.piece import Piece
from parassist.reading.plain.parsing import head_counts
from parassist.reading.plain.replies import NAMING
from parassist.reading.scene import Scene

_AROUND = (*NAMING, "command", "link", "courtesy", "acknowledgement")
_ACTS: dict[str, Act] = {
    "question": "question",
    "asks_if_no_par": "asks_if_no_par",
    "asks_if_short": "asks_if_short",
}


def plain_question(cover: list[Piece], unit: str | None, scene: Scene) -> Act | None:
    """Return what that unit was asked, if the transmission holds one question and nothing else."""
    asked = [piece for piece in cover if piece.kind not in _AROUND]
    if len(asked) != 1:
        return None
    (piece,) = asked
    act = "question" if (piece.words, piece.pause) == (("par",), "?") else _ACTS.get(piece.kind)
    is_low = any(count < min(scene.sizes(unit)) for count in head_counts(piece))
    return "asks_if_short" if act == "question" and is_low else act
