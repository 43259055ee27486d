"""This module holds the events of the incident's start, end, settings and clocks."""

from parassist.incident.events.base import Event, Names
from parassist.policy import Policy
from parassist.roster import Roster


class IncidentStarted(Event):
    """The incident was opened with this policy and roster. This is always the first event."""

    name: str
    policy: Policy
    roster: Roster
    outside_id: str | None = None  # The incident's ID in a dispatch (CAD) system.
    listen_only: bool = False  # The crews cannot hear the assistant.
    trial: str | None = None  # The ID of the trial, if this is a past fire that was run afterwards.


class IncidentResumed(Event):
    """The assistant is back after not listening for `gap` seconds (None if that is unknown)."""

    gap: float | None


class ClockStepped(Event):
    """The computer's wall clock jumped by `seconds`. The incident's clock did not."""

    seconds: float


class DeadlineStalled(Event):
    """A deadline failed or stayed due when it fired, so it is set aside under a fault."""

    deadline: str


class IncidentEnded(Event):
    """The incident was ended, despite any unfinished business that `overridden` lists."""

    overridden: Names = ()
    reason: str | None = None
    merged_into: str | None = None  # The ID of the incident that has taken over its alarms.


class NoteAdded(Event):
    text: str


class ChannelSet(Event):
    """The incident now has these radio channels. `channel` is the first, if there is any."""

    channel: str | None
    channels: Names = ()  # Empty before format 7, when there was at most one.


class IncidentMerged(Event):
    """Another incident was merged into this one. Its traffic and open alarms follow."""

    incident: str
    name: str


class ClockSet(Event):
    """The incident's clock was set to show `elapsed` seconds, as when counting from dispatch."""

    elapsed: float


class IntervalChanged(Event):
    """The time between periodic PARs was changed to `interval` seconds."""

    interval: float


class ParsStopped(Event):
    """The periodic PARs were stopped."""


class ParsResumed(Event):
    """The periodic PARs were started again."""


class ElapsedNotice(Event):
    """The periodic notice of how long the incident has run, in seconds, fell due."""

    elapsed: float


class ParWarning(Event):
    """The next periodic PAR is due in `seconds`."""

    seconds: float
