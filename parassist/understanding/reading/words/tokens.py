"""A word of a transmission, and what the later stages learn of it."""

from dataclasses import dataclass, field
from enum import IntEnum


class Rank(IntEnum):
    UNIT = 1
    SECTOR = 2
    COMMAND = 3  # Dispatch too: both ask for PARs, and neither gives one.
    EVERYONE = 4


@dataclass(frozen=True)
class CallSign:
    """A call sign. It has no name if it is not on the roster."""

    rank: Rank
    name: str | None = None
    wordy: bool = False  # "Roof" and "Ventilation" are ordinary words too.
    ambiguous: bool = False
    stranger: str | None = field(default=None, compare=False)  # With no name: as it was said.
    seat: str | None = field(default=None, compare=False)  # The "irons" of "Ladder 8 irons".
    team: str | None = field(default=None, compare=False)  # The same, or the officer's "Alpha".
    town: str | None = field(default=None, compare=False)  # As in "Marbury Engine 44".
    is_dispatch: bool = field(default=False, compare=False)


@dataclass(frozen=True)
class Token:
    word: str
    start: int
    end: int
    pause: str = ""  # The punctuation after it: "", ",", "." or "?".
    written: str = ""  # A call sign's words, with its number in digits.
    spelled: bool = False  # A number that was written as a word.
    sign: CallSign | None = None
    members: tuple[str, ...] = ()  # Everyone on the roster who has this name.
    like_a_name: bool = False  # It has a capital, and is in no phrase.
    label: bool = False  # The 2 of "floor 2" counts nothing.

    @property
    def number(self) -> int | None:
        return int(self.word) if self.word.isdecimal() and len(self.word) < 9 else None
