"""The second listener's queue puts possible trouble first, and keeps nothing else waiting."""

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
LONGEST_HELD = 30.0  # Seconds of sound. A guess at trouble does not wait for more to be heard.
CHECK_EVERY = 5.0
SKIPPED = "The second listener is behind, and is skipping some talk. The quick one hears it all."

log = logging.getLogger(__name__)


@dataclass(frozen=True, eq=False)
class SecondJob:
    samples: Samples
    first: FirstHearing
    held: tuple[Report, ...]  # Possible alarms that wait for it.
    deliver: Callable[[Revision], None]
    queued_at: float

    @property
    def rank(self) -> tuple[bool, bool, bool]:
        """Return its place in the queue, where the lowest goes first."""
        first = self.first
        # A sure alarm has sounded already, so an unsure one has more to gain.
        has_sounded = any(report.sure and report.is_danger for report in first.reading.reports)
        return not self.held, not first.may_be_trouble, has_sounded or not first.is_of_the_fire


class SecondQueue:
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
        """Sound whatever was held back, since it will not be heard now."""
        with self._changed:
            self._is_stopping = True
            left, self._waiting = self._jobs, []
            self._changed.notify()
        for job in left:
            self._pass_over(job)

    @property
    def _jobs(self) -> list[SecondJob]:
        with self._changed:
            return [job for job in (self._current, *self._waiting) if job]

    @property
    def is_idle(self) -> bool:
        return not self._jobs

    @property
    def status(self) -> dict[str, Any] | None:
        """Return how it is doing, for the console. It is None if it is turned off."""
        now = self._runner.clock.now()
        delay = max((now - job.queued_at for job in self._jobs), default=0.0)
        status = {"ready": self._is_ready, "delay": round(delay, 1), "skipping": self._is_skipping}
        return status if self._recogniser.choice.second else None

    def to_hold(self, samples: Samples, first: FirstHearing) -> tuple[Report, ...]:
        """Return the guesses at trouble that can wait for it, which is none unless it is free."""
        ahead = [job.samples for job in self._jobs if job.held or job is self._current]
        is_soon = len(ahead) < 2 and sum(map(len, [samples, *ahead])) <= LONGEST_HELD * RATE
        return second_opinion.guesses(first) if self._is_ready and is_soon else ()

    def add(self, job: SecondJob) -> None:
        """Queue it. If that is one too many, the oldest of the least urgent is skipped."""
        with self._changed:
            self._waiting.append(job)
            self._changed.notify()
            if len(self._waiting) <= MOST_WAITING:
                return
            skipped = max(self._waiting, key=lambda each: each.rank)
            self._waiting.remove(skipped)
            was_skipping, self._is_skipping = self._is_skipping, True
        self._pass_over(skipped)
        for incident in () if was_skipping else self._runner.real:
            self._runner.post(incident, a.AddNote(SKIPPED))

    def _run(self) -> None:
        self._attempt(None)
        while not self._is_stopping:
            self._attempt(self._next())

    def _next(self) -> SecondJob | None:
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
        """Hear it again; or with nothing to hear, find a failure before a transmission does."""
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
                self._pass_over(job)
        else:
            self._runner.note_health(PART, None)

    def _pass_over(self, job: SecondJob) -> None:
        if job.held:
            self._deliver(job, Revision(Reading("", job.held)))

    def _deliver(self, job: SecondJob, change: Revision) -> None:
        try:
            job.deliver(change)
        except InputError as error:  # This server has lost the lead, or is stopping.
            log.warning("%s", error)
