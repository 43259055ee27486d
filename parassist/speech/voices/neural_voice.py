"""A small neural voice, which comes through a digital radio far better than eSpeak does."""

import numpy as np
import soxr

from parassist.inputs import InputError
from parassist.speech.features import RATE, Samples

SPEED = 0.88  # Of its own pace. See `benchmarks.voice`.
PAUSE = 0.3  # Seconds between sentences. Its own pause is so long that a crew would key up.


class NeuralVoice:
    def __init__(self) -> None:
        from hibari import Hibari

        self._engine = Hibari()  # Its default voice is in the package. Any other would download.

    def render(self, text: str) -> Samples:
        rate, parts = self._engine.sample_rate, []
        for sentence in self._engine.stream(text, SPEED, seed=0):
            if len(loud := np.flatnonzero(np.abs(sentence) > 0.005)):
                said = sentence[max(0, loud[0] - rate // 50) : loud[-1] + 1]
                parts += [np.zeros(int(PAUSE * rate), np.float32), said]
        if not parts:
            raise InputError("The neural voice made no sound.")
        samples: Samples = soxr.resample(np.concatenate(parts[1:]), rate, RATE)
        return samples
