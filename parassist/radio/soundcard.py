"""This module records and plays through sound cards, by way of PortAudio.

A card is chosen once, and is never swapped for another.
"""

import queue
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from parassist.radio import devices
from parassist.radio.devices import Device, DeviceError, Direction
from parassist.radio.portaudio import Caller, NoAnswer, PortAudio, library
from parassist.radio.receiver import Intake
from parassist.radio.transmission import RATE, Samples, resampled

LATENCY = 0.1
DEAD_AFTER = 2.0  # Seconds with no blocks at all. A squelched radio still sends silent ones.
CLOSE_AFTER_FAILURE_WITHIN = 0.5  # The failure is not reported until then.
MOST_STUCK = 3  # Stuck streams on one card. Each keeps a thread until its driver lets go.


def names(direction: Direction) -> list[str]:
    """Return the labels of the inputs, or the outputs, that a user may choose from."""
    return [device.label for device in devices.on_offer(PortAudio.devices(direction))]


def rescan_devices() -> None:
    """List the devices again, to find a card that has been plugged in.

    Each open input is deaf for a moment.
    """
    caller = Caller()
    try:
        caller.call(PortAudio.rescan)
    finally:
        caller.finish()


def exists(direction: Direction) -> bool:
    """Return whether this computer has any sound device of that direction."""
    try:
        return bool(names(direction))
    except DeviceError:
        return False


@dataclass(frozen=True)
class Stream:
    """A stream is an open card's rate and latency, with a `start` that has a deadline."""

    samplerate: float
    latency: float
    start: Callable[[], None]


class Card:
    """A card is one chosen input or output, which is found again each time that it is opened.

    A named card must be there at the start. The default is looked up when it is first used.
    """

    def __init__(self, name: str | None, direction: Direction) -> None:
        self.direction = direction
        self.device = (
            None if name is None else devices.find_by_name(name, self._listed(), direction)
        )
        self._failed = False
        self._callers: list[Caller] = []

    @property
    def label(self) -> str:
        return self.device.label if self.device else "default"

    def _listed(self) -> list[Device]:
        if listed := PortAudio.devices(self.direction):
            return listed
        raise DeviceError(
            f"This computer has no sound {self.direction}. Connect one and try again."
        )

    def current(self) -> Device | None:
        """Return this card's entry in the latest list of devices, or None if it is not there."""
        listed = PortAudio.devices(self.direction)
        return self.device and devices.find_again(self.device, listed)

    def _find(self) -> Device:
        """Return the device to open, listing the devices again if it has failed or moved.

        Raise DeviceError if it is not connected, or cannot be told from another of its name.
        """
        found = self.current()
        # Once one of two cards of one name has been unplugged, they may be listed in either order.
        if self.device and self.device.is_anonymous and (self._failed or not found):
            raise DeviceError(
                f"The sound {self.direction} {self.label!r} cannot be told from the other of its"
                " name. Check which is which, and restart."
            )
        if self._failed or (found and found.has_moved):
            PortAudio.rescan()
        if self.device is None:
            self.device = devices.default(library(), self._listed(), self.direction)
        if (found := self.current()) is None or found.has_moved:
            # The devices cannot be listed again while a stream is stuck.
            advice = " If it is plugged in, restart." * bool(PortAudio.closing)
            raise DeviceError(
                f"The sound {self.direction} {self.label!r} is not connected.{advice}"
            )
        return found

    @contextmanager
    def stream(
        self, callback: Callable[..., None], avoiding: Iterable["Card"] = ()
    ) -> Iterator[Stream]:
        """Open a stream on the card, and close it afterwards. A failure raises DeviceError.

        Refuse to open it if this is the same device as any card in `avoiding`.
        """
        name, failure = f"The sound {self.direction} {self.label!r}", library().PortAudioError
        self._callers = [caller for caller in self._callers if not caller.is_done]
        if len(self._callers) >= MOST_STUCK:
            raise DeviceError(f"{name} is not responding. If that lasts, restart.")
        caller, undo = Caller(), ExitStack()
        self._callers.append(caller)
        try:
            try:
                stream = caller.call(partial(self._open, callback, avoiding, undo))
                yield Stream(stream.samplerate, stream.latency, partial(caller.call, stream.start))
            except BaseException:
                with suppress(NoAnswer):
                    caller.call(undo.close, CLOSE_AFTER_FAILURE_WITHIN)
                raise
            caller.call(undo.close)
        except NoAnswer as error:
            # If a slow listing took the time, another would take it again. But a card that has
            # a twin may have been unplugged, and is not to be trusted.
            self._failed = bool(self.device and self.device.is_anonymous)
            raise DeviceError(f"{name} failed: its driver does not answer.") from error
        except (failure, DeviceError) as error:
            self._failed = True
            if isinstance(error, DeviceError):
                raise
            raise DeviceError(f"{name} failed: {error.args[0]}.") from error
        finally:
            caller.finish()
        self._failed = False

    def _open(
        self, callback: Callable[..., None], avoiding: Iterable["Card"], undo: ExitStack
    ) -> Any:
        """Open and return a PortAudio stream, and add its closing to `undo`. This may block."""
        sounddevice = library()
        kind = sounddevice.InputStream if self.direction == "input" else sounddevice.OutputStream
        with PortAudio.turn():
            device = self._find()
            if device in [other.current() for other in avoiding]:
                raise DeviceError(
                    f"{self.label!r} feeds a transmitter, so nothing private is played on it."
                    " Name another output in the settings."
                )
            is_wasapi = device.interface == devices.WASAPI
            stream = kind(
                device=device.index,
                samplerate=device.rate,
                channels=1,
                dtype="float32",
                latency=LATENCY,
                extra_settings=sounddevice.WasapiSettings(auto_convert=True) if is_wasapi else None,
                callback=callback,
            )
            PortAudio.open_streams.append(stream)
            undo.callback(PortAudio.close, stream)
        return stream


class CardInput:
    """This source records from a sound card."""

    def __init__(self, name: str | None) -> None:
        self.card = Card(name, "input")

    def listen(self, intake: Intake) -> None:
        """Feed the intake from the card until it is stopping.

        This also returns, between transmissions, to let the devices be listed again.
        """
        blocks: queue.SimpleQueue[tuple[Samples, bool, float]] = queue.SimpleQueue()

        def copy(data: Samples, _frames: int, _time: object, status: Any) -> None:
            blocks.put((data[:, 0].copy(), status.input_overflow, time.monotonic()))

        with self.card.stream(copy) as stream:
            intake.note_loss()  # Someone may be speaking already.
            stream.start()
            while not intake.stopping and (intake.busy or not PortAudio.rescan_wanted.is_set()):
                try:
                    block, overflowed, arrived = blocks.get(timeout=DEAD_AFTER)
                except queue.Empty:
                    raise DeviceError(f"The sound input {self.card.label!r} has stopped.") from None
                if overflowed:
                    intake.note_loss()
                intake.feed(block, stream.samplerate, arrived)


class CardOutput:
    """This output plays through a sound card."""

    def __init__(self, name: str | None, avoiding: Callable[[], Iterable[Card]] = tuple) -> None:
        """Choose the card.

        For private speech, `avoiding` gives the cards that feed transmitters.
        """
        self.card, self._avoiding = Card(name, "output"), avoiding

    def check(self) -> None:
        self.play(np.zeros(0, np.float32), lambda: False)

    def play(self, samples: Samples, interrupted: Callable[[], bool]) -> bool:
        """Play the sound and wait until it has been heard. Return False if it was interrupted."""
        remaining = np.zeros(0, np.float32)
        drained, is_over = threading.Event(), False

        def fill(block: Samples, frames: int, *_: object) -> None:
            nonlocal remaining
            if is_over:  # A driver that comes back to life must not play what was given up.
                remaining = remaining[:0]
            part, remaining = remaining[:frames], remaining[frames:]
            block[:, 0] = np.pad(part, (0, frames - len(part)))
            if len(part) < frames:
                drained.set()

        with self.card.stream(fill, self._avoiding()) as stream:
            # Silence after it carries the last words out through the device's buffer.
            padded = np.pad(samples, (0, int((stream.latency + 0.05) * RATE)))
            remaining = resampled(padded, RATE, stream.samplerate)
            try:
                stream.start()
                limit = time.monotonic() + len(padded) / RATE + DEAD_AFTER
                while not drained.wait(0.02) and not interrupted():
                    if time.monotonic() > limit:
                        raise DeviceError(f"The sound output {self.card.label!r} has stopped.")
                return drained.is_set()
            finally:
                is_over = True
