"""Watching the runner's thread from outside it (safety rule 9)."""

import threading
from collections.abc import Callable

LOOK_EVERY = 0.25
STALLED_AFTER = 5.0
REPEAT_EVERY = 15.0
WARNING = "The assistant has stalled, and is keeping no time. Keep the PAR clock by hand."


class StallWatch:
    """It counts its own looks, and not the clock, so a computer that slept has not stalled."""

    def __init__(self) -> None:
        self.stalled = False
        # They are called on the watching thread: when a stall begins, and while it lasts.
        self.listeners: list[Callable[[], object]] = []
        self._looks = 0
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._run, name="stall watch", daemon=True)

    def start(self) -> None:
        self._thread.start()

    def stop(self) -> None:
        self._stopping.set()
        self._thread.join()

    def beat(self) -> bool:
        """For the watched thread to show that it is getting on. True if that ends a stall."""
        self._looks = 0
        was_stalled, self.stalled = self.stalled, False
        return was_stalled

    def _run(self) -> None:
        while not self._stopping.wait(LOOK_EVERY):
            self._looks += 1
            overdue = self._looks - round(STALLED_AFTER / LOOK_EVERY)
            if overdue >= 0 and overdue % round(REPEAT_EVERY / LOOK_EVERY) == 0:
                self.stalled = True
                for listener in self.listeners:
                    listener()
