"""This module finds which channels of a recording hold sound of their own.

Channels are never mixed. A balanced line that was recorded as left and right would cancel itself,
and a logger's two radios would run together.
"""

from collections.abc import Iterable, Iterator

import numpy as np

from parassist.radio.transmission import RATE, Samples

MOST_CHANNELS = 32
# A channel is a copy if another explains all but this share of its peak power, at every moment.
COPY_WITHIN = 0.01
SILENT = 1e-8  # In power: 80 dB below full scale.

_WINDOW = RATE // 4


def distinct_channels(blocks: Iterable[Samples]) -> list[int]:
    """Return the channels to keep, leaving out silent ones and copies of a louder one.

    A copy may be in either phase. The loudest channel is always kept.
    """
    loudest = unexplained = np.zeros(1)
    for window in _windows(blocks):
        centred = (window - window.mean(axis=1, keepdims=True)).astype(np.float64)
        shared = centred @ centred.T / _WINDOW
        power = np.diag(shared)
        loudest = np.maximum(loudest, power)
        # Row by column: the power of one channel that is left when the other is taken from it.
        unexplained = np.maximum(unexplained, power[:, None] - shared**2 / (power + 1e-20))
    first, *others = (int(channel) for channel in np.argsort(-loudest, kind="stable"))
    kept = [first]
    for channel in others:
        if loudest[channel] > SILENT and all(
            unexplained[channel, kept] > COPY_WITHIN * loudest[channel]
        ):
            kept.append(channel)
    return sorted(kept)


def _windows(blocks: Iterable[Samples]) -> Iterator[Samples]:
    """Regroup blocks of any length into windows of a quarter of a second."""
    held: Samples | None = None
    for block in blocks:
        held = block[:MOST_CHANNELS] if held is None else np.hstack([held, block[:MOST_CHANNELS]])
        while held.shape[1] > _WINDOW:
            window, held = np.hsplit(held, [_WINDOW])
            yield window
    if held is not None and held.size:
        yield held
