"""This module gives the runner its one thread, and the queue through which others reach it."""

import queue
import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import TypeVar

from parassist.inputs import InputError
from parassist.live.incidents import stalls

PULSE = 0.5  # Seconds that the thread waits for a job, before it takes a turn without one.

Job = Callable[[], object]
_Result = TypeVar("_Result")


class NotLeading(InputError):
    """This server cannot change incidents, since it is the standby or is stopping."""


class Stalled(NotLeading):
    """The runner's thread is stuck, so no time is being kept."""


class JobThread:
    """This thread passes each queued job to `take_turn`, in order. `watch` notices a stall."""

    def __init__(self, take_turn: Callable[[Job], None]) -> None:
        self.watch = stalls.StallWatch()
        self._take_turn = take_turn
        self._jobs: queue.SimpleQueue[Job | None] = queue.SimpleQueue()
        self._thread = threading.Thread(target=self._run, name="runner", daemon=True)

    def start(self) -> None:
        self.watch.start()
        self._thread.start()

    def stop(self) -> None:
        """Finish the queued jobs and stop. A thread that has stalled is not waited for."""
        self._jobs.put(None)
        while self._thread.is_alive() and not self.watch.stalled:
            self._thread.join(PULSE)
        self.watch.stop()

    def post(self, job: Job) -> None:
        """Queue a job, and do not wait for it."""
        self._jobs.put(job)

    def wake(self) -> None:
        """Have the thread take a turn now, with no job."""
        self._jobs.put(_nothing)

    def ask(self, job: Callable[[], _Result]) -> _Result:
        """Queue a job, wait for it, and return its result or raise its error.

        In a stall this raises, but the job stays queued: a mayday is not lost if the stall passes.
        """
        answer: Future[_Result] = Future()

        def run() -> None:
            try:
                answer.set_result(job())
            except Exception as error:
                answer.set_exception(error)

        self._jobs.put(run)
        while not wait([answer], PULSE).done:
            if self.watch.stalled:
                raise Stalled(
                    f"{stalls.WARNING} Your entry is kept, and will be done if it recovers."
                )
            if not self._thread.is_alive():
                raise NotLeading("This server is stopping.")
        return answer.result()

    def _run(self) -> None:
        while True:
            try:
                job = self._jobs.get(timeout=PULSE)
            except queue.Empty:
                job = _nothing
            if job is None:
                return
            self._take_turn(job)


def _nothing() -> None:
    pass
