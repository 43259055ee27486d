"""This module gives the sentence model's probability for a label, over any run of spans.

The network reads the whole transmission once and scores every word. A run is scored by the mean
over its words, so each clause is judged in the light of the rest.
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
    """Scores are the sentence model's output for one transmission: each label, for each word."""

    words: tuple[Word, ...] = ()
    logits: Logits | None = None  # None if the model did not load. Then every chance is 0.
    # A cache of every label's probability, for each range of words.
    _chances: dict[range, list[float]] = field(default_factory=dict, init=False)

    @property
    def is_absent(self) -> bool:
        """Return whether the sentence model failed to load, so that there are no scores."""
        return self.logits is None

    def of(self, label: str, spans: Sequence[Span]) -> float:
        """Return the probability that the label is true of these spans as a whole."""
        return self._chance(label, self._word_range(spans))

    def anywhere(self, label: str, spans: Sequence[Span]) -> float:
        """Return the label's highest probability over these spans, as a whole or in any clause."""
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
    """Return the model's scores for `spans`, given the spans of what was said before."""
    earlier, words = model_words(before, spans, book=book)
    model = network()
    if model is None:
        return Scores()
    # The network does not use character offsets, and they would cause misses in its cache.
    unplaced = (tuple(word._replace(start=0) for word in each) for each in (earlier, words))
    return Scores(words, model.logits(*unplaced))
