"""Audio as Whisper's encoder takes it."""

import math
from functools import cache

import numpy as np
import soxr
from numpy.typing import NDArray

Samples = NDArray[np.float32]

RATE = 16_000
RADIO_RATE = 8_000
FRAME = 160
_SPAN = 400


@cache
def _filters(bands: int) -> Samples:
    """Triangles of equal area on Slaney's mel scale: linear to 1 kHz, logarithmic above."""
    step = math.log(6.4) / 27
    mels = np.linspace(0, 15 + math.log(RATE / 2000) / step, bands + 2)
    edges = np.where(mels < 15, mels * 200 / 3, 1000 * np.exp(step * (mels - 15)))
    hertz = np.fft.rfftfreq(_SPAN, 1 / RATE)
    corners = np.lib.stride_tricks.sliding_window_view(edges, 3)
    triangles = [np.interp(hertz, three, (0, 2 / (three[2] - three[0]), 0)) for three in corners]
    return np.array(triangles, dtype=np.float32)


def levelled(samples: Samples) -> Samples:
    """The same loudness from any input. One click or squelch crash does not set the level."""
    centred = samples - samples.mean()
    peak = float(np.quantile(np.abs(centred), 0.995))
    scaled: Samples = np.clip(centred * (0.4 / max(peak, 1e-6)), -1, 1).astype(np.float32)
    return scaled


def narrowed(samples: Samples) -> Samples:
    """Only what a radio carries, which is all that the tuned encoder has heard."""
    narrow: Samples = soxr.resample(soxr.resample(samples, RATE, RADIO_RATE), RADIO_RATE, RATE)
    return narrow


def short_window(samples: int) -> float:
    """In half seconds, with some silence after the speech for the decoder to stop on."""
    return max(2, math.ceil(2 * (samples / RATE + 0.35)) / 2)


def mel(samples: Samples, seconds: float, bands: int = 80) -> Samples:
    length = int(seconds * RATE)
    filled = np.pad(samples[:length], (0, max(0, length - len(samples)) + FRAME))
    spans = np.lib.stride_tricks.sliding_window_view(np.pad(filled, _SPAN // 2, "reflect"), _SPAN)
    window = np.hanning(_SPAN + 1)[:-1].astype(np.float32)
    power = np.abs(np.fft.rfft(spans[:length:FRAME] * window)).astype(np.float32) ** 2
    levels = np.log10((_filters(bands) @ power.T).clip(min=1e-10))
    return np.ascontiguousarray(levels.clip(min=levels.max() - 8) / 4 + 1, dtype=np.float32)
