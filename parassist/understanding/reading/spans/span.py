"""This module defines a span, the unit that every later stage of reading works with."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeVar

from parassist.understanding.reading.phrasebook.templates import Filled
from parassist.understanding.reading.words.tokens import CallSign, Token


@dataclass(frozen=True, eq=False)
class Span:
    """A span is a run of tokens with one meaning: a known phrase, a call sign or a lone word."""

    kind: str  # A key of the phrase files, or "sign", "member", "number" or "word".
    tokens: tuple[Token, ...]
    section: str = ""  # The section of the phrase files that lists the phrase, such as "alarms".
    filled: Filled = ()  # The token that filled each slot of the phrase's template.
    is_cue: bool = False  # A loose phrase, which counts only if the sentence model agrees.

    @property
    def pause(self) -> str:
        return self.tokens[-1].pause

    @property
    def words(self) -> tuple[str, ...]:
        return tuple(token.word for token in self.tokens)

    @property
    def sign(self) -> CallSign | None:
        return self.tokens[-1].sign if self.kind == "sign" else None

    def slots(self, name: str) -> list[Token]:
        """Return the tokens that filled the named slot of the phrase, such as `{count}`."""
        return [token for slot, token in self.filled if slot == name]

    def number(self, slot: str = "count") -> int | None:
        """Return the number that filled the named slot, or None if the slot is empty."""
        return next((token.number for token in self.slots(slot)), None)

    def text(self, source: str) -> str:
        """Return the span as it was written in `source`, the transmission's text."""
        return source[self.tokens[0].start : self.tokens[-1].end]


_Item = TypeVar("_Item", Token, Span)


def neighbours(items: Sequence[_Item], index: int) -> tuple[_Item | None, _Item | None]:
    """Return the items on each side of `index`, with None for one beyond a pause or an end."""
    before = items[index - 1] if index and not items[index - 1].pause else None
    after = items[index + 1] if index + 1 < len(items) and not items[index].pause else None
    return before, after
