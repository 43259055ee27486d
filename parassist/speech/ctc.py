"""A second ear on the same encoding, which hears letters and knows no sentences.

Whisper's decoder fills a gap with the likeliest words. This head (CTC) judges each 20 ms of sound
with no regard to the words so far, and scores dozens of texts in the time of a few tokens.
"""

import re
import unicodedata
from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from parassist import spoken_numbers

ALPHABET = "_ abcdefghijklmnopqrstuvwxyz"  # The first is the blank, for "no new letter".
BLANK, SPACE = 0, 1
KEPT_PER_LOST_LETTER = 0.6  # Of a text's probability.

Array = NDArray[np.float32]
Spelling = list[list[int]]  # The letters of each word.

_WORD = re.compile(r"[0-9]+(?:,[0-9]{3}\b|st|nd|rd|th)?|[^\W\d_]+(?:'[^\W\d_]+)*")
_ORDINALS = {"1st": "first", "2nd": "second", "3rd": "third", "5th": "fifth"}


def spelt(words: str) -> list[int]:
    """With no case or punctuation, so that "we're" and "were" are one sound."""
    plain = unicodedata.normalize("NFKD", words.lower()).encode("ascii", "ignore").decode()
    return [ALPHABET.index(c) for c in " ".join(re.findall("[a-z]+", plain.replace("'", "")))]


def as_said(text: str) -> list[str]:
    """Its words as they sound, however they were written."""
    said = " ".join(_sayings(word)[0] for word in _WORD.findall(text))
    return "".join(ALPHABET[letter] for letter in spelt(said)).split()


class CtcScorer:
    def __init__(self, head: Mapping[str, Array], encoded: Array) -> None:
        x = encoded
        for layer in range(3):
            weight, bias = head[f"letters/{layer}/weight"], head[f"letters/{layer}/bias"]
            taps = weight.shape[2]
            padded = np.pad(x.clip(min=0) if layer else x, ((taps // 2, taps // 2), (0, 0)))
            spans = np.lib.stride_tricks.sliding_window_view(padded, taps, axis=0)
            x = spans.reshape(len(x), -1) @ weight.reshape(len(weight), -1).T + bias
        self._odds: Array = x - np.logaddexp.reduce(x, axis=1, keepdims=True)

    @property
    def letter_count(self) -> int:
        """How many letters and spaces it hears, with no text to go by."""
        likeliest = self._odds.argmax(axis=1)
        return int(((likeliest != BLANK) & (np.diff(likeliest, prepend=BLANK) != 0)).sum())

    @property
    def best_path_score(self) -> float:
        """The log probability of the likeliest letter at every moment, whatever that spells."""
        return float(self._odds.max(axis=1).sum())

    def scores(self, texts: Sequence[str], lost: int = 0) -> list[float]:
        """Return the log probability of each, which may have `lost` that many first letters."""
        spellings = [_spellings(text) for text in texts]
        flat = iter(self._totals([each for ways in spellings for each in ways], lost))
        return [max(next(flat) for _ in ways) for ways in spellings]

    def _totals(self, spellings: list[Spelling], lost: int) -> list[float]:
        """CTC's forward pass, for all at once."""
        rows = [_states(spelling) for spelling in spellings]
        states = np.zeros((max(map(len, rows), default=1), len(rows)), dtype=np.intp)
        for column, row in enumerate(rows):
            states[: len(row), column] = row
        may_skip = (states[2:] != states[:-2]).astype(float)
        reached = np.zeros(states.shape)
        for column, row in enumerate(rows):
            for gone in range(max(0, min(lost, len(row) // 2 - 2)) + 1):
                reached[2 * gone, column] = KEPT_PER_LOST_LETTER**gone
        # Against the best letter of each frame, doubles hold any text that is worth scoring.
        best = self._odds.max(axis=1, keepdims=True)
        for chances in np.exp((self._odds - best).astype(float)):
            onward = reached.copy()
            onward[1:] += reached[:-1]
            onward[2:] += reached[:-2] * may_skip
            reached = onward * chances[states]
        ends = [reached[max(0, len(row) - 2) : len(row), i].sum() for i, row in enumerate(rows)]
        return [float(total) for total in np.log(np.maximum(ends, 1e-300)) + best.sum()]


def _states(spelling: Spelling) -> NDArray[np.intp]:
    """The letters, with a blank before, between and after."""
    letters = [letter for word in spelling if word for letter in (SPACE, *word)][1:]
    states = np.zeros(2 * len(letters) + 1, dtype=np.intp)
    states[1::2] = letters
    return states


def _spellings(text: str) -> list[Spelling]:
    """The usual way to say it, then each number said another way, then all digit by digit."""
    words = [[spelt(way) for way in _sayings(word)] for word in _WORD.findall(text)]
    usual = [ways[0] for ways in words]
    spellings = [usual]
    for index, ways in enumerate(words):
        spellings += [[*usual[:index], way, *usual[index + 1 :]] for way in ways[1:]]
    by_digit = [ways[:2][-1] for ways in words]
    return spellings if by_digit in spellings else [*spellings, by_digit]


def _sayings(word: str) -> list[str]:
    if not word[0].isdecimal():
        return [word]
    if word[-1].isdecimal():
        return spoken_numbers.sayings(word.replace(",", ""))
    return [_ORDINALS.get(word) or spoken_numbers.say(word[:-2]) + word[-2:]]
