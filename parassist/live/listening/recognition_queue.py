"""This module queues transmissions, and has them recognised in order on one thread.

None is dropped in silence: one that cannot be recognised is logged with its clip.
"""

import logging
import queue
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

log = logging.getLogger(__name__)


@dataclass
class _Job:
    """A job is one queued transmission, with the future that receives its receipts."""

    sound: Transmission
    arrival: Arrival
    done: Future[list[Receipt]] = field(default_factory=Future)


class RecognitionQueue:
    """This is the queue and its thread, which raises a fault if it fails or falls behind."""

    def __init__(
        self, runner: IncidentRunner, traffic: Traffic, settings: Callable[[], Settings]
    ) -> None:
        self._runner, self.traffic, self._settings = runner, traffic, settings
        self.downloads = Downloads(traffic.recogniser.choice)
        self._jobs: queue.Queue[_Job | None] = queue.Queue()
        self._current: _Job | None = None
        self._thread = threading.Thread(target=self._run, name="recognition", daemon=True)

    def start(self) -> None:
        self.downloads.start()
        self._thread.start()

    def stop(self) -> None:
        self.downloads.stop()
        self._jobs.put(None)
        self._thread.join(10)
        self.traffic.second.stop()

    @property
    def waiting(self) -> list[_Job]:
        """Return the jobs that are not finished, including the one being recognised."""
        with self._jobs.mutex:
            return [job for job in (self._current, *self._jobs.queue) if job]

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
            self._jobs.put(job)
        else:
            self._note_problem("It is too far behind. Listen to the clips.")
            self._finish(job, self.traffic.skip)
        return job.done

    def _run(self) -> None:
        """Recognise each queued transmission, and check the recogniser while idle."""
        self.downloads.wait_for_the_quick_listener(self._note_problem)
        self._check()
        self.traffic.second.start()
        while True:
            try:
                job = self._jobs.get(timeout=CHECK_EVERY)
            except queue.Empty:
                self._check()
                continue
            if job is None:
                return
            self._current = job
            if self.delay > FAR_BEHIND:
                self._note_problem(f"It is {self.delay:.0f} s behind the radio.")
            self._finish(job, self.traffic.hear)
            self._current = None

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
