"""This module splits a transmission into the phrases of the plain grammar."""

from collections.abc import Sequence

from parassist.understanding.reading.spans.cutting import Tier
from parassist.understanding.reading.spans.span import Span
from parassist.understanding.reading.words.tokens import Token

UNEXPLAINED = "unexplained"
COUNTS = ("count", "count_one", "count_plus_one")

_PEOPLE_IMPLIED = {"count_one": 1, "count_plus_one": 1}


def parse(tokens: Sequence[Token], grammar: Tier) -> list[Span]:
    """Return the tokens as spans of the grammar, leaving as few words unexplained as possible.

    Of equally good parses, the one with the fewest spans wins. Each word that no phrase explains
    becomes an `UNEXPLAINED` span.
    """
    phrases, matcher = grammar
    # For each position: the cost of the best parse of the rest, and that parse's first span.
    costs, firsts = {len(tokens): (0, 0)}, {}
    for start in reversed(range(len(tokens))):
        unexplained, length = costs[start + 1]
        costs[start] = unexplained + 1, length + 1
        firsts[start] = Span(UNEXPLAINED, (tokens[start],))
        for which, end, filled in matcher.matches(tokens, start, len(tokens)):
            if (cost := (costs[end][0], costs[end][1] + 1)) <= costs[start]:
                costs[start] = cost
                firsts[start] = Span(phrases[which].kind, (*tokens[start:end],), "plain", filled)
    parsed, index = [], 0
    while index < len(tokens):
        parsed.append(firsts[index])
        index += len(parsed[-1].tokens)
    return parsed


def head_counts(span: Span) -> list[int]:
    """Return each head count that a phrase states. "Three of four" states two."""
    stated = [token.number or 0 for slot in ("count", "total") for token in span.slots(slot)]
    if span.kind in _PEOPLE_IMPLIED:
        return [_PEOPLE_IMPLIED[span.kind] + sum(stated)]
    return [2] if "both of us" in " ".join(span.words) else stated
