"""This module detects missing sound on links that do not report it.

It has two tests: speech that stops abruptly, and a stream that falls behind the clock. What is
missing may be "minus 1", so a PAR with a gap in it is never sure.
"""

from collections import deque

import numpy as np

from parassist.radio import mdc
from parassist.radio.transmission import RATE, Samples

HARMLESS_LOSS = 0.040  # Seconds, in one transmission. That is too short to hold a word.
LAST_MOMENT = 0.16  # Seconds. It is longer than the unpitched stops and hisses within a phrase.

_WINDOW, _HOP = 640, 160
_SPEECH_BAND = 280, 3400
_PITCH_PERIODS = slice(RATE // 400, RATE // 70)
_VOICED, _LOUD, _WIDEST_DB = 0.35, 0.4, 35
_JUDGED_ON = 4 * RATE  # Only this many samples, at the end, are examined.

_SETTLES = 0.6  # Seconds in which sound that was only delayed has caught up.
_DRIFT = 0.010  # Seconds. A shorter slip is put down to two clocks that disagree.
_FASTEST_CLOCK = 0.002  # How much faster than ours a sender's clock may run, as a fraction.


def stops_in_speech(samples: Samples) -> bool:
    """Return whether someone is still speaking at the very end of the sound.

    Speech is told by its pitch, which the crash of a closing squelch lacks. A closing MDC-1200
    burst does not count as speech.
    """
    end = samples[-_JUDGED_ON:]
    if len(end) < _WINDOW:
        return False
    frames = np.lib.stride_tricks.sliding_window_view(end, _WINDOW)[::-1][::_HOP]
    power = np.abs(np.fft.rfft(frames * np.hanning(_WINDOW), 2 * _WINDOW)) ** 2
    hertz = np.fft.rfftfreq(2 * _WINDOW, 1 / RATE)
    autocorrelation = np.fft.irfft(power * ((hertz > _SPEECH_BAND[0]) & (hertz < _SPEECH_BAND[1])))
    level = 10 * np.log10(autocorrelation[:, 0] + 1e-9)
    floor, peak = np.percentile(level, [10, 95])
    floor = max(floor, peak - _WIDEST_DB)
    is_voiced = autocorrelation[:, _PITCH_PERIODS].max(axis=1) > _VOICED * autocorrelation[:, 0]
    is_speech = is_voiced & (level > floor + _LOUD * (peak - floor))
    if not is_speech[: int(LAST_MOMENT * RATE) // _HOP].any():
        return False
    last_second = end[-RATE:]
    return not any(
        len(last_second) - burst.end < LAST_MOMENT * RATE for burst in mdc.bursts(last_second)
    )


class Pace:
    """This meter finds lost sound by comparing how much has arrived with the time that has passed.

    Sound that is delayed catches up again, but sound that is lost leaves the stream behind for
    good. So each block is judged by the least that the stream is late over the next moment.
    """

    def __init__(self) -> None:
        self._heard = 0.0
        self._unsettled: deque[tuple[float, float]] = deque()  # When each block came, and how late.
        self._behind: float | None = None
        self._jitter = self._settled_at = 0.0

    def add(self, seconds: float, arrived: float) -> float:
        """Count a block of sound, and return the seconds that are newly known to have been lost."""
        self._heard += seconds
        self._unsettled.append((arrived, arrived - self._heard))
        lost = 0.0
        while arrived - self._unsettled[0][0] > _SETTLES:
            lost += self._settle()
        return lost

    def finish(self) -> float:
        """Return the seconds lost among the last blocks, when the stream ends.

        Those blocks had no time to catch up, so they are allowed to be as late as earlier ones
        were.
        """
        allowed = self._jitter
        return max(0.0, sum(self._settle() for _ in range(len(self._unsettled))) - allowed)

    def _settle(self) -> float:
        """Judge the oldest unsettled block, and return the seconds lost just before it."""
        least = min(late for _, late in self._unsettled)
        at, late = self._unsettled.popleft()
        before = least
        if self._behind is not None:
            before = self._behind - _FASTEST_CLOCK * (at - self._settled_at)
        self._behind, self._settled_at = max(before, least), at
        self._jitter = max(self._jitter, late - least)
        return least - before if least - before >= _DRIFT else 0.0
