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

REMEMBERED = 60  # Utterances.
SLACK = 30.0  # Seconds that an echo may be late or early, through a repeater or a wrong clock.
LATEST = 5  # A channel that echoed none of a loudspeaker's last 5 utterances cannot hear it.

_SHORTEST = int(0.35 * RATE)  # Samples. Less than this beside an echo is not treated as speech.
_EDGE = int(0.06 * RATE)  # Samples: the margin around an echo, and the frame for measuring level.


@dataclass(eq=False)
class Said:
    """This records one thing that the assistant played, so that its echo can be found."""

    text: str
    pattern: matching.Pattern
    start: float
    end: float
    is_exercise: bool
    loudspeaker: object  # The loudspeaker's or earpiece's queue, or None if it was transmitted.
    channel: str | None  # Where it was transmitted.
    is_finished: bool = False  # It was played to its end.
    echoed_on: set[str | None] = field(default_factory=set)  # The channels that picked it up.


@dataclass(frozen=True)
class SoundPart:
    """A sound part is a stretch of a transmission, marked if it is the assistant's own voice."""

    sound: Transmission
    is_ours: bool = False
    over: tuple[Said, ...] = ()  # What we were saying at the time, which may be mixed in.


class Echoes:
    """This remembers what the assistant recently played, and finds it in incoming sound."""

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
        channel: str | None = None,
    ) -> Said:
        """Remember a sound that the assistant is about to play, and return its record."""
        end = now + len(samples) / RATE
        said = Said(text, matching.pattern(samples), now, end, is_exercise, loudspeaker, channel)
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
        """Record that the part's channel picked up what was being said.

        If the same words went out on that channel, they explain the echo, and the others do not.
        """
        channel = part.sound.channel
        with self._lock:
            own = [said for said in part.over if channel and said.channel == channel]
            for said in own or part.over:
                said.echoed_on.add(channel)

    def _may_be_mixed_in(self, said: Said, sound: Transmission) -> bool:
        """Return whether a sound may hold something that the assistant was saying at the time.

        What is transmitted on one channel is not in another's sound, unless that has echoed it.
        """
        with self._lock:
            reached = {
                x for each in self._said if each.channel == said.channel for x in each.echoed_on
            }
        is_near = not (said.channel and sound.channel) or sound.channel in (said.channel, *reached)
        return is_near and _overlaps(said, sound, 0.3)

    def is_out_of_earshot(self, part: SoundPart) -> bool:
        """Return whether the part's channel cannot hear the loudspeakers that were playing.

        No setting says whether an input is a microphone in the room or a cable from the radio. But
        a microphone will have picked up the loudspeaker's recent announcements, and a cable will
        not.
        """
        with self._lock:
            return not any(self._may_reach(said, part.sound.channel) for said in part.over)

    def _may_reach(self, said: Said, channel: str | None) -> bool:
        """Return whether a channel may have picked up what was said. With no history, it may."""
        same = [x for x in self._said if x.loudspeaker is said.loudspeaker]
        earlier = [x for x in same if x.is_finished and x.start < said.start][-LATEST:]
        if said.loudspeaker is None or not earlier:
            return True
        return any(channel in each.echoed_on for each in (*earlier, said))

    def split(self, sound: Transmission) -> list[SoundPart]:
        """Cut a transmission into the parts that are the assistant's voice, and the rest.

        A reply that comes straight after the assistant's call arrives joined to that call.
        """
        with self._lock:
            recent = [said for said in self._said if _overlaps(said, sound, SLACK)]
        parts = list(self._split(sound, recent))
        for part in (each for each in parts if each.is_ours):
            self._note_echo(part)
        # An emergency button gets a silent part of its own, so that it is not dropped with an echo.
        if sound.emergency and len(parts) + parts[0].is_ours > 1:
            button = SoundPart(replace(sound, samples=np.zeros(_SHORTEST, np.float32)))
            return [button, *(replace(x, sound=replace(x.sound, emergency=False)) for x in parts)]
        return parts

    def _split(self, sound: Transmission, recent: list[Said]) -> Iterator[SoundPart]:
        """Yield the sound's parts in order, by cutting out the longest echo and recursing."""
        heard = matching.pattern(sound.samples) if recent else np.zeros(0)
        # The longest first: two calls may begin with the same words.
        spans = [(span, said) for said in recent if (span := matching.find(said.pattern, heard))]
        if not spans:
            yield SoundPart(
                sound, False, tuple(x for x in recent if self._may_be_mixed_in(x, sound))
            )
            return
        (start, end), said = max(spans, key=lambda found: found[0][1] - found[0][0])
        start, end = matching.widen_to_ends(said.pattern, heard, (start, end))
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
    """Return whether a sound is only the tone that the assistant plays to key a VOX radio."""
    power = np.abs(np.fft.rfft(sound.samples)) ** 2
    near = np.abs(np.fft.rfftfreq(len(sound.samples), 1 / RATE) - VOX_HERTZ) < 50
    return sound.seconds < 1.5 and bool(power[near].sum() > 0.9 * power.sum())


def _between(sound: Transmission, start: int, end: int) -> Transmission | None:
    """Return the sound between two sample positions, or None if it is too short or silent.

    Speech that runs right up to the assistant's voice may have lost a word, so is marked as cut
    off.
    """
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
