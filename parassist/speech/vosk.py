"""Vosk can be the second listener, with a grammar made from the roster and the phrase files.

Vosk takes the grammar only as a table of likely word pairs, and forces any sound onto it with full
confidence. So it also gets near misses and chatter to choose from, and never proves a PAR.
"""

import json
import random
import re
from functools import lru_cache
from pathlib import Path

import numpy as np

from parassist.inputs import InputError
from parassist.reading import Phrasebook, Scene
from parassist.reading.phrasebook.templates import sample
from parassist.saying.wording import spoken
from parassist.speech import features
from parassist.speech.features import RATE, Samples
from parassist.speech.second import Transcript

LEAST_CONFIDENCE = 0.85
UNKNOWN = "[unk]"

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


class Vosk:
    def __init__(self, folder: Path, book: Phrasebook) -> None:
        import vosk

        vosk.SetLogLevel(-1)
        try:
            self._model = vosk.Model(str(folder))
        except Exception as error:  # That is all that it raises.
            raise InputError(
                f"The Vosk model {folder} cannot be loaded. It may be damaged."
            ) from error
        self._recogniser, self._folder = vosk.KaldiRecognizer, folder
        self._use(book)

    def _use(self, book: Phrasebook) -> None:
        self._book = book
        self._stand_ins = {word: others[0] for word, others in book.sections["vosk_words"].items()}
        self._meant = {other: word for word, other in self._stand_ins.items()}
        self.grammar = lru_cache(maxsize=8)(self._grammar)
        if lacking := [word for word in _ESSENTIAL if not self._in_model(word)]:
            raise InputError(
                f"The Vosk model {self._folder} lacks the words {', '.join(lacking)}. Use an"
                " English model, or give their stand-ins under [vosk_words] in a phrase file."
            )

    def _in_model(self, text: str) -> str | None:
        """The model's words for a phrase, or None. Vosk itself would drop a "no" that it lacks."""
        words = [
            self._stand_ins.get(word, word)
            for word in re.findall(r"[^\W_]+|\[unk\]", spoken(text).lower())
        ]
        known = all(self._model.vosk_model_find_word(word) >= 0 for word in words)
        return " ".join(words) if known else None

    def _grammar(self, scene: Scene) -> str:
        rng = random.Random(0)
        names = [name for party in scene.parties for name in (party.name, *party.aliases)]
        members = [name.split()[-1] for party in scene.parties for name in party.members]
        phrases = [form.format(name) for name in names for form in _PLAIN_REPLIES]
        phrases += [f"has {word}" for word in _NEAR_MISSES]
        # Call signs that are not here must be sayable, or each would be heard as one that is.
        types = {name.split()[0] for name in names if " " in name}
        phrases += [f"{kind} {number}" for kind in sorted(types) for number in range(1, 100)]
        for tier, _ in self._book.tiers:
            for phrase in tier * _SAMPLES_OF_EACH:
                slots = {slot: str(rng.randint(1, 6)) for slot in ("count", "total", "number")}
                slots |= {"name": "", "everyone": "all units"}
                slots |= {"sign": rng.choice(names or [""]), "member": rng.choice(members or [""])}
                phrases.append(sample(phrase.template, slots, rng))
        phrases += [" ".join(words) for words in self._book.call_signs["dispatch"]]
        sayable = [*filter(None, map(self._in_model, phrases))]
        has_unknown = self._model.vosk_model_find_word(UNKNOWN) >= 0
        return json.dumps(sorted({*sayable, *[UNKNOWN] * has_unknown}), ensure_ascii=False)

    def transcribe(
        self, samples: Samples, scene: Scene, is_of_the_fire: bool, book: Phrasebook
    ) -> Transcript:
        if book.sections != self._book.sections:
            self._use(book)
        # A new recogniser each time: changing the grammar of one can abort the process.
        recogniser = self._recogniser(self._model, RATE, self.grammar(scene))
        recogniser.SetWords(True)
        audio = (features.levelled(np.pad(samples, RATE // 4)) * 32767).astype("<i2").tobytes()
        results = []
        for start in range(0, len(audio), RATE):
            if recogniser.AcceptWaveform(audio[start : start + RATE]):
                results.append(recogniser.Result())
        results.append(recogniser.FinalResult())
        words = [word for result in results for word in json.loads(result).get("result", [])]
        text = " ".join(self._meant.get(word["word"], word["word"]) for word in words)
        is_clear = all(x["conf"] >= LEAST_CONFIDENCE and x["word"] != UNKNOWN for x in words)
        return Transcript(text, bool(words) and is_clear)
