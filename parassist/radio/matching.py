"""This module finds one sound inside another, such as the assistant's voice in what it hears.

That echo may come back at once from a loudspeaker, or minutes later through a vocoder and an
upload. The waveform does not survive that, but the way that energy moves between bands does.
"""

import numpy as np
from numpy.typing import NDArray

from parassist.radio.transmission import RATE, Samples

HOP = 320
SHORTEST_MATCH = 25  # Frames: half a second.

_WINDOW = 512
_END, _LONGEST_DELAY = 40, 100  # Frames.
_BAND_EDGES = np.round(np.geomspace(300, 3300, 21) * _WINDOW / RATE).astype(int)

Pattern = NDArray[np.float64]


def pattern(samples: Samples) -> Pattern:
    """Return a sound's fingerprint: how the shape of its spectrum is changing in each 20 ms.

    The sound's level and tone colour cancel out.
    """
    padded = np.pad(samples, (0, _WINDOW))
    frames = np.lib.stride_tricks.sliding_window_view(padded, _WINDOW)[::HOP] * np.hanning(_WINDOW)
    bands = np.add.reduceat(np.abs(np.fft.rfft(frames)) ** 2, _BAND_EDGES, axis=1)[:, :-1]
    shape = np.log(bands + bands.mean() * 1e-2 + 1e-12)
    shape -= shape.mean(axis=1, keepdims=True)
    edged = np.pad(shape, ((1, 1), (0, 0)), mode="edge")
    change: Pattern = edged[2:] - edged[:-2]
    return change


def find(ours: Pattern, heard: Pattern) -> tuple[int, int] | None:
    """Return the span of the heard samples that matches our sound, or None.

    The match may be only the beginning of our sound, or only its end.
    """
    if min(len(ours), len(heard)) < SHORTEST_MATCH:
        return None

    def correlate(one: Pattern, other: Pattern) -> Pattern:
        size = len(one) + len(other) - 1
        spectra = np.fft.rfft(one, size, axis=0) * np.fft.rfft(other[::-1], size, axis=0)
        return np.fft.irfft(spectra.sum(axis=1), size)

    heard_energy, our_energy = ((each**2).sum(axis=1, keepdims=True) for each in (heard, ours))
    heard_span, our_span = np.ones((len(heard), 1)), np.ones((len(ours), 1))
    energy = np.maximum(correlate(heard_energy, our_span) * correlate(heard_span, our_energy), 1e-3)
    overlap = np.round(correlate(heard_span, our_span))
    # A short stretch can match by chance, so it has to match better.
    margin = correlate(heard, ours) / np.sqrt(energy) - (0.25 + 2.0 / np.sqrt(overlap))
    margin[overlap < SHORTEST_MATCH] = -1
    best = int(margin.argmax())
    if margin[best] <= 0:
        return None
    return max(0, best + 1 - len(ours)) * HOP, min(len(heard), best + 1) * HOP


def widen_to_ends(ours: Pattern, heard: Pattern, span: tuple[int, int]) -> tuple[int, int]:
    """Widen a matched span to take in the start and end of our sound, if they lie outside it.

    A sound card that runs dry spreads our words out, past the span where most of them match.
    """
    start, end = span
    earliest, last = max(0, start // HOP - _LONGEST_DELAY), max(0, end // HOP - _END)
    if head := find(ours[:_END], heard[earliest : start // HOP + _END]):
        start = min(start, earliest * HOP + head[0])
    if tail := find(ours[-_END:], heard[last : end // HOP + _LONGEST_DELAY]):
        end = max(end, last * HOP + tail[1])
    return start, end
