"""This module checks that a move off the roll, or a good-news benchmark, is in plain words.

Each function takes spans from `parsing.parse`. `kind` is a key of `plain_moves.toml`, such as "out"
or "rehab".
"""

from collections.abc import Collection
from itertools import pairwise

from parassist.policy import Benchmark
from parassist.understanding.reading.plain.parsing import COUNTS
from parassist.understanding.reading.plain.replies import NAMING, PARS
from parassist.understanding.reading.spans.span import Span
from parassist.understanding.reading.words.tokens import CallSign, Rank

STATUSES = ("rehab", "staging", "leaving")
_HAIL = (*NAMING, "command", "link", "courtesy", "acknowledgement", "yes")
_GOOD_NEWS = ("result", "all_clear", "under_control", "loss_stopped")
_WITH_A_MOVE = {*_HAIL, *PARS, *COUNTS, *_GOOD_NEWS, "beside", "out"}
_WITH_GOOD_NEWS = {*_WITH_A_MOVE, *STATUSES, "sequel", "detail", "aside"}


def is_own_move(
    spans: list[Span], kind: str, speaker: CallSign, addressee: CallSign | None
) -> bool:
    """Return whether the speaker plainly says that its own crew is making this kind of move."""
    if not _is_only_the_move(spans, kind, is_needed=True) or _phrase_has_word(
        spans, kind, {"your"}
    ):
        return False
    hailed = (
        [spans[0]]
        if addressee in _crews_named(spans[:1]) and speaker in _crews_named(spans[1:])
        else []
    )
    named = _crews_named([span for span in spans if span.kind != "hail" and span not in hailed])
    is_to_addressee = any(
        each.words[:2] in (("you", "are"), ("you", "can")) and "us" not in each.words
        for each in spans
    )
    return (
        named <= {speaker} and _crews_named(spans) <= {speaker, addressee} and not is_to_addressee
    )


def is_order(spans: list[Span], kind: str, parties: Collection[CallSign | None]) -> bool:
    """Return whether the words plainly give or read back this order, and name only `parties`."""
    is_of_itself = any(
        each.kind == kind and each.words[0] == "we" and "you" not in each.words for each in spans
    )
    is_of_some = any(span.kind in COUNTS for span in spans)
    return (
        _is_only_the_move(spans, kind, is_needed=True)
        and _crews_named(spans) <= {*parties}
        and not (is_of_itself or is_of_some)
    )


def is_acknowledgement(spans: list[Span], kind: str, parties: Collection[CallSign | None]) -> bool:
    """Return whether the words at most accept or repeat this order, and name only `parties`."""
    return _is_only_the_move(spans, kind, is_needed=False) and _crews_named(spans) <= {*parties}


def is_good_news(spans: list[Span], name: Benchmark) -> bool:
    """Return whether the benchmark is plainly stated. Only an all clear may be of one place."""
    kinds = {span.kind for span in spans}
    if name not in kinds or not kinds <= _WITH_GOOD_NEWS or _has_question_mark(spans):
        return False
    joined = ({a.kind, b.kind} for a, b in pairwise(spans) if not a.pause and b.words[0] != "and")
    narrowing = {"aside"} if name is Benchmark.ALL_CLEAR else {"aside", "detail"}
    return not any(name in pair and pair & narrowing for pair in joined)


def _is_only_the_move(spans: list[Span], kind: str, is_needed: bool) -> bool:
    """Return whether the spans hold only this move and what may go with one, and ask nothing.

    The move's own phrase must be among them if `is_needed`.
    """
    kinds = {span.kind for span in spans}
    statuses = kinds & {*STATUSES} if kind == "out" else {kind}
    is_explained = len(statuses) < 2 and kinds <= _WITH_A_MOVE | statuses
    return is_explained and (kind in kinds or not is_needed) and not _has_question_mark(spans)


def _has_question_mark(spans: list[Span]) -> bool:
    return any(token.pause == "?" for span in spans for token in span.tokens)


def _phrase_has_word(spans: list[Span], kind: str, words: set[str]) -> bool:
    """Return whether a span of this kind contains any of the words."""
    return any(span.kind == kind and not words.isdisjoint(span.words) for span in spans)


def _crews_named(spans: list[Span]) -> set[CallSign]:
    """Return the units and sectors that fill the spans' slots."""
    signs = (token.sign for span in spans for slot, token in span.filled if slot != "name")
    return {sign for sign in signs if sign and sign.rank <= Rank.SECTOR}
