"""This module holds the events of the incident's start, end, settings and clocks."""

from parassist.incident.events.base import Event, Names
from parassist.policy import Policy
from parassist.roster import Roster


class IncidentStarted(Event):
    name: str
    policy: Policy
    roster: Roster
    outside_id: str | None = None  # What a CAD calls it.


class IncidentResumed(Event):
    """The assistant was not listening for `gap` seconds: None if there is no telling how long."""

    gap: float | None


class ClockStepped(Event):
    """The computer's wall clock jumped. The incident's clock did not."""

    seconds: float


class DeadlineStalled(Event):
    """A deadline did not move on when it fired. It is set aside, and a fault says so."""

    deadline: str


class IncidentEnded(Event):
    overridden: Names = ()
    reason: str | None = None


class NoteAdded(Event):
    text: str


class ChannelSet(Event):
    channel: str | None


class ClockSet(Event):
    elapsed: float


class IntervalChanged(Event):
    interval: float


class ParsStopped(Event):
    pass


class ParsResumed(Event):
    pass


class ElapsedNotice(Event):
    elapsed: float


class ParWarning(Event):
    seconds: float
