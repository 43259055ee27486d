"""This module transcribes a recording with Vosk, which is limited to a list of phrases.

Vosk uses the list only as a table of likely word pairs, and forces any sound onto it with full
confidence. So the list should also hold phrases that are not wanted.
"""

import json
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from parassist.inputs import InputError
from parassist.speech import features
from parassist.speech.features import RATE, Samples
from parassist.speech.transcript import Transcript

LEAST_CONFIDENCE = 0.85
UNKNOWN = "[unk]"


class Vosk:
    """This is one loaded Vosk model."""

    def __init__(self, folder: Path) -> None:
        import vosk

        vosk.SetLogLevel(-1)
        try:
            self._model = vosk.Model(str(folder))
        except Exception as error:  # Vosk raises only a bare Exception.
            raise InputError(
                f"The Vosk model {folder} cannot be loaded. It may be damaged."
            ) from error
        self._recogniser = vosk.KaldiRecognizer

    def has_word(self, word: str) -> bool:
        return bool(self._model.vosk_model_find_word(word) >= 0)

    def grammar(self, phrases: Iterable[str]) -> str:
        """Return a list of phrases in the form that `transcribe` takes."""
        unknown = [UNKNOWN] * self.has_word(UNKNOWN)
        return json.dumps(sorted({*phrases, *unknown}), ensure_ascii=False)

    def transcribe(self, samples: Samples, grammar: str) -> Transcript:
        """Transcribe a recording, using only the words of the grammar."""
        # A new recogniser each time: changing the grammar of one can abort the process.
        recogniser = self._recogniser(self._model, RATE, grammar)
        recogniser.SetWords(True)
        audio = (features.levelled(np.pad(samples, RATE // 4)) * 32767).astype("<i2").tobytes()
        results = []
        for start in range(0, len(audio), RATE):
            if recogniser.AcceptWaveform(audio[start : start + RATE]):
                results.append(recogniser.Result())
        results.append(recogniser.FinalResult())
        words = [word for result in results for word in json.loads(result).get("result", [])]
        is_clear = all(x["conf"] >= LEAST_CONFIDENCE and x["word"] != UNKNOWN for x in words)
        return Transcript(" ".join(word["word"] for word in words), bool(words) and is_clear)
