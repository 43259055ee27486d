"""Places are kept in the words that were used for them."""

import re
from collections.abc import Iterable, Sequence

_LINKS = {"the", "a", "on", "in", "at", "near", "by", "inside", "up", "down", "out"}
_FLOORS = ("first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth")
_DIGITS = {word: str(number) for number, word in enumerate(_FLOORS, start=1)}


def joined(places: Iterable[str | None]) -> str | None:
    """As one text, with each place once. Any of them may be such a text already."""
    return "; ".join(dict.fromkeys(part for place in places for part in parts(place))) or None


def newest_first(reported: Sequence[str], before: str | None) -> str | None:
    """Return the places that were reported, and then where the board had had them."""
    earlier = [part for part in parts(before) if not is_among(part, reported)]
    return joined([*reversed(reported), *("earlier " * bool(reported) + each for each in earlier)])


def parts(place: str | None) -> list[str]:
    return place.split("; ") if place else []


def is_among(place: str, others: Iterable[str]) -> bool:
    """Whether it is one of them, told more or less exactly: "2nd floor", "second floor rear"."""
    words = _words(place)
    return any(words <= other or other <= words for other in map(_words, others))


def is_elsewhere(place: str | None, earlier: tuple[str, ...]) -> bool:
    """Whether it is a second place. A first one, or none, contradicts nothing."""
    return bool(earlier) and not all(is_among(part, earlier) for part in parts(place))


def _words(place: str) -> set[str]:
    plain = re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", place.casefold())
    words = {_DIGITS.get(word, word) for word in re.findall(r"\w+", plain)}
    return words - _LINKS or words
