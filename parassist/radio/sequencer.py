"""This module puts numbered packets back in order, and drops repeats."""

from collections.abc import Iterator

from parassist.radio.packets import Packet

REORDER = 5  # Packets to wait for one that is late.
RESTARTED = 200  # A jump in sequence beyond this is a sender starting again.

# Each packet comes with how many were lost just before it, or None if it is the first of a stream.
Ordered = Iterator[tuple[Packet, int | None]]


class Sequencer:
    """A sequencer holds early packets back for a moment, so that a late one can take its place."""

    def __init__(self) -> None:
        self._expected: tuple[int, int] | None = None  # The stream, and its next sequence number.
        self._early: dict[int, Packet] = {}
        self.may_restart = False  # Between overs, some senders count from zero again.

    def add(self, packet: Packet) -> Ordered:
        """Take a packet, and yield every packet that is now ready, in order."""
        stream, expected = self._expected or (None, 0)
        ahead = (packet.sequence - expected + 32768) % 65536 - 32768
        is_foreign = stream != packet.stream or abs(ahead) > RESTARTED
        if not (len(packet.samples) or packet.unkey) and (is_foreign or ahead < 0):
            return  # Pings and text may have numbers of their own.
        if is_foreign or (ahead < 0 and self.may_restart):
            yield from self.flush()
            self._expected, self.may_restart = (packet.stream, (packet.sequence + 1) % 65536), False
            yield packet, None
        elif ahead >= 0:
            self._early[packet.sequence] = packet
            self.may_restart &= not len(packet.samples)
            yield from self._release(keep=REORDER)

    def flush(self) -> Ordered:
        """Yield every packet that is held, without waiting any longer for the missing ones."""
        yield from self._release(keep=0)

    def _release(self, keep: int) -> Ordered:
        """Yield held packets in order. Wait at a gap unless more than `keep` are held."""
        while self._early and self._expected:
            stream, expected = self._expected
            lost = min((sequence - expected) % 65536 for sequence in self._early)
            if lost and len(self._early) <= keep:
                return
            self._expected = stream, (expected + lost + 1) % 65536
            yield self._early.pop((expected + lost) % 65536), lost
