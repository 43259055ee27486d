"""A small neural voice, which comes through a digital radio far better than eSpeak does."""

import numpy as np
import soxr

from parassist.inputs import InputError
from parassist.speech.features import RATE, Samples

SPEED = 0.88  # Of its own pace. See `benchmarks.voice`.


class NeuralVoice:
    def __init__(self) -> None:
        from hibari import Hibari

        self._engine = Hibari()  # Its default voice is in the package. Any other would download.

    def render(self, text: str) -> Samples:
        audio = self._engine(text, SPEED, seed=0)
        loud = np.flatnonzero(np.abs(audio) > 0.005)
        if not len(loud):
            raise InputError("The neural voice made no sound.")
        start = max(0, loud[0] - self._engine.sample_rate // 50)
        samples: Samples = soxr.resample(
            audio[start : loud[-1] + 1], self._engine.sample_rate, RATE
        )
        return samples
