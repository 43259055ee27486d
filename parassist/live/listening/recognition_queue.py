"""This module queues transmissions, and has each channel's recognised in order.

With several channels, a second thread takes short transmissions while the first is busy, so that a
reply does not wait for a long speech on another channel. None is dropped in silence: one that
cannot be recognised is logged with its clip.
"""

import logging
import threading
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass, field

from parassist.inputs import InputError
from parassist.live.incidents.live_incident import Receipt
from parassist.live.incidents.runner import IncidentRunner
from parassist.live.listening.downloads import Downloads
from parassist.live.listening.traffic import Arrival, Traffic
from parassist.radio.transmission import Transmission
from parassist.settings import Settings
from parassist.speech.worker import EngineFailed

PART = "recogniser"
MAX_BACKLOG_SECONDS = 900  # Of audio: about 60 MB.
FAR_BEHIND = 15.0  # Seconds of delay that count as a fault.
CHECK_EVERY = 1.0
SHORT = 8.0  # Seconds: the longest transmission that the second thread takes.
RETRY_SPARE_AFTER = 60.0

log = logging.getLogger(__name__)


@dataclass(eq=False)
class _Job:
    """A job is one queued transmission, with the future that receives its receipts."""

    sound: Transmission
    arrival: Arrival
    done: Future[list[Receipt]] = field(default_factory=Future)
    is_begun: bool = False


class RecognitionQueue:
    """This is the queue and its threads. It raises a fault if it fails or falls behind."""

    def __init__(
        self, runner: IncidentRunner, traffic: Traffic, settings: Callable[[], Settings]
    ) -> None:
        self._runner, self.traffic, self._settings = runner, traffic, settings
        self.downloads = Downloads(traffic.recogniser.choice)
        self._changed, self._stopping = threading.Condition(), threading.Event()
        self._jobs: list[_Job] = []  # The oldest first, with those that are being recognised.
        self._thread = threading.Thread(target=self._run, name="recognition", daemon=True)
        self._spare = threading.Thread(target=self._run_spare, name="recognition 2", daemon=True)

    def start(self) -> None:
        self.downloads.start()
        self._thread.start()

    def stop(self) -> None:
        self.downloads.stop()
        with self._changed:
            self._stopping.set()
            self._changed.notify_all()
        for thread in filter(threading.Thread.is_alive, (self._thread, self._spare)):
            thread.join(10)
        self.traffic.second.stop()

    @property
    def waiting(self) -> list[_Job]:
        """Return the jobs that are not finished, including any being recognised."""
        with self._changed:
            return list(self._jobs)

    @property
    def delay(self) -> float:
        """Return how many seconds the oldest unrecognised transmission has waited."""
        now = self._runner.clock.now()
        return max((now - job.arrival.queued_at for job in self.waiting), default=0.0)

    def receive(
        self,
        sound: Transmission,
        incident: str | None = None,
        by: str | None = None,
        call: object = None,
    ) -> Future[list[Receipt]]:
        """Queue a transmission for that incident, or else for the one that has its channel now.

        The future is done once the transmission is in the journal.
        """
        owner = self.traffic.router.owner(sound.channel)
        incident = incident or (owner.id if owner else None)
        job = _Job(sound, Arrival(incident, self._runner.clock.now(), by, call))
        if sound.radio_id and any(
            sound.radio_id == x.own_radio_id for x in self._settings().channels
        ):
            job.done.set_result([])
        elif sum(each.sound.seconds for each in self.waiting) < MAX_BACKLOG_SECONDS:
            with self._changed:
                self._jobs.append(job)
                self._changed.notify_all()
        else:
            self._note_problem("It is too far behind. Listen to the clips.")
            self._finish(job, self.traffic.skip)
        return job.done

    def _run(self) -> None:
        """Recognise each queued transmission, and check the recogniser while idle."""
        self.downloads.wait_for_the_quick_listener(self._note_problem)
        self._check()
        self.traffic.second.start()
        self._spare.start()
        while self._jobs or not self._stopping.is_set():
            if not (self._hear_next(is_spare=False) or self._stopping.is_set()):
                self._check()

    def _run_spare(self) -> None:
        """Take short transmissions with a second process, which starts once it may be needed."""
        spare = self.traffic.recogniser.spare
        while not self._stopping.is_set():
            if spare.pid:
                self._hear_next(is_spare=True)
            elif not self._stopping.wait(CHECK_EVERY) and self._has_several_channels():
                try:
                    spare.start()
                except EngineFailed as error:  # The first thread still hears everything.
                    log.warning("%s", error)
                    self._stopping.wait(RETRY_SPARE_AFTER)

    def _has_several_channels(self) -> bool:
        in_use = {each for live in self._runner.real.values() for each in live.state.channels}
        return bool(in_use) and len({*in_use, *self._runner.channels.dispatch}) > 1

    def _hear_next(self, is_spare: bool) -> bool:
        """Recognise the next transmission. Return False if none came within `CHECK_EVERY`."""
        with self._changed:
            self._changed.wait_for(
                lambda: self._next(is_spare) or (self._stopping.is_set() and not self._jobs),
                CHECK_EVERY,
            )
            if not (job := self._next(is_spare)):
                return False
            job.is_begun = True
            self._changed.notify_all()
        if self.delay > FAR_BEHIND:
            self._note_problem(f"It is {self.delay:.0f} s behind the radio.")
        self._finish(job, self.traffic.hear)
        with self._changed:
            self._jobs.remove(job)
            self._changed.notify_all()
        return True

    def _next(self, is_spare: bool) -> _Job | None:
        """Return the oldest job with none ahead of it on its channel.

        Sound with no channel may belong to any conversation, so it keeps its place among all.
        """
        if is_spare and not any(job.is_begun for job in self._jobs):
            return None
        ahead: set[str | None] = set()
        for job in self._jobs:
            channel = job.sound.channel
            is_held_up = bool(ahead & {channel, None} if channel else ahead)
            if not (job.is_begun or is_held_up or (is_spare and job.sound.seconds > SHORT)):
                return job
            ahead.add(channel)
        return None

    def _finish(self, job: _Job, work: Callable[[Transmission, Arrival], list[Receipt]]) -> None:
        """Run `work` on a job, and put the result or the error in the job's future."""
        try:
            job.done.set_result(work(job.sound, job.arrival))
        except InputError as error:
            job.done.set_exception(error)
        except Exception as error:
            log.exception("Internal error")
            self._runner.note_health("assistant", f"Internal error in hearing: {error!r}.")
            job.done.set_exception(error)

    def _check(self) -> None:
        """Check that the recogniser answers, to find a failure before a transmission does."""
        try:
            if problem := self.traffic.recogniser.check():
                self._runner.note_health("sentence model", problem)
        except EngineFailed as error:
            self._note_problem(str(error))
        else:
            self._note_problem(None)

    def _note_problem(self, problem: str | None) -> None:
        self._runner.note_health(PART, problem)
