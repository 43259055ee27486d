"""What the assistant has said lately, so that it can tell its own voice from a crew's."""

import threading
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from parassist.radio import matching
from parassist.radio.keying import VOX_HERTZ
from parassist.radio.transmission import CUT_OFF, RATE, Samples, Transmission

REMEMBERED = 60
SLACK = 30.0  # Seconds, for repeaters, and for senders whose clocks are off.
LATEST = 3  # A channel that missed one of a loudspeaker's latest announcements does not hear it.

_SHORTEST = int(0.35 * RATE)
_EDGE = int(0.06 * RATE)


@dataclass(eq=False)
class Said:
    text: str
    pattern: matching.Pattern
    start: float
    end: float
    is_practice: bool
    loudspeaker: object  # Or earpiece. None for what went on the air.
    is_finished: bool = False  # It was played to its end.
    heard_on: set[str | None] = field(default_factory=set)  # Channels with any sound just then.


@dataclass(frozen=True)
class SoundPart:
    sound: Transmission
    is_ours: bool = False
    over: tuple[str, ...] = ()  # What we were saying at the time, which may be mixed in.
    is_over_practice: bool = False
    is_out_of_earshot: bool = False  # Its channel has been silent through what was said before.


class EchoFilter:
    def __init__(self) -> None:
        self._said: deque[Said] = deque(maxlen=REMEMBERED)
        self._lock = threading.Lock()

    def note(
        self,
        text: str,
        samples: Samples,
        now: float,
        is_practice: bool = False,
        loudspeaker: object = None,
    ) -> Said:
        end = now + len(samples) / RATE
        said = Said(text, matching.pattern(samples), now, end, is_practice, loudspeaker)
        with self._lock:
            self._said.append(said)
        return said

    def split(self, sound: Transmission) -> list[SoundPart]:
        """A reply right after our prompt arrives joined to it, and is cut free here."""
        with self._lock:
            recent = [said for said in self._said if _overlaps(said, sound, SLACK)]
            for said in recent:
                if _overlaps(said, sound, 0.3):
                    said.heard_on.add(sound.channel)
        parts = list(self._split(sound, recent))
        if any(part.is_ours for part in parts):
            parts = [replace(part, is_out_of_earshot=False) for part in parts]
        if sound.emergency and len(parts) + parts[0].is_ours > 1:  # Our voice must not hide it.
            button = SoundPart(replace(sound, samples=np.zeros(_SHORTEST, np.float32)))
            return [button, *(replace(x, sound=replace(x.sound, emergency=False)) for x in parts)]
        return parts

    def _split(self, sound: Transmission, recent: list[Said]) -> Iterator[SoundPart]:
        heard = matching.pattern(sound.samples) if recent else np.zeros(0)
        # The longest first: two calls may begin with the same words.
        spans = [(span, said) for said in recent if (span := matching.find(said.pattern, heard))]
        if not spans:
            over = [said for said in recent if _overlaps(said, sound, 0.3)]
            is_deaf = not any(self._may_reach(said, sound.channel) for said in over)
            yield replace(_over(sound, False, over), is_out_of_earshot=is_deaf)
            return
        (start, end), said = max(spans, key=lambda found: found[0][1] - found[0][0])
        start, end = matching.with_its_ends(said.pattern, heard, (start, end))
        others = [other for other in recent if other is not said]
        if (before := _piece(sound, 0, start - _EDGE)) and not _is_our_vox_tone(before):
            yield from self._split(before, others)
        ours = replace(
            sound, samples=sound.samples[start:end], spoken_at=sound.spoken_at + start / RATE
        )
        yield _over(ours, True, [each for _, each in spans])
        if after := _piece(sound, end + _EDGE, len(sound.samples)):
            yield from self._split(after, others)

    def _may_reach(self, said: Said, channel: str | None) -> bool:
        """No setting tells a microphone in the room from a cable, but a microphone has sound
        whenever the loudspeaker does."""
        with self._lock:
            earlier = [
                each
                for each in self._said
                if each.loudspeaker is said.loudspeaker
                and each.is_finished
                and each.start < said.start
            ]
        return said.loudspeaker is None or all(channel in x.heard_on for x in earlier[-LATEST:])


def _over(sound: Transmission, is_ours: bool, said: list[Said]) -> SoundPart:
    return SoundPart(sound, is_ours, tuple(x.text for x in said), any(x.is_practice for x in said))


def _overlaps(said: Said, sound: Transmission, slack: float) -> bool:
    return (
        said.start - slack < sound.spoken_at + sound.seconds and sound.spoken_at < said.end + slack
    )


def _is_our_vox_tone(sound: Transmission) -> bool:
    power = np.abs(np.fft.rfft(sound.samples)) ** 2
    near = np.abs(np.fft.rfftfreq(len(sound.samples), 1 / RATE) - VOX_HERTZ) < 50
    return sound.seconds < 1.5 and bool(power[near].sum() > 0.9 * power.sum())


def _piece(sound: Transmission, start: int, end: int) -> Transmission | None:
    """The sound between two points, if any. Speech that touches our voice may be cut off."""
    samples = sound.samples[start : max(start, end)]
    if len(samples) < _SHORTEST:
        return None
    levels = samples[: len(samples) // _EDGE * _EDGE].reshape(-1, _EDGE).std(axis=1)
    loud = np.flatnonzero(levels > 0.4 * np.quantile(levels, 0.95))
    if not len(loud) or levels.max() < 0.01 * sound.samples.std():
        return None
    touches = (start > 0 and loud[0] == 0) or (
        end < len(sound.samples) and loud[-1] == len(levels) - 1
    )
    spoken_at = sound.spoken_at + (start + loud[0] * _EDGE) / RATE if start else sound.spoken_at
    return replace(
        sound, samples=samples, spoken_at=float(spoken_at), flaw=CUT_OFF if touches else sound.flaw
    )
