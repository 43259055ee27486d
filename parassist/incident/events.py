"""Everything that can happen in an incident.

Each class is a journal entry and a line of the JSON log, named in snake case. Both are promises:
an event may gain a field that has a default, and may never lose or change one.
"""

import re
from dataclasses import field
from typing import ClassVar, Literal

from parassist.incident.frozen import Frozen
from parassist.incident.reports import Report, RescueStep, Situation, TurnSummary
from parassist.policy import Benchmark as BenchmarkName
from parassist.policy import Policy
from parassist.roster import Roster, Status

Duty = Literal["crew", "outside", "ems"]
Role = Literal["command", "accountability", "rit", "backup_rit"]
Audience = Literal["radio", "command"]
Names = tuple[str, ...]

BY_NAME: dict[str, type["Event"]] = {}


class Event(Frozen):
    event: ClassVar[str]
    at: float = field(default=0.0, kw_only=True)
    by: str | None = field(default=None, kw_only=True)
    heard: int | None = field(default=None, kw_only=True)  # The transmission that it follows.

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        cls.event = re.sub(r"(?<!^)(?=[A-Z])", "_", cls.__name__).lower()
        BY_NAME[cls.event] = cls


# The incident and its clocks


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


# Radio traffic


class Transmission(Event):
    number: int
    text: str
    reports: tuple[Report, ...]
    spoken_at: float
    clip: str | None = None
    channel: str | None = None
    radio_id: str | None = None
    note: str | None = None
    turns: tuple[TurnSummary, ...] = ()
    clip_digest: str | None = None  # SHA-256.


class HeardAgain(Event):
    """The second listener has written down a transmission, and may have found more in it."""

    transmission: int
    text: str
    reports: tuple[Report, ...] = ()  # Only those that it adds.
    is_better: bool = False  # Its words now stand as the transcript.


class Said(Event):
    to: Audience
    text: str


class NotSaid(Event):
    to: Audience
    text: str
    why: str
    units: Names = ()  # Those whom it would have called by name. It was no attempt.


class Benchmark(Event):
    name: BenchmarkName
    unit: str | None = None
    what: str | None = None  # Of a hazard: the thing and the place.


class BenchmarkWithdrawn(Event):
    name: BenchmarkName


class Unsure(Event):
    """A reply or suggestion that waits for a person."""

    number: int
    report: Report
    spoken_at: float
    transmission: int | None = None
    ask: bool = False  # Command is asked too, and a spoken yes or no settles it.


class SuggestionLapsed(Event):
    number: int
    why: str


class Verdict(Event):
    """A person's word on something unsure, or on a possible alarm."""

    number: int
    verdict: Literal["confirmed", "corrected", "dismissed"]
    reports: tuple[Report, ...] = ()
    transmission: int | None = None


# The roll call


class ParCalled(Event):
    reason: str
    units: Names
    crews: Names
    everyone: bool
    spoken_at: float | None = None  # When Command said it on the radio. It is open from then.
    offered: Names = ()  # Units that may be working. They are called too, and need not answer.


class OfferUnanswered(Event):
    """Units that only may be working were called with the rest, and were silent."""

    units: Names


class Excused(Event):
    """A crew need not answer the open roll call after all."""

    unit: str
    why: str


class ParJoined(Event):
    pass


class CrewRecalled(Event):
    """A crew must answer the open roll call for itself, because the board changed under it."""

    unit: str
    took_member_of: str | None = None


class Asked(Event):
    unit: str
    off_air: bool = False  # The assistant did not make this call, and left it to Command.


class Attempt(Event):
    unit: str
    number: int
    off_air: bool = False


class Accounted(Event):
    unit: str
    crews: Names


class PartlyAccounted(Event):
    """A supervisor's PAR that could not answer for every crew."""

    unit: str
    crews: Names
    outstanding: Names


class PartAnswered(Event):
    """One part of a split crew has given its count. By itself that accounts for nobody."""

    unit: str
    part: str
    count: int
    spoken_at: float


class LateAnswer(Event):
    unit: str
    crews: Names


class ParNoted(Event):
    """A PAR that no roll call was waiting for. It accounts for nobody."""

    unit: str
    why: str


class Standby(Event):
    unit: str


class DetailsAsked(Event):
    """Its PAR counted, and it is asked for the rest of what the policy wants."""

    unit: str
    parts: Names


class ReplyUnclear(Event):
    """The unit is to be asked whether it can account for its crew."""

    unit: str
    transmission: int | None
    spoke: bool  # False if the words only may have been its own, so that it may be silent.
    probability: float | None = None  # Of a plain PAR that is doubted only for its sound.


class QuestionAsked(Event):
    """With no unit, the last speaker is asked to say again."""

    unit: str | None
    count: int | None
    off_air: bool = False  # It is given to Command and the dispatcher to ask.
    passed_on: bool = False  # It is the same question, which the assistant could not transmit.
    again: bool = False


class QuestionAired(Event):
    """The question has gone out, and took so many seconds. With None, it waits for the channel."""

    unit: str
    seconds: float | None


class QuestionLapsed(Event):
    unit: str


class NotUnderstood(Event):
    """Two questions had no result, so a person must listen. The unit stays outstanding."""

    unit: str
    transmissions: tuple[int, ...]


class AnswerWithdrawn(Event):
    unit: str
    reopens: bool = True  # False once its window has closed. The unit is called afresh instead.


class Shortfall(Event):
    unit: str
    count: int | None
    spoken_at: float
    members: Names = ()
    place: str | None = None
    stated: str | None = None  # The part of `place` that the report gave. The rest is the board's.
    another: bool = False


class ShortfallResolved(Event):
    unit: str


class ShortfallRestored(Event):
    """An answer was withdrawn, and the unit is as short as it was before that answer."""

    unit: str


class MemberFound(Event):
    member: str
    unit: str


class Surplus(Event):
    unit: str
    count: int | None


class ParComplete(Event):
    members: int


class RollAnswered(Event):
    """Everyone has answered PAR, but an alarm is open, so the PAR is not complete."""


class RollEmpty(Event):
    """There is nobody on the roll, so there is no PAR."""


# Alarms


class Mayday(Event):
    number: int
    unit: str | None
    members: Names = ()
    place: str | None = None
    stated: str | None = None
    stranger: str | None = None


class NoPar(Event):
    number: int
    reason: str
    units: Names
    members: Names = ()
    place: str | None = None


class RescueNews(Event):
    """Talk of people who are missing already. `people` are the numbers of their records."""

    unit: str | None
    people: tuple[int, ...] = ()
    place: str | None = None
    step: RescueStep | None = None


class PlaceSet(Event):
    """A person has given a place for missing people, perhaps instead of a wrong one."""

    people: tuple[int, ...]
    place: str
    instead_of: str | None = None


class PossibleAlarm(Event):
    number: int
    report: Report
    spoken_at: float
    transmission: int | None = None


class PossibleAlarmAnswered(Event):
    """The crew has given a sure PAR since. A possible mayday is not settled by that."""

    number: int
    unit: str
    settled: bool


class Fault(Event):
    number: int
    part: str
    detail: str


class FaultMended(Event):
    number: int
    part: str


class AlarmRenewed(Event):
    """The same trouble was reported again."""

    number: int
    units: Names = ()
    members: Names = ()
    place: str | None = None


class AlarmRepeated(Event):
    number: int


class AlarmAcknowledged(Event):
    number: int


class AlarmCleared(Event):
    number: int


class RadioReleased(Event):
    pass


class AlarmLevelSet(Event):
    level: int


class StepTicked(Event):
    number: int
    step: int
    text: str


class StepOverdue(Event):
    number: int
    step: int


class StepTimerEnded(Event):
    number: int
    step: int


# Reminders


class Reminder(Event):
    about: str
    subject: str | None
    repeated: bool


class Snoozed(Event):
    about: str
    subject: str | None
    until: float


# The board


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
