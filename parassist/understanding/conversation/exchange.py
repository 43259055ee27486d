"""This module works out what one turn leaves open for the next: a hail, an order or a question."""

from collections.abc import Sequence
from dataclasses import replace

from parassist.incident.evidence import Doubt
from parassist.incident.reports import QUESTIONS, Kind, Report, TurnSummary
from parassist.understanding.reading import Context
from parassist.understanding.reading.scene import EVERYONE
from parassist.understanding.reading.statements.turns import COMMAND, DISPATCH


def after(context: Context, turn: TurnSummary, reports: Sequence[Report], text: str) -> Context:
    """Return the context after one turn, given the reports that were made in that turn."""
    called = [name for r in reports if r.kind is Kind.REQUEST and r.sure for name in r.crews]
    question = turn.act if turn.act in QUESTIONS else context.question
    asked = _still_asked(context, turn, reports, text) if question == context.question else set()
    if turn.act in QUESTIONS:
        asked |= {*(called or filter(None, [turn.addressee]))}
    orders = _open_orders(context.orders, turn, reports)
    is_between_two = (
        len({*called, *(r.unit or r.stranger for r in reports if r.kind is Kind.ASSIGNMENT)}) < 2
    )
    is_open = turn.act != "acknowledgement" and is_between_two
    speaker = turn.speaker or (COMMAND if turn.addressee not in (None, COMMAND) else None)
    addressee = turn.addressee or (COMMAND if speaker not in (None, COMMAND, DISPATCH) else None)
    return replace(
        context,
        just_called=addressee if is_open else None,
        spoken_to=speaker if is_open else None,
        asked=frozenset(asked),
        question=question,
        was_asked=context.was_asked | (asked if question == "question" else set()),
        other_business=_other_business(context, turn, reports),
        just_answered=frozenset(
            {*context.just_answered} - {turn.speaker}
            | {r.unit for r in reports if r.accounts and r.unit}
        ),
        orders=orders,
        before=text,
        earlier=context.before,
    )


def _crews_in(turn: TurnSummary) -> set[str]:
    return {name for name in (turn.speaker, turn.addressee) if name} - {COMMAND, DISPATCH}


def _still_asked(
    context: Context, turn: TurnSummary, reports: Sequence[Report], text: str
) -> set[str]:
    """Return the units whose question is still open after this turn.

    A question closes if a later yes could be an answer to something in this turn instead.
    """
    is_to_one = turn.addressee is not None or "?" not in text
    if not (_crews_in(turn) and is_to_one) or any(report.is_danger for report in reports):
        return set()
    return {name for name in context.asked - _crews_in(turn) if name.lower() not in text.lower()}


def _other_business(
    context: Context, turn: TurnSummary, reports: Sequence[Report]
) -> frozenset[str]:
    """Return who last spoke of something other than the roll call.

    From them, "all accounted for" could be about that other thing.
    """
    if any(report.kind is Kind.REQUEST and not report.crews for report in reports):
        return frozenset()
    kinds = (Kind.PAR, Kind.EXTRA, Kind.SHORT, Kind.NO_PAR, Kind.STANDBY, Kind.REQUEST)
    if turn.act == "question" or any(report.kind in kinds and report.sure for report in reports):
        return context.other_business - _crews_in(turn)
    if turn.act in ("hail", "go_ahead", "acknowledgement") or any(r.accounts for r in reports):
        return context.other_business
    is_to_all = turn.speaker == COMMAND and turn.addressee is None
    return context.other_business | _crews_in(turn) | ({EVERYONE} if is_to_all else set())


def _open_orders(
    pending: Sequence[Report], turn: TurnSummary, reports: Sequence[Report]
) -> tuple[Report, ...]:
    """Return the orders that still await an acknowledgement after this turn.

    An order stays open until its unit speaks or is spoken to. Talk by anyone else puts in doubt an
    order that would take a unit off the roll.
    """
    fresh = [report for report in reports if report.kind is Kind.ASSIGNMENT]
    settled = {turn.speaker, turn.addressee, *(order.unit or order.stranger for order in fresh)}
    if turn.act in ("hail", "go_ahead"):
        settled = set()
    is_one_of_them = any((order.unit or order.stranger) == turn.speaker for order in pending)
    kept = (
        order.doubted(Doubt.OUT_OF_TURN if order.takes_off_roll and not is_one_of_them else None)
        for order in pending
        if (order.unit or order.stranger) not in settled
    )
    return (*kept, *fresh)
