"""This module shares one PortAudio among all cards, and puts a deadline on calls to it.

When a device or a sound server fails, opening, starting or closing its stream can block for good.
Whoever must report that failure therefore never makes such a call on its own thread.
"""

import atexit
import ctypes
import queue
import sys
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from typing import Any, ClassVar, TypeVar

from parassist.radio import devices
from parassist.radio.devices import Device, DeviceError, Direction

ANSWER_WITHIN = 5.0
RESCAN_EVERY = 1.0
RESCAN_BESIDE_OPEN_STREAMS_EVERY = 10.0

T = TypeVar("T")


class NoAnswer(DeviceError):
    """This error says that the sound driver did not answer in time."""


def library() -> Any:
    """Return the `sounddevice` module, ready for use on this thread."""
    try:
        import sounddevice
    except OSError as error:
        raise DeviceError(
            "The PortAudio library is missing, so no sound device can be used. "
            "On Debian or Ubuntu, run: sudo apt install libportaudio2"
        ) from error
    if sys.platform == "win32":  # WASAPI needs COM on each thread, and PortAudio starts it on one.
        ctypes.windll.ole32.CoInitializeEx(None, 0)
    return sounddevice


class Caller:
    """A caller makes one stream's PortAudio calls, in order, on a thread of its own."""

    def __init__(self) -> None:
        self._calls: queue.SimpleQueue[tuple[Callable[[], Any], Future[Any]] | None] = (
            queue.SimpleQueue()
        )
        self._thread = threading.Thread(target=self._run, name="portaudio", daemon=True)
        self._thread.start()

    @property
    def is_done(self) -> bool:
        return not self._thread.is_alive()

    def call(self, work: Callable[[], T], patience: float | None = None) -> T:
        """Run `work` on the caller's thread, and raise NoAnswer if it outlasts `patience` seconds.

        A call that is given up on is still made, and so are those after it.
        """
        result: Future[T] = Future()
        self._calls.put((work, result))
        try:
            return result.result(ANSWER_WITHIN if patience is None else patience)
        except TimeoutError:
            # At exit, sounddevice would close that stream, and block in the same way.
            atexit.unregister(library()._exit_handler)
            raise NoAnswer("The sound driver does not answer.") from None

    def finish(self) -> None:
        """Let the thread end once it has made the calls that are waiting."""
        self._calls.put(None)

    def _run(self) -> None:
        while call := self._calls.get():
            work, result = call
            try:
                library()
                result.set_result(work())
            except Exception as error:
                result.set_exception(error)


class PortAudio:
    """This class holds what all streams share: the lists of devices, and which streams are open.

    PortAudio lists devices once. Listing them again closes every stream, so opening and listing
    take turns under a lock.
    """

    open_streams: ClassVar[list[object]] = []
    closing: ClassVar[list[object]] = []  # The open streams that have been told to close.
    rescan_wanted = threading.Event()
    last_rescan = 0.0
    lists: ClassVar[dict[Direction, list[Device]]] = {}
    _lock = threading.RLock()

    @classmethod
    @contextmanager
    def turn(cls) -> Iterator[None]:
        """Hold the lock on PortAudio. Raise NoAnswer if a stuck call is holding it."""
        if not cls._lock.acquire(timeout=ANSWER_WITHIN):
            raise NoAnswer("The sound driver does not answer.")
        try:
            yield
        finally:
            cls._lock.release()

    @classmethod
    def devices(cls, direction: Direction) -> list[Device]:
        with cls.turn():
            if not cls.lists:
                cls.lists = {
                    each: devices.list_devices(library(), each) for each in ("input", "output")
                }
            return cls.lists[direction]

    @classmethod
    def close(cls, stream: Any) -> None:
        cls.closing.append(stream)
        stream.close(ignore_errors=True)
        cls.open_streams.remove(stream)
        cls.closing.remove(stream)

    @classmethod
    def rescan(cls) -> None:
        """Restart PortAudio so that it lists the devices again, if every stream closes in time.

        Healthy inputs see `rescan_wanted` and close for a moment. They are not asked to if the last
        rescan was recent, or if a stream is stuck in closing, which would make it pointless.
        """
        with cls.turn():
            every = RESCAN_BESIDE_OPEN_STREAMS_EVERY if cls.open_streams else RESCAN_EVERY
            if time.monotonic() - cls.last_rescan <= every or not _becomes_true(
                lambda: not cls.closing
            ):
                return
            cls.rescan_wanted.set()
            try:
                if _becomes_true(lambda: not cls.open_streams):
                    cls.lists = {}
                    library()._terminate()
                    library()._initialize()
            finally:
                cls.last_rescan = time.monotonic()
                cls.rescan_wanted.clear()


def _becomes_true(condition: Callable[[], bool]) -> bool:
    """Wait up to half a second for the condition, and return whether it came true."""
    for _ in range(25):
        if condition():
            return True
        time.sleep(0.02)
    return False
