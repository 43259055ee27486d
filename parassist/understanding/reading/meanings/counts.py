"""This module reads the numbers that count people."""

from parassist.understanding.reading.spans.span import Span

LARGEST_CREW = 20

_WEAK_LINKS = ("of", "at", "by", "for", "x", "times")


def people_in(span: Span) -> int | None:
    """Return how many people a phrase or a lone number counts."""
    if span.kind == "one_and_others":
        return 1 + (span.number() or 0)
    return span.tokens[0].number if span.kind == "number" else span.number()


def counts_people(span: Span) -> bool:
    """Return whether the span counts people wherever it stands, as "with 3" and "3 of us" do."""
    if span.kind == "tally":
        return span.words[0] == "with" and span.number() is not None
    return not (span.words[0] in _WEAK_LINKS and len(span.words) == 2)
