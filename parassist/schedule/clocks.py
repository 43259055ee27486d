"""This module provides the time: a steady clock for deadlines, and a wall clock for records."""

import sys
import time
from typing import Protocol


class Clock(Protocol):
    """A clock gives both steady and wall time. It is passed in, so that it can be simulated."""

    is_real: bool  # A leap in a real clock means that the computer was asleep.

    def now(self) -> float:
        """Return steady seconds, which are never reset, and count while the computer sleeps."""

    def wall(self) -> float:
        """Return the seconds since 1970 in UTC, which jump if the computer's clock is set."""


class SystemClock:
    """This is the computer's real clock."""

    is_real = True

    def now(self) -> float:
        if sys.platform == "linux":
            return time.clock_gettime(time.CLOCK_BOOTTIME)
        elif sys.platform == "darwin":  # noqa: RET505 (mypy needs the chain)
            return time.clock_gettime(time.CLOCK_MONOTONIC)
        else:
            return time.monotonic()

    def wall(self) -> float:
        return time.time()


class VirtualClock:
    """This simulated clock moves only when `advance` is called."""

    is_real = False

    def __init__(self, wall: float = 0.0) -> None:
        self._now, self._wall = 0.0, wall

    def now(self) -> float:
        return self._now

    def wall(self) -> float:
        return self._wall + self._now

    def advance(self, seconds: float) -> None:
        self._now += seconds
