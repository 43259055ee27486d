"""This module holds the events of alarms, their checklists, and reminders."""

from parassist.incident.events.base import Event, Names
from parassist.incident.reports import Report, RescueStep


class Mayday(Event):
    """A mayday alarm was raised."""

    number: int
    unit: str | None
    members: Names = ()
    place: str | None = None
    stated: str | None = None  # The place that the call gave. Without one, `place` is the board's.
    stranger: str | None = None  # The caller's call sign, if the board lacks it.
    channel: str | None = None  # Where it was heard.


class NoPar(Event):
    """A No-PAR alarm was raised: these units, or some of their members, are not accounted for."""

    number: int
    reason: str
    units: Names
    members: Names = ()
    place: str | None = None


class RescueNews(Event):
    """There was radio talk of people who are already missing, or progress in their rescue."""

    unit: str | None
    people: tuple[int, ...] = ()  # The numbers of their `Missing` records.
    place: str | None = None
    step: RescueStep | None = None


class PlaceSet(Event):
    """A person entered where to look for missing people, perhaps instead of a wrong place."""

    people: tuple[int, ...]
    place: str
    instead_of: str | None = None


class PossibleAlarm(Event):
    """An unsure report of trouble or a hazard raised an alarm for a person to judge."""

    number: int
    report: Report
    spoken_at: float
    transmission: int | None = None
    channel: str | None = None


class PossibleAlarmAnswered(Event):
    """A sure PAR followed a possible alarm. A possible mayday or hazard is not settled by it."""

    number: int
    unit: str
    settled: bool


class Fault(Event):
    """A part of the assistant has failed, which is an alarm of its own (safety rule 9)."""

    number: int
    part: str
    detail: str


class FaultMended(Event):
    """A part that had failed works again, which ends its alarm."""

    number: int
    part: str


class AlarmRenewed(Event):
    """The trouble behind an open alarm was reported again, so the alarm sounds afresh."""

    number: int
    units: Names = ()
    members: Names = ()
    place: str | None = None


class AlarmCarriedOver(Event):
    """An alarm that came with a merged incident dates from `raised_at`, when that one raised it."""

    number: int
    raised_at: float


class AlarmRepeated(Event):
    """An alarm sounded again because nobody had acknowledged it."""

    number: int


class AlarmAcknowledged(Event):
    """A person acknowledged an alarm, which stops repeating but stays open."""

    number: int


class AlarmCleared(Event):
    """A person ended a mayday or a No-PAR."""

    number: int


class AlarmSetAside(Event):
    """A trial took an alarm off the board unjudged, since a recording has no dispatcher."""

    number: int


class RadioReleased(Event):
    """A person let the assistant transmit again, although an alarm had taken it off the air."""


class AlarmLevelSet(Event):
    """The fire's alarm level was set: 2 means a second-alarm fire."""

    level: int


class StepTicked(Event):
    """A person marked a step as done on the checklist of alarm `number`."""

    number: int
    step: int
    text: str


class StepOverdue(Event):
    """The next step on the checklist of alarm `number` was not ticked in time."""

    number: int
    step: int


class StepTimerEnded(Event):
    """The timer that was started by ticking a step of alarm `number` ran out."""

    number: int
    step: int


class Reminder(Event):
    """A reminder fell due, such as one `about` "low_air" whose `subject` is "Engine 6"."""

    about: str
    subject: str | None
    repeated: bool


class Snoozed(Event):
    """A person silenced a reminder until the given time."""

    about: str
    subject: str | None
    until: float
