"""This module holds a small neural voice, which survives a digital radio far better than eSpeak."""

import numpy as np
import soxr

from parassist.inputs import InputError
from parassist.speech.features import RATE, Samples

SPEED = 0.88  # A share of the voice's natural pace. See `benchmarks.voice`.
PAUSE = (
    0.3  # Seconds between sentences. The voice's own pause is so long that someone would key up.
)


class NeuralVoice:
    """This voice speaks through the Hibari text-to-speech model."""

    def __init__(self) -> None:
        from hibari import Hibari

        self._engine = Hibari()  # Its default voice is in the package. Any other would download.

    def render(self, text: str) -> Samples:
        """Return the text as audio, with a short, fixed pause between sentences."""
        rate, parts = self._engine.sample_rate, []
        for sentence in self._engine.stream(text, SPEED, seed=0):
            if len(loud := np.flatnonzero(np.abs(sentence) > 0.005)):
                said = sentence[max(0, loud[0] - rate // 50) : loud[-1] + 1]
                parts += [np.zeros(int(PAUSE * rate), np.float32), said]
        if not parts:
            raise InputError("The neural voice made no sound.")
        samples: Samples = soxr.resample(np.concatenate(parts[1:]), rate, RATE)
        return samples
