"""Putting numbered packets back in order, without their repeats."""

from collections.abc import Iterator

from parassist.radio.packets import Packet

REORDER = 5  # Packets to wait for one that is late.
RESTARTED = 200  # A jump in sequence beyond this is a sender starting again.

# With how many were lost just before it, or None if it is the first of a stream.
Ordered = Iterator[tuple[Packet, int | None]]


class Sequencer:
    def __init__(self) -> None:
        self._expected: tuple[int, int] | None = None
        self._early: dict[int, Packet] = {}
        self.may_restart = False  # Between overs, some senders count from nothing again.

    def add(self, packet: Packet) -> Ordered:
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
        yield from self._release(keep=0)

    def _release(self, keep: int) -> Ordered:
        while self._early and self._expected:
            stream, expected = self._expected
            lost = min((sequence - expected) % 65536 for sequence in self._early)
            if lost and len(self._early) <= keep:
                return
            self._expected = stream, (expected + lost + 1) % 65536
            yield self._early.pop((expected + lost) % 65536), lost
