"""This module sets how far the sentence model must agree with the grammar.

Either of them alone may raise trouble. The thresholds are the model's probabilities.
"""

from collections.abc import Iterator

from parassist.policy import Benchmark
from parassist.understanding.reading.sentence_model.labels import Label
from parassist.understanding.reading.sentence_model.scores import Scores
from parassist.understanding.reading.spans.span import Span
from parassist.understanding.reading.statements.statement import Statement

CERTAIN = 0.9
MISSING_WITH_A_CUE = 0.8  # For a loose phrase to be a sure shortfall.
ENOUGH_TO_PROTECT = 0.75  # For reports that only add protection, such as an arrival.
LIKELY = 0.5
POSSIBLE = 0.3
UNLIKELY = 0.15  # Below this, a stock phrase of trouble is only a possible alarm.
RULED_OUT = 0.03  # Below this, a loose phrase of trouble is ignored.

_HAIL_OR_COUNT = ("sign", "from", "to", "this_is", "head_count", "number")

# For each kind of cue: the model's label, and the stock phrases that make the cue unnecessary.
_CUES = {
    "no_par": (Label.MISSING, ("short", "no_par", "count_of", "mayday", "distress")),
    "short": (Label.MISSING, ("short", "no_par", "count_of", "mayday", "distress")),
    "standby": (Label.STANDBY, ("standby",)),
    **{
        name.value: (name, (name.value, f"bare_{name}", "mayday", "distress")) for name in Benchmark
    },
}


def cues_to_seek(spans: list[Span], scores: Scores) -> Iterator[str]:
    """Yield each kind of cue that the model proposes and that no stock phrase already supplies."""
    found = {span.kind for span in spans}
    for kind, (label, phrases) in _CUES.items():
        if found.isdisjoint(phrases) and is_proposed(scores, spans, label):
            yield kind


def is_proposed(scores: Scores, spans: list[Span], *labels: str) -> bool:
    """Return whether the model finds these labels, added together, likely enough to follow up.

    In long, garbled talk some clause will sound like anything, so the whole transmission must bear
    it out. Beside a PAR, one clause is enough.
    """
    clause = sum(scores.anywhere(label, spans) for label in labels)
    if any(span.kind in ("par", "bare_par") for span in spans):
        return clause >= POSSIBLE
    return clause >= LIKELY and sum(scores.of(label, spans) for label in labels) >= UNLIKELY


def needs_no_context(spans: list[Span]) -> bool:
    """Return whether the spans are one stock reply, with at most a hail and a count.

    Such a reply means the same whatever came before it, even the same words.
    """
    rest = [span for span in spans if span.kind not in _HAIL_OR_COUNT]
    return len(rest) == 1 and rest[0].kind in (
        "par",
        "bare_par",
        "count_of",
        "extra",
        "short",
        "no_par",
    )


def is_only_a_stock_phrase(statement: Statement) -> bool:
    """Return whether the transmission is only this stock phrase, with any hail and count.

    No word is then left whose sense the model must judge.
    """
    others = (span for span in statement.spans if span is not statement.span)
    return not statement.span.is_cue and all(span.kind in _HAIL_OR_COUNT for span in others)


def chance_of_trouble(statement: Statement) -> float:
    """Return the sum of the model's probabilities for a missing member and for a mayday.

    A lost member is both, so the model may divide its probability between them.
    """
    labels = (Label.MISSING, Label.MAYDAY)
    return sum(statement.scores.anywhere(label, statement.spans) for label in labels)


def rules_out_trouble(statement: Statement, below: float = RULED_OUT) -> bool:
    """Return whether the model is working, and puts the chance of trouble under `below`."""
    return not statement.scores.is_absent and chance_of_trouble(statement) < below
