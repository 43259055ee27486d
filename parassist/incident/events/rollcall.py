"""This module holds the events of a roll call: its calls, questions and answers."""

from typing import Literal

from parassist.incident.events.base import Event, Names


class ParCalled(Event):
    """A roll call was opened. `units` are the call signs to call, and `crews` must answer."""

    reason: str
    units: Names
    crews: Names
    everyone: bool
    spoken_at: float | None = None  # When Command called it on the radio. Answers count from then.
    offered: Names = ()  # Units that may be working. They are called too, and need not answer.


class OfferUnanswered(Event):
    """Units that were called only because they may be working did not answer in time."""

    units: Names


class Excused(Event):
    """A crew was taken off the open roll call, and need not answer it."""

    unit: str
    why: str


class ParJoined(Event):
    """A periodic PAR fell due during a roll call of everyone, which serves for both."""


class CrewRecalled(Event):
    """A crew must answer the open roll call for itself, because the board has changed."""

    unit: str
    took_member_of: str | None = None  # The outstanding crew from which a member joined it.


class Asked(Event):
    """A unit had its first call, in a roll call that calls the units one at a time."""

    unit: str
    off_air: bool = False  # The assistant did not make this call, and left it to Command.


class Attempt(Event):
    """A silent unit was called by name. `number` counts the attempts, from 1."""

    unit: str
    number: int
    off_air: bool = False  # The assistant did not make this call, and left it to Command.


class Accounted(Event):
    """A unit gave a PAR that accounts for `crews`, and leaves none of its crews outstanding."""

    unit: str
    crews: Names


class PartlyAccounted(Event):
    """A supervisor gave a PAR that accounts for `crews`, but not for those in `outstanding`."""

    unit: str
    crews: Names
    outstanding: Names


class PartAnswered(Event):
    """One part of a split crew gave its count, which by itself accounts for nobody."""

    unit: str
    part: str
    count: int
    spoken_at: float


class LateAnswer(Event):
    """A PAR was spoken after the reply window of these crews closed, so they stay outstanding."""

    unit: str
    crews: Names


class ParNoted(Event):
    """A PAR was logged but accounts for nobody, as when no roll call was waiting for it."""

    unit: str
    why: str


class Standby(Event):
    """A unit asked for more time. The calls to it stop, but its reply window keeps running."""

    unit: str


class DetailsAsked(Event):
    """A unit whose PAR counted was asked for details that the policy wants, such as its air."""

    unit: str
    parts: Names
    channel: str | None = None


class ReplyUnclear(Event):
    """A reply was unclear, so the unit is to be asked whether it can account for its crew."""

    unit: str
    transmission: int | None
    spoke: bool  # False if the words may have been another unit's, so this one may be silent.
    probability: float | None = None  # Set for a plain PAR that is doubted only for its sound.
    channel: str | None = None


class QuestionAsked(Event):
    """A unit was asked to confirm its PAR. With no unit, the speaker was asked to say again."""

    unit: str | None
    count: int | None
    off_air: bool = False  # The question is left for Command or the dispatcher to ask.
    passed_on: bool = False  # This hands on a question that the assistant could not transmit.
    again: bool = False  # The unit has been asked before.
    channel: str | None = None


class QuestionAired(Event):
    """A question was transmitted and took `seconds`. None means that it awaits the channel."""

    unit: str
    seconds: float | None


class QuestionLapsed(Event):
    """The open question got no answer in time."""

    unit: str


class NotUnderstood(Event):
    """Two questions had no result, so a person must listen. The unit stays outstanding."""

    unit: str
    transmissions: tuple[int, ...]


class AnswerWithdrawn(Event):
    """A unit's last answer was taken back as a mistake."""

    unit: str
    reopens: bool = True  # False if the roll call cannot go on, so the unit is called afresh.


class Shortfall(Event):
    """A unit reported that it is missing someone. `count` is how many, if that is known."""

    unit: str
    count: int | None
    spoken_at: float
    members: Names = ()
    place: str | None = None
    stated: str | None = None  # The part of `place` that the report gave. The rest is the board's.
    another: bool = False  # The report is of more people, on top of those already missing.


class ShortfallResolved(Event):
    """A unit is no longer short: it gave a full PAR, or its missing members were found."""

    unit: str


class ShortfallRestored(Event):
    """An answer was withdrawn, and the unit is as short as it was before that answer."""

    unit: str


class MemberFound(Event):
    """A person recorded that a member who was missing from `unit` has been found."""

    member: str
    unit: str


class Surplus(Event):
    """A unit reported having `count` more people than the board shows, as in "plus one"."""

    unit: str
    count: int | None


class ParComplete(Event):
    """The roll call ended with everyone accounted for. `members` is how many people that is."""

    members: int
    # After a roll call of everyone, each crew or member on scene that it did not count, and why.
    left_out: tuple[tuple[str, str], ...] = ()


class RollAnswered(Event):
    """Everyone has answered, but a mayday or No-PAR is open, so the PAR is not complete."""


class RollDropped(Event):
    """The roll call ended with no result, while the assistant only listened.

    Either nobody called it on the radio, or an alarm held it up in a trial.
    """

    why: Literal["not_called", "alarm"]


class RollEmpty(Event):
    """The roll call ended with no PAR, because nobody was on the roll."""
