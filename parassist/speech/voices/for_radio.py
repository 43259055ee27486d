"""Speech made ready for a transmitter: only the band that it carries, at a steady level."""

import numpy as np

from parassist.speech.features import RATE, Samples

LEVEL, PEAK = 0.16, 0.8  # The root mean square of the loud half, and the most of any sample.

_HERTZ, _GAINS = (120, 280, 1000, 2500, 3400, 3800), (0, 0.7, 1, 1.6, 1.6, 0)
_SPAN = RATE // 25


def for_radio(speech: Samples) -> Samples:
    size = len(speech) + _SPAN
    gains = np.interp(np.fft.rfftfreq(size, 1 / RATE), _HERTZ, _GAINS)
    band = np.fft.irfft(np.fft.rfft(speech, size) * gains, size)
    window = np.hanning(_SPAN)
    loudness = np.sqrt(np.convolve(band**2, window / window.sum(), "same")) + 1e-9
    usual = np.quantile(loudness, 0.75)
    # Halving the range in decibels lifts consonants over the noise in a crew's ears.
    even = band / np.sqrt(np.maximum(loudness, usual / 5) * usual) * LEVEL
    return np.asarray(PEAK * np.tanh(even / PEAK), dtype=np.float32)
