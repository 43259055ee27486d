"""What a transmission means."""

from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Literal

from parassist.incident.evidence import Doubt
from parassist.policy import Benchmark
from parassist.roster import Status


class Kind(StrEnum):
    PAR = "par"
    SHORT = "short"
    EXTRA = "extra"
    NO_PAR = "no_par"
    STANDBY = "standby"
    MAYDAY = "mayday"
    BENCHMARK = "benchmark"
    STATUS = "status"
    ASSIGNMENT = "assignment"  # An order to a unit.
    MOVE = "move"  # The unit's own word of where it is, or its acknowledgement of an order.
    REQUEST = "request"  # A PAR is asked of `crews`, or of everyone.
    RETRACTION = "retraction"
    TERMINATION = "termination"
    STOP_PARS = "stop_pars"
    UPGRADE = "upgrade"  # To the alarm level `count`, or the next one.
    RESCUE = "rescue"  # Talk of someone who is missing already. `crews` are the units it names.


# What the policy's `follow_radio` governs.
ONLY_OFFERED = (Kind.TERMINATION, Kind.STOP_PARS, Kind.UPGRADE)
FOLLOWED = (Kind.ASSIGNMENT, Kind.MOVE, Kind.REQUEST, Kind.RETRACTION, *ONLY_OFFERED)

RescueStep = Literal["deployed", "with_victim", "out"]
SIDES = ("inside", "outside")  # The parts of a split crew go by these, or else by letters.


@dataclass(frozen=True)
class Move:
    status: Status | None = None
    door: Literal["in", "inside", "out"] | None = None  # "in" is said on the way through it.
    role: Literal["command", "rit"] | None = None
    leads: bool = False  # It runs the report's sector.
    parts: bool = False  # It leaves the sector that it is in.
    basis: Literal["report", "arrival", "order"] = "report"
    with_driver: bool = False  # The driver has gone in too.
    split: bool | None = None  # It is splitting into parts, or is back together.


@dataclass(frozen=True)
class Situation:
    """What a crew says of itself. Activity is the A of a CAN report."""

    location: str | None = None
    activity: str | None = None
    air_percent: int | None = None
    air_low: bool | None = None
    conditions: str | None = None
    needs: str | None = None
    hazard: int | None = None  # Of the location: 0 outside, 1 inside, 2 above or below the fire.

    def __bool__(self) -> bool:
        return self != Situation()


@dataclass(frozen=True)
class Report:
    """One statement. It is `sure` only if the assistant may act with no person confirming."""

    kind: Kind
    unit: str | None = None
    count: int | None = None
    sure: bool = True
    name: Benchmark | None = None
    members: tuple[str, ...] = ()
    crews: tuple[
        str, ...
    ] = ()  # A supervisor's "PAR with Engine 1", or trouble, is of these alone.
    situation: Situation | None = None
    sector: str | None = None
    doubt: str | None = None  # The reason below, in words for a person.
    stranger: str | None = None  # The call sign that was given, if the board lacks it.
    another: bool = False  # The words say that it is on top of earlier trouble: "too", "another".
    retold: bool = False  # It is a read-back or a mention, and not the speaker's own news.
    move: Move | None = None
    town: str | None = None  # The "Marbury" of a stranger that is called "Marbury Engine 44".
    reason: Doubt | None = None
    probability: float | None = None  # That it was heard right. Typed words have none.
    is_answer: bool = False  # It is a yes or a no, which means something only by its question.
    reads_back: bool = False  # Command says it back in plain words, which accepts an offer of it.
    part: str | None = None  # The part of a split crew that is answering.
    what: str | None = None  # Of a hazard: the thing and the place, as in "ceiling kitchen".
    step: RescueStep | None = None

    def unplaced(self) -> "Report":
        situation = self.situation and replace(self.situation, location=None, hazard=None)
        return replace(self, situation=situation)

    def doubted(self, reason: Doubt | None, sentence: str | None = None) -> "Report":
        """Return it as unsure, if there is a reason. The first is kept, unless it is the sound."""
        if reason is None or not (self.sure or self.reason is Doubt.SOUND):
            return self
        return replace(self, sure=False, reason=reason, doubt=sentence or reason.sentence)

    def undoubted(self) -> "Report":
        return replace(self, sure=True, reason=None, doubt=None)

    @property
    def accounts(self) -> bool:
        return self.kind in (Kind.PAR, Kind.EXTRA)

    @property
    def is_danger(self) -> bool:
        """Trouble, or a hazard such as a collapse."""
        return self.is_trouble or bool(self.name and self.name.is_hazard)

    @property
    def is_trouble(self) -> bool:
        return self.kind in (Kind.SHORT, Kind.NO_PAR, Kind.MAYDAY)

    @property
    def takes_off_roll(self) -> bool:
        """Or out of the building. A crew of one that takes Command is no longer called."""
        move = self.move
        is_off_work = move and move.status in (Status.STAGING, Status.REHAB, Status.RELEASED)
        return bool(move and (is_off_work or move.door == "out" or move.role == "command"))

    @property
    def needs_proof(self) -> bool:
        """If it were misheard, someone would lose protection."""
        return self.accounts or self.takes_off_roll or bool(self.name and self.name.lowers_guard)

    @property
    def gist(self) -> "Report":
        """What it says, without how surely or from where."""
        bare = replace(self, situation=None, another=False, retold=False, is_answer=False)
        bare = replace(bare, reads_back=False)
        return replace(bare, probability=None, town=None, what=None).undoubted()

    @property
    def place(self) -> str | None:
        return self.situation.location if self.situation else None


Act = Literal[
    "hail",
    "go_ahead",
    "question",  # It plainly asks whether a unit has PAR, so a yes is one.
    "loose_question",  # It seems to. A no may be trouble, and a yes proves nothing.
    "asks_if_no_par",  # To these two, a yes is trouble.
    "asks_if_short",
    "acknowledgement",
    "other",
]
QUESTIONS = ("question", "loose_question", "asks_if_no_par", "asks_if_short")


@dataclass(frozen=True)
class TurnSummary:
    """Who spoke to whom. One transmission may hold several turns. The rules only keep them."""

    speaker: str | None = None  # A call sign, or "Command" or "Dispatch".
    addressee: str | None = None
    act: Act = "other"
    presumed: bool = False  # The words did not say who spoke. It was only that party's turn.
