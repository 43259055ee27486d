"""This module makes Vosk a second listener, with a grammar from the board and the phrase files.

Vosk forces any sound onto its grammar, so the grammar also holds near misses and ordinary talk.
"""

import random
import re
from functools import lru_cache
from pathlib import Path

from parassist.inputs import InputError
from parassist.speech.features import Samples
from parassist.speech.transcript import Transcript
from parassist.speech.voices.pronunciation import spoken
from parassist.speech.vosk import Vosk
from parassist.understanding.reading import Phrasebook, Scene
from parassist.understanding.reading.phrasebook.templates import sample

_ESSENTIAL = ("par", "minus", "no")
_SAMPLES_OF_EACH = 6
_PLAIN_REPLIES = (
    "{} par",
    "{} has par",
    "{} no par",
    "{} minus 1",
    "{} minus 2",
    "{} plus 1",
    "command from {}",
)
_NEAR_MISSES = ("power", "water", "fire", "part", "parked", "a bar", "the car", "a pair")


class VoskListener:
    """This second listener is a Vosk model. A phrase file may give stand-ins for words it lacks."""

    def __init__(self, folder: Path, book: Phrasebook) -> None:
        self._vosk, self._folder = Vosk(folder), folder
        self._use(book)

    def transcribe(
        self, samples: Samples, scene: Scene, is_of_the_fire: bool, book: Phrasebook
    ) -> Transcript:
        if book.sections != self._book.sections:
            self._use(book)
        text, is_clear = self._vosk.transcribe(samples, self.grammar(scene))
        return Transcript(" ".join(self._meant.get(x, x) for x in text.split()), is_clear)

    def _use(self, book: Phrasebook) -> None:
        """Switch to a phrasebook, and refuse it if the model then lacks an essential word."""
        self._book: Phrasebook = book
        self._stand_ins = {word: others[0] for word, others in book.sections["vosk_words"].items()}
        self._meant = {other: word for word, other in self._stand_ins.items()}
        self.grammar = lru_cache(maxsize=8)(self._grammar)
        if lacking := [word for word in _ESSENTIAL if not self._in_model_words(word)]:
            raise InputError(
                f"The Vosk model {self._folder} lacks the words {', '.join(lacking)}. Use an"
                " English model, or give their stand-ins under [vosk_words] in a phrase file."
            )

    def _in_model_words(self, text: str) -> str | None:
        """Return a phrase in the model's words, or None if the model lacks any of them.

        Vosk itself would drop just that word, and so could turn "no PAR" into "PAR".
        """
        words = [
            self._stand_ins.get(word, word)
            for word in re.findall(r"[^\W_]+|\[unk\]", spoken(text).lower())
        ]
        return " ".join(words) if all(map(self._vosk.has_word, words)) else None

    def _grammar(self, scene: Scene) -> str:
        """Build the Vosk grammar for a board, from its call signs and samples of every phrase."""
        rng = random.Random(0)
        names = [name for party in scene.parties for name in (party.name, *party.aliases)]
        members = [name.split()[-1] for party in scene.parties for name in party.members]
        phrases = [form.format(name) for name in names for form in _PLAIN_REPLIES]
        phrases += [f"has {word}" for word in _NEAR_MISSES]
        # Include call signs that are not on the board, or each would be heard as one that is.
        types = {name.split()[0] for name in names if " " in name}
        phrases += [f"{kind} {number}" for kind in sorted(types) for number in range(1, 100)]
        for tier, _ in self._book.tiers:
            for phrase in tier * _SAMPLES_OF_EACH:
                slots = {slot: str(rng.randint(1, 6)) for slot in ("count", "total", "number")}
                slots |= {"name": "", "everyone": "all units"}
                slots |= {"sign": rng.choice(names or [""]), "member": rng.choice(members or [""])}
                phrases.append(sample(phrase.template, slots, rng))
        phrases += [" ".join(words) for words in self._book.call_signs["dispatch"]]
        return self._vosk.grammar(filter(None, map(self._in_model_words, phrases)))
