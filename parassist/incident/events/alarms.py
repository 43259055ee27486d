"""This module holds the events of alarms, their checklists, and reminders."""

from parassist.incident.events.base import Event, Names
from parassist.incident.reports import Report, RescueStep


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


class Reminder(Event):
    about: str
    subject: str | None
    repeated: bool


class Snoozed(Event):
    about: str
    subject: str | None
    until: float
