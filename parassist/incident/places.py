"""This module joins and compares places, which are kept in the words that were used for them."""

import re
from collections.abc import Iterable, Sequence

_FILLER_WORDS = {"the", "a", "on", "in", "at", "near", "by", "inside", "up", "down", "out"}
_FLOORS = ("first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth")
_DIGITS = {word: str(number) for number, word in enumerate(_FLOORS, start=1)}


def joined(places: Iterable[str | None]) -> str | None:
    """Join places with "; ", giving each once. Any of them may be such a list already."""
    return "; ".join(dict.fromkeys(part for place in places for part in parts(place))) or None


def newest_first(reported: Sequence[str], before: str | None) -> str | None:
    """Join the reported places, newest first, and then any others that the board had before."""
    earlier = [part for part in parts(before) if not is_among(part, reported)]
    return joined([*reversed(reported), *("earlier " * bool(reported) + each for each in earlier)])


def parts(place: str | None) -> list[str]:
    """Split a text that `joined` made into its separate places."""
    return place.split("; ") if place else []


def is_among(place: str, others: Iterable[str]) -> bool:
    """Return whether a place matches any of the others, allowing for more or less detail.

    For example, "2nd floor" matches "second floor rear".
    """
    words = _words(place)
    return any(words <= other or other <= words for other in map(_words, others))


def is_elsewhere(place: str | None, earlier: tuple[str, ...]) -> bool:
    """Return whether a place differs from the earlier ones. If either is empty, it does not."""
    return bool(earlier) and not all(is_among(part, earlier) for part in parts(place))


def _words(place: str) -> set[str]:
    """Return a place's significant words for comparing, with ordinals turned into digits."""
    plain = re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", place.casefold())
    words = {_DIGITS.get(word, word) for word in re.findall(r"\w+", plain)}
    return words - _FILLER_WORDS or words
