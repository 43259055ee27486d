"""This module notices a transmission that comes twice, from two recorders or on patched channels.

A copy's bytes differ, and so may its words. It is still recognised, since it may be the clearer
copy of a mayday. But it may also have been cut short, so it never proves a PAR.
"""

from collections import deque
from dataclasses import dataclass

import numpy as np

from parassist.incident import actions as a
from parassist.incident.evidence import Doubt
from parassist.incident.reports import Report
from parassist.radio import matching
from parassist.radio.transmission import RATE, Transmission
from parassist.speech.ctc import as_said

REMEMBERED = 500  # Transmissions.
# Seconds by which two copies' times may differ. Timestamps are in whole seconds, and each recorder
# starts a call at a slightly different moment.
CLOCKS_DIFFER = 2.5
LEAST_SHARED = 0.6  # The share of a copy's sound that must match the original.


@dataclass(frozen=True)
class Filed:
    """This records a filed transmission, with a pattern of its sound to match copies to."""

    incident: str
    number: int
    channel: str | None
    radio_id: str | None
    start: float
    end: float
    pattern: np.ndarray
    heard: a.Hear
    call: object

    def says_the_same(self, other: a.Hear) -> bool:
        """Return whether another hearing has the same words, or the same meaning."""
        ours, theirs = ({report.gist for report in each.reports} for each in (self.heard, other))
        return bool(ours and ours == theirs) or as_said(self.heard.text) == as_said(other.text)


@dataclass(frozen=True)
class Comparison:
    """A comparison is a sound, with the filed transmissions that it is a copy of."""

    sound: Transmission
    call: object
    pattern: matching.Pattern
    same: tuple[Filed, ...]

    def originals(self, incident: str | None) -> list[Filed]:
        """Return the transmissions that the sound copies in that incident, or with None in any."""
        return [each for each in self.same if incident in (None, each.incident)]

    def news(self, incident: str | None, reports: tuple[Report, ...]) -> tuple[Report, ...]:
        """Return the reports that the sound adds to its originals, which is all if it has none.

        A report that needs proof, such as a PAR, is made unsure. It is dropped if the original
        proved it already, or reported trouble.
        """
        if not (originals := self.originals(incident)):
            return reports
        known = [report for original in originals for report in original.heard.reports]
        is_trouble = any(report.is_trouble for report in known)
        return tuple(
            report.doubted(Doubt.OTHER_HEARING if report.needs_proof else None)
            for report in reports
            if not any(x.gist == report.gist and x.sure >= report.sure for x in known)
            and not (report.needs_proof and (is_trouble or _is_proved(report, known)))
        )


class Copies:
    """This remembers recent transmissions, and finds those that a new sound is a copy of."""

    def __init__(self) -> None:
        self._filed: deque[Filed] = deque(maxlen=REMEMBERED)

    def compare(self, sound: Transmission, call: object) -> Comparison:
        """Compare a sound with those that came on another channel, or in another upload."""
        pattern = matching.pattern(sound.samples)
        others = (
            each
            for each in (self._filed.copy() if sound.channel else ())
            if each.channel != sound.channel or (call and each.call is not call)
        )
        return Comparison(
            sound, call, pattern, (*(x for x in others if _is_same(x, sound, pattern)),)
        )

    def note(self, heard: Comparison, incident: str, number: int, action: a.Hear) -> None:
        """Remember that a sound was filed as transmission `number` of an incident."""
        sound, pattern = heard.sound, heard.pattern.astype(np.float16)
        source, times = (
            (sound.channel, sound.radio_id),
            (sound.spoken_at, sound.spoken_at + sound.seconds),
        )
        if sound.channel:
            self._filed.append(
                Filed(incident, number, *source, *times, pattern, action, heard.call)
            )


def _is_proved(report: Report, known: list[Report]) -> bool:
    """Return whether a sure report of the same kind, for the same unit, is already known."""
    return any(x.sure and (x.kind, x.unit) == (report.kind, report.unit) for x in known)


def _is_same(heard: Filed, sound: Transmission, pattern: matching.Pattern) -> bool:
    """Return whether a sound matches an earlier one in radio, time and pattern."""
    is_other_radio = heard.radio_id and sound.radio_id and heard.radio_id != sound.radio_id
    earliest, latest = heard.start - CLOCKS_DIFFER - sound.seconds, heard.end + CLOCKS_DIFFER
    if is_other_radio or not earliest < sound.spoken_at < latest:
        return False
    earlier = heard.pattern.astype(np.float64)
    here, there = matching.find(earlier, pattern), matching.find(pattern, earlier)
    if not (here and there):
        return False
    apart = sound.spoken_at + here[0] / RATE - heard.start - there[0] / RATE
    return abs(apart) <= CLOCKS_DIFFER and here[1] - here[0] > LEAST_SHARED * len(sound.samples)
