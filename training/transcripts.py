"""Comparing a transcript with the truth."""

import re

from parassist import spoken_numbers

_SAME = {"mr": "mister", "mrs": "missus", "oh": "0", "o": "0"}


def words(text: str) -> list[str]:
    """Numbers digit by digit, so that "fifty one" and "5-1" are the same."""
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
    """AN4's speakers spell, and "CYRB" is as right as "C-Y-R-B"."""
    return re.sub(r"[A-Z]{2,}", lambda run: " ".join(run[0]), text)


def edits(truth: list[str], heard: list[str]) -> int:
    row = list(range(len(heard) + 1))
    for count, word in enumerate(truth, start=1):
        above, row = row, [count]
        for index, other in enumerate(heard):
            row.append(min(above[index] + (word != other), above[index + 1] + 1, row[-1] + 1))
    return min(row[-1], len(truth))  # One looping transcript must not decide the comparison.
