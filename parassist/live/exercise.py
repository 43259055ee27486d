"""This module is the seam between the live assistant and an exercise, such as a radio drill.

An exercise can take part in two ways, and `parassist.exercises` does the rest:

- It can borrow a radio channel that has no incident, through `ChannelBorrower`.
- It can open a fictional incident, with `IncidentRunner.open_exercise`. That has no channel, leaves
  no journal entry or clip, and is announced with `SPOKEN_PREFIX`.
"""

from collections.abc import Callable

from parassist.incident import Incident
from parassist.incident import actions as a
from parassist.live.incidents.live_incident import Receipt
from parassist.radio.transmission import Transmission

SPOKEN_PREFIX = "Practice. "


class ChannelBorrower:
    """An exercise subclasses this to use a radio channel. The base class borrows none."""

    def has(self, channel: str) -> bool:
        """Return whether the exercise is using the channel now."""
        return False

    def intercept(
        self, sound: Transmission, hear: Callable[[Incident], a.Hear | None]
    ) -> list[Receipt] | None:
        """Take a transmission that belongs to no incident, or return None to leave it alone.

        `hear` recognises the transmission against a given board. The receipts that are returned are
        for any real alarm that the transmission raised.
        """
        return None

    def doubted(self, heard: a.Hear) -> a.Hear:
        """Return a real transmission, with any report that may be the exercise's made unsure."""
        return heard
