"""One or more tokens that are taken together."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeVar

from parassist.understanding.reading.phrasebook.templates import Filled
from parassist.understanding.reading.words.tokens import CallSign, Token


@dataclass(frozen=True, eq=False)
class Span:
    kind: str  # A key of the phrase files, or "sign", "member", "number" or "word".
    tokens: tuple[Token, ...]
    section: str = ""
    filled: Filled = ()
    is_cue: bool = False  # Too loose a phrase to count, but for the sentence model's agreeing.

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
        return [token for slot, token in self.filled if slot == name]

    def number(self, slot: str = "count") -> int | None:
        return next((token.number for token in self.slots(slot)), None)

    def text(self, source: str) -> str:
        return source[self.tokens[0].start : self.tokens[-1].end]


_Item = TypeVar("_Item", Token, Span)


def neighbours(items: Sequence[_Item], index: int) -> tuple[_Item | None, _Item | None]:
    """The ones before and after it, unless a pause comes between."""
    before = items[index - 1] if index and not items[index - 1].pause else None
    after = items[index + 1] if index + 1 < len(items) and not items[index].pause else None
    return before, after
