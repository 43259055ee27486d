"""This module remembers the sound of what the assistant has said, and finds it in what it hears.

It only cuts the sound and gives evidence. `understanding.conversation.own_voice` decides which
reports are dropped.
"""

import threading
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from parassist.radio import matching
from parassist.radio.keying import VOX_HERTZ
from parassist.radio.transmission import CUT_OFF, RATE, Samples, Transmission
from parassist.understanding.conversation.own_voice import Overlap
from parassist.understanding.reading import Phrasebook, Scene, read

REMEMBERED = 60
SLACK = 30.0  # Seconds, for repeaters, and for senders whose clocks are off.
LATEST = 5  # A channel that echoed none of a loudspeaker's latest announcements does not hear it.

_SHORTEST = int(0.35 * RATE)
_EDGE = int(0.06 * RATE)


@dataclass(eq=False)
class Said:
    text: str
    pattern: matching.Pattern
    start: float
    end: float
    is_exercise: bool
    loudspeaker: object  # Or earpiece. None for what went on the air.
    is_finished: bool = False  # It was played to its end.
    echoed_on: set[str | None] = field(default_factory=set)  # Channels.


@dataclass(frozen=True)
class SoundPart:
    sound: Transmission
    is_ours: bool = False
    over: tuple[Said, ...] = ()  # What we were saying at the time, which may be mixed in.


class Echoes:
    def __init__(self) -> None:
        self._said: deque[Said] = deque(maxlen=REMEMBERED)
        self._lock = threading.Lock()

    def note(
        self,
        text: str,
        samples: Samples,
        now: float,
        is_exercise: bool = False,
        loudspeaker: object = None,
    ) -> Said:
        end = now + len(samples) / RATE
        said = Said(text, matching.pattern(samples), now, end, is_exercise, loudspeaker)
        with self._lock:
            self._said.append(said)
        return said

    def overlap(self, part: SoundPart, text: str, scene: Scene, book: Phrasebook) -> Overlap | None:
        """Return what the assistant was saying during this part, whose words were heard as `text`.

        A room can blur the sound past matching, so words that repeat ours are noted as an echo too.
        """
        if not part.over:
            return None
        overlap = Overlap(
            tuple(read(each.text, scene, book=book) for each in part.over),
            part.is_ours,
            self.is_out_of_earshot(part),
            any(each.is_exercise for each in part.over),
        )
        if overlap.is_repeated_in(text):
            self._note_echo(part)
        return overlap

    def _note_echo(self, part: SoundPart) -> None:
        with self._lock:
            for said in part.over:
                said.echoed_on.add(part.sound.channel)

    def is_out_of_earshot(self, part: SoundPart) -> bool:
        """No setting tells a microphone in the room from a cable. But the microphone has been
        bringing back what the loudspeaker says."""
        with self._lock:
            return not any(self._may_reach(said, part.sound.channel) for said in part.over)

    def _may_reach(self, said: Said, channel: str | None) -> bool:
        same = [x for x in self._said if x.loudspeaker is said.loudspeaker]
        earlier = [x for x in same if x.is_finished and x.start < said.start][-LATEST:]
        if said.loudspeaker is None or not earlier:
            return True
        return any(channel in each.echoed_on for each in (*earlier, said))

    def split(self, sound: Transmission) -> list[SoundPart]:
        """A reply right after our prompt arrives joined to it, and is cut free here."""
        with self._lock:
            recent = [said for said in self._said if _overlaps(said, sound, SLACK)]
        parts = list(self._split(sound, recent))
        for part in (each for each in parts if each.is_ours):
            self._note_echo(part)
        if sound.emergency and len(parts) + parts[0].is_ours > 1:  # Our voice must not hide it.
            button = SoundPart(replace(sound, samples=np.zeros(_SHORTEST, np.float32)))
            return [button, *(replace(x, sound=replace(x.sound, emergency=False)) for x in parts)]
        return parts

    def _split(self, sound: Transmission, recent: list[Said]) -> Iterator[SoundPart]:
        heard = matching.pattern(sound.samples) if recent else np.zeros(0)
        # The longest first: two calls may begin with the same words.
        spans = [(span, said) for said in recent if (span := matching.find(said.pattern, heard))]
        if not spans:
            yield SoundPart(sound, False, tuple(x for x in recent if _overlaps(x, sound, 0.3)))
            return
        (start, end), said = max(spans, key=lambda found: found[0][1] - found[0][0])
        start, end = matching.with_its_ends(said.pattern, heard, (start, end))
        others = [other for other in recent if other is not said]
        if (before := _between(sound, 0, start - _EDGE)) and not _is_our_vox_tone(before):
            yield from self._split(before, others)
        ours = replace(
            sound, samples=sound.samples[start:end], spoken_at=sound.spoken_at + start / RATE
        )
        yield SoundPart(ours, True, tuple(each for _, each in spans))
        if after := _between(sound, end + _EDGE, len(sound.samples)):
            yield from self._split(after, others)


def _overlaps(said: Said, sound: Transmission, slack: float) -> bool:
    return (
        said.start - slack < sound.spoken_at + sound.seconds and sound.spoken_at < said.end + slack
    )


def _is_our_vox_tone(sound: Transmission) -> bool:
    power = np.abs(np.fft.rfft(sound.samples)) ** 2
    near = np.abs(np.fft.rfftfreq(len(sound.samples), 1 / RATE) - VOX_HERTZ) < 50
    return sound.seconds < 1.5 and bool(power[near].sum() > 0.9 * power.sum())


def _between(sound: Transmission, start: int, end: int) -> Transmission | None:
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
