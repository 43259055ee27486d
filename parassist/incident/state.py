"""An incident at one moment. Only `transitions` makes one."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import field
from enum import StrEnum
from functools import cached_property
from typing import Literal

from parassist.incident.board import Board, Crew
from parassist.incident.events import (
    DetailsAsked,
    Names,
    PartAnswered,
    PossibleAlarm,
    QuestionAsked,
    Role,
    Said,
    Transmission,
    Unsure,
)
from parassist.incident.frozen import Frozen
from parassist.incident.reports import Report, RescueStep
from parassist.policy import Benchmark, Policy
from parassist.roster import Member

STALL = "PAR clock"  # The part that is at fault when a deadline does not move on.
QUIET = 5.0  # Seconds with nobody on the channel, before the assistant calls a unit by name.


class Answer(StrEnum):
    WAITING = "waiting"
    UNSURE = "unsure"
    STANDBY = "standby"
    SHORT = "short"
    LATE = "late"
    ACCOUNTED = "accounted"


class Line(Frozen):
    """One crew's line on the roll. Each has its own window, so no change can postpone another's."""

    crew: str
    sector: str | None  # Whose PAR also answers for it.
    by_sector: bool  # Whether it is called by that name, and not by its own.
    opened: float
    since: float  # Answers spoken before this are void.
    closes: float
    next_call: float | None  # None while the roll is left to Command, off the air.
    asked: bool  # Whether it is known to have been called.
    attempts: int = 0
    answer: Answer = Answer.WAITING
    lapsed: bool = False  # A No-PAR names it, so it has no more deadlines.
    in_turns: bool = False  # More were silent than one call could name.
    was_heard: bool = False  # It has had its turn in this window, and is silent again.
    parts: tuple[PartAnswered, ...] = ()  # What the parts of a split crew have answered.

    @property
    def via(self) -> str:
        """The name that is called for it, which is always one that it answers to."""
        return self.sector if self.sector and self.by_sector else self.crew

    @property
    def outstanding(self) -> bool:
        return self.answer is not Answer.ACCOUNTED

    @property
    def running(self) -> bool:
        return self.outstanding and not self.lapsed

    @property
    def silent(self) -> bool:
        return self.answer in (Answer.WAITING, Answer.UNSURE) and not self.lapsed

    @property
    def queued(self) -> bool:
        """Its first call is still to come, and its window will run from that."""
        return self.silent and not self.asked and self.next_call is not None

    def answers_to(self, name: str) -> bool:
        return name in (self.crew, self.sector)


class RollCall(Frozen):
    reason: str
    called_at: float
    everyone: bool
    lines: Mapping[str, Line]
    surpluses: Mapping[str, int | None] = field(default_factory=dict)
    last_called: Names = ()  # By name, and not yet heard from.
    last_called_at: float = 0.0
    offered: Names = ()  # Units that may be working, and still have time to answer.
    ended_at: float | None = None

    @cached_property
    def _by_name(self) -> Mapping[str | None, list[Line]]:
        lines: dict[str | None, list[Line]] = {}
        for line in self.lines.values():
            for name in {line.crew, line.sector}:
                lines.setdefault(name, []).append(line)
        return lines

    def under(self, name: str) -> list[Line]:
        return list(self._by_name.get(name, ()))

    @property
    def closes(self) -> float:
        return max((line.closes for line in self.lines.values()), default=self.called_at)

    @property
    def outstanding(self) -> Names:
        return tuple(dict.fromkeys(line.via for line in self.lines.values() if line.outstanding))


class Unclear(Frozen):
    """A unit that is to be asked, from its first unclear reply until it is understood."""

    unit: str
    at: float
    transmissions: tuple[int, ...] = ()
    spoke: bool = False  # Whether any of those is known to be its own.
    probability: float = 0.0  # Of its likeliest plain PAR that was doubted only for its sound.
    questions: int = 0
    handed_over: bool = False


class Question(Frozen):
    """The one open question: whether that unit can account for that many."""

    unit: str
    count: int | None
    at: float
    began: float | None  # On the air. Until it has, nothing that is heard can be its answer.
    answer_by: float
    follows: int  # The last transmission before it.
    off_air: bool = False

    @property
    def lapses(self) -> float:
        """When it is given up. An answer that begins in time must still be said and recognised."""
        return self.answer_by + QUIET


class Missing(Frozen):
    """One person who was reported missing or in trouble, named or not.

    Shortfalls and alarms refer to these by number, so they share what is known of each.
    """

    number: int
    unit: str | None  # The call sign of the first report.
    name: str | None = None
    among: Names = ()  # With no name: whoever it could be.
    came_out: Names = ()  # Those of them who have since come out, by name.
    counted: bool = True  # False where no number was given, so that it may stand for several.
    last_seen: str | None = None  # Where the board had them.
    places: Names = ()  # Every place that was reported for them.
    found: bool = False


class Sighting(Frozen):
    """A place that a crew gave, or something that was said of missing people."""

    at: float
    unit: str | None
    words: str | None  # None for what a person entered.
    place: str | None = None
    people: tuple[int, ...] = ()
    step: RescueStep | None = None


class Rescue(Frozen):
    """The latest rescue. It lasts while any shortfall, No-PAR or mayday stands."""

    began: float
    ended: float | None = None
    steps: tuple[Sighting, ...] = ()  # The RIT's progress.


class Shortfall(Frozen):
    """A shortfall that stands. It outlives roll calls and the clearing of alarms."""

    unit: str
    people: tuple[int, ...]
    spoken_at: float
    no_par_at: float | None  # None once a No-PAR names it.
    earlier: "Shortfall | None" = None  # As it was before the last report that added someone.


class Undo(Frozen):
    """What a unit's last answer put an end to, in case that answer is withdrawn."""

    at: float
    shortfall: Shortfall | None = None
    owed_par: Mapping[str | None, float] = field(default_factory=dict)


class Followed(Frozen):
    """A change that the radio made to a crew, with how things stood before it."""

    transmission: int
    at: float
    crew: Crew
    roles: Mapping[Role, str]
    supervisors: Mapping[str, str | None]
    was_outstanding: bool
    earlier: "Followed | None" = None


class Ticked(Frozen):
    at: float
    text: str
    timer_ended: bool = False


class Alarm(Frozen):
    number: int
    kind: Literal["mayday", "no_par", "possible", "fault"]
    raised_at: float
    sounded_at: float
    reported_at: float  # The last time.
    units: Names = ()
    stranger: str | None = None
    members: Names = ()  # These two are as they were reported. `missing` has them as they stand.
    place: str | None = None
    people: tuple[int, ...] = ()
    reason: str = ""
    part: str | None = None
    doubt: PossibleAlarm | None = None
    answered: bool = False  # It is only a guess, and the crew has given a sure PAR since.
    acknowledged: bool = False
    renewals: int = 0
    repeats: int = 0  # Since it was last reported.
    ticked: Mapping[int, Ticked] = field(default_factory=dict)
    prompted: frozenset[int] = frozenset()

    @cached_property
    def _units(self) -> frozenset[str]:
        return frozenset(self.units)

    def names(self, unit: str) -> bool:
        return unit in self._units

    @property
    def is_emergency(self) -> bool:
        return self.kind in ("mayday", "no_par")

    @property
    def is_own_word(self) -> bool:
        """Whether its units said themselves, or may have said, that they are in trouble."""
        is_possible = self.doubt and self.doubt.report.is_trouble and not self.answered
        return self.kind == "mayday" or bool(is_possible)

    @property
    def holds_radio(self) -> bool:
        """A possible mayday does too: it may be a real one."""
        is_possible = self.doubt and self.doubt.report.kind == "mayday" and not self.answered
        return self.is_emergency or bool(is_possible)


class ParClock(Frozen):
    interval: float | None
    zero: float = 0.0  # Negative when the clock was set back to dispatch or arrival.
    last_par: float = 0.0  # The last point of the cadence that was served.
    last_notice: float = 0.0
    stopped: bool = False
    warned: bool = False
    awaits_entry: bool = False  # The first entry will restart it.

    @property
    def next_par(self) -> float | None:
        return None if self.stopped or not self.interval else self.last_par + self.interval


Topic = tuple[str, str | None]


class Incident(Frozen):
    name: str
    policy: Policy
    board: Board
    clock: ParClock
    outside_id: str | None = None
    pool: tuple[Member, ...] = ()
    channel: str | None = None
    roll: RollCall | None = None  # The open roll call, or the last one.
    missing: Mapping[int, Missing] = field(default_factory=dict)  # Everyone who ever was.
    shortfalls: Mapping[str, Shortfall] = field(default_factory=dict)
    rescue: Rescue | None = None
    sightings: tuple[Sighting, ...] = ()  # Of missing people, the oldest first.
    places: Mapping[str, tuple[Sighting, ...]] = field(default_factory=dict)  # Of each crew.
    last_words: Sighting | None = None  # Those that the events of this moment come from.
    undo: Mapping[str, Undo] = field(default_factory=dict)
    alarms: Mapping[int, Alarm] = field(default_factory=dict)
    unsure: Mapping[int, Unsure] = field(default_factory=dict)
    unclear: Mapping[str, Unclear] = field(default_factory=dict)
    question: Question | None = None
    repeats_asked: int = 0  # Of speakers with no call sign, since a unit was last understood.
    # For each member who changed crews after it had answered: the names that the answer had.
    covered_by: Mapping[str, Names] = field(default_factory=dict)
    last_heard: float = -math.inf
    last_number: int = 0  # Alarms and unsure replies are numbered together.
    last_transmission: int = 0
    # What was lately on the air, for `conversation`.
    recent: tuple[Transmission | Said | DetailsAsked | QuestionAsked, ...] = ()
    followed: Mapping[str, Followed] = field(default_factory=dict)
    by_hand: Mapping[str, float] = field(
        default_factory=dict
    )  # When a person last set a crew or role.
    asked: Mapping[Report, float] = field(default_factory=dict)  # The questions put to Command.
    radio_released: bool = False
    alarm_level: int = 1
    benchmarks: Mapping[Benchmark, float] = field(default_factory=dict)
    reported_by: Mapping[Benchmark, frozenset[str | None]] = field(default_factory=dict)
    reported_of: Mapping[Benchmark, Names] = field(default_factory=dict)  # Each hazard's `what`.
    told_otherwise: frozenset[Benchmark] = frozenset()  # Offered, as the words were not plain.
    owes_par: Mapping[str | None, float] = field(default_factory=dict)  # Since an "all clear".
    reminded: Mapping[Topic, float] = field(default_factory=dict)
    repeats: Mapping[Topic, int] = field(default_factory=dict)
    snoozed: Mapping[Topic, float] = field(default_factory=dict)
    stalled: frozenset[str] = frozenset()  # Deadlines that are set aside.
    ended_at: float | None = None

    @property
    def open_roll(self) -> RollCall | None:
        return self.roll if self.roll and self.roll.ended_at is None else None

    def lines(self) -> Iterator[Line]:
        if roll := self.open_roll:
            yield from roll.lines.values()

    def lines_under(self, name: str) -> list[Line]:
        return self.open_roll.under(name) if self.open_roll else []

    @property
    def emergencies(self) -> list[Alarm]:
        return [alarm for alarm in self.alarms.values() if alarm.is_emergency]

    @property
    def possible_alarms(self) -> list[Alarm]:
        return [alarm for alarm in self.alarms.values() if alarm.kind == "possible"]

    @property
    def unanswered_alarms(self) -> list[Alarm]:
        """The possible alarms that hold up a PAR."""
        return [alarm for alarm in self.possible_alarms if not alarm.answered]

    @property
    def command_calls(self) -> bool:
        """Whether the roll is Command's to call, and not the assistant's."""
        return self.off_air or self.policy.command_calls_roll

    @property
    def off_air(self) -> bool:
        """Safety rule 8."""
        return not self.radio_released and any(a.holds_radio for a in self.alarms.values())
