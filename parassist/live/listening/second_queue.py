"""This module queues transmissions for the second listener, a larger and slower speech model.

Possible trouble goes first. Only a guess at trouble is ever held back until it has been heard
again.
"""

import logging
import threading
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from parassist.incident import actions as a
from parassist.inputs import InputError
from parassist.live.incidents.runner import IncidentRunner
from parassist.speech.features import RATE, Samples
from parassist.speech.worker import EngineFailed
from parassist.understanding.hearing import second_opinion
from parassist.understanding.hearing.quick_listener import FirstHearing
from parassist.understanding.hearing.recogniser import Recogniser
from parassist.understanding.hearing.second_opinion import Revision
from parassist.understanding.reading import Reading, Report

PART = "second listener"
MOST_WAITING = 12  # Transmissions.
LONGEST_HELD = 30.0  # A guess at trouble waits for at most this many seconds of sound to be heard.
CHECK_EVERY = 5.0
SKIPPED = "The second listener is behind, and is skipping some talk. The quick one hears it all."

log = logging.getLogger(__name__)


@dataclass(frozen=True, eq=False)
class SecondJob:
    """This is a transmission that waits to be heard again. `deliver` is given the result."""

    samples: Samples
    first: FirstHearing
    held: tuple[Report, ...]  # Possible alarms that are held back until the second hearing.
    deliver: Callable[[Revision], None]
    queued_at: float

    @property
    def rank(self) -> tuple[bool, bool, bool]:
        """Return the job's sort key in the queue, where the lowest goes first."""
        first = self.first
        # A sure alarm has sounded already, so an unsure one has more to gain.
        has_sounded = any(report.sure and report.is_danger for report in first.reading.reports)
        return not self.held, not first.may_be_trouble, has_sounded or not first.is_of_the_fire


class SecondQueue:
    """This is the second listener's queue and thread. It skips jobs if it falls behind."""

    def __init__(self, runner: IncidentRunner, recogniser: Recogniser) -> None:
        self._runner, self._recogniser = runner, recogniser
        self._changed = threading.Condition()
        self._waiting: list[SecondJob] = []
        self._current: SecondJob | None = None
        self._is_stopping = self._is_ready = self._is_skipping = False
        self._thread = threading.Thread(target=self._run, name=PART, daemon=True)

    def start(self) -> None:
        if self._recogniser.choice.second:
            self._thread.start()

    def stop(self) -> None:
        """Stop, and release any possible alarms that were waiting for a second hearing."""
        with self._changed:
            self._is_stopping = True
            left, self._waiting = self._jobs, []
            self._changed.notify()
        for job in left:
            self._skip(job)

    @property
    def _jobs(self) -> list[SecondJob]:
        with self._changed:
            return [job for job in (self._current, *self._waiting) if job]

    @property
    def is_idle(self) -> bool:
        return not self._jobs

    @property
    def status(self) -> dict[str, Any] | None:
        """Return the second listener's state for the console, or None if it is turned off."""
        now = self._runner.clock.now()
        delay = max((now - job.queued_at for job in self._jobs), default=0.0)
        status = {"ready": self._is_ready, "delay": round(delay, 1), "skipping": self._is_skipping}
        return status if self._recogniser.choice.second else None

    def to_hold(self, samples: Samples, first: FirstHearing) -> tuple[Report, ...]:
        """Return the guesses at trouble to hold back until the second listener has checked them.

        None is held unless the second listener is ready, and can get to this transmission soon.
        """
        ahead = [job.samples for job in self._jobs if job.held or job is self._current]
        is_soon = len(ahead) < 2 and sum(map(len, [samples, *ahead])) <= LONGEST_HELD * RATE
        return second_opinion.alarms_to_hold(first) if self._is_ready and is_soon else ()

    def add(self, job: SecondJob) -> None:
        """Queue a job. If the queue is full, skip the oldest of the least urgent jobs."""
        with self._changed:
            self._waiting.append(job)
            self._changed.notify()
            if len(self._waiting) <= MOST_WAITING:
                return
            skipped = max(self._waiting, key=lambda each: each.rank)
            self._waiting.remove(skipped)
            was_skipping, self._is_skipping = self._is_skipping, True
        self._skip(skipped)
        for incident in () if was_skipping else self._runner.real:
            self._runner.post(incident, a.AddNote(SKIPPED))

    def _run(self) -> None:
        self._attempt(None)
        while not self._is_stopping:
            self._attempt(self._next())

    def _next(self) -> SecondJob | None:
        """Take the most urgent job, or return None if none comes within `CHECK_EVERY` seconds."""
        with self._changed:
            self._current = None
            if not self._waiting:
                self._is_skipping = False
                self._changed.wait(CHECK_EVERY)
            if self._waiting:
                self._current = min(self._waiting, key=lambda each: each.rank)
                self._waiting.remove(self._current)
            return self._current

    def _attempt(self, job: SecondJob | None) -> None:
        """Run the second listener on a job, or with no job check that it works."""
        if self._is_stopping:
            return
        try:
            if job:
                self._deliver(job, self._recogniser.hear_again(job.samples, job.first, job.held))
            self._is_ready = bool(job) or self._recogniser.check_second()
        except Exception as error:
            if self._is_stopping:
                return
            if not isinstance(error, EngineFailed):
                log.exception("Internal error")
            self._is_ready = False
            self._runner.note_health(PART, f"{error} The quick listener goes on alone.")
            if job:
                self._skip(job)
        else:
            self._runner.note_health(PART, None)

    def _skip(self, job: SecondJob) -> None:
        """Give up on hearing a job again, and release the possible alarms that waited for it."""
        if job.held:
            self._deliver(job, Revision(Reading("", job.held)))

    def _deliver(self, job: SecondJob, change: Revision) -> None:
        try:
            job.deliver(change)
        except InputError as error:  # This server has lost the lead, or is stopping.
            log.warning("%s", error)
