"""This module cuts a continuous stream of sound into transmissions.

Sound is active if it rises above the channel's noise floor, as it does when a squelch opens, or if
Silero's voice activity model takes it for speech, which works even in steady noise. Either is
enough: an empty transmission costs a little time, and a missed one may be a mayday.
"""

import math
from collections import deque
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from parassist.radio import mdc
from parassist.radio.gaps import HARMLESS_LOSS, stops_in_speech
from parassist.radio.transmission import CUT_OFF, RATE, Samples, Transmission

FRAME = 512  # Samples that Silero's model takes at a time. The durations below are in seconds.
# The pause that ends a transmission. It is long so that "Sector 2 ... minus 1" stays whole. Two
# replies that run together are read as two anyway.
PAUSE = 1.5
# The longer the talk goes on, the shorter the pause that ends it, so that alarms do not wait.
LONG_TALK, SHORTER_PAUSE, LONGEST = 10.0, 0.8, 25.0
LEAD_IN, TAIL, OVERLAP, SHORTEST = 0.5, 0.25, 1.5, 0.2
LOSS_BEFORE = 1.0  # Sound that was lost this soon before a transmission may have been its start.
LOOK_FOR_BURST_EVERY = 0.25  # A burst is short, is not speech, and may be no louder than the noise.
SPEECH_PROBABILITY = 0.4
ABOVE_FLOOR_DB, QUIETEST_DB, FLOOR_SECONDS = 12.0, -70.0, 3.0

_CONTEXT = 64  # Samples of the previous frame, which the model needs before each frame.


def _frames(seconds: float) -> int:
    return round(seconds * RATE / FRAME)


@cache
def _silero() -> Any:
    """Load Silero's voice activity model, once."""
    import onnxruntime

    options = onnxruntime.SessionOptions()
    options.inter_op_num_threads = options.intra_op_num_threads = 1
    options.log_severity_level = 4
    # The model file is bundled, because Silero's package would bring PyTorch with it.
    path = Path(__file__).with_name("silero-vad.onnx")
    return onnxruntime.InferenceSession(str(path), options, providers=["CPUExecutionProvider"])


class _ActivityDetector:
    """This detector tells a frame of speech, or of an open squelch, from an idle channel."""

    def __init__(self) -> None:
        self._model = _silero()
        self._levels = deque([-120.0], maxlen=_frames(FLOOR_SECONDS))
        self._before = np.zeros(_CONTEXT, np.float32)
        self._state = self._initial_state()

    @staticmethod
    def _initial_state() -> dict[str, Samples]:
        return {name: np.zeros((1, 1, 128), np.float32) for name in "hc"}

    def is_active(self, frame: Samples, level: float) -> bool:
        """Return whether the frame is speech, or is well above the recent noise floor."""
        self._levels.append(level)
        window, self._before = np.concatenate([self._before, frame]), frame[-_CONTEXT:]
        if level < QUIETEST_DB:
            self._state = self._initial_state()
            return False
        probability, h, c = self._model.run(None, {"input": window[None], **self._state})
        self._state = {"h": h, "c": c}
        return bool(
            probability.max() > SPEECH_PROBABILITY or level > min(self._levels) + ABOVE_FLOOR_DB
        )


class Segmenter:
    """A segmenter cuts one channel's sound into transmissions, at its pauses."""

    def __init__(self, channel: str | None = None, pause: float = PAUSE) -> None:
        self.channel, self._pause = channel, pause
        self.radio_id: str | None = None  # The ID of the radio that is sending, if the link says.
        self.flaw: str | None = None  # Why the link's sound proves no PAR, even when it is whole.
        self.level = -120.0  # Decibels below full scale.
        self._detector = _ActivityDetector()
        self._left_over: Samples = np.zeros(0, np.float32)
        self._held: list[Samples] = []
        self._began = 0.0
        self._active = self._quiet = 0  # Active frames so far, and quiet frames since the last.
        self._idle = 0  # Frames since the last transmission.
        self._losses: list[tuple[int, float]] = []  # For each loss: `_idle` then, and its seconds.

    @property
    def busy(self) -> bool:
        """Return whether a transmission is in progress."""
        return self._active > 0

    def feed(self, samples: Samples, ends_at: float) -> Iterator[Transmission]:
        """Take more sound, and yield each transmission that ends in it.

        `ends_at` is the time of the last sample.
        """
        pending = np.concatenate([self._left_over, samples])
        used = len(pending) // FRAME * FRAME
        self._left_over = pending[used:]
        for start in range(0, used, FRAME):
            yield from self._feed_frame(
                pending[start : start + FRAME], ends_at - (len(pending) - start) / RATE
            )

    def _feed_frame(self, frame: Samples, at: float) -> Iterator[Transmission]:
        """Add one frame, and yield the transmission if a pause or the length limit ends it.

        A transmission that reaches the limit is split with an overlap, and both parts are marked as
        cut off.
        """
        self.level = float(10 * np.log10(frame.var() + 1e-12))
        self._held.append(frame)
        if self._detector.is_active(frame, self.level) or self._has_unnoticed_burst():
            self._began = self._began if self.busy else at
            self._active, self._quiet = self._active + 1, 0
        else:
            self._quiet += 1
        if not self.busy:
            self._idle += 1
            del self._held[: -_frames(LEAD_IN)]
            self._losses = [x for x in self._losses if self._idle - x[0] <= _frames(LOSS_BEFORE)]
            return
        is_long = len(self._held) > _frames(LONG_TALK)
        if self._quiet >= _frames(min(self._pause, SHORTER_PAUSE) if is_long else self._pause):
            yield from self.flush()
        elif len(self._held) >= _frames(LONGEST):
            overlap = self._held[-_frames(OVERLAP) :]
            self.note_loss()
            yield from self.flush()
            self._held, self._began, self._active = overlap, at - OVERLAP, len(overlap)
            self.note_loss()

    def _has_unnoticed_burst(self) -> bool:
        """Return whether the latest quiet frames hold an MDC-1200 burst. Most frames skip this."""
        is_due = self._quiet % _frames(LOOK_FOR_BURST_EVERY) == 0
        recent = self._held[-min(self._quiet + 1, _frames(LEAD_IN)) :]
        return is_due and bool(mdc.bursts(np.concatenate(recent)))

    def note_loss(self, seconds: float = math.inf) -> None:
        """Record that some sound was lost at this point. It may have been the word "no"."""
        if seconds:
            self._losses.append((self._idle, seconds))

    def note_stop(self, is_early: bool = False) -> bool:
        """Record that the stream has stopped, and return whether that cut off a transmission.

        `is_early` means that the link is known to have stopped too soon. Otherwise the sound
        decides.
        """
        is_cut = self.busy and (
            is_early or stops_in_speech(np.concatenate([*self._held, self._left_over]))
        )
        self.note_loss(math.inf if is_cut else 0)
        return is_cut

    def flush(self) -> Iterator[Transmission]:
        """End the current transmission, and yield it unless it is too short to hold anything."""
        frames = self._held[: len(self._held) - max(0, self._quiet - _frames(TAIL))]
        samples = np.concatenate([np.zeros(0, np.float32), *frames])
        is_whole = round(sum(seconds for _, seconds in self._losses), 4) <= HARMLESS_LOSS
        is_sound = self._active >= _frames(SHORTEST) or (self.busy and mdc.bursts(samples))
        self._held, self._losses, self._active, self._quiet, self._idle = [], [], 0, 0, 0
        if is_sound:
            flaw = self.flaw if is_whole else CUT_OFF
            yield Transmission(samples, self._began, self.channel, self.radio_id, flaw)
