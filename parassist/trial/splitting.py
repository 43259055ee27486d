"""This module finds where each fire begins and ends, in a day of radio traffic.

Long silence parts two fires. On a channel that is never silent, a fire begins a little before a
unit takes Command, and ends a little after Command is terminated. No traffic is thrown away: what
lies between fires is run too, since it can raise a false alarm or hold a fire that was missed.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

SILENCE = 30 * 60  # All of these are in seconds. This much silence ends a fire.
LULL = 10 * 60  # This much does, if a unit takes Command soon afterwards.
MARGIN = 15 * 60  # How long before Command a fire may be dispatched, and talked of after it.
LONGEST = 12 * 3600


class Heard(NamedTuple):
    """This is what splitting needs to know of one transmission."""

    start: float
    end: float
    takes_command: bool = False
    ends_command: bool = False


def split(traffic: Sequence[Heard]) -> list[range]:
    """Return the indexes of each fire's transmissions, given in the order that they began."""
    pauses, ended = [], traffic[0].start if traffic else 0.0
    for heard in traffic:
        pauses.append(heard.start - ended)
        ended = max(ended, heard.end)
    starts = [index for index, pause in enumerate(pauses) if not index or pause >= SILENCE]
    stretches = (range(*ends) for ends in pairwise([*starts, len(traffic)]))
    cuts = {cut for stretch in stretches for cut in _cuts(traffic, pauses, stretch)}
    return [range(*ends) for ends in pairwise([*sorted({*starts, *cuts}), len(traffic)])]


def _cuts(traffic: Sequence[Heard], pauses: list[float], stretch: range) -> Iterator[int]:
    """Yield the index of each transmission that begins a new fire, in traffic with no silence."""

    def longest_pause(after: int, until: int, earliest: float = 0.0) -> int | None:
        near = [x for x in range(after + 1, until + 1) if traffic[x].start >= earliest]
        return max(near, key=pauses.__getitem__, default=None)

    first, command, ended = stretch.start, None, None  # Each is the index of a transmission.
    for index in stretch:
        heard, cut = traffic[index], None
        if heard.takes_command:
            since = max(first, command or 0, ended or 0)
            cut = longest_pause(since, index, heard.start - MARGIN)
            is_late = command is None and heard.start - traffic[first].start > MARGIN
            cut = cut if cut and (ended is not None or is_late or pauses[cut] >= LULL) else None
        elif ended is not None and heard.start - traffic[ended].start > MARGIN:
            cut = longest_pause(ended, index)
        if cut is None and heard.start - traffic[first].start > LONGEST:
            cut = index
        if cut is not None:
            yield cut
            first, command, ended = cut, None, None
        if heard.takes_command:
            command = index
        elif heard.ends_command and ended is None:
            ended = index
