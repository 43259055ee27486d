"""Checking that a move off the roll, or good news, is all in plain words."""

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
    cover: list[Span], kind: str, speaker: CallSign, addressee: CallSign | None
) -> bool:
    """Return whether a crew plainly says this of itself."""
    if not _holds_only(cover, kind, is_needed=True) or _says(cover, kind, {"your"}):
        return False
    hailed = [cover[0]] if addressee in _crews(cover[:1]) and speaker in _crews(cover[1:]) else []
    named = _crews([span for span in cover if span.kind != "hail" and span not in hailed])
    is_to_it = any(
        p.words[:2] in (("you", "are"), ("you", "can")) and "us" not in p.words for p in cover
    )
    return named <= {speaker} and _crews(cover) <= {speaker, addressee} and not is_to_it


def is_order(cover: list[Span], kind: str, parties: Collection[CallSign | None]) -> bool:
    """Return whether these parties plainly give and get that order, or it is plainly read back."""
    is_of_itself = any(
        p.kind == kind and p.words[0] == "we" and "you" not in p.words for p in cover
    )
    is_of_some = any(span.kind in COUNTS for span in cover)
    return (
        _holds_only(cover, kind, is_needed=True)
        and _crews(cover) <= {*parties}
        and not (is_of_itself or is_of_some)
    )


def is_acknowledgement(cover: list[Span], kind: str, parties: Collection[CallSign | None]) -> bool:
    """Return whether a crew takes that order, and adds nothing to it."""
    return _holds_only(cover, kind, is_needed=False) and _crews(cover) <= {*parties}


def is_good_news(cover: list[Span], name: Benchmark) -> bool:
    """Return whether that benchmark is plainly stated. Only a search may be of one place."""
    kinds = {span.kind for span in cover}
    if name not in kinds or not kinds <= _WITH_GOOD_NEWS or _is_asked(cover):
        return False
    joined = ({a.kind, b.kind} for a, b in pairwise(cover) if not a.pause and b.words[0] != "and")
    narrowing = {"aside"} if name is Benchmark.ALL_CLEAR else {"aside", "detail"}
    return not any(name in pair and pair & narrowing for pair in joined)


def _holds_only(cover: list[Span], kind: str, is_needed: bool) -> bool:
    kinds = {span.kind for span in cover}
    statuses = kinds & {*STATUSES} if kind == "out" else {kind}
    is_explained = len(statuses) < 2 and kinds <= _WITH_A_MOVE | statuses
    return is_explained and (kind in kinds or not is_needed) and not _is_asked(cover)


def _is_asked(cover: list[Span]) -> bool:
    return any(token.pause == "?" for span in cover for token in span.tokens)


def _says(cover: list[Span], kind: str, words: set[str]) -> bool:
    return any(span.kind == kind and not words.isdisjoint(span.words) for span in cover)


def _crews(spans: list[Span]) -> set[CallSign]:
    signs = (token.sign for span in spans for slot, token in span.filled if slot != "name")
    return {sign for sign in signs if sign and sign.rank <= Rank.SECTOR}
