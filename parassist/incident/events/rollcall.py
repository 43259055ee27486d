"""This module holds the events of a roll call: its calls, questions and answers."""

from parassist.incident.events.base import Event, Names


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
