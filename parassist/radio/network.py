"""Sound from the network. No format has authentication, so only listed senders are heard."""

import queue
import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Collection

import numpy as np

from parassist.inputs import InputError
from parassist.radio.packets import Unreadable
from parassist.radio.ports import Arrival, Port
from parassist.radio.receiver import Intake
from parassist.radio.transmission import RATE, Samples

TICK = 0.1
STOPPED_AFTER = 0.5  # Seconds with no voice. A digital radio's sound comes in lumps of up to 0.36.
FAULT_AFTER = 15  # Packets in a row that cannot be used. A few strays are not a fault.


class Feed(ABC):
    """One format's packets, poured into an intake, with silence for the time between overs."""

    def __init__(self, intake: Intake) -> None:
        self.intake = intake
        self.is_flowing = False
        self.voice_at = self._filled_to = float("-inf")

    @abstractmethod
    def take(self, arrival: Arrival) -> bool:
        """Whether it held this channel's voice. Raise Unreadable if it cannot be used."""

    @abstractmethod
    def stopped(self) -> None:
        """The voice has stopped coming, with no word of why."""

    def pour(self, samples: Samples, rate: int, at: float, is_paced: bool) -> None:
        self.is_flowing, self.voice_at, self._filled_to = True, at, at
        self.intake.feed(samples, rate, at if is_paced else None)

    def pass_time(self, now: float) -> None:
        if self.is_flowing and now - self.voice_at >= STOPPED_AFTER:
            self.is_flowing = False
            self.stopped()
        if not self.is_flowing and (waited := now - self._filled_to) >= TICK / 2:
            self._filled_to = now
            self.intake.feed(np.zeros(int(min(waited, 2) * RATE), np.float32))


class NetworkInput:
    def __init__(
        self, port: Port, senders: Collection[str], feed: Callable[[Intake], Feed]
    ) -> None:
        self._port, self._senders, self._feed = port, senders, feed
        self.on_voice: Callable[[], None] = lambda: None
        self.hint: str | None = None  # What has come in place of this channel's voice.
        self._has_heard = False
        self._unusable = 0

    def listen(self, intake: Intake) -> None:
        feed = self._feed(intake)
        with self._port.opened() as arrivals:
            while not intake.stopping:
                try:
                    arrival = arrivals.get(timeout=TICK)
                except queue.Empty:
                    if not self._port.is_open:
                        raise InputError(f"Port {self._port.where[1]} has closed.") from None
                    feed.pass_time(time.monotonic())
                else:
                    feed.pass_time(arrival.at)
                    self._take(arrival, feed)

    def _take(self, arrival: Arrival, feed: Feed) -> None:
        if arrival.sender not in self._senders:
            # Beside a sender that works, it is someone else's traffic.
            cause = f"{arrival.sender} is sending, and is not one of this channel's senders."
            self._note_unusable(cause, feed.intake, is_fault=not self._has_heard)
            return
        try:
            is_voice = feed.take(arrival)
        except Unreadable as error:
            self._note_unusable(f"{arrival.sender} sends {error}.", feed.intake, error.is_fault)
            return
        if is_voice:
            self._has_heard, self._unusable, self.hint, feed.intake.problem = True, 0, None, None
            self.on_voice()

    def _note_unusable(self, cause: str, intake: Intake, is_fault: bool) -> None:
        self.hint, self._unusable = cause, self._unusable + is_fault
        if is_fault and self._unusable >= FAULT_AFTER:
            intake.problem = cause
