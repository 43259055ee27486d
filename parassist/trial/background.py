"""This module runs a server's trials and comparisons, one at a time, in a process of their own.

That process has a low priority. It is ended within a second of a real incident opening, so
that the incident has the processor and the memory, and is started again when none is open.
"""

import json
import logging
import multiprocessing
import os
import signal
import threading
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Any

from parassist.incident import Refused
from parassist.inputs import InputError
from parassist.journal import Journal, open_database
from parassist.live.assistant import Assistant
from parassist.private import write_private
from parassist.review.reviews import Reviews
from parassist.speech.worker import lower_priority
from parassist.trial.comparison import compare
from parassist.trial.configuration import Configuration, digest
from parassist.trial.store import TRIALS, Trial
from parassist.trial.work import Work

LOOK_EVERY = 0.5
MOST_CRASHES = 3
COMPARISON = "comparison"
CRASHED = "It stopped unexpectedly several times. The computer may be short of memory."

log = logging.getLogger(__name__)


class Background:
    """This class starts and ends the process, on a thread of its own."""

    def __init__(self, assistant: Assistant) -> None:
        self._assistant, self._data = assistant, assistant.setup.data
        self._lock = threading.RLock()
        self._process: Any = None
        self._job: str | None = None  # A trial's ID, or `COMPARISON`.
        self._crashes = Counter[str]()
        self._done: dict[str, int] = {}  # When each plan that needs no work was last written.
        self._wanted: tuple[Configuration, Configuration] | None = None
        self._result = self._data / TRIALS / "comparison.json"
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._run, name="trials", daemon=True)

    def start(self) -> None:
        self.forget_comparison()
        self._thread.start()

    def stop(self) -> None:
        self._stopping.set()
        self._thread.join(10)
        self.forget_comparison()
        self._end()

    @property
    def why_waiting(self) -> str | None:
        """Return why nothing may run now, or None if something may."""
        if self._assistant.runner.real:
            return "Waiting until no incident is open"
        if not self._assistant.runner.leading:
            return "Waiting until this server leads"
        download = self._assistant.recognition.downloads.status or {}
        is_coming = download.get("is_needed") or download.get("percent") is not None
        return "Waiting for a speech model" if is_coming else None

    @contextmanager
    def holding(self, trial: Trial) -> Iterator[None]:
        """Stop any work on a trial, so that it can be changed."""
        with self._lock:
            if self._job in (trial.id, COMPARISON):
                self._end()
            self._crashes.pop(trial.id, None)
            yield

    def compare(self, now: Configuration, proposed: Configuration) -> str:
        """Queue a comparison in place of any other, and return the ID to ask for it by."""
        with self._lock:
            self.forget_comparison()
            self._wanted = now, proposed
            return digest(now, proposed)

    def forget_comparison(self) -> None:
        """Stop any comparison, and delete its result, which holds words from the radio."""
        with self._lock:
            if self._job == COMPARISON:
                self._end()
            self._wanted = None
            self._crashes.pop(COMPARISON, None)
            with suppress(OSError):
                self._result.unlink()

    def comparison(self, id: str) -> dict[str, Any]:
        """Return a comparison's `result` or `problem`, or else its `text` and `share` so far."""
        if not (self._wanted and digest(*self._wanted) == id):
            return {"problem": "That was stopped, as by a restart or a newer one. Try it again."}
        if self._crashes[COMPARISON] >= MOST_CRASHES:
            return {"problem": CRASHED}
        found: dict[str, Any] = {"text": "Waiting to begin", "share": 0.0}
        with suppress(OSError, ValueError):
            found = json.loads(self._result.read_bytes())
        return found | {"text": self.why_waiting} if self.why_waiting else found

    def _run(self) -> None:
        while not self._stopping.wait(LOOK_EVERY):
            try:
                with self._lock:
                    self._take_turn()
            except Exception:
                log.exception("Internal error")

    def _take_turn(self) -> None:
        """End the process if it must give way, or else start it on the next job if it is idle."""
        is_comparing = self._wanted and "share" in self.comparison(digest(*self._wanted))
        if self.why_waiting or (is_comparing and self._job != COMPARISON):
            self._end()  # A person is waiting for a comparison, so that goes before any trial.
        if self._process and not self._process.is_alive():
            self._crashes[self._job or ""] += self._process.exitcode != 0
            self._end()
            return
        if self._process or self.why_waiting:
            return
        if is_comparing and self._wanted:
            self._begin(COMPARISON, partial(_compare, self._result, *self._wanted))
        elif trial := next(self._unfinished(), None):
            self._begin(trial.id, partial(_work, trial))

    def _unfinished(self) -> Iterator[Trial]:
        """Yield each trial that waits for work, and that no other process has."""
        for trial in Trial.all_in(self._data):
            with suppress(InputError, OSError):
                if self._done.get(trial.id) == (written := trial.written_at):
                    continue
                if trial.plan().stage != "waiting":
                    self._done[trial.id] = written
                    continue
                with trial.locked():
                    if self._crashes[trial.id] >= MOST_CRASHES:
                        trial.note_stop(CRASHED)
                        continue
                yield trial

    def _begin(self, name: str, job: Callable[[Journal], None]) -> None:
        given = job, self._data, self._assistant.settings.database
        process = multiprocessing.get_context("spawn").Process(target=_serve, args=given)
        process.start()
        self._job, self._process = name, process

    def _end(self) -> None:
        """Kill the process, if there is one. Its listeners stop as their pipes close."""
        process, self._process, self._job = self._process, None, None
        if process:
            process.kill()
            process.join()


def _serve(job: Callable[[Journal], None], data: Path, database: str | None) -> None:
    """Run in the process: do one job, and stop at once if the server has died."""
    lower_priority()
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def follow_the_server() -> None:
        if server := multiprocessing.parent_process():
            server.join()
            os._exit(1)

    threading.Thread(target=follow_the_server, daemon=True).start()
    with closing(open_database(data, database)) as opened:
        job(Journal(opened))


def _work(trial: Trial, journal: Journal) -> None:
    with suppress(Refused), trial.locked():  # A command may have just taken it.
        try:
            Work(trial, journal).finish()
        except (InputError, OSError) as error:
            trial.note_stop(str(error))


def _compare(file: Path, now: Configuration, proposed: Configuration, journal: Journal) -> None:
    def write(**fields: object) -> None:
        write_private(file, json.dumps(fields).encode())

    def show(text: str, share: float) -> None:
        with suppress(InputError):
            write(text=text, share=share)

    try:
        write(result=compare(Reviews(journal), now, proposed, show))
    except InputError as error:
        write(problem=str(error))
