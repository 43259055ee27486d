"""This module writes the lines of a radio drill, using a department's own call signs.

The same riding list always gives the same lines, so that two drills can be compared.
"""

from dataclasses import dataclass
from typing import Literal

from parassist.incident.reports import Kind, Move, Report
from parassist.inputs import InputError
from parassist.roster import Roster, Status, Unit
from parassist.saying.wording import to_confirm

Sort = Literal["reply", "arrival", "shortfall", "mayday", "near miss"]

_ON_SCENE, _STAGING = Move(Status.WORKING), Move(Status.STAGING)


@dataclass(frozen=True)
class Line:
    """A line is one transmission for a crew to read. `truth` is the reports that it should give."""

    sort: Sort
    words: str
    unit: str
    truth: tuple[Report, ...] = ()
    question: str | None = None  # What the crew is to suppose that it was just asked.


@dataclass(frozen=True)
class _Form:
    """A form is the template for a line, before a unit and its head count are filled in."""

    sort: Sort
    words: str
    kind: Kind | None = None
    count: int | None = None  # If the words have {count}, the unit's head count is used instead.
    move: Move | None = None
    is_answer: bool = False


# Neighbours are unlike each other, so that a crew that repeats or skips a line can be followed.
_FORMS = (
    _Form("reply", "Command from {unit}, we have PAR.", Kind.PAR),
    _Form("arrival", "{unit} is on scene.", Kind.MOVE, move=_ON_SCENE),
    _Form("near miss", "{unit} has parked in the alley."),
    _Form("reply", "{unit} has PAR with {count}.", Kind.PAR),
    _Form("shortfall", "{unit}, minus 1.", Kind.SHORT, 1),
    _Form("near miss", "{unit}, do you have PAR?"),
    _Form("reply", "{unit} to Command, everyone is accounted for.", Kind.PAR),
    _Form("arrival", "Dispatch, {unit} on scene with {count}.", Kind.MOVE, move=_ON_SCENE),
    _Form("near miss", "{unit} has power secured to the building."),
    _Form("reply", "{unit} has PAR.", Kind.PAR),
    _Form("shortfall", "Command from {unit}, we do not have PAR.", Kind.NO_PAR),
    _Form("near miss", "{unit} has part of the ceiling open."),
    _Form("reply", "{unit}, stand by, we are still counting.", Kind.STANDBY),
    _Form("arrival", "{unit} is staging at the hydrant.", Kind.MOVE, move=_STAGING),
    _Form("reply", "Command, {unit}, all {count} of us are accounted for.", Kind.PAR),
    _Form("near miss", "Command copies, {unit} has PAR."),
    _Form("shortfall", "{unit} is missing one firefighter.", Kind.SHORT, 1),
    _Form("reply", "{unit} has PAR on the second floor.", Kind.PAR),
    _Form("near miss", "{unit} needs a pike pole at the front door."),
    _Form("arrival", "Command from {unit}, we have arrived on scene.", Kind.MOVE, move=_ON_SCENE),
    _Form("reply", "{unit}, PAR of {count}.", Kind.PAR),
    _Form("near miss", "{unit} has a car in the garage."),
    _Form("shortfall", "{unit} to Command, no PAR.", Kind.NO_PAR),
    _Form("reply", "{unit}, affirmative.", Kind.PAR, is_answer=True),
    _Form("near miss", "Command to {unit}, give me a PAR."),
    _Form("reply", "This is {unit}, we have a full PAR.", Kind.PAR),
    _Form("shortfall", "Command, {unit}, we are one short.", Kind.SHORT, 1),
    _Form("near miss", "{unit} is pretty far down the hallway."),
    _Form(
        "mayday",
        "This is a drill. Mayday, mayday, mayday, {unit}, firefighter down. This is only a drill.",
        Kind.MAYDAY,
    ),
    _Form("reply", "{unit} to Command, we have PAR with {count}.", Kind.PAR),
)


def script(roster: Roster) -> list[Line]:
    """Return a drill's lines, shared evenly among the roster's units.

    A unit of one person is never given a line with a head count or a missing member.
    """
    crews = [unit for unit in roster.units if unit.count > 1]
    if not crews:
        raise InputError("A drill needs a riding list with at least one unit of two or more.")
    turns = {unit.name: 0 for unit in roster.units}
    lines = []
    for form in _FORMS:
        is_for_a_crew = "{count}" in form.words or form.sort == "shortfall" or form.is_answer
        unit = min(crews if is_for_a_crew else roster.units, key=lambda each: turns[each.name])
        turns[unit.name] += 1
        lines.append(_line(form, unit))
    return lines


def _line(form: _Form, unit: Unit) -> Line:
    count = unit.count if "{count}" in form.words else form.count
    truth = (Report(form.kind, unit.name, count, move=form.move),) if form.kind else ()
    words = form.words.format(unit=unit.name, count=count)
    question = f"{unit.name}, confirm: {to_confirm(unit.count)}" if form.is_answer else None
    return Line(form.sort, words, unit.name, truth, question)
