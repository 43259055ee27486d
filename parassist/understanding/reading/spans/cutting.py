"""This module cuts a transmission into spans: known phrases, call signs and other words.

No word is dropped. An unknown one stays as a span of its own, where it can cast doubt.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from parassist.understanding.reading.phrasebook.book import Phrase, Phrasebook
from parassist.understanding.reading.phrasebook.templates import Matcher
from parassist.understanding.reading.spans.span import Span, neighbours
from parassist.understanding.reading.words.tokens import CallSign, Rank, Token

LONGEST_STREET = 3  # Spans.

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


# Phrases that are looked for in one pass, with the matcher that finds them.
Tier = tuple[list[Phrase], Matcher]


def cut(tokens: list[Token], book: Phrasebook, cues: Iterable[str] = ()) -> list[Span]:
    """Return the tokens grouped into spans, looking also for the cues of each kind in `cues`.

    The main stock phrases are found first, then cues in what is left, and then details.
    """
    statements, details = book.tiers
    tiers = [statements, *(book.cues[kind] for kind in cues), details]
    return _with_streets(_without_false_signs(list(_cut(tokens, 0, len(tokens), tiers, set()))))


def _cut(
    tokens: list[Token], start: int, stop: int, tiers: list[Tier], cued: set[str]
) -> Iterator[Span]:
    """Yield the first tier's phrases between `start` and `stop`, and cut the gaps by later tiers.

    `cued` collects the kinds whose cue has been found, since one cue of each kind is enough.
    """
    if not tiers:
        yield from map(_span_of_one, tokens[start:stop])
        return
    (phrases, matcher), *later = tiers
    index = rest = start
    while index < stop and phrases[0].kind not in cued:
        found = matcher.longest(tokens, index, stop)
        if found is None or (found[1] == index + 1 and _is_on_the_roster(tokens, index)):
            index += 1
            continue
        which, end, filled = found
        phrase = phrases[which]
        cued |= {phrase.kind} if phrase.is_cue else set()
        yield from _cut(tokens, rest, index, later, cued)
        yield Span(phrase.kind, tuple(tokens[index:end]), phrase.section, filled, phrase.is_cue)
        index = rest = end
    yield from _cut(tokens, rest, stop, later, cued)


def _is_on_the_roster(tokens: list[Token], index: int) -> bool:
    """Return whether the token at `index` names a unit or sector on the roster.

    A sector may be called Evacuation or Overhaul, which would otherwise match as phrases.
    """
    sign = tokens[index].sign
    return bool(sign and sign.name)


def _span_of_one(token: Token) -> Span:
    """Return the span for a token that is in no phrase."""
    if token.sign:
        return Span("sign", (token,))
    if token.members:
        return Span("member", (token,))
    return Span("word" if token.number is None or token.label else "number", (token,))


def _without_false_signs(spans: list[Span]) -> list[Span]:
    """Return the spans, with any call sign that is used as an ordinary word changed to a word.

    "Ventilation" is a call sign in "Ventilation to Command", but not in "ventilation complete".
    """
    return [
        replace(span, kind="word")
        if span.sign and span.sign.wordy and not _is_used_as_a_sign(spans, index, span.sign)
        else span
        for index, span in enumerate(spans)
    ]


def _is_used_as_a_sign(spans: list[Span], index: int, sign: CallSign) -> bool:
    """Return whether the spans on each side of `index` are ones that can border a call sign."""
    before, after = neighbours(spans, index)
    may_precede = (*_LINKS, "filler", "readback", "correction", "for")
    may_follow = (*_LINKS, "copula") if sign.name else _LINKS
    opens = before is None or before.kind in may_precede
    closes = after is None or after.kind in may_follow or after.section in ("alarms", "replies")
    return opens and closes


def _with_streets(spans: list[Span]) -> list[Span]:
    """Return the spans with a street name joined to Command's, as in "Elm Street Command"."""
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
