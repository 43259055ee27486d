"""This module measures how loud a recording's speech is, and how loud its noise."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from parassist.speech.features import RATE, Samples

FRAME = RATE // 25
SILENCE_DB = -90.0
CLOSED_SQUELCH_DB = 60  # A frame this far below the loudest carries no noise of the channel's.
WITHIN_SPEECH_DB = 15  # A frame within this of the loudest ones counts as speech.
FULL_SCALE = 0.98


@dataclass(frozen=True)
class Levels:
    """These are the levels of one recording, in decibels below full scale."""

    speech: float
    noise: float
    clipped: float  # The share of its samples that are at full scale.

    @property
    def signal_to_noise(self) -> float:
        return self.speech - self.noise


def levels_of(samples: Samples) -> Levels:
    """Measure a recording. Its loudest tenth is taken for speech, and its quietest for noise."""
    power = _frame_powers(samples)
    live = power[power > power.max(initial=0) * 10 ** (-CLOSED_SQUELCH_DB / 10)]
    if not len(live):
        return Levels(SILENCE_DB, SILENCE_DB, 0.0)
    speech, noise = 10 * np.log10(np.percentile(live, [90, 10]))
    return Levels(float(speech), float(noise), float(np.mean(np.abs(samples) >= FULL_SCALE)))


def first_word_to_last(samples: Samples) -> Samples:
    """Return a recording without the quiet before and after its speech, or any steady offset."""
    centred = samples - np.float32(np.median(samples) if len(samples) else 0)
    if not len(power := _frame_powers(centred)):
        return centred
    loud = np.flatnonzero(power >= np.quantile(power, 0.95) * 10 ** (-WITHIN_SPEECH_DB / 10))
    return centred[loud[0] * FRAME : (loud[-1] + 1) * FRAME]


def _frame_powers(samples: Samples) -> NDArray[np.float32]:
    frames = samples[: len(samples) // FRAME * FRAME].reshape(-1, FRAME)
    return np.asarray(np.square(frames).mean(axis=1))
