"""Covering a transmission with the phrases of the plain grammar."""

from collections.abc import Sequence

from parassist.understanding.reading.spans.cutting import Tier
from parassist.understanding.reading.spans.span import Span
from parassist.understanding.reading.words.tokens import Token

UNEXPLAINED = "unexplained"
COUNTS = ("count", "count_one", "count_plus_one")

_PEOPLE_IMPLIED = {"count_one": 1, "count_plus_one": 1}


def parse(tokens: Sequence[Token], grammar: Tier) -> list[Span]:
    """Return the cover that leaves the fewest words unexplained, in the fewest phrases."""
    phrases, matcher = grammar
    # For each position: the cost of the best cover of the rest, and that cover's first span.
    costs, firsts = {len(tokens): (0, 0)}, {}
    for start in reversed(range(len(tokens))):
        unexplained, spans = costs[start + 1]
        costs[start] = unexplained + 1, spans + 1
        firsts[start] = Span(UNEXPLAINED, (tokens[start],))
        for which, end, filled in matcher.matches(tokens, start, len(tokens)):
            if (cost := (costs[end][0], costs[end][1] + 1)) <= costs[start]:
                costs[start] = cost
                firsts[start] = Span(phrases[which].kind, (*tokens[start:end],), "plain", filled)
    cover, index = [], 0
    while index < len(tokens):
        cover.append(firsts[index])
        index += len(cover[-1].tokens)
    return cover


def head_counts(span: Span) -> list[int]:
    """Return each head count that a phrase states. "Three of four" states two."""
    stated = [token.number or 0 for slot in ("count", "total") for token in span.slots(slot)]
    if span.kind in _PEOPLE_IMPLIED:
        return [_PEOPLE_IMPLIED[span.kind] + sum(stated)]
    return [2] if "both of us" in " ".join(span.words) else stated
