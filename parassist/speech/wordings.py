"""One transmission's sound, and the wordings that it may hold."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache

from parassist.conversation import understand
from parassist.reading import Context, Phrasebook, Reading, Scene
from parassist.reading.pieces.piece import Piece
from parassist.reading.plain.parsing import parse
from parassist.reading.reader import pieces_of
from parassist.speech.features import Samples, clarity
from parassist.speech.letters import as_said
from parassist.speech.whisper import RadioWhisper, TokenScore

LETTERS_WEIGHT = 0.1  # Against the decoder's 1.
OUT_OF_REACH = 9.0  # In log probability: a wording this far behind is not worth reading.
MOST_UNWRITTEN = 8  # Letters.


@dataclass(frozen=True)
class Setting:
    scene: Scene
    context: Context
    book: Phrasebook

    def read(self, text: str) -> Reading:
        return understand(text, self.scene, self.context, self.book)

    def pieces(self, text: str) -> list[Piece]:
        return pieces_of(text, self.scene, self.context, self.book)


@dataclass(frozen=True, eq=False)
class Wording:
    """Its log probability by each ear. Neither knows the roster."""

    reading: Reading
    by_words: float
    by_letters: float

    @property
    def text(self) -> str:
        return self.reading.text

    @property
    def score(self) -> float:
        return self.by_words + LETTERS_WEIGHT * self.by_letters


class Wordings:
    """It encodes and decodes once. Any other wording is scored against that encoding."""

    def __init__(self, whisper: RadioWhisper, samples: Samples, setting: Setting) -> None:
        self.setting, self._whisper, self._clip = setting, whisper, whisper.encode(samples)
        self.letters, self.clarity = whisper.letters(self._clip), clarity(samples)
        self.pieces: Callable[[str], list[Piece]] = cache(setting.pieces)
        self._tokens: dict[str, list[TokenScore]] = {}
        decoded = whisper.decode(self._clip)
        self.fit = decoded[0].fit
        guesses = {guess.text: guess.score for guess in decoded[::-1]}
        heard = zip(guesses.items(), self.letters.scores([*guesses]), strict=True)
        unread = [Wording(Reading(text), words, letters) for (text, words), letters in heard]
        unread.sort(key=lambda wording: -wording.score)
        self.all = [
            Wording(setting.read(each.text), each.by_words, each.by_letters)
            for each in unread
            if unread[0].score - each.score < OUT_OF_REACH
        ]

    def leaves_out_speech(self, text: str) -> bool:
        """The decoder can skip a clause, or stop early, and be sure of what it did write."""
        return self.unwritten(text) > MOST_UNWRITTEN

    def unwritten(self, text: str) -> int:
        """Return how many more letters are in the sound than in this wording."""
        return self.letters.count - len(" ".join(as_said(text)))

    def cover(self, text: str) -> list[Piece]:
        """Return a wording as the plain grammar takes it."""
        return parse(
            [token for piece in self.pieces(text) for token in piece.tokens],
            self.setting.book.plain,
        )

    def tokens(self, *texts: str) -> list[TokenScore]:
        """Those of the first. The rest are scored with it, since one batch is quicker than two."""
        if fresh := [text for text in dict.fromkeys(texts) if text not in self._tokens]:
            self._tokens.update(zip(fresh, self._whisper.score(self._clip, fresh), strict=True))
        return self._tokens[texts[0]]

    def add(self, beside: Wording, texts: Iterable[str]) -> list[Wording]:
        """Scored by their difference from one that is known. It returns each, known or new."""
        known, wanted = {wording.text: wording for wording in self.all}, [*dict.fromkeys(texts)]
        if fresh := [text for text in wanted if text not in known]:
            base = beside.by_words - total(self.tokens(beside.text, *fresh))
            for text, letters in zip(fresh, self.letters.scores(fresh), strict=True):
                words = base + total(self.tokens(text))
                known[text] = Wording(self.setting.read(text), words, letters)
                self.all.append(known[text])
        return [known[text] for text in wanted]

    def add_best_of_each(self, beside: Wording, groups: Iterable[Iterable[str]]) -> None:
        """The letters sift dozens quickly, and only the nearest are given to the decoder."""
        sets = [set(group) - {beside.text} for group in groups]
        texts = sorted(set().union(*sets))
        scores = dict(zip(texts, self.letters.scores(texts), strict=True))
        nearest = [text for each in sets for text in sorted(each, key=scores.__getitem__)[-2:]]
        self.add(beside, (t for t in nearest if beside.by_letters - scores[t] < OUT_OF_REACH))


def total(tokens: list[TokenScore]) -> float:
    return sum(token.score for token in tokens)
