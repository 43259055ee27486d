"""How loud a transmission is, and how far it stands above its own noise."""

from dataclasses import dataclass

import numpy as np

from parassist.radio.transmission import RATE, Samples

FRAME = RATE // 50
WITHIN_SPEECH_DB = 15
FULL_SCALE = 0.98


@dataclass(frozen=True)
class Levels:
    speech: float  # Decibels below full scale.
    noise: float
    clipped: float  # The share of its samples that are at full scale.


def levels_of(samples: Samples) -> Levels:
    """The noise is the quietest sound between the first word and the last. Outside those, a
    closed squelch would hide it."""
    whole = np.pad(samples, (0, FRAME - len(samples) % FRAME)).reshape(-1, FRAME)
    decibels = 10 * np.log10(whole.var(axis=1) + 1e-9)
    loud = np.flatnonzero(decibels >= np.quantile(decibels, 0.95) - WITHIN_SPEECH_DB)
    spoken = decibels[loud[0] : loud[-1] + 1]
    speech, noise = np.quantile(spoken, [0.9, 0.05])
    clipped = np.count_nonzero(np.abs(samples) >= FULL_SCALE) / (len(spoken) * FRAME)
    return Levels(round(float(speech), 1), round(float(noise), 1), round(float(clipped), 4))
