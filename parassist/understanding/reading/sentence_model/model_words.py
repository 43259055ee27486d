"""This module rewrites a transmission as the sentence model's input, in training and in use.

Every call sign becomes a role and a letter, so no roster can sway the model. A department's own
phrase becomes the stock one that means the same, so it works with no retraining.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from parassist.understanding.reading.phrasebook.book import Phrasebook, load_phrasebook
from parassist.understanding.reading.scene import CHIEFS
from parassist.understanding.reading.spans.span import Span
from parassist.understanding.reading.words.tokens import CallSign, Rank, Token

_LETTERS = "xyzwvu"
SHORT_TURN = 7  # Words, as in a hail, "go ahead" or "say again".
_ROLES = {
    **dict.fromkeys(CHIEFS, "chief"),
    **dict.fromkeys(("medic", "ambulance"), "medic"),
}
_STOCK_PHRASES = {
    "par": "has par",
    "bare_par": "par",
    "vague_par": "we are okay",
    "extra": "has par plus 1",
    "extra_said_plainly": "has par plus 1",
    "request": "give me a par",
    "standby": "stand by on the par",
    "wait": "stand by",
    "mayday": "mayday",
    "distress": "firefighter down",
    "maybe_distress": "firefighter down",
    "no_par": "no par",
    "short": "is missing a firefighter",
    "maybe_short": "is missing a firefighter",
    "all_clear": "primary search is all clear",
    "water_on_fire": "water on the fire",
    "under_control": "the fire is under control",
    "loss_stopped": "loss is stopped",
    "defensive": "going defensive",
    "bare_defensive": "defensive",
    "evacuation": "evacuate the building",
    "bare_evacuation": "evacuate",
    "collapse": "the roof collapsed",
    "bare_collapse": "collapse",
    "flashover": "we had a flashover",
    "backdraft": "we had a backdraft",
    "explosion": "we had an explosion",
    "conditions_worsening": "conditions are getting worse",
    "sudden_hazard": "live wires are down",
}


class Word(NamedTuple):
    """A word is one item of the model's input. Its text may be several words, as "engine x" is."""

    text: str
    start: int  # Its character offset in the transmission.
    pause: str


def preceding_text(earlier: str, before: str) -> str:
    """Return the text that the model is shown as what came before a transmission.

    That is `before`, with `earlier` in front if `before` is too short to show the subject.
    """
    is_needed = earlier and 0 < len(before.split()) <= SHORT_TURN
    return f"{earlier.rstrip('.')}. {before}" if is_needed else before


def model_words(
    before: Sequence[Span], own: Sequence[Span], book: Phrasebook
) -> list[tuple[Word, ...]]:
    """Return the model's words for the previous transmission and for this one, in that order.

    The previous one is left empty if this one names units and it names none of the same.
    """
    letters: dict[object, str] = {}
    units = _units(own)
    is_related = not units or not units.isdisjoint(_units(before))
    return [
        tuple(word for span in spans for word in _words(span, book, letters))
        for spans in (before if is_related else (), own)
    ]


def _units(spans: Sequence[Span]) -> set[str | None]:
    signs = (span.sign for span in spans if span.sign and span.sign.rank <= Rank.SECTOR)
    return {sign.name or sign.stranger for sign in signs}


def clauses(words: Sequence[Word]) -> list[range]:
    """Return the range of word indexes of each clause. One starts after a pause, or at "but"."""
    starts = [
        index
        for index, word in enumerate(words)
        if index == 0 or words[index - 1].pause or word.text == "but"
    ]
    return [range(*ends) for ends in zip(starts, [*starts[1:], len(words)], strict=False)]


def _words(span: Span, book: Phrasebook, letters: dict[object, str]) -> Iterator[Word]:
    """Yield the model's words for one span. `letters` keeps the letter given to each call sign."""
    if span.kind in _STOCK_PHRASES and _is_departments_own(span, book):
        yield Word(_STOCK_PHRASES[span.kind], span.tokens[0].start, span.pause)
        return
    for token in span.tokens:
        sign = token.sign
        is_a_sign = sign and (not sign.wordy or (span.sign and token is span.tokens[-1]))
        text = _anonymous_sign(token, sign, letters) if sign and is_a_sign else token.word
        yield Word(text, token.start, token.pause)


def _is_departments_own(span: Span, book: Phrasebook) -> bool:
    """Return whether the span matched a phrase that a department added, and no built-in one."""
    stock = load_phrasebook()
    if book is stock:
        return False
    phrases, matcher = stock.tiers[0]
    found = matcher.longest([*span.tokens], 0, len(span.tokens))
    return not (found and found[1] == len(span.tokens) and phrases[found[0]].kind == span.kind)


def _anonymous_sign(token: Token, sign: CallSign, letters: dict[object, str]) -> str:
    """Return the words that the model sees for a call sign, such as "engine x" or "command"."""
    if sign.rank is Rank.EVERYONE:
        return token.written
    if sign.rank is Rank.COMMAND:
        return "dispatch" if sign.is_dispatch else "command"
    name = sign.name or sign.stranger or token.written
    letter = letters.setdefault(name, _LETTERS[min(len(letters), len(_LETTERS) - 1)])
    role = "sector" if sign.rank is Rank.SECTOR else _ROLES.get(name.lower().split()[0], "engine")
    return f"{role} {letter} {sign.seat or ''}".strip()
