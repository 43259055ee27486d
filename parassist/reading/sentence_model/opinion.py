"""What the sentence model makes of a transmission, and of any stretch of it.

The network reads the whole once and scores every word. A stretch is judged by the mean over its
words, so that each clause is judged knowing the rest.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from parassist.reading.phrasebook.book import Phrasebook
from parassist.reading.pieces.piece import Piece
from parassist.reading.sentence_model.labels import LABELS
from parassist.reading.sentence_model.model_words import Word, clauses, model_words
from parassist.reading.sentence_model.network import Logits, network

_COLUMN = {label: column for column, label in enumerate(LABELS)}


@dataclass(frozen=True, eq=False)
class Opinion:
    words: tuple[Word, ...] = ()
    logits: Logits | None = None  # None if the model did not load. Then every chance is 0.
    _chances: dict[range, list[float]] = field(default_factory=dict, init=False)  # Of each label.

    @property
    def is_absent(self) -> bool:
        return self.logits is None

    def of(self, label: str, pieces: Sequence[Piece]) -> float:
        """The chance that the label is true of these pieces as a whole."""
        return self._chance(label, self._span(pieces))

    def anywhere(self, label: str, pieces: Sequence[Piece]) -> float:
        """The chance that it is true of them as a whole, or of any one clause."""
        whole = self._span(pieces)
        parts = (part for part in self._clauses if part.start in whole)
        return max(self._chance(label, span) for span in (whole, *parts))

    @cached_property
    def _clauses(self) -> list[range]:
        return clauses(self.words)

    def _span(self, pieces: Sequence[Piece]) -> range:
        first, last = pieces[0].tokens[0].start, pieces[-1].tokens[-1].start
        inside = [index for index, word in enumerate(self.words) if first <= word.start <= last]
        return range(inside[0], inside[-1] + 1) if inside else range(0)

    def _chance(self, label: str, span: range) -> float:
        if self.logits is None or not span:
            return 0.0
        if span not in self._chances:
            means = self.logits[span.start : span.stop].mean(axis=0)
            self._chances[span] = (1 / (1 + np.exp(-means))).tolist()
        return self._chances[span][_COLUMN[label]]


def opinion_of(pieces: Sequence[Piece], before: Sequence[Piece], book: Phrasebook) -> Opinion:
    earlier, words = model_words(before, pieces, book=book)
    model = network()
    if model is None:
        return Opinion()
    # Where a word stands in the text is nothing to the network, and would spoil its cache.
    unplaced = (tuple(word._replace(start=0) for word in each) for each in (earlier, words))
    return Opinion(words, model.logits(*unplaced))
