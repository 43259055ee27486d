"""This module defines what every source yields and every output plays, with helpers for sound."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np
import soxr
from numpy.typing import NDArray

Samples = NDArray[np.float32]

RATE = 16_000
CUT_OFF = "part of it was cut off"


@dataclass(frozen=True)
class Transmission:
    """A transmission is the sound that one keying of a radio carried, and what is known of it."""

    samples: Samples  # Mono, at RATE.
    spoken_at: float  # When it began, by the clock that its source was given.
    channel: str | None = None
    radio_id: str | None = None
    flaw: str | None = None  # Why no PAR in it can be sure, such as words that may be missing.
    emergency: bool = False  # The radio's emergency button was pressed.

    @property
    def seconds(self) -> float:
        return len(self.samples) / RATE


class Output(Protocol):
    """An output is anything that can play sound, such as a loudspeaker or a transmitter."""

    def play(self, samples: Samples, interrupted: Callable[[], bool]) -> bool:
        """Play the sound and wait until it has been heard. Return False if it was cut off.

        Raise InputError on failure.
        """

    def check(self) -> None:
        """Raise InputError if the output could not play now. This makes no sound."""


def resampled(samples: Samples, rate: float, to: float = RATE) -> Samples:
    result: Samples = samples if rate == to else soxr.resample(samples, rate, to)
    return result


def from_pcm(data: bytes) -> Samples:
    """Convert 16-bit little-endian PCM to samples from -1 to 1."""
    return np.frombuffer(data[: len(data) // 2 * 2], "<i2").astype(np.float32) / np.float32(32768)


def to_pcm(samples: Samples) -> bytes:
    """Convert samples to 16-bit little-endian PCM."""
    return (np.clip(samples, -1, 1) * 32767).astype("<i2").tobytes()


def tone(hertz: float, seconds: float, level: float = 0.3) -> Samples:
    """Return a sine tone that fades in and out, so that it does not click."""
    time = np.arange(int(seconds * RATE)) / RATE
    fade = np.minimum(1, np.minimum(time, seconds - time) / 0.01)
    wave: Samples = (level * fade * np.sin(2 * np.pi * hertz * time)).astype(np.float32)
    return wave


def alarm_tone() -> Samples:
    """Return the two-tone alarm.

    It needs no speech engine, so it is heard even if that has died.
    """
    return np.concatenate([tone(hertz, 0.15) for hertz in (1200, 800) * 2])
