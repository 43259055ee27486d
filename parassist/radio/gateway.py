"""This module receives RTP and USRP from a radio gateway, and notices lost packets by number.

USRP ends each over with an unkey packet, so an over without one was cut off. RTP has no such
packet: whether its stream stopped too soon can only be judged from the sound.
"""

from collections.abc import Callable
from typing import ClassVar

import numpy as np

from parassist.radio.network import STOPPED_AFTER, TICK, Feed
from parassist.radio.packets import PACKET_RATE, Packet, read_rtp, read_usrp
from parassist.radio.ports import Arrival
from parassist.radio.receiver import Intake
from parassist.radio.sequencer import Ordered, Sequencer

ALWAYS_ON = 2.5  # Seconds of silence that only a gateway with no squelch would send.
MOST_TRUST = 3  # Early stops in a row, after which a gateway is not expected to send silence.
# The most seconds of silence to put in place of lost sound. More might end the transmission, and
# so part "has PAR" from "minus 1".
LONGEST_FILL = 0.5


class _Gateway(Feed):
    """This base feed puts numbered packets in order, and accounts for those that were lost."""

    read: ClassVar[Callable[[bytes], Packet | None]]

    def __init__(self, intake: Intake) -> None:
        super().__init__(intake)
        self._sequencer = Sequencer()
        self._last_arrival = 0.0
        self._lost = 0  # Packets, since the last that held speech.
        self._was_cut = False

    def take(self, arrival: Arrival) -> bool:
        if (packet := type(self).read(arrival.data)) is None:
            return False
        self._last_arrival = arrival.at
        self._take_ordered(self._sequencer.add(packet), arrival.at)
        return bool(len(packet.samples))

    def pass_time(self, now: float) -> None:
        if now - self._last_arrival >= TICK:
            self._take_ordered(self._sequencer.flush(), self._last_arrival)
        super().pass_time(now)

    def _take_ordered(self, packets: Ordered, at: float) -> None:
        """Act on packets that are in order: count losses, pass on speech, and end at an unkey."""
        for packet, lost in packets:
            if lost is None and self.is_flowing:  # Another stream has broken in.
                self.is_flowing = False
                self.stopped()
                self._sequencer.may_restart = False
            self._lost = 0 if lost is None else self._lost + lost
            if packet.unkey:
                self._unkey()
            elif len(packet.samples):
                self._take_speech(packet, at)
                self._lost = 0

    def _take_speech(self, packet: Packet, at: float) -> None:
        """Account for the packets lost before this speech. Subclasses then pass its sound on."""
        lost = self._lost * len(packet.samples) / PACKET_RATE
        if self.is_flowing:
            self._note_and_fill_loss(lost)
        elif lost and (self.intake.busy or not self._begins_whole(packet, lost, at)):
            self.intake.note_loss(lost)

    def _begins_whole(self, packet: Packet, lost: float, at: float) -> bool:
        """Return whether a new over has its start, although packets were lost just before it.

        Packets that are missing between two overs may have belonged to either.
        """
        is_one_outage = lost > at - self.speech_at - 1
        return packet.starts or (self._was_cut and not is_one_outage)

    def _note_and_fill_loss(self, seconds: float) -> None:
        if seconds > 0:
            self.intake.note_loss(seconds)
            self._fill_with_silence(seconds)

    def _fill_with_silence(self, seconds: float) -> None:
        silence = np.zeros(round(min(seconds, LONGEST_FILL) * PACKET_RATE), np.float32)
        self.intake.feed(silence, PACKET_RATE)

    def _unkey(self) -> None:
        """End the transmission, because the sender says that the radio has unkeyed."""
        if self.intake.busy and self._lost:
            self.intake.note_loss(self._lost * 0.02)
        self.is_flowing = self._was_cut = False
        self._lost, self._sequencer.may_restart = 0, True
        self.intake.end_transmission()


class UsrpFeed(_Gateway):
    """This feed receives USRP, the format of AllStar and DVSwitch."""

    read = read_usrp

    def _take_speech(self, packet: Packet, at: float) -> None:
        """Pass on a packet's speech, and time its arrival.

        USRP has no timestamps, so only the clock shows sound that the gateway itself never got.
        """
        super()._take_speech(packet, at)
        if self._lost:
            self.intake.restart_pace()
        self.pour(packet.samples, PACKET_RATE, at, is_paced=True)

    def stopped(self) -> None:
        self.intake.note_stop(is_early=True)
        self._was_cut = self._sequencer.may_restart = True


class RtpFeed(_Gateway):
    """This feed receives G.711 over RTP, and measures gaps by the packets' timestamps."""

    read = read_rtp

    def __init__(self, intake: Intake) -> None:
        super().__init__(intake)
        self._next_stamp = self._next_sequence = 0
        self._quiet_for = 0.0
        # Above zero, the gateway has been sending silence after each transmission, so a stream
        # that stops during one was cut off.
        self._trust = 0

    def _take_speech(self, packet: Packet, at: float) -> None:
        """Pass on a packet's speech, after treating any jump in timestamp as silence or a loss."""
        skipped = ((packet.stamp - self._next_stamp + 2**31) % 2**32 - 2**31) / PACKET_RATE
        if not self.is_flowing or skipped <= 0:
            super()._take_speech(packet, at)
        elif not self._lost and self._is_after_silence(packet, skipped):
            self.intake.note_stop()
            self._fill_with_silence(skipped)
        else:
            self._note_and_fill_loss(skipped)
        self._next_stamp = packet.stamp + len(packet.samples)
        self._next_sequence = (packet.sequence + 1) % 65536
        was_busy = self.intake.busy
        self.pour(packet.samples, PACKET_RATE, at, is_paced=False)
        seconds = len(packet.samples) / PACKET_RATE
        self._quiet_for = 0.0 if self.intake.busy else self._quiet_for + seconds
        if self._quiet_for > ALWAYS_ON or (was_busy and not self.intake.busy):
            self._trust = min(self._trust + 1, MOST_TRUST)

    def _is_after_silence(self, packet: Packet, skipped: float) -> bool:
        """Return whether the skipped time is silence that the sender left out on purpose.

        A sender shows that by marking the next packet, or by sending comfort noise. A long gap
        counts too.
        """
        return packet.starts or packet.sequence != self._next_sequence or skipped >= STOPPED_AFTER

    def stopped(self) -> None:
        self._was_cut = self.intake.note_stop(is_early=self._trust > 0)
        self._trust = max(0, self._trust - self._was_cut)
        self._quiet_for, self._sequencer.may_restart = 0.0, True
