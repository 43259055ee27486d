"""This module prepares synthetic speech for a radio transmitter."""

import numpy as np

from parassist.speech.features import RATE, Samples

LEVEL, PEAK = 0.16, 0.8  # The RMS to aim for in loud speech, and the limit on any sample.

_HERTZ, _GAINS = (120, 280, 1000, 2500, 3400, 3800), (0, 0.7, 1, 1.6, 1.6, 0)
_WINDOW_SIZE = RATE // 25


def for_radio(speech: Samples) -> Samples:
    """Return speech filtered to the band that a radio carries, and compressed to a steady level."""
    size = len(speech) + _WINDOW_SIZE
    gains = np.interp(np.fft.rfftfreq(size, 1 / RATE), _HERTZ, _GAINS)
    band = np.fft.irfft(np.fft.rfft(speech, size) * gains, size)
    window = np.hanning(_WINDOW_SIZE)
    loudness = np.sqrt(np.convolve(band**2, window / window.sum(), "same")) + 1e-9
    usual = np.quantile(loudness, 0.75)
    # Halving the range in decibels lifts consonants over the noise around the listener.
    even = band / np.sqrt(np.maximum(loudness, usual / 5) * usual) * LEVEL
    return np.asarray(PEAK * np.tanh(even / PEAK), dtype=np.float32)
