"""This module notices when a second recorder uploads a transmission that was already heard.

A copy's bytes differ, and so may its words. It is still recognised, since it may be the clearer
copy of a mayday. But it may also have been cut short, so it never proves a PAR.
"""

from collections import deque
from dataclasses import dataclass

import numpy as np

from parassist.incident.evidence import Doubt
from parassist.incident.reports import Report
from parassist.radio import matching
from parassist.radio.transmission import RATE, Transmission

REMEMBERED = 500  # Transmissions.
# Seconds by which two copies' times may differ. Timestamps are in whole seconds, and each recorder
# starts a call at a slightly different moment.
CLOCKS_DIFFER = 2.5
LEAST_SHARED = 0.6  # The share of a copy's sound that must match the original.


@dataclass(frozen=True)
class _Heard:
    """This records one recent transmission, with a pattern of its sound to match copies against."""

    channel: str | None
    radio_id: str | None
    start: float
    end: float
    pattern: np.ndarray
    reports: tuple[Report, ...]
    call: object


class Copies:
    """This remembers recent transmissions, and works out what a copy of one adds."""

    def __init__(self) -> None:
        self._heard: deque[_Heard] = deque(maxlen=REMEMBERED)

    def note(self, sound: Transmission, reports: tuple[Report, ...], call: object) -> None:
        """Remember a transmission, its reports, and the uploaded call that it came in."""
        pattern, start = matching.pattern(sound.samples).astype(np.float16), sound.spoken_at
        self._heard.append(
            _Heard(
                sound.channel, sound.radio_id, start, start + sound.seconds, pattern, reports, call
            )
        )

    def news(
        self, sound: Transmission, reports: tuple[Report, ...], call: object
    ) -> tuple[Report, ...] | None:
        """Return the reports that a copy adds to its original, or None if the sound is no copy.

        A report that needs proof, such as a PAR, is made unsure. It is dropped if the original
        proved it already, or reported trouble.
        """
        pattern = matching.pattern(sound.samples)
        originals = [x for x in self._heard if x.call is not call and _is_same(x, sound, pattern)]
        if not originals:
            return None
        known = [report for original in originals for report in original.reports]
        is_trouble = any(report.is_trouble for report in known)
        return tuple(
            report.doubted(Doubt.OTHER_HEARING if report.needs_proof else None)
            for report in reports
            if not any(x.gist == report.gist and x.sure >= report.sure for x in known)
            and not (report.needs_proof and (is_trouble or _is_proved(report, known)))
        )


def _is_proved(report: Report, known: list[Report]) -> bool:
    """Return whether a sure report of the same kind, for the same unit, is already known."""
    return any(x.sure and (x.kind, x.unit) == (report.kind, report.unit) for x in known)


def _is_same(heard: _Heard, sound: Transmission, pattern: matching.Pattern) -> bool:
    """Return whether a sound matches an earlier one in channel, radio, time and pattern."""
    is_other_radio = heard.radio_id and sound.radio_id and heard.radio_id != sound.radio_id
    earliest, latest = heard.start - CLOCKS_DIFFER - sound.seconds, heard.end + CLOCKS_DIFFER
    if heard.channel != sound.channel or is_other_radio or not earliest < sound.spoken_at < latest:
        return False
    earlier = heard.pattern.astype(np.float64)
    here, there = matching.find(earlier, pattern), matching.find(pattern, earlier)
    if not (here and there):
        return False
    apart = sound.spoken_at + here[0] / RATE - heard.start - there[0] / RATE
    return abs(apart) <= CLOCKS_DIFFER and here[1] - here[0] > LEAST_SHARED * len(sound.samples)
