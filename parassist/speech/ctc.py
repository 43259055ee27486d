"""This module scores texts against sound with a CTC head on Whisper's encoder.

Whisper's decoder fills a gap with the likeliest words. The CTC (connectionist temporal
classification) head gives letter probabilities for each 20 ms frame, with no regard to the words so
far. It scores dozens of texts in the time that the decoder takes for a few tokens.
"""

import re
import unicodedata
from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from parassist import spoken_numbers

ALPHABET = "_ abcdefghijklmnopqrstuvwxyz"  # The first is the blank, for "no new letter".
BLANK, SPACE = 0, 1
KEPT_PER_LOST_LETTER = 0.6  # Each letter missing from the start multiplies the probability by this.

Array = NDArray[np.float32]
Spelling = list[list[int]]  # The letters of each word.

_WORD = re.compile(r"[0-9]+(?:,[0-9]{3}\b|st|nd|rd|th)?|[^\W\d_]+(?:'[^\W\d_]+)*")
_ORDINALS = {"1st": "first", "2nd": "second", "3rd": "third", "5th": "fifth"}


def spelt(words: str) -> list[int]:
    """Return a text as indices into `ALPHABET`. Case and punctuation go, so "we're" is "were"."""
    plain = unicodedata.normalize("NFKD", words.lower()).encode("ascii", "ignore").decode()
    return [ALPHABET.index(c) for c in " ".join(re.findall("[a-z]+", plain.replace("'", "")))]


def as_said(text: str) -> list[str]:
    """Return a text's words as they sound, however written: "Room 21." is room, twenty, one."""
    said = " ".join(_sayings(word)[0] for word in _WORD.findall(text))
    return "".join(ALPHABET[letter] for letter in spelt(said)).split()


class CtcScorer:
    """This scorer runs the CTC head on one encoded recording, and scores texts against it."""

    def __init__(self, head: Mapping[str, Array], encoded: Array) -> None:
        x = encoded
        for layer in range(3):
            weight, bias = head[f"letters/{layer}/weight"], head[f"letters/{layer}/bias"]
            taps = weight.shape[2]
            padded = np.pad(x.clip(min=0) if layer else x, ((taps // 2, taps // 2), (0, 0)))
            spans = np.lib.stride_tricks.sliding_window_view(padded, taps, axis=0)
            x = spans.reshape(len(x), -1) @ weight.reshape(len(weight), -1).T + bias
        self._log_probabilities: Array = x - np.logaddexp.reduce(x, axis=1, keepdims=True)

    @property
    def letter_count(self) -> int:
        """Return how many letters and spaces are in the recording, by greedy decoding."""
        likeliest = self._log_probabilities.argmax(axis=1)
        return int(((likeliest != BLANK) & (np.diff(likeliest, prepend=BLANK) != 0)).sum())

    @property
    def best_path_score(self) -> float:
        """Return the log probability of the best letter in every frame, whatever that spells."""
        return float(self._log_probabilities.max(axis=1).sum())

    def scores(self, texts: Sequence[str], lost: int = 0) -> list[float]:
        """Return each text's log probability, allowing its first `lost` letters to be missing."""
        spellings = [_spellings(text) for text in texts]
        flat = iter(self._forward([each for ways in spellings for each in ways], lost))
        return [max(next(flat) for _ in ways) for ways in spellings]

    def _forward(self, spellings: list[Spelling], lost: int) -> list[float]:
        """Return each spelling's log probability, by CTC's forward algorithm on all at once."""
        rows = [_states(spelling) for spelling in spellings]
        states = np.zeros((max(map(len, rows), default=1), len(rows)), dtype=np.intp)
        for column, row in enumerate(rows):
            states[: len(row), column] = row
        may_skip = (states[2:] != states[:-2]).astype(float)
        reached = np.zeros(states.shape)
        for column, row in enumerate(rows):
            for gone in range(max(0, min(lost, len(row) // 2 - 2)) + 1):
                reached[2 * gone, column] = KEPT_PER_LOST_LETTER**gone
        # Scaled by each frame's best letter, no text that is worth scoring underflows a double.
        best = self._log_probabilities.max(axis=1, keepdims=True)
        for chances in np.exp((self._log_probabilities - best).astype(float)):
            onward = reached.copy()
            onward[1:] += reached[:-1]
            onward[2:] += reached[:-2] * may_skip
            reached = onward * chances[states]
        ends = [reached[max(0, len(row) - 2) : len(row), i].sum() for i, row in enumerate(rows)]
        return [float(total) for total in np.log(np.maximum(ends, 1e-300)) + best.sum()]


def _states(spelling: Spelling) -> NDArray[np.intp]:
    """Return a spelling's CTC states: its letters, with a blank before, between and after them."""
    letters = [letter for word in spelling if word for letter in (SPACE, *word)][1:]
    states = np.zeros(2 * len(letters) + 1, dtype=np.intp)
    states[1::2] = letters
    return states


def _spellings(text: str) -> list[Spelling]:
    """Return the ways to say a text: the usual, with each number varied, and digit by digit."""
    words = [[spelt(way) for way in _sayings(word)] for word in _WORD.findall(text)]
    usual = [ways[0] for ways in words]
    spellings = [usual]
    for index, ways in enumerate(words):
        spellings += [[*usual[:index], way, *usual[index + 1 :]] for way in ways[1:]]
    by_digit = [ways[:2][-1] for ways in words]
    return spellings if by_digit in spellings else [*spellings, by_digit]


def _sayings(word: str) -> list[str]:
    """Return the ways to say one word, the usual first. Only a number has more than one."""
    if not word[0].isdecimal():
        return [word]
    if word[-1].isdecimal():
        return spoken_numbers.sayings(word.replace(",", ""))
    return [_ORDINALS.get(word) or spoken_numbers.say(word[:-2]) + word[-2:]]
