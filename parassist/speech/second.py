"""The second listener writes down what the quick one did not find plain and clear.

It is a larger model with no tuning, so it is slower, and far better on real voices. It gives only
words: `second_opinion` decides what they may change.
"""

import zlib
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple, Protocol

import numpy as np

from parassist.inputs import InputError
from parassist.reading import Phrasebook, Scene
from parassist.speech import catalogue
from parassist.speech.features import RATE, Samples
from parassist.speech.whisper import STOCK_WINDOW, Guess, Whisper, stretches

CLEAR = -0.8  # The least mean log probability of words that are more than guesswork.
LOOPING = 2.4  # Text that can be compressed this many times is Whisper repeating itself.

# A stock model has hardly met the word. The near miss keeps it from forcing that on the sound.
_VOCABULARY = "Command, we have PAR. It has power."


class Transcript(NamedTuple):
    text: str
    is_clear: bool


class SecondListener(Protocol):
    def transcribe(
        self, samples: Samples, scene: Scene, is_of_the_fire: bool, book: Phrasebook
    ) -> Transcript:
        """Write down the sound, which may or may not seem to be talk of this fire."""


class SecondWhisper:
    """It is any Whisper model, as it was published."""

    def __init__(self, folder: Path, gpu: bool = False) -> None:
        folder = catalogue.loadable(folder)
        self._whisper = (gpu and _on_the_gpu(folder)) or Whisper(folder)

    def transcribe(
        self, samples: Samples, scene: Scene, is_of_the_fire: bool, book: Phrasebook
    ) -> Transcript:
        # Call signs in the prompt help with a reply, and would be invented in other talk.
        prompt = f"{scene.call_signs} {_VOCABULARY}" if is_of_the_fire else ""
        guesses = [self._guess(part, prompt) for part in stretches(samples, STOCK_WINDOW - 1)]
        text = " ".join(guess.text for guess in guesses if guess.text)
        fit = sum(guess.score for guess in guesses) / max(1, sum(x.tokens for x in guesses))
        return Transcript(text, bool(text) and fit > CLEAR)

    def _guess(self, samples: Samples, prompt: str) -> Guess:
        guesses = self._whisper.decode(self._whisper.encode(samples), prompt)
        return next((x for x in guesses if not _loops(x.text)), Guess("", 2 * CLEAR, 1))


def _loops(text: str) -> bool:
    """Return whether it is one phrase over and over. A mayday really is called so."""
    written = text.encode()
    return len(written) > LOOPING * len(zlib.compress(written)) and "mayday" not in text.lower()


def _on_the_gpu(folder: Path) -> Whisper | None:
    """Return the model on an NVIDIA card, if there is one and its libraries load."""
    with suppress(InputError, RuntimeError):
        whisper = Whisper(folder, "cuda")
        whisper.decode(whisper.encode(np.zeros(RATE, np.float32)))
        return whisper
    return None
