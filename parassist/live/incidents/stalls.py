"""This module notices when the runner's thread stalls, from another thread (safety rule 9)."""

import threading
from collections.abc import Callable

LOOK_EVERY = 0.25
STALLED_AFTER = 5.0
REPEAT_EVERY = 15.0
WARNING = "The assistant has stalled, and is keeping no time. Keep the PAR clock by hand."


class StallWatch:
    """This calls its `listeners` when `beat` has not been called for 5 seconds.

    It counts its own checks instead of reading a clock, so a computer's sleep is not a stall.
    """

    def __init__(self) -> None:
        self.stalled = False
        # They are called on the watching thread: when a stall begins, and while it lasts.
        self.listeners: list[Callable[[], object]] = []
        self._checks_since_beat = 0
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._run, name="stall watch", daemon=True)

    def start(self) -> None:
        self._thread.start()

    def stop(self) -> None:
        self._stopping.set()
        self._thread.join()

    def beat(self) -> bool:
        """Record that the watched thread is running. Return whether that ends a stall."""
        self._checks_since_beat = 0
        was_stalled, self.stalled = self.stalled, False
        return was_stalled

    def _run(self) -> None:
        while not self._stopping.wait(LOOK_EVERY):
            self._checks_since_beat += 1
            overdue = self._checks_since_beat - round(STALLED_AFTER / LOOK_EVERY)
            if overdue >= 0 and overdue % round(REPEAT_EVERY / LOOK_EVERY) == 0:
                self.stalled = True
                for listener in self.listeners:
                    listener()
