"""What the sentence model makes of a transmission, and of any stretch of it.

The network reads the whole once and scores every word. A stretch is judged by the mean over its
words, so that each clause is judged knowing the rest.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from parassist.understanding.reading.phrasebook.book import Phrasebook
from parassist.understanding.reading.sentence_model.labels import LABELS
from parassist.understanding.reading.sentence_model.model_words import Word, clauses, model_words
from parassist.understanding.reading.sentence_model.network import Logits, network
from parassist.understanding.reading.spans.span import Span

_COLUMN = {label: column for column, label in enumerate(LABELS)}


@dataclass(frozen=True, eq=False)
class Scores:
    words: tuple[Word, ...] = ()
    logits: Logits | None = None  # None if the model did not load. Then every chance is 0.
    _chances: dict[range, list[float]] = field(default_factory=dict, init=False)  # Of each label.

    @property
    def is_absent(self) -> bool:
        return self.logits is None

    def of(self, label: str, spans: Sequence[Span]) -> float:
        """The chance that the label is true of these spans as a whole."""
        return self._chance(label, self._word_range(spans))

    def anywhere(self, label: str, spans: Sequence[Span]) -> float:
        """The chance that it is true of them as a whole, or of any one clause."""
        whole = self._word_range(spans)
        parts = (part for part in self._clauses if part.start in whole)
        return max(self._chance(label, words) for words in (whole, *parts))

    @cached_property
    def _clauses(self) -> list[range]:
        return clauses(self.words)

    def _word_range(self, spans: Sequence[Span]) -> range:
        first, last = spans[0].tokens[0].start, spans[-1].tokens[-1].start
        inside = [index for index, word in enumerate(self.words) if first <= word.start <= last]
        return range(inside[0], inside[-1] + 1) if inside else range(0)

    def _chance(self, label: str, words: range) -> float:
        if self.logits is None or not words:
            return 0.0
        if words not in self._chances:
            means = self.logits[words.start : words.stop].mean(axis=0)
            self._chances[words] = (1 / (1 + np.exp(-means))).tolist()
        return self._chances[words][_COLUMN[label]]


def scores_of(spans: Sequence[Span], before: Sequence[Span], book: Phrasebook) -> Scores:
    earlier, words = model_words(before, spans, book=book)
    model = network()
    if model is None:
        return Scores()
    # Where a word stands in the text is nothing to the network, and would spoil its cache.
    unplaced = (tuple(word._replace(start=0) for word in each) for each in (earlier, words))
    return Scores(words, model.logits(*unplaced))
