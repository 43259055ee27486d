"""This module transcribes a recording with a stock Whisper model, which has no radio tuning."""

import zlib
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np

from parassist.inputs import InputError
from parassist.speech.features import RATE, Samples
from parassist.speech.models import catalogue
from parassist.speech.whisper import STOCK_WINDOW, Decoded, Whisper, segments

CLEAR = -0.8  # The least mean log probability of words that are more than guesswork.
LOOPING = 2.4  # Text that can be compressed this many times is Whisper repeating itself.


class Transcript(NamedTuple):
    """A transcript is a recording's likeliest text, and whether the model was confident of it."""

    text: str
    is_clear: bool


class StockWhisper:
    """This is an untuned Whisper model, which gives one transcript of a recording of any length.

    Text that repeats itself is discarded as a fault of the model, unless it holds one of the
    `repeatable` words, which people really do say over and over.
    """

    def __init__(self, folder: Path, gpu: bool, repeatable: Collection[str]) -> None:
        folder = catalogue.loadable(folder)
        self._whisper = (gpu and _on_the_gpu(folder)) or Whisper(folder)
        self._repeatable = repeatable

    def transcribe(self, samples: Samples, prompt: str) -> Transcript:
        """Transcribe a recording. The words of the prompt become likelier."""
        parts = [self._decode(part, prompt) for part in segments(samples, STOCK_WINDOW - 1)]
        text = " ".join(part.text for part in parts if part.text)
        mean = sum(part.score for part in parts) / max(1, sum(part.tokens for part in parts))
        return Transcript(text, bool(text) and mean > CLEAR)

    def _decode(self, samples: Samples, prompt: str) -> Decoded:
        """Return the best text that is not a loop, or else an empty text with a poor score."""
        found = self._whisper.decode(self._whisper.encode(samples), prompt)
        return next((x for x in found if not self._is_looping(x.text)), Decoded("", 2 * CLEAR, 1))

    def _is_looping(self, text: str) -> bool:
        """Return whether a text is so repetitive that Whisper must have been stuck in a loop."""
        written = text.encode()
        is_repetitive = len(written) > LOOPING * len(zlib.compress(written))
        return is_repetitive and not any(word in text.lower() for word in self._repeatable)


def _on_the_gpu(folder: Path) -> Whisper | None:
    """Return the model on an NVIDIA card, if there is one and its libraries load."""
    with suppress(InputError, RuntimeError):
        whisper = Whisper(folder, "cuda")
        whisper.decode(whisper.encode(np.zeros(RATE, np.float32)))
        return whisper
    return None
