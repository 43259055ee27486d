"""What a transmission means."""

from dataclasses import dataclass, replace
from enum import StrEnum

from parassist.policy import Benchmark


class Kind(StrEnum):
    PAR = "par"
    SHORT = "short"
    EXTRA = "extra"
    NO_PAR = "no_par"
    STANDBY = "standby"
    MAYDAY = "mayday"
    BENCHMARK = "benchmark"
    STATUS = "status"
    ASSIGNMENT = "assignment"


@dataclass(frozen=True)
class Situation:
    """What a crew says of itself. Activity is the A of a CAN report."""

    location: str | None = None
    activity: str | None = None
    air_percent: int | None = None
    air_low: bool | None = None
    conditions: str | None = None
    needs: str | None = None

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
    doubt: str | None = None
    stranger: str | None = None  # The call sign that was given, if the board lacks it.
    another: bool = False  # The words say that it is on top of earlier trouble: "too", "another".
    retold: bool = False  # It is a read-back or a mention, and not the speaker's own news.

    def doubted(self, why: str | None) -> "Report":
        return replace(self, sure=False, doubt=self.doubt or why) if why else self

    @property
    def accounts(self) -> bool:
        return self.kind in (Kind.PAR, Kind.EXTRA)

    @property
    def is_trouble(self) -> bool:
        return self.kind in (Kind.SHORT, Kind.NO_PAR, Kind.MAYDAY)

    @property
    def place(self) -> str | None:
        return self.situation.location if self.situation else None
