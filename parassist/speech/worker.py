"""A speech engine in a process of its own, so that it can hang or crash without the clock."""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable
from typing import Any, Generic, TypeVar

from parassist.inputs import InputError

START_LIMIT = 120.0

# Idle threads of NumPy and OpenMP would spin. On a busy computer they starve the one that works.
_NO_SPINNING = {"OPENBLAS_NUM_THREADS": "1", "OMP_WAIT_POLICY": "PASSIVE", "KMP_BLOCKTIME": "0"}
_ONE_HEAP = {"MALLOC_ARENA_MAX": "1"}  # On Linux, each thread would keep the memory that it freed.

Engine = TypeVar("Engine")
Result = TypeVar("Result")


class EngineFailed(InputError):
    pass


class Worker(Generic[Engine]):
    """After a failure, the next call starts a new process. Everything passed must pickle."""

    def __init__(self, name: str, build: Callable[[], Engine], gives_way: bool = False) -> None:
        self._name, self.build, self._gives_way = name, build, gives_way
        self._lock = threading.RLock()
        self._process: Any = None
        self._pipe: Any = None

    @property
    def pid(self) -> int | None:
        process = self._process
        return process.pid if process and process.is_alive() else None

    def start(self) -> None:
        with self._lock:
            if self.pid:
                return
            self.stop()
            context = multiprocessing.get_context("spawn")
            self._pipe, theirs = context.Pipe()
            given = theirs, self.build, self._gives_way
            process = context.Process(target=_serve, args=given, daemon=True)
            for name, value in (_NO_SPINNING | _ONE_HEAP).items():
                os.environ.setdefault(name, value)
            process.start()
            self._process = process
            theirs.close()
            self._reply(START_LIMIT)

    def call(self, job: Callable[[Engine], Result], limit: float) -> Result:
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


def _give_way() -> None:
    """Lower this process's priority, so that it gets only the time that others leave."""
    if sys.platform == "win32":
        import ctypes

        this_process, below_normal = ctypes.c_void_p(-1), 0x4000
        ctypes.windll.kernel32.SetPriorityClass(this_process, below_normal)
    else:
        os.nice(10)  # Any lower, and another busy program would starve it.


def _serve(pipe: Any, build: Callable[[], object], gives_way: bool) -> None:
    if gives_way:
        _give_way()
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
