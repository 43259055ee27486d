"""How far the sentence model must go along with the grammar. Either may raise trouble."""

from collections.abc import Iterator

from parassist.policy import Benchmark
from parassist.understanding.reading.sentence_model.labels import Label
from parassist.understanding.reading.sentence_model.scores import Scores
from parassist.understanding.reading.spans.span import Span
from parassist.understanding.reading.statements.statement import Statement

CERTAIN = 0.9
MISSING_WITH_A_CUE = 0.8  # For a loose phrase to be a sure shortfall.
ENOUGH_TO_PROTECT = 0.75  # For what only puts a unit on the roll, or calls one.
LIKELY = 0.5
WORTH_A_LOOK = 0.3
UNLIKELY = 0.15  # Below this, a stock phrase of trouble is only a possible alarm,
RULED_OUT = 0.03  # and below this, a loose one is nothing.

_IN_THE_BOOK = ("sign", "from", "to", "this_is", "head_count", "number")

# For each kind of cue: the model's label, and the phrases that leave no need of one.
_CUES = {
    "no_par": (Label.MISSING, ("short", "no_par", "count_of", "mayday", "distress")),
    "short": (Label.MISSING, ("short", "no_par", "count_of", "mayday", "distress")),
    "standby": (Label.STANDBY, ("standby",)),
    **{
        name.value: (name, (name.value, f"bare_{name}", "mayday", "distress")) for name in Benchmark
    },
}


def cues_to_seek(spans: list[Span], scores: Scores) -> Iterator[str]:
    found = {span.kind for span in spans}
    for kind, (label, phrases) in _CUES.items():
        if found.isdisjoint(phrases) and is_proposed(scores, spans, label):
            yield kind


def is_proposed(scores: Scores, spans: list[Span], *labels: str) -> bool:
    """In long, garbled talk one clause or another will sound like anything, so the whole must
    bear it out. Beside a PAR, one clause is enough."""
    clause = sum(scores.anywhere(label, spans) for label in labels)
    if any(span.kind in ("par", "bare_par") for span in spans):
        return clause >= WORTH_A_LOOK
    return clause >= LIKELY and sum(scores.of(label, spans) for label in labels) >= UNLIKELY


def needs_no_context(spans: list[Span]) -> bool:
    """A reply by the book means the same whatever came before, even the same words."""
    rest = [span for span in spans if span.kind not in _IN_THE_BOOK]
    return len(rest) == 1 and rest[0].kind in (
        "par",
        "bare_par",
        "count_of",
        "extra",
        "short",
        "no_par",
    )


def is_by_the_book(said: Statement) -> bool:
    """A hail, a stock phrase and a count. No word is left whose sense the model must judge."""
    others = (span for span in said.spans if span is not said.span)
    return not said.span.is_cue and all(span.kind in _IN_THE_BOOK for span in others)


def chance_of_trouble(said: Statement) -> float:
    """A lost member is both kinds, and the model may share its belief between them."""
    labels = (Label.MISSING, Label.MAYDAY)
    return sum(said.scores.anywhere(label, said.spans) for label in labels)


def is_calm(said: Statement, below: float = RULED_OUT) -> bool:
    return not said.scores.is_absent and chance_of_trouble(said) < below
