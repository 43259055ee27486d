"""Cutting a transmission into spans: known phrases, call signs, and words that are neither.

No word is dropped. An unknown one stays as a span of its own, where it can cast doubt.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from parassist.understanding.reading.phrasebook.book import Phrase, Phrasebook
from parassist.understanding.reading.phrasebook.templates import Matcher
from parassist.understanding.reading.spans.span import Span, neighbours
from parassist.understanding.reading.words.tokens import CallSign, Rank, Token

LONGEST_STREET = 3

_IN_A_STREET_NAME = ("word", "number", "member", "person", "thing", "civilian", "unease")
_BEFORE_A_STREET = (
    "has",
    "have",
    "got",
    "be",
    "take",
    "taking",
    "over",
    "assuming",
    "establishing",
)
_LINKS = ("sign", "from", "to", "this_is", "and")


Tier = tuple[list[Phrase], Matcher]


def cut(tokens: list[Token], book: Phrasebook, cues: Iterable[str] = ()) -> list[Span]:
    """`cues` are the kinds whose cues count. They are sought between the stock statements."""
    statements, details = book.tiers
    tiers = [statements, *(book.cues[kind] for kind in cues), details]
    return _with_streets(_with_real_signs(list(_cut(tokens, 0, len(tokens), tiers, set()))))


def _cut(
    tokens: list[Token], start: int, stop: int, tiers: list[Tier], cued: set[str]
) -> Iterator[Span]:
    """`cued` gathers the kinds whose cue has been found: one of each is enough."""
    if not tiers:
        yield from map(_single, tokens[start:stop])
        return
    (phrases, matcher), *later = tiers
    index = rest = start
    while index < stop and phrases[0].kind not in cued:
        found = matcher.longest(tokens, index, stop)
        if found is None or (found[1] == index + 1 and _is_name(tokens, index)):
            index += 1
            continue
        which, end, filled = found
        phrase = phrases[which]
        cued |= {phrase.kind} if phrase.is_cue else set()
        yield from _cut(tokens, rest, index, later, cued)
        yield Span(phrase.kind, tuple(tokens[index:end]), phrase.section, filled, phrase.is_cue)
        index = rest = end
    yield from _cut(tokens, rest, stop, later, cued)


def _is_name(tokens: list[Token], index: int) -> bool:
    """A sector may be called Evacuation or Overhaul, which are phrases too."""
    sign = tokens[index].sign
    return bool(sign and sign.name)


def _single(token: Token) -> Span:
    if token.sign:
        return Span("sign", (token,))
    if token.members:
        return Span("member", (token,))
    return Span("word" if token.number is None or token.label else "number", (token,))


def _with_real_signs(spans: list[Span]) -> list[Span]:
    """A word is a call sign only where it stands like one: not in "ventilation complete"."""
    return [
        replace(span, kind="word")
        if span.sign and span.sign.wordy and not _stands_like_a_sign(spans, index, span.sign)
        else span
        for index, span in enumerate(spans)
    ]


def _stands_like_a_sign(spans: list[Span], index: int, sign: CallSign) -> bool:
    before, after = neighbours(spans, index)
    may_precede = (*_LINKS, "filler", "readback", "correction", "for")
    may_follow = (*_LINKS, "copula") if sign.name else _LINKS
    opens = before is None or before.kind in may_precede
    closes = after is None or after.kind in may_follow or after.section in ("alarms", "replies")
    return opens and closes


def _with_streets(spans: list[Span]) -> list[Span]:
    """Command takes the street's name, as in "Elm Street Command"."""
    result: list[Span] = []
    for span in spans:
        if span.sign and span.sign.rank is Rank.COMMAND:
            length = 0
            for before in reversed(result[-LONGEST_STREET:]):
                is_title = (
                    before.sign is not None
                    and before.sign.rank is Rank.COMMAND
                    and before.sign.wordy
                )
                if before.words[-1] in _BEFORE_A_STREET:
                    break
                if before.pause or not (is_title or before.kind in _IN_A_STREET_NAME):
                    break
                length += 1
            street = [token for before in result[len(result) - length :] for token in before.tokens]
            del result[len(result) - length :]
            span = replace(span, tokens=(*street, *span.tokens))
        result.append(span)
    return result
