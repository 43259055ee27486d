"""This module holds the events of the board: changes to crews, members, sectors and roles."""

from parassist.incident.events.base import Duty, Event, Names, Role
from parassist.incident.reports import Situation
from parassist.roster import Status


class CrewFormed(Event):
    unit: str
    status: Status
    sector: str | None = None
    aliases: Names = ()


class CountWanted(Event):
    """A unit that the riding list lacks gave no count. One seat stands for its crew."""

    unit: str


class CrewCounted(Event):
    unit: str
    count: int


class CrewSplit(Event):
    """The crew is working in parts, or is back together."""

    unit: str
    split: bool


class ChangeUndone(Event):
    """The crew is as it was before that transmission moved it."""

    unit: str
    transmission: int


class StatusChanged(Event):
    unit: str
    status: Status


class Assigned(Event):
    unit: str
    sector: str | None


class SectorSet(Event):
    sector: str
    supervisor: str | None
    location: str | None
    assignment: str | None
    hazard: int


class SectorRenamed(Event):
    sector: str
    name: str


class SectorClosed(Event):
    sector: str


class CheckedIn(Event):
    member: str
    unit: str
    agency: str | None = None
    duty: Duty = "crew"
    position: str | None = None
    radio_id: str | None = None


class CheckedOut(Event):
    member: str
    unit: str


class MemberMoved(Event):
    member: str
    old_unit: str
    unit: str


class DutySet(Event):
    member: str
    unit: str
    duty: Duty


class Entered(Event):
    unit: str
    members: Names
    point: str | None
    count: int | None = None  # As the crew gave it.


class Exited(Event):
    unit: str
    members: Names
    point: str | None


class ExitNotice(Event):
    """For the entry point that still holds the tags of members who came out elsewhere."""

    entry_point: str
    unit: str
    members: Names
    point: str


class RoleAssigned(Event):
    role: Role
    holder: str | None
    previous: str | None


class AlsoElsewhere(Event):
    """These units are on scene at that incident too. With None, they are no longer."""

    units: Names
    incident: str | None


class SituationReported(Event):
    unit: str
    situation: Situation
