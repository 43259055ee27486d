"""Sound in and out through PortAudio. A card is chosen once, and is never swapped for another."""

import ctypes
import queue
import sys
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any, ClassVar

import numpy as np

from parassist.radio import devices
from parassist.radio.devices import Device, DeviceError, Direction
from parassist.radio.receiver import Intake
from parassist.radio.transmission import RATE, Samples, resampled

LATENCY = 0.1
DEAD_AFTER = 2.0  # Seconds with no blocks at all. A squelched radio still sends silent ones.
RESCAN_EVERY = 1.0
RESCAN_BESIDE_OPEN_STREAMS_EVERY = 10.0


def _library() -> Any:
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


class _PortAudio:
    """It lists devices once. Listing them again closes every stream, so the streams take turns."""

    lock = threading.RLock()
    open_streams: ClassVar[list[object]] = []
    rescan_wanted = threading.Event()
    last_rescan = 0.0
    lists: ClassVar[dict[Direction, list[Device]]] = {}

    @classmethod
    def devices(cls, direction: Direction) -> list[Device]:
        with cls.lock:
            if not cls.lists:
                cls.lists = {each: devices.listed(_library(), each) for each in ("input", "output")}
            return cls.lists[direction]

    @classmethod
    def rescan(cls) -> None:
        """Healthy inputs see `rescan_wanted` and let go for a moment."""
        every = RESCAN_BESIDE_OPEN_STREAMS_EVERY if cls.open_streams else RESCAN_EVERY
        if time.monotonic() - cls.last_rescan <= every:
            return
        cls.rescan_wanted.set()
        try:
            for _ in range(25):
                if not cls.open_streams:
                    cls.lists = {}
                    _library()._terminate()
                    _library()._initialize()
                    return
                time.sleep(0.02)
        finally:
            cls.last_rescan = time.monotonic()
            cls.rescan_wanted.clear()


def names(direction: Direction) -> list[str]:
    return [device.label for device in devices.on_offer(_PortAudio.devices(direction))]


def look_again() -> None:
    """For a card that has been plugged in. Each open input is deaf for a moment."""
    with _PortAudio.lock:
        _PortAudio.rescan()


def exists(direction: Direction) -> bool:
    try:
        return bool(names(direction))
    except DeviceError:
        return False


class Card:
    """A named card must be there at the start. The default is looked up when it is first used."""

    def __init__(self, name: str | None, direction: Direction) -> None:
        self.direction = direction
        self.device = None if name is None else devices.named(name, self._listed(), direction)
        self._failed = False

    @property
    def label(self) -> str:
        return self.device.label if self.device else "default"

    def _listed(self) -> list[Device]:
        if listed := _PortAudio.devices(self.direction):
            return listed
        raise DeviceError(
            f"This computer has no sound {self.direction}. Connect one and try again."
        )

    def current(self) -> Device | None:
        """Where it is in today's list."""
        listed = _PortAudio.devices(self.direction)
        return self.device and devices.again(self.device, listed)

    def _find(self) -> Device:
        found = self.current()
        # Once one of two cards of one name has been unplugged, they may be listed in either order.
        if self.device and self.device.is_anonymous and (self._failed or not found):
            raise DeviceError(
                f"The sound {self.direction} {self.label!r} cannot be told from the other of its"
                " name. Check which is which, and restart."
            )
        if self._failed or (found and found.has_moved):
            _PortAudio.rescan()
        if self.device is None:
            self.device = devices.default(_library(), self._listed(), self.direction)
        if (found := self.current()) is None or found.has_moved:
            raise DeviceError(f"The sound {self.direction} {self.label!r} is not connected.")
        return found

    @contextmanager
    def stream(
        self, callback: Callable[..., None], avoiding: Iterable["Card"] = ()
    ) -> Iterator[Any]:
        library = _library()
        try:
            with _PortAudio.lock:
                device = self._find()
                if device in [other.current() for other in avoiding]:
                    raise DeviceError(
                        f"{self.label!r} feeds a transmitter, so nothing private is played on it."
                        " Name another output in the settings."
                    )
                stream = self._open(library, device, callback)
                _PortAudio.open_streams.append(stream)
            try:
                yield stream
            finally:
                stream.close(ignore_errors=True)
                _PortAudio.open_streams.remove(stream)
        except (library.PortAudioError, DeviceError) as error:
            self._failed = True
            if isinstance(error, DeviceError):
                raise
            raise DeviceError(
                f"The sound {self.direction} {self.label!r} failed: {error.args[0]}."
            ) from error
        self._failed = False

    def _open(self, library: Any, device: Device, callback: Callable[..., None]) -> Any:
        kind = library.InputStream if self.direction == "input" else library.OutputStream
        is_wasapi = device.interface == devices.WASAPI
        return kind(
            device=device.index,
            samplerate=device.rate,
            channels=1,
            dtype="float32",
            latency=LATENCY,
            extra_settings=library.WasapiSettings(auto_convert=True) if is_wasapi else None,
            callback=callback,
        )


class CardInput:
    def __init__(self, name: str | None) -> None:
        self.card = Card(name, "input")

    def listen(self, intake: Intake) -> None:
        """It also returns, between transmissions, to let the devices be listed again."""
        blocks: queue.SimpleQueue[tuple[Samples, bool, float]] = queue.SimpleQueue()

        def copy(data: Samples, _frames: int, _time: object, status: Any) -> None:
            blocks.put((data[:, 0].copy(), status.input_overflow, time.monotonic()))

        with self.card.stream(copy) as stream:
            intake.note_loss()  # Someone may be speaking already.
            stream.start()
            while not intake.stopping and (intake.busy or not _PortAudio.rescan_wanted.is_set()):
                try:
                    block, overflowed, arrived = blocks.get(timeout=DEAD_AFTER)
                except queue.Empty:
                    raise DeviceError(f"The sound input {self.card.label!r} has stopped.") from None
                if overflowed:
                    intake.note_loss()
                intake.feed(block, stream.samplerate, arrived)


class CardOutput:
    def __init__(self, name: str | None, avoiding: Callable[[], Iterable[Card]] = tuple) -> None:
        """`avoiding` gives the cards that feed transmitters, if this is for private speech."""
        self.card, self._avoiding = Card(name, "output"), avoiding

    def check(self) -> None:
        self.play(np.zeros(0, np.float32), lambda: False)

    def play(self, samples: Samples, interrupted: Callable[[], bool]) -> bool:
        """Return once it has been heard: False if it was interrupted."""
        remaining = np.zeros(0, np.float32)
        drained = threading.Event()

        def fill(block: Samples, frames: int, *_: object) -> None:
            nonlocal remaining
            part, remaining = remaining[:frames], remaining[frames:]
            block[:, 0] = np.pad(part, (0, frames - len(part)))
            if len(part) < frames:
                drained.set()

        with self.card.stream(fill, self._avoiding()) as stream:
            # Silence after it carries the last words out through the device's buffer.
            padded = np.pad(samples, (0, int((stream.latency + 0.05) * RATE)))
            remaining = resampled(padded, RATE, stream.samplerate)
            limit = time.monotonic() + len(padded) / RATE + DEAD_AFTER
            stream.start()
            while not drained.wait(0.02) and not interrupted():
                if time.monotonic() > limit:
                    raise DeviceError(f"The sound output {self.card.label!r} has stopped.")
        return drained.is_set()
