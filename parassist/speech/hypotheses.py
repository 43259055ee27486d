"""This module finds the texts that one recording may hold, and scores each against the sound.

A hypothesis is one such text. The decoder proposes the first few, and a caller may add its own.
"""

from collections.abc import Iterable
from dataclasses import dataclass

from parassist.speech.ctc import as_said
from parassist.speech.features import Samples
from parassist.speech.levels import levels_of
from parassist.speech.whisper import RadioWhisper, TokenScore

CTC_WEIGHT = 0.1  # The decoder's weight is 1.
OUT_OF_REACH = 9.0  # In log probability: a hypothesis this far behind the best is dropped.
MOST_UNWRITTEN = 8  # A text that is more letters short of the sound has left out speech.


@dataclass(frozen=True, eq=False)
class Hypothesis:
    """A hypothesis is a text that the sound may hold, with its log probability by two scorers."""

    text: str
    decoder_score: float
    ctc_score: float

    @property
    def score(self) -> float:
        return self.decoder_score + CTC_WEIGHT * self.ctc_score


class Hypotheses:
    """This class holds one recording's hypotheses in `all`, with the best decoded one first.

    The sound is encoded once, and any text that is added later is scored against that encoding.
    """

    def __init__(self, whisper: RadioWhisper, samples: Samples) -> None:
        self._whisper, self._clip = whisper, whisper.encode(samples)
        self.ctc, self.signal_to_noise = whisper.ctc(self._clip), levels_of(samples).signal_to_noise
        self._token_scores: dict[str, list[TokenScore]] = {}
        decoded = whisper.decode(self._clip)
        self.best_mean_score = decoded[0].mean_score
        scores = {each.text: each.score for each in decoded[::-1]}
        found = [*map(Hypothesis, scores, scores.values(), self.ctc.scores([*scores]))]
        found.sort(key=lambda each: -each.score)
        self.all = [each for each in found if found[0].score - each.score < OUT_OF_REACH]

    def leaves_out_speech(self, text: str) -> bool:
        """Return whether the sound holds words that this text lacks.

        The decoder can skip a clause, or stop early, and still be sure of what it did write.
        """
        return self.unwritten_letters(text) > MOST_UNWRITTEN

    def unwritten_letters(self, text: str) -> int:
        """Return how many more letters the CTC head finds in the sound than this text has."""
        return self.ctc.letter_count - len(" ".join(as_said(text)))

    def token_scores(self, *texts: str) -> list[TokenScore]:
        """Return the decoder's score for each token of the first text.

        Any other texts are scored too and remembered, since one batch is quicker than two.
        """
        if fresh := [text for text in dict.fromkeys(texts) if text not in self._token_scores]:
            scores = self._whisper.score(self._clip, fresh)
            self._token_scores.update(zip(fresh, scores, strict=True))
        return self._token_scores[texts[0]]

    def add(self, beside: Hypothesis, texts: Iterable[str]) -> list[Hypothesis]:
        """Add these texts to `all`, and return the hypothesis for each.

        A new text's decoder score is worked out from its difference from `beside`.
        """
        known, wanted = {each.text: each for each in self.all}, [*dict.fromkeys(texts)]
        if fresh := [text for text in wanted if text not in known]:
            base = beside.decoder_score - total(self.token_scores(beside.text, *fresh))
            for text, ctc_score in zip(fresh, self.ctc.scores(fresh), strict=True):
                known[text] = Hypothesis(text, base + total(self.token_scores(text)), ctc_score)
                self.all.append(known[text])
        return [known[text] for text in wanted]

    def add_best_of_each(self, beside: Hypothesis, groups: Iterable[Iterable[str]]) -> None:
        """Add the two texts of each group that fit the sound best.

        CTC sifts dozens of texts quickly, so that the slower decoder scores only a few.
        """
        sets = [set(group) - {beside.text} for group in groups]
        texts = sorted(set().union(*sets))
        scores = dict(zip(texts, self.ctc.scores(texts), strict=True))
        nearest = [text for each in sets for text in sorted(each, key=scores.__getitem__)[-2:]]
        self.add(beside, (t for t in nearest if beside.ctc_score - scores[t] < OUT_OF_REACH))


def total(tokens: list[TokenScore]) -> float:
    """Return the log probability of these tokens together."""
    return sum(token.score for token in tokens)
