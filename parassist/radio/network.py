"""This module receives a channel's sound from the network, in any of the packet formats.

No format has authentication, so only listed senders are heard.
"""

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

TICK = 0.1  # Seconds to wait for a packet before letting time pass without one.
STOPPED_AFTER = 0.5  # Seconds with no speech. A digital radio's sound comes in lumps of up to 0.36.
FAULT_AFTER = 15  # Packets in a row that cannot be used. A few strays are not a fault.


class Feed(ABC):
    """A feed decodes one format's packets into an intake, and adds silence between overs."""

    def __init__(self, intake: Intake) -> None:
        self.intake = intake
        self.is_flowing = False
        self.problem: str | None = None  # What is wrong even though speech is being heard.
        self.speech_at = self._filled_to = float("-inf")

    @abstractmethod
    def take(self, arrival: Arrival) -> bool:
        """Handle a packet, and return whether it held this channel's speech.

        Raise Unreadable if the packet cannot be used.
        """

    @abstractmethod
    def stopped(self) -> None:
        """Handle speech that has stopped arriving, when the sender has not said why."""

    def pour(self, samples: Samples, rate: int, at: float, is_paced: bool) -> None:
        """Pass speech to the intake. With `is_paced`, its arrival time is used to find losses."""
        self.is_flowing, self.speech_at, self._filled_to = True, at, at
        self.intake.feed(samples, rate, at if is_paced else None)

    def pass_time(self, now: float) -> None:
        """Notice if speech has stopped arriving, and then feed silence for the time that passes."""
        if self.is_flowing and now - self.speech_at >= STOPPED_AFTER:
            self.is_flowing = False
            self.stopped()
        if not self.is_flowing and (waited := now - self._filled_to) >= TICK / 2:
            self._filled_to = now
            self.intake.feed(np.zeros(int(min(waited, 2) * RATE), np.float32))


class NetworkInput:
    """This source listens on a port, and passes the packets of listed senders to a feed."""

    def __init__(
        self, port: Port, senders: Collection[str], feed: Callable[[Intake], Feed]
    ) -> None:
        self._port, self._senders, self._feed = port, senders, feed
        self.on_speech: Callable[[], None] = lambda: None
        self.hint: str | None = None  # What has arrived in place of this channel's speech.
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
        """Pass a packet to the feed, or note why it cannot be used. Speech clears that problem."""
        if arrival.sender not in self._senders:
            # Once a listed sender has been heard, this is only someone else's traffic.
            cause = f"{arrival.sender} is sending, and is not one of this channel's senders."
            self._note_unusable_packet(cause, feed.intake, is_fault=not self._has_heard)
            return
        try:
            is_speech = feed.take(arrival)
        except Unreadable as error:
            self._note_unusable_packet(
                f"{arrival.sender} sends {error}.", feed.intake, error.is_fault
            )
            return
        if is_speech:
            self._has_heard, self._unusable, self.hint = True, 0, None
            feed.intake.problem = feed.problem
            self.on_speech()

    def _note_unusable_packet(self, cause: str, intake: Intake, is_fault: bool) -> None:
        """Keep the cause as a hint, and make it a problem after FAULT_AFTER faults in a row."""
        self.hint, self._unusable = cause, self._unusable + is_fault
        if is_fault and self._unusable >= FAULT_AFTER:
            intake.problem = cause
