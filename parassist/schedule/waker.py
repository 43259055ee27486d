"""This module wakes the runner at a deadline, with APScheduler and a watchdog to back it up.

APScheduler goes by the wall clock: it stalls when that is set back, and oversleeps a suspend. The
watchdog goes by the steady clock. Waking twice is harmless, because the rules decide what is due.
"""

import threading
from collections.abc import Callable
from datetime import UTC, datetime, timedelta

from apscheduler.executors.debug import DebugExecutor
from apscheduler.schedulers.background import BackgroundScheduler

from parassist.schedule.clocks import Clock

WATCH_EVERY = 0.25
NOTABLE_JUMP = 5.0  # Seconds. A larger jump means that the computer slept, or its clock was set.


class Waker:
    """The waker calls `wake` at a deadline, and reports when the clocks jump.

    `slept` is given the seconds that the computer slept, and `stepped` those by which its wall
    clock was changed.
    """

    def __init__(
        self,
        clock: Clock,
        wake: Callable[[], None],
        slept: Callable[[float], None] = lambda seconds: None,
        stepped: Callable[[float], None] = lambda seconds: None,
    ) -> None:
        """Take callbacks that only queue work, since they run on the timekeeping threads."""
        self._clock, self._wake, self._slept, self._stepped = clock, wake, slept, stepped
        self._due: float | None = None
        self._stopping = threading.Event()
        self._scheduler = BackgroundScheduler(
            timezone=UTC,
            executors={"default": DebugExecutor()},  # It runs jobs in the scheduler's own thread.
            job_defaults={"misfire_grace_time": None},
        )
        self._watchdog = threading.Thread(target=self._watch, name="watchdog", daemon=True)
        self._last = clock.now(), clock.wall()

    def start(self) -> None:
        self._last = self._clock.now(), self._clock.wall()
        self._scheduler.start()
        self._watchdog.start()

    def stop(self) -> None:
        self._stopping.set()
        self._watchdog.join()
        self._scheduler.remove_all_jobs()
        self._scheduler.shutdown()

    def wake_at(self, due: float | None) -> None:
        """Set the next deadline by the steady clock, or None if there is none."""
        if due == self._due:
            return
        self._due = due
        if due is not None:
            # A millisecond over, so that it is never early by the steady clock.
            when = datetime.now(UTC) + timedelta(seconds=due - self._clock.now() + 0.001)
            self._scheduler.add_job(
                self._wake, "date", run_date=when, id="wake", replace_existing=True
            )

    def _watch(self) -> None:
        while not self._stopping.wait(WATCH_EVERY):
            self.check()

    def check(self) -> None:
        """Report any sleep or change of the wall clock, and call `wake` if the deadline is due."""
        (then, wall_then), now, wall = self._last, self._clock.now(), self._clock.wall()
        self._last = now, wall
        if now - then > NOTABLE_JUMP and self._clock.is_real:
            self._slept(now - then)
        step = (wall - wall_then) - (now - then)
        if abs(step) > NOTABLE_JUMP and self._clock.is_real:
            self._stepped(step)
        if (due := self._due) is not None and due <= now:
            self._wake()
