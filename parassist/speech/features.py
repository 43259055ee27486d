"""This module prepares audio for Whisper's encoder: its level, bandwidth and mel spectrogram."""

import math
from functools import cache

import numpy as np
import soxr
from numpy.typing import NDArray

Samples = NDArray[np.float32]

RATE = 16_000
RADIO_RATE = 8_000
FRAME = 160  # Samples from one spectrogram column to the next: 10 ms.
_FFT_SIZE = 400


@cache
def _mel_filters(bands: int) -> Samples:
    """Return triangular filters of equal area on Slaney's mel scale, which is linear to 1 kHz."""
    step = math.log(6.4) / 27
    mels = np.linspace(0, 15 + math.log(RATE / 2000) / step, bands + 2)
    edges = np.where(mels < 15, mels * 200 / 3, 1000 * np.exp(step * (mels - 15)))
    hertz = np.fft.rfftfreq(_FFT_SIZE, 1 / RATE)
    corners = np.lib.stride_tricks.sliding_window_view(edges, 3)
    triangles = [np.interp(hertz, three, (0, 2 / (three[2] - three[0]), 0)) for three in corners]
    return np.array(triangles, dtype=np.float32)


def levelled(samples: Samples) -> Samples:
    """Scale audio to a standard loudness. One click or squelch crash does not set the level."""
    centred = samples - samples.mean()
    peak = float(np.quantile(np.abs(centred), 0.995))
    scaled: Samples = np.clip(centred * (0.4 / max(peak, 1e-6)), -1, 1).astype(np.float32)
    return scaled


def narrowed(samples: Samples) -> Samples:
    """Limit audio to a radio's bandwidth, which is all that the tuned encoder was trained on."""
    narrow: Samples = soxr.resample(soxr.resample(samples, RATE, RADIO_RATE), RADIO_RATE, RATE)
    return narrow


def short_window(samples: int) -> float:
    """Return how many seconds to encode for this many samples, rounded up to a half second.

    The window leaves some silence after the speech, for the decoder to stop on.
    """
    return max(2, math.ceil(2 * (samples / RATE + 0.35)) / 2)


def mel(samples: Samples, seconds: float, bands: int = 80) -> Samples:
    """Return Whisper's log-mel spectrogram of the audio, padded or cut to `seconds`."""
    length = int(seconds * RATE)
    filled = np.pad(samples[:length], (0, max(0, length - len(samples)) + FRAME))
    spans = np.lib.stride_tricks.sliding_window_view(
        np.pad(filled, _FFT_SIZE // 2, "reflect"), _FFT_SIZE
    )
    window = np.hanning(_FFT_SIZE + 1)[:-1].astype(np.float32)
    power = np.abs(np.fft.rfft(spans[:length:FRAME] * window)).astype(np.float32) ** 2
    levels = np.log10((_mel_filters(bands) @ power.T).clip(min=1e-10))
    return np.ascontiguousarray(levels.clip(min=levels.max() - 8) / 4 + 1, dtype=np.float32)
