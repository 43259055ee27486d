"""Everything that can be asked of an incident.

Only `Hear` comes from the open channel. All the others are a person's act or the machine's own.
Names may be spelled loosely ("E6", a surname); the rules look them up.
"""

from collections.abc import Mapping
from dataclasses import field

from parassist.incident.events import Audience, Duty, Names, Role
from parassist.incident.frozen import Frozen
from parassist.incident.reports import Report, Situation, TurnSummary
from parassist.policy import Benchmark
from parassist.roster import Status


class Action(Frozen):
    by: str | None = field(default=None, kw_only=True)


class Tick(Action):
    """Only let time pass."""


class Together(Action):
    """One act on several units. If any part is refused, none is done."""

    actions: tuple[Action, ...]


class Resume(Action):
    gap: float | None


class NoteClockStep(Action):
    seconds: float


class NoteNotSaid(Action):
    to: Audience
    text: str
    why: str
    units: Names = ()  # Whom it called or asked.
    is_question: bool = False


class NoteAiring(Action):
    """A question waits for the channel; or it has gone out, and took so many seconds."""

    unit: str
    decided_at: float
    seconds: float | None = None


class NoteElsewhere(Action):
    """Every unit that is on scene at another incident too, with that incident's name."""

    units: Mapping[str, str]


class AddNote(Action):
    text: str


class End(Action):
    reason: str | None = None


class SetChannel(Action):
    channel: str | None


class SetClock(Action):
    elapsed: float


class SetInterval(Action):
    interval: float


class StopPars(Action):
    pass


class ResumePars(Action):
    pass


class CallPar(Action):
    units: Names = ()


class Hear(Action):
    text: str
    reports: tuple[Report, ...]
    spoken_at: float
    clip: str | None = None
    channel: str | None = None
    radio_id: str | None = None
    note: str | None = None
    turns: tuple[TurnSummary, ...] = ()
    clip_digest: str | None = None


class HearAgain(Action):
    """It is what the second listener makes of a transmission that is in the log already."""

    transmission: int
    text: str
    reports: tuple[Report, ...]
    spoken_at: float
    is_better: bool = False
    withdrawn: tuple[str, ...] = ()  # The units whose PAR in it is now in doubt.


class EnterReport(Action):
    """An answer, mayday or benchmark that a person vouches for."""

    report: Report


class NoAnswer(Action):
    """A person called the unit by name and heard nothing."""

    unit: str


class WithdrawAnswer(Action):
    unit: str


class WithdrawBenchmark(Action):
    name: Benchmark


class Confirm(Action):
    number: int
    unit: str | None = None


class Correct(Action):
    number: int
    reports: tuple[Report, ...]


class Dismiss(Action):
    number: int


class DeclareNoPar(Action):
    units: Names = ()


class Acknowledge(Action):
    number: int | None = None


class Clear(Action):
    number: int | None = None


class ReleaseRadio(Action):
    pass


class SetAlarmLevel(Action):
    level: int


class TickStep(Action):
    number: int | None = None
    step: int | None = None


class NoteHealth(Action):
    part: str
    problem: str | None


class Snooze(Action):
    about: str | None = None
    subject: str | None = None
    seconds: float | None = None


class AddUnit(Action):
    unit: str
    count: int = 0
    status: Status = Status.DISPATCHED


class Undo(Action):
    """Take back what the radio last changed of a unit, unless that was a later transmission."""

    unit: str
    transmission: int | None = None


class SetStatus(Action):
    unit: str
    status: Status


class Assign(Action):
    unit: str
    sector: str | None


class SetSector(Action):
    sector: str
    supervisor: str | None = None
    location: str | None = None
    assignment: str | None = None
    hazard: int | None = None


class RenameSector(Action):
    sector: str
    name: str


class CloseSector(Action):
    sector: str


class CheckIn(Action):
    member: str
    unit: str | None = None
    agency: str | None = None
    duty: Duty = "crew"


class CheckOut(Action):
    member: str


class Relieve(Action):
    member: str
    relief: str


class Move(Action):
    members: Names
    unit: str


class Split(Action):
    members: Names
    unit: str


class Found(Action):
    member: str
    unit: str | None = None


class SetPlace(Action):
    """Say where to look for a missing member, for a unit, or for those whom an alarm is about."""

    place: str
    who: str | None = None
    number: int | None = None
    instead_of: str | None = None


class SetDuty(Action):
    member: str
    duty: Duty


class Enter(Action):
    who: Names
    point: str | None = None


class Exit(Action):
    who: Names
    point: str | None = None


class AssignRole(Action):
    role: Role
    holder: str | None


class ReportSituation(Action):
    unit: str
    situation: Situation
