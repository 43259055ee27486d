"""This module defines the state of an incident at one moment. Only `transitions` builds it."""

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
from parassist.roster import Member, Unit

STALL = "PAR clock"  # The name of the faulty part when a deadline stalls.
FOR_SILENCE = ("no_answer", "window_closed", "not_understood")  # These are reasons for a No-PAR.
QUIET = 5.0  # Seconds with nobody on the channel, before the assistant calls a unit by name.


class Answer(StrEnum):
    """An answer is how a crew stands on a roll call. All but `ACCOUNTED` leave it outstanding."""

    WAITING = "waiting"
    UNSURE = "unsure"
    STANDBY = "standby"
    SHORT = "short"
    LATE = "late"
    ACCOUNTED = "accounted"


class Line(Frozen):
    """A line is one crew's place on a roll call, with its deadlines and its answer.

    Each line has its own reply window, so that a change to one cannot postpone another's.
    """

    crew: str
    sector: str | None  # The sector whose PAR also answers for the crew.
    by_sector: bool  # Whether the crew is called by the sector's name, and not by its own.
    opened: float
    since: float  # Answers spoken before this are void.
    closes: float  # When the reply window ends.
    next_call: float | None  # None while the roll is left to Command, off the air.
    asked: bool  # Whether the crew is known to have been called.
    attempts: int = 0
    answer: Answer = Answer.WAITING
    lapsed: bool = False  # A No-PAR names the crew, so the line has no more deadlines.
    in_turns: bool = False  # More units were silent than one call could name.
    was_heard: bool = False  # The crew has had its turn in this window, and is silent again.
    parts: tuple[PartAnswered, ...] = ()  # What the parts of a split crew have answered.

    @property
    def via(self) -> str:
        """Return the call sign by which the crew is called: its sector's, or its own."""
        return self.sector if self.sector and self.by_sector else self.crew

    @property
    def outstanding(self) -> bool:
        return self.answer is not Answer.ACCOUNTED

    @property
    def running(self) -> bool:
        """Return whether the crew is outstanding and not yet in a No-PAR, so its deadlines run."""
        return self.outstanding and not self.lapsed

    @property
    def silent(self) -> bool:
        """Return whether the crew has given no clear reply, and is not yet in a No-PAR."""
        return self.answer in (Answer.WAITING, Answer.UNSURE) and not self.lapsed

    @property
    def queued(self) -> bool:
        """Return whether the crew awaits its first call, from which its reply window will run."""
        return self.silent and not self.asked and self.next_call is not None

    def answers_to(self, name: str) -> bool:
        return name in (self.crew, self.sector)


class RollCall(Frozen):
    """A roll call is one PAR, open or ended, with a line for each crew that must answer."""

    reason: str
    called_at: float
    everyone: bool
    lines: Mapping[str, Line]
    surpluses: Mapping[str, int | None] = field(default_factory=dict)
    last_called: Names = ()  # The units just called by name, and not yet heard from.
    last_called_at: float = 0.0
    offered: Names = ()  # Units that may be working, and still have time to answer.
    ended_at: float | None = None
    left_out: tuple[tuple[str, str], ...] = ()  # Whom its "PAR complete" did not count, and why.

    @cached_property
    def _by_name(self) -> Mapping[str | None, list[Line]]:
        lines: dict[str | None, list[Line]] = {}
        for line in self.lines.values():
            for name in {line.crew, line.sector}:
                lines.setdefault(name, []).append(line)
        return lines

    def under(self, name: str) -> list[Line]:
        """Return the lines of the named crew or sector."""
        return list(self._by_name.get(name, ()))

    @property
    def closes(self) -> float:
        return max((line.closes for line in self.lines.values()), default=self.called_at)

    @property
    def outstanding(self) -> Names:
        """Return the call signs by which the crews not yet accounted for are called."""
        return tuple(dict.fromkeys(line.via for line in self.lines.values() if line.outstanding))


class Unclear(Frozen):
    """This record tracks a unit to be questioned, from its first unclear reply until understood."""

    unit: str
    at: float
    transmissions: tuple[int, ...] = ()
    spoke: bool = False  # Whether any of those transmissions is known to be the unit's own.
    # The highest among its plain PARs that were doubted only for their sound.
    probability: float = 0.0
    questions: int = 0
    handed_over: bool = False  # The questions had no result, and a person has been asked to listen.
    channel: str | None = None  # Where its latest unclear reply was heard.


class Question(Frozen):
    """A question asks a unit whether it can account for `count` people. One is open at a time."""

    unit: str
    count: int | None
    at: float
    began: float | None  # When it went on the air. Until then, nothing heard can be its answer.
    answer_by: float
    follows: int  # The number of the last transmission before the question.
    channel: str | None = None
    off_air: bool = False

    @property
    def lapses(self) -> float:
        """Return when the question is given up, allowing time to hear an answer begun in time."""
        return self.answer_by + QUIET


Traffic = Transmission | Said | DetailsAsked | QuestionAsked


class Conversation(Frozen):
    """A conversation is the latest traffic on one channel, in whose light the next is read."""

    recent: tuple[Traffic, ...] = ()
    last_heard: float = -math.inf
    patched: Names = ()  # The channels that carried its latest transmission, if several did.


class Missing(Frozen):
    """This record is of one person who was reported missing or in trouble, named or not.

    Shortfalls and alarms refer to these by number, so they share what is known of each.
    """

    number: int
    unit: str | None  # The call sign of the first report.
    name: str | None = None
    among: Names = ()  # If there is no name, the members who could be this person.
    came_out: Names = ()  # The members in `among` who have since come out.
    # False if no number was given, so the record may stand for several people.
    counted: bool = True
    last_seen: str | None = None  # Where the board had them.
    places: Names = ()  # Every place that was reported for them.
    found: bool = False


class Sighting(Frozen):
    """A sighting is a place that a crew gave, or something that was said of missing people."""

    at: float
    unit: str | None
    words: str | None  # None for what a person entered.
    place: str | None = None
    people: tuple[int, ...] = ()  # The numbers of the `Missing` records that it is about.
    step: RescueStep | None = None


class Rescue(Frozen):
    """A rescue is the period during which any shortfall, No-PAR or mayday stands."""

    began: float
    ended: float | None = None
    steps: tuple[Sighting, ...] = ()  # The RIT's progress.


class Shortfall(Frozen):
    """A shortfall is a unit's standing report that it is missing someone.

    It outlives roll calls and the clearing of alarms.
    """

    unit: str
    people: tuple[int, ...]  # The numbers of their `Missing` records.
    spoken_at: float
    no_par_at: float | None  # When it becomes a No-PAR. None once a No-PAR names it.
    earlier: "Shortfall | None" = None  # As it was before the last report that added someone.


class Undo(Frozen):
    """This record keeps what a unit's last answer ended, in case that answer is withdrawn."""

    at: float
    shortfall: Shortfall | None = None
    owed_par: Mapping[str | None, float] = field(default_factory=dict)


class Followed(Frozen):
    """This record keeps how things stood before radio traffic changed a crew, to allow an undo."""

    transmission: int
    at: float
    crew: Crew
    roles: Mapping[Role, str]
    supervisors: Mapping[str, str | None]
    was_outstanding: bool
    earlier: "Followed | None" = None


class Ticked(Frozen):
    """This record says when a checklist step was marked as done, and its words at that time."""

    at: float
    text: str
    timer_ended: bool = False


class Alarm(Frozen):
    """An alarm is an open mayday, No-PAR, possible alarm or fault."""

    number: int
    kind: Literal["mayday", "no_par", "possible", "fault"]
    raised_at: float
    sounded_at: float
    reported_at: float  # When the trouble was last reported.
    units: Names = ()
    stranger: str | None = None
    # `members` and `place` are as reported. `missing.sought` gives them as they stand.
    members: Names = ()
    place: str | None = None
    people: tuple[int, ...] = ()  # The numbers of the `Missing` records that the alarm is about.
    reason: str = ""
    part: str | None = None
    channel: str | None = None  # Where a mayday or a possible alarm was heard.
    doubt: PossibleAlarm | None = None  # For a possible alarm, the event that raised it.
    answered: bool = False  # A sure PAR has followed this possible alarm, without settling it.
    acknowledged: bool = False
    is_unsounded: bool = False  # It is shown as if acknowledged, since the assistant only listens.
    renewals: int = 0
    repeats: int = 0  # How often it has sounded again since it was last reported.
    ticked: Mapping[int, Ticked] = field(default_factory=dict)
    prompted: frozenset[int] = frozenset()  # The checklist steps that were announced as overdue.

    @cached_property
    def _units(self) -> frozenset[str]:
        return frozenset(self.units)

    def names(self, unit: str) -> bool:
        """Return whether the alarm names this unit."""
        return unit in self._units

    @property
    def is_emergency(self) -> bool:
        return self.kind in ("mayday", "no_par")

    @property
    def is_own_word(self) -> bool:
        """Return whether the alarm's units said, or may have said, that they are in trouble."""
        is_possible = self.doubt and self.doubt.report.is_trouble and not self.answered
        return self.kind == "mayday" or bool(is_possible)

    @property
    def holds_radio(self) -> bool:
        """Return whether the alarm keeps the assistant off the air.

        A mayday or a No-PAR does. So does an unanswered possible mayday, since it may be real.
        """
        is_possible = self.doubt and self.doubt.report.kind == "mayday" and not self.answered
        return self.is_emergency or bool(is_possible)


class ParClock(Frozen):
    """The PAR clock times the periodic PARs and the notices of elapsed time."""

    interval: float | None
    zero: float = 0.0  # Negative when the clock was set back to dispatch or arrival.
    last_par: float = 0.0  # The time from which the interval to the next periodic PAR runs.
    last_notice: float = 0.0
    stopped: bool = False
    warned: bool = False
    awaits_entry: bool = False  # The first entry into the building will restart the interval.

    @property
    def next_par(self) -> float | None:
        return None if self.stopped or not self.interval else self.last_par + self.interval


# What a reminder is about, and its subject: ("low_air", "Engine 6").
Topic = tuple[str, str | None]


class Incident(Frozen):
    """An incident is the whole state at one moment: the result of its events, applied in order."""

    name: str
    policy: Policy
    board: Board
    clock: ParClock
    outside_id: str | None = None
    pool: tuple[Member, ...] = ()  # Members with no unit, who can be checked in.
    listen_only: bool = False
    trial: str | None = None
    # If it only listens: the crews on the open roll call that a person has called on the radio,
    # each with whether that call was heard, or only inferred.
    called_aloud: Mapping[str, bool] = field(default_factory=dict)
    riding_list: Mapping[str, Unit] = field(default_factory=dict)  # As it stands now, by unit.
    # When each unit's entry last changed, if it has since the incident opened.
    listed_at: Mapping[str, float] = field(default_factory=dict)
    channels: Names = ()  # The channels that the incident works on.
    conversations: Mapping[str | None, Conversation] = field(default_factory=dict)
    heard_on: Mapping[str, str] = field(default_factory=dict)  # Each unit's latest channel.
    roll: RollCall | None = None  # The open roll call, or the last one.
    missing: Mapping[int, Missing] = field(default_factory=dict)  # Everyone ever reported missing.
    shortfalls: Mapping[str, Shortfall] = field(default_factory=dict)
    rescue: Rescue | None = None
    sightings: tuple[Sighting, ...] = ()  # Sightings of missing people, the oldest first.
    # The places that each crew has reported.
    places: Mapping[str, tuple[Sighting, ...]] = field(default_factory=dict)
    last_words: Sighting | None = None  # The words that caused the events now being applied.
    undo: Mapping[str, Undo] = field(default_factory=dict)
    alarms: Mapping[int, Alarm] = field(default_factory=dict)
    unsure: Mapping[int, Unsure] = field(default_factory=dict)
    unclear: Mapping[str, Unclear] = field(default_factory=dict)
    question: Question | None = None
    # How often speakers with no call sign were asked to say again, since a unit was last
    # understood.
    repeats_asked: int = 0
    # Each member who left a crew after it answered, with the crew and sector that answered.
    covered_by: Mapping[str, Names] = field(default_factory=dict)
    last_number: int = 0  # Alarms and unsure replies are numbered together.
    last_transmission: int = 0
    followed: Mapping[str, Followed] = field(default_factory=dict)
    # When a person last changed each crew or role.
    by_hand: Mapping[str, float] = field(default_factory=dict)
    # When Command was last asked about each suggestion, by its gist.
    asked: Mapping[Report, float] = field(default_factory=dict)
    radio_released: bool = False
    alarm_level: int = 1
    benchmarks: Mapping[Benchmark, float] = field(default_factory=dict)
    reported_by: Mapping[Benchmark, frozenset[str | None]] = field(default_factory=dict)
    reported_of: Mapping[Benchmark, Names] = field(default_factory=dict)  # Each hazard's `what`.
    # Benchmarks that were only offered, because their words were not plain.
    told_otherwise: frozenset[Benchmark] = frozenset()
    # Each unit that gave an "all clear" and no PAR since, with the time. None means no call sign.
    owes_par: Mapping[str | None, float] = field(default_factory=dict)
    reminded: Mapping[Topic, float] = field(default_factory=dict)
    repeats: Mapping[Topic, int] = field(default_factory=dict)
    snoozed: Mapping[Topic, float] = field(default_factory=dict)
    stalled: frozenset[str] = frozenset()  # Deadlines that are set aside.
    ended_at: float | None = None

    def channel_or_first(self, channel: str | None) -> str | None:
        """Return the channel. Words that came with none, as when typed, are on the first."""
        return channel or next(iter(self.channels), None)

    def conversation(self, channel: str | None) -> Conversation:
        return self.conversations.get(self.channel_or_first(channel)) or Conversation()

    def question_on(self, channel: str | None) -> Question | None:
        """Return the open question, if it is asked on this channel or on one patched to it."""
        reached = (self.channel_or_first(channel), *self.conversation(channel).patched)
        return self.question if self.question and self.question.channel in reached else None

    @property
    def recent(self) -> Iterator[Traffic]:
        """Yield the latest traffic of every channel."""
        return (each for talk in self.conversations.values() for each in talk.recent)

    @property
    def namesakes(self) -> Names:
        """Return the units whose arrival is offered, and that share a call sign with a crew here.

        "Oakdale Engine 7" may be another town's, or the board's own Engine 7 named in full.
        """
        offers = (each.report for each in self.unsure.values())
        return tuple(dict.fromkeys(x.stranger or "" for x in offers if self.board.is_namesake(x)))

    @property
    def open_roll(self) -> RollCall | None:
        return self.roll if self.roll and self.roll.ended_at is None else None

    def lines(self) -> Iterator[Line]:
        """Yield each line of the open roll call, if one is open."""
        if roll := self.open_roll:
            yield from roll.lines.values()

    def lines_under(self, name: str) -> list[Line]:
        """Return the open roll call's lines for the named crew or sector."""
        return self.open_roll.under(name) if self.open_roll else []

    def was_called(self, crew: str) -> bool:
        """Return whether a crew can know of the open roll call, and so owes it an answer."""
        return not self.listen_only or crew in self.called_aloud

    @property
    def emergencies(self) -> list[Alarm]:
        """Return the open maydays and No-PARs."""
        return [alarm for alarm in self.alarms.values() if alarm.is_emergency]

    @property
    def possible_alarms(self) -> list[Alarm]:
        return [alarm for alarm in self.alarms.values() if alarm.kind == "possible"]

    @property
    def unanswered_alarms(self) -> list[Alarm]:
        """Return the possible alarms that no sure PAR has followed. They hold up a PAR."""
        return [alarm for alarm in self.possible_alarms if not alarm.answered]

    @property
    def command_calls(self) -> bool:
        """Return whether Command must call the roll, instead of the assistant."""
        return self.off_air or self.policy.command_calls_roll

    @property
    def off_air(self) -> bool:
        """Return whether the assistant only listens, or an alarm silences it (safety rule 8)."""
        return self.listen_only or (
            not self.radio_released and any(a.holds_radio for a in self.alarms.values())
        )
