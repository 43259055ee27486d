"""This module works push-to-talk: it keys a transmitter, plays sound, and unkeys it.

A stuck key blocks the channel for everyone, so every path here ends unkeyed.
"""

import socket
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any, Literal, Protocol

import numpy as np

from parassist.inputs import InputError
from parassist.radio.ports import Address
from parassist.radio.transmission import RATE, Output, Samples, tone

TAIL = 0.1  # Seconds of silence after the speech, before unkeying.
VOX_HERTZ = 700  # The lead-in tone that makes a sound-operated (VOX) radio key up.
KEYED_REPLIES = ("1", "2", "3")  # From rigctld: keyed, keyed for the microphone, and for data.
CHECK_DEVICE = "Check its radio and its keying device, such as a CM108 or a serial port."


class Key(Protocol):
    """A key is the push-to-talk switch of a transmitter."""

    def set(self, keyed: bool) -> None:
        """Key or unkey the transmitter. Raise InputError if that may not have happened."""

    def check(self) -> None:
        """Raise InputError if the transmitter could not be keyed now. This never keys it."""


class NoKey:
    """This key does nothing. It is for VOX, and for links whose audio keys the transmitter."""

    def set(self, keyed: bool) -> None:
        return

    def check(self) -> None:
        return


class SerialKey:
    """This key works push-to-talk through the RTS or DTR line of a serial port."""

    def __init__(self, port: str, line: Literal["rts", "dtr"], inverted: bool = False) -> None:
        self._name, self._line, self._inverted = port, line, inverted
        self.port: Any = None

    def set(self, keyed: bool) -> None:
        with self._opened() as port:
            setattr(port, self._line, keyed != self._inverted)
        self.check()

    def check(self) -> None:
        """Raise InputError if the port has failed, which asking for its waiting input shows.

        On Windows, pyserial ignores a failure to set a line, but not a failure of this query.
        """
        with self._opened() as port:
            _ = port.in_waiting

    @contextmanager
    def _opened(self) -> Iterator[Any]:
        """Yield the port, opening it if need be. After a failure, close it so that it reopens."""
        import serial

        try:
            if self.port is None:
                port = serial.serial_for_url(self._name, do_not_open=True)
                # Opening raises both lines, which keys the radio, unless they are set first.
                port.rts = port.dtr = False
                setattr(port, self._line, self._inverted)
                port.open()
                self.port = port
            yield self.port
        except (OSError, ValueError) as error:
            port, self.port = self.port, None
            with suppress(OSError, AttributeError):
                port.close()
            raise InputError(f"The push-to-talk port {self._name} failed: {error}.") from error


class RigctldKey:
    """This key works push-to-talk through rigctld, Hamlib's radio control server.

    It stays connected while keyed, because `rigctld -R` closes the rig when its last client leaves.
    """

    def __init__(self, where: Address) -> None:
        self._where, self._name = where, f"rigctld at {where[0]}:{where[1]}"
        self._link: socket.socket | None = None

    def set(self, keyed: bool) -> None:
        self._send_with_retries(keyed)

    def check(self) -> None:
        """Unkey a transmitter that is not keyed, since only that tries the keying device."""
        self._send_with_retries(None)

    def _send_with_retries(self, keyed: bool | None) -> None:
        """Send the command, trying up to three times.

        rigctld sometimes drops a connection that closely follows another, or crosses their
        replies. On a busy computer it needs a moment to recover. Repeating is safe.
        """
        for pause in (0.05, 0.25):
            with suppress(InputError):
                return self._send(keyed)
            time.sleep(pause)
        return self._send(keyed)

    def _send(self, keyed: bool | None) -> None:
        """Tell rigctld to key or unkey. With None, unkey unless someone has keyed it."""
        link, self._link = self._link or self._connect(), None
        try:
            # If rigctld was started with --vfo, each command must name a VFO.
            vfo = " currVFO" if _ask(link, "\\chk_vfo") in ("1", "CHKVFO 1") else ""
            if keyed is None and _ask(link, f"t{vfo}") in KEYED_REPLIES:
                return
            if (reply := _ask(link, f"T{vfo} {bool(keyed):d}")) != "RPRT 0":
                refusal = f"{self._name} did not switch the transmitter: it said {reply!r}."
                raise InputError(f"{refusal} {CHECK_DEVICE}")
            self._link = link if keyed else None
        except OSError as error:
            # It takes the connection, but reads no command, while it cannot open its devices.
            raise InputError(
                f"{self._name} is running, but does not answer. {CHECK_DEVICE}"
            ) from error
        finally:
            if self._link is None:
                link.close()

    def _connect(self) -> socket.socket:
        try:
            return socket.create_connection(self._where, timeout=1)
        except OSError as error:
            raise InputError(f"Cannot reach {self._name}: {error.strerror or error}.") from error


def _ask(link: socket.socket, command: str) -> str:
    """Send rigctld a command, and return its one line of reply."""
    link.sendall(f"{command}\n".encode())
    with link.makefile("rb", buffering=0) as replies:
        if not (reply := replies.readline(100)):
            raise ConnectionError("it hung up")
    return reply.decode("ascii", "replace").strip()


class Transmitter:
    """This output keys a radio while it plays, and never for more than `longest` seconds."""

    def __init__(
        self, output: Output, key: Key, lead_in: float, longest: float, vox: bool = False
    ) -> None:
        self._output, self._key, self._longest = output, key, longest
        self._lead_in = (
            tone(VOX_HERTZ, lead_in) if vox else np.zeros(int(lead_in * RATE), np.float32)
        )
        self._lock = threading.Lock()
        self._may_be_keyed = True  # As it may be after a crash.

    def check(self) -> None:
        """Raise InputError if the key or the output would fail now.

        This also unkeys, but only if our own key may be down: someone may be using the radio by
        hand.
        """
        if self._may_be_keyed:
            self._set(False)
        with self._lock:
            self._key.check()
        self._output.check()

    def play(self, samples: Samples, interrupted: Callable[[], bool]) -> bool:
        """Key the radio, play the sound and unkey. Raise InputError if the time limit cuts it."""
        audio = np.concatenate([self._lead_in, samples, np.zeros(int(TAIL * RATE), np.float32)])
        limit = time.monotonic() + self._longest
        # The cap has a thread of its own, in case the sound card never returns.
        cap = threading.Timer(self._longest, self._unkey_quietly)
        cap.daemon = True
        cap.start()
        try:
            self._set(True)
            finished = self._output.play(audio, lambda: interrupted() or time.monotonic() > limit)
        finally:
            cap.cancel()
            self._set(False)
        if not finished and time.monotonic() > limit:
            raise InputError(f"A transmission was cut off at the limit of {self._longest:g} s.")
        return finished

    def _set(self, keyed: bool) -> None:
        with self._lock:
            self._may_be_keyed = True
            self._key.set(keyed)
            self._may_be_keyed = keyed

    def _unkey_quietly(self) -> None:
        with suppress(InputError):  # `play` and `check` try again, and report it.
            self._set(False)
