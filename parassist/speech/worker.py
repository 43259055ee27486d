"""This module runs a speech engine in its own process, where a hang or crash stops nothing else."""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable
from typing import Any, Generic, TypeVar

from parassist.inputs import InputError

START_LIMIT = 120.0  # Seconds in which an engine must load.

# Idle threads of NumPy and OpenMP would spin. On a busy computer they starve the one that works.
_NO_SPINNING = {"OPENBLAS_NUM_THREADS": "1", "OMP_WAIT_POLICY": "PASSIVE", "KMP_BLOCKTIME": "0"}
_ONE_HEAP = {"MALLOC_ARENA_MAX": "1"}  # On Linux, each thread would keep the memory that it freed.

Engine = TypeVar("Engine")
Result = TypeVar("Result")


class EngineFailed(InputError):
    """An engine's process crashed, hung or raised an error. The message is fit to show a user."""


class Worker(Generic[Engine]):
    """A worker builds an engine in a child process, and runs jobs on it with a time limit.

    After a failure, the next call starts a new process. Everything that is passed must pickle.
    """

    def __init__(self, name: str, build: Callable[[], Engine], low_priority: bool = False) -> None:
        self._name, self.build, self._low_priority = name, build, low_priority
        self._lock = threading.RLock()
        self._process: Any = None
        self._pipe: Any = None

    @property
    def pid(self) -> int | None:
        """Return the ID of the engine's process, or None if it is not running."""
        process = self._process
        return process.pid if process and process.is_alive() else None

    def start(self) -> None:
        """Start the process unless it is running, and wait until its engine has loaded."""
        with self._lock:
            if self.pid:
                return
            self.stop()
            context = multiprocessing.get_context("spawn")
            self._pipe, theirs = context.Pipe()
            given = theirs, self.build, self._low_priority
            process = context.Process(target=_serve, args=given, daemon=True)
            for name, value in (_NO_SPINNING | _ONE_HEAP).items():
                os.environ.setdefault(name, value)
            process.start()
            self._process = process
            theirs.close()
            self._reply(START_LIMIT)

    def call(self, job: Callable[[Engine], Result], limit: float) -> Result:
        """Return `job(engine)`. Raise `EngineFailed` if it fails or takes over `limit` seconds."""
        with self._lock:
            if self._process and not self.pid:  # Report the death, which a restart would hide.
                self.stop()
                raise EngineFailed(f"The {self._name} stopped.")
            self.start()
            # A frozen process would block a large message for ever, so sending has a limit too.
            overdue = threading.Timer(limit + 0.5, self._process.kill)
            overdue.daemon = True
            overdue.start()
            try:
                result: Result = self._reply(limit, job)
            finally:
                overdue.cancel()
            return result

    def _reply(self, limit: float, job: object = None) -> Any:
        """Send the job, if there is one, and wait for a reply. On any failure, stop the process."""
        try:
            if job is not None:
                self._pipe.send(job)
            if not self._pipe.poll(limit):
                raise TimeoutError
            succeeded, value = self._pipe.recv()
        except (EOFError, OSError) as error:
            self.stop()
            how = f"hung for {limit:.0f} s" if isinstance(error, TimeoutError) else "stopped"
            raise EngineFailed(f"The {self._name} {how}.") from error
        if not succeeded:
            self.stop()
            raise EngineFailed(value)
        return value

    def stop(self) -> None:
        process, self._process = self._process, None
        if process:
            process.kill()
            process.join()


def lower_priority() -> None:
    """Lower this process's priority, so that it gets only the time that others leave."""
    if sys.platform == "win32":
        import ctypes

        this_process, below_normal = ctypes.c_void_p(-1), 0x4000
        ctypes.windll.kernel32.SetPriorityClass(this_process, below_normal)
    else:
        os.nice(10)  # At any lower priority, another busy program would starve it.


def _serve(pipe: Any, build: Callable[[], object], low_priority: bool) -> None:
    """Run in the child process: build the engine, then answer jobs until the pipe closes."""
    if low_priority:
        lower_priority()
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # Engines print as they work, and standard output may be carrying JSON.
    for stream in (1, 2):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
    try:
        engine = build()
        pipe.send((True, None))
        while True:
            pipe.send((True, pipe.recv()(engine)))
    except EOFError:
        return
    except Exception as error:
        known = isinstance(error, InputError)
        pipe.send((False, str(error) if known else f"The speech engine failed: {error!r}"))
