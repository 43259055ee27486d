"""This module defines a trunked recorder's call, and cuts its sound into transmissions.

`call_forms` reads calls from uploads, and `call_folders` reads them from disk.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from parassist.radio.activity import Segmenter
from parassist.radio.files import Track
from parassist.radio.origins import Origin
from parassist.radio.transmission import RATE, Transmission

LONGEST_CALL = 2 * 3600
LONGEST_OVER = 30  # Seconds. A longer over is cut at its pauses.
# Digital sound is damaged if its recorder counted more than these in a second. A spike is a voice
# frame with far more errors than its neighbours. Of 57 real calls, 54 stayed within both limits.
MOST_ERRORS, MOST_SPIKES = 40, 5
# The counts are averaged over no less than the first of these seconds, since a few come with many
# an unkeying. They are averaged over no more than the second, since they may all be in one word.
AVERAGED_OVER = 2.0, 10.0

DAMAGED = "the recorder received it with many errors"
PART_MISSING = "part of its call is missing from the recording"
ENCRYPTED = "it was encrypted"
NO_SOUND = Track(np.zeros(0, np.float32))


@dataclass(frozen=True)
class Over:
    """An over is one keying of a radio, within a call."""

    position: float  # Seconds into the sound, from which the gaps between overs are left out.
    started: float  # Seconds since 1970, by the sender's clock.
    radio_id: str | None
    emergency: bool = False


@dataclass(frozen=True)
class Stretch:
    """A stretch is the sound from one listed position to the next, with its decoding errors."""

    position: float
    errors: float = 0
    spikes: float = 0

    def is_damaged(self, seconds: float) -> bool:
        seconds = min(max(seconds, AVERAGED_OVER[0]), AVERAGED_OVER[1])
        return self.errors > MOST_ERRORS * seconds or self.spikes > MOST_SPIKES * seconds


@dataclass(frozen=True)
class Call:
    """A call is the overs on one talkgroup that a trunked recorder has joined into one file."""

    talkgroup: str
    started: float
    overs: tuple[Over, ...]
    origin: Origin = field(default_factory=Origin)
    patches: tuple[str, ...] = ()
    stretches: tuple[Stretch, ...] = ()
    last_position: float = 0.0  # Of anything listed, even a keying that continues an over.
    emergency: bool = False  # Someone's button was pressed, and no over says whose.
    encrypted: bool = False

    @property
    def has_emergency(self) -> bool:
        return self.emergency or any(over.emergency for over in self.overs)

    def transmissions(self, track: Track, channel: str) -> Iterator[Transmission]:
        """Cut the call's sound into a transmission for each over, timed by the sender's clock.

        An emergency that belongs to no over comes first, as a silent transmission. An over whose
        sound is missing is silent too, so that it is logged and its emergency counts.
        """
        silence = np.zeros(RATE // 4, np.float32)
        starts = [min(int(over.position * RATE), len(track)) for over in self.overs]
        if self.emergency:
            yield Transmission(silence, self.started, channel, emergency=True)
        damaged = self._damaged(track)
        for over, start, end in zip(self.overs, starts, [*starts[1:], len(track)], strict=True):
            sound = Transmission(
                silence, over.started, channel, over.radio_id, None, over.emergency
            )
            flaw = self._flaw(track, start, end, damaged)
            if end - start > LONGEST_OVER * RATE:
                whole = replace(sound, samples=track.samples[start:end])
                parts = _cut_up(whole, [at - start for at, _ in track.losses])
                yield from (replace(part, flaw=flaw or part.flaw) for part in parts)
            elif end > start:
                flaw = flaw or track.flaw(start, end)
                yield replace(sound, samples=track.samples[start:end], flaw=flaw)
            elif start == len(track):
                yield replace(sound, flaw=flaw)

    def _damaged(self, track: Track) -> list[tuple[int, int]]:
        """Return the first and last sample of each stretch that has too many errors."""
        ends = [*(each.position for each in self.stretches[1:]), math.inf]
        return [
            (int(each.position * RATE), int(min(end, track.seconds) * RATE))
            for each, end in zip(self.stretches, ends, strict=False)
            if each.is_damaged(min(end, track.seconds) - each.position)
        ]

    def _flaw(
        self, track: Track, start: int, end: int, damaged: list[tuple[int, int]]
    ) -> str | None:
        """Return why the call's record puts the sound between two samples in doubt, if it does."""
        if self.encrypted:
            return ENCRYPTED
        # What is missing may be from anywhere in the call, and then no over is where it is listed.
        if self.last_position >= track.seconds:
            return PART_MISSING
        return DAMAGED if any(first < end and start < last for first, last in damaged) else None


def _cut_up(whole: Transmission, damaged: list[int]) -> Iterator[Transmission]:
    """Cut a long over at its pauses. `damaged` lists the samples at which sound was lost."""
    segmenter = Segmenter(whole.channel)
    segmenter.radio_id = whole.radio_id
    if whole.emergency:
        yield replace(whole, samples=np.zeros(RATE // 4, np.float32))
    for start in range(0, len(whole.samples), RATE):
        if any(start <= at <= start + RATE for at in damaged):
            segmenter.note_loss()
        second = whole.samples[start : start + RATE]
        yield from segmenter.feed(second, whole.spoken_at + (start + len(second)) / RATE)
    segmenter.note_stop()
    yield from segmenter.flush()
