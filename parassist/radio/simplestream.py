"""This module receives trunk-recorder's simplestream: a live talkgroup, with its radio IDs.

A packet is a length, that many bytes of JSON, and samples. It has no sequence number, so only the
clock shows that one was lost. `call_end` comes seconds after the last word, so it does not prove
that the speech arrived whole.
"""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass

from parassist.radio.network import Feed
from parassist.radio.origins import CONVENTIONAL, Origin, Origins, Wanted, identifier
from parassist.radio.packets import Unreadable
from parassist.radio.ports import Arrival
from parassist.radio.receiver import Intake
from parassist.radio.transmission import Samples, from_pcm

RATES = range(8000, 48_001)
HELD_BACK = 3  # Samples at the end of what TCP has brought, which may be the start of a header.

_NO_JSON = 'packets with no JSON. Set "sendJSON": true in trunk-recorder'
# A length in either byte order, and the start of an object.
_HEADER = re.compile(rb'(?=(?:.[\0-\x0f]\0\0|\0\0[\0-\x0f].)\{\s?")', re.DOTALL)
_MAY_BEGIN_HEADER = re.compile(
    rb"(?:.[\0-\x0f](?:\0\0(?:\{\s)?)?|\0\0(?:[\0-\x0f].(?:\{\s)?)?)\Z", re.DOTALL
)


@dataclass(frozen=True)
class Message:
    """A message is one decoded simplestream packet: its JSON fields and its sound."""

    event: str
    talkgroup: str | None
    patches: frozenset[str | None]
    origin: Origin
    radio_id: str | None
    rate: int
    samples: Samples


def _header(data: bytes) -> tuple[dict[str, object], int] | None:
    """Return a packet's JSON and the offset of its samples, or None if it has no valid JSON."""
    end = 4 + _length(data)
    try:
        facts = json.loads(data[4:end].decode(errors="replace")) if end <= len(data) else None
    except (ValueError, RecursionError):
        return None
    return (facts, end) if isinstance(facts, dict) else None


def _length(data: bytes) -> int:
    """Return the length of a packet's JSON, which may be given in either byte order."""
    return min(int.from_bytes(data[:4], "little"), int.from_bytes(data[:4], "big"))


def read_message(data: bytes) -> Message:
    """Decode a simplestream packet. Raise Unreadable if it cannot be used."""
    if not (header := _header(data)):
        raise Unreadable(_NO_JSON)
    facts, end = header
    patches, rate = facts.get("patched_talkgroups"), facts.get("audio_sample_rate", 8000)
    samples = from_pcm(data[end:])
    if len(samples) and not (isinstance(rate, int | float) and RATES[0] <= rate <= RATES[-1]):
        raise Unreadable("sound at a sample rate that is not from 8,000 to 48,000")
    return Message(
        str(facts.get("event", "audio")),  # Older versions send only sound, and do not say so.
        identifier(facts.get("talkgroup")),
        frozenset(map(identifier, patches if isinstance(patches, list) else ())),
        Origin.of(facts.get("short_name"), hertz=facts.get("freq")),
        identifier(facts.get("src")),
        int(rate) if len(samples) and isinstance(rate, int | float) else 0,
        samples,
    )


class Framing:
    """This framing cuts a simplestream TCP connection into packets.

    Over TCP nothing gives the length of the samples, so they run until the next header. Sound is
    passed on as it comes, with its header repeated, so that the end of an over never waits.
    """

    def __init__(self) -> None:
        self._head = self._rest = b""

    def __call__(self, data: bytes) -> Iterator[bytes]:
        """Take more bytes from the connection, and yield the packets that they make."""
        self._rest += data
        searched = 0
        while found := _HEADER.search(self._rest, searched):
            start = found.start()
            if start + 4 + _length(self._rest[start:]) > len(self._rest):
                yield from self._pass_on(start)
                return
            if header := _header(self._rest[start:]):
                yield from self._pass_on(start)
                self._head, self._rest = self._rest[: header[1]], self._rest[header[1] :]
                if header[0].get("event", "audio") != "audio":
                    yield self._head
            searched = 0 if header else start + 1
        whole = len(self._rest) // 2 * 2
        ends = range(max(0, whole - 2 * HELD_BACK), whole, 2)
        yield from self._pass_on(
            next((at for at in ends if _MAY_BEGIN_HEADER.match(self._rest, at, whole)), whole)
        )

    def _pass_on(self, length: int) -> Iterator[bytes]:
        """Yield the next `length` bytes of sound as a packet, under the latest header."""
        sound, self._rest = self._rest[:length], self._rest[length:]
        if sound:
            yield self._head + sound


class SimplestreamFeed(Feed):
    """This feed receives one talkgroup from simplestream, and splits it where the radio changes."""

    def __init__(self, talkgroup: str, intake: Intake, wanted: Wanted | None = None) -> None:
        super().__init__(intake)
        self._talkgroup = identifier(talkgroup)
        self._origins = Origins(self._talkgroup or talkgroup, wanted or Wanted())
        self._following: tuple[str, Origin, str | None] = "", Origin(), None
        self._last = b""
        self._was_cut = False

    def take(self, arrival: Arrival) -> bool:
        message = read_message(arrival.data)
        if self._talkgroup not in (message.talkgroup, *message.patches):
            other = f"talkgroup {message.talkgroup}, and not {self._talkgroup}"
            raise Unreadable(other, is_fault=False)
        if elsewhere := self._origins.wanted.mismatch(message.origin):
            other = f"talkgroup {self._talkgroup} on {elsewhere}, which this channel is not set to"
            raise Unreadable(other, is_fault=False)
        # A patch or a second recorder brings the same speech twice. Only the first is followed.
        source = arrival.sender, message.origin, message.talkgroup
        is_repeat = arrival.data == self._last and message.samples.any()
        if self.is_flowing and (not self._is_followed(source) or is_repeat):
            self._note_rival(message)
            return False
        if message.event == "call_end":
            self._end()
        if len(message.samples) <= HELD_BACK:  # Framing kept these, so their time says nothing.
            if self.is_flowing and len(message.samples):
                self.intake.feed(message.samples, message.rate)
            return False
        self._note_speaker(message.radio_id)
        self._note_origin(message.origin, message.origin)
        self._following, self._last = source, arrival.data
        self.pour(message.samples, message.rate, arrival.at, is_paced=True)
        return True

    def _is_followed(self, source: tuple[str, Origin, str | None]) -> bool:
        """Return whether a packet continues the speech being heard. A trunked call may hop."""
        (sender, origin, talkgroup), (last_sender, last, last_talkgroup) = source, self._following
        if (sender, origin.system, talkgroup) != (last_sender, last.system, last_talkgroup):
            return False
        return talkgroup not in CONVENTIONAL or origin.hertz == last.hertz

    def _note_origin(self, origin: Origin, followed: Origin) -> None:
        """Remember where speech came from, and doubt what is followed if that is now unclear."""
        self._origins.note(origin)
        self.intake.doubt(self._origins.flaw(followed))
        self.problem = self._origins.problem

    def _note_rival(self, message: Message) -> None:
        """Learn from speech that came during another's. If its radio is the same, so is its system.

        With no radio ID, a copy cannot be told from other speech.
        """
        followed = self._following[1]
        if message.radio_id and self.intake.radio_id and len(message.samples):
            if message.radio_id == self.intake.radio_id:
                self._origins.note_twin(followed, message.origin)
            self._note_origin(message.origin, followed)

    def _note_speaker(self, radio_id: str | None) -> None:
        """Record which radio is sending, and end the transmission if it is a different one.

        An ID may come a moment after its speech. Until then the packets have none, or the previous
        one.
        """
        intake = self.intake
        if self.is_flowing and None in (radio_id, intake.radio_id):
            intake.radio_id = intake.radio_id or radio_id
        elif radio_id is None or radio_id != intake.radio_id:
            was_speaking = intake.busy
            self._end()
            if was_speaking and self._was_cut:  # So this may be the rest of the same sentence.
                intake.note_loss()
            intake.radio_id = radio_id
        elif intake.busy and not self.is_flowing:  # It keyed again, or some of it never came.
            intake.note_loss()

    def _end(self) -> None:
        if self.is_flowing:
            self.is_flowing = False
            self.stopped()
        self.intake.end_transmission()

    def stopped(self) -> None:
        self._was_cut = self.intake.note_stop()
