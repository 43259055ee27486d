"""What one turn leaves open for the next: a hail, an order or a question."""

from collections.abc import Sequence
from dataclasses import replace

from parassist.incident.reports import Kind, Report, Speaking
from parassist.reading import Context
from parassist.reading.statements.voices import COMMAND, DISPATCH

INTERRUPTED = "someone else spoke before the answer"


def after(context: Context, turn: Speaking, reports: Sequence[Report], text: str) -> Context:
    """`reports` are those of that turn."""
    called = [name for r in reports if r.kind is Kind.REQUEST and r.sure for name in r.crews]
    if turn.act == "question":
        asked = frozenset(called)
    else:  # Several may have been asked at once, and each answers in its turn.
        asked = (
            context.asked - {turn.speaker or ""} if turn.speaker in context.asked else frozenset()
        )
    orders = _orders(context.orders, turn, reports)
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
        asked=asked,
        orders=orders,
        before=text,
    )


def _orders(
    open_ones: Sequence[Report], turn: Speaking, reports: Sequence[Report]
) -> tuple[Report, ...]:
    """An order stands until its unit speaks or is spoken to. Other talk puts a release in doubt."""
    fresh = [report for report in reports if report.kind is Kind.ASSIGNMENT]
    settled = {turn.speaker, turn.addressee, *(order.unit or order.stranger for order in fresh)}
    if turn.act in ("hail", "go_ahead"):
        settled = set()
    is_one_of_them = any((order.unit or order.stranger) == turn.speaker for order in open_ones)
    kept = (
        order.doubted(INTERRUPTED if order.takes_off_roll and not is_one_of_them else None)
        for order in open_ones
        if (order.unit or order.stranger) not in settled
    )
    return (*kept, *fresh)
