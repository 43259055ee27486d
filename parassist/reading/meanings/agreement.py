"""How far the sentence model must go along with the grammar. Either may raise trouble; a PAR
needs both (safety rules 1 and 2).
"""

from collections.abc import Iterator

from parassist.policy import Benchmark
from parassist.reading.pieces.piece import Piece
from parassist.reading.sentence_model.labels import Label
from parassist.reading.sentence_model.opinion import Opinion
from parassist.reading.statements.statement import Statement

CERTAIN = 0.9  # For a PAR to be sure.
MISSING_WITH_A_CUE = 0.8  # For a loose phrase to be a sure shortfall.
LIKELY = 0.5
WORTH_A_LOOK = 0.3  # For a possible alarm on the model's word alone.
UNLIKELY = 0.15  # Below this, a stock phrase of trouble is only a possible alarm,
RULED_OUT = 0.03  # and below this, a loose one is nothing.

NO_MODEL = "the sentence model is not working"
NOT_A_PAR = "it may not be the whole crew's own answer"

# For each kind of cue: the model's label, and the phrases that leave no need of one.
_CUES = {
    "no_par": (Label.MISSING, ("short", "no_par", "count_of", "mayday", "distress")),
    "short": (Label.MISSING, ("short", "no_par", "count_of", "mayday", "distress")),
    "standby": (Label.STANDBY, ("standby",)),
    **{
        name.value: (name, (name.value, f"bare_{name}", "mayday", "distress")) for name in Benchmark
    },
    "extra_said_plainly": (Label.PAR, ("extra", "extra_said_plainly")),
    "par": (Label.PAR, ("par", "bare_par", "count_of", "extra", "extra_said_plainly")),
}


def cues_to_seek(pieces: list[Piece], opinion: Opinion) -> Iterator[str]:
    found = {piece.kind for piece in pieces}
    for kind, (label, phrases) in _CUES.items():
        if found.isdisjoint(phrases) and opinion.anywhere(label, pieces) >= LIKELY:
            yield kind


def doubt_of_par(said: Statement) -> str | None:
    if said.opinion.is_absent:
        return NO_MODEL
    return None if said.chance(Label.PAR) >= CERTAIN else NOT_A_PAR


def chance_of_trouble(said: Statement) -> float:
    """A lost member is both kinds, and the model may share its belief between them."""
    labels = (Label.MISSING, Label.MAYDAY)
    return sum(said.opinion.anywhere(label, said.pieces) for label in labels)


def is_calm(said: Statement, below: float = RULED_OUT) -> bool:
    return not said.opinion.is_absent and chance_of_trouble(said) < below
