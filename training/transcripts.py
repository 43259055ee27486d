"""This module compares a transcript with the true words, to count word errors."""

import re

from parassist import spoken_numbers

_SAME = {"mr": "mister", "mrs": "missus", "oh": "0", "o": "0"}


def words(text: str) -> list[str]:
    """Split text into words to compare. Numbers go digit by digit, so "fifty one" equals "5-1"."""
    raw = re.findall(r"[a-z']+|[0-9]+", re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", text.lower()))
    result, index = [], 0
    while index < len(raw):
        word, index = spoken_numbers.take(raw, index) or (
            _SAME.get(raw[index], raw[index]),
            index + 1,
        )
        result += list(word) if word.isdecimal() else [word.replace("'", "")]
    return result


def spelt_out(text: str) -> str:
    """Split each run of capitals into letters, since AN4's speakers spell: "CYRB" is "C Y R B"."""
    return re.sub(r"[A-Z]{2,}", lambda run: " ".join(run[0]), text)


def edits(truth: list[str], heard: list[str]) -> int:
    """Return the edit distance between two lists of words, capped at the length of the truth."""
    row = list(range(len(heard) + 1))
    for count, word in enumerate(truth, start=1):
        above, row = row, [count]
        for index, other in enumerate(heard):
            row.append(min(above[index] + (word != other), above[index + 1] + 1, row[-1] + 1))
    return min(row[-1], len(truth))  # One looping transcript must not decide the comparison.
