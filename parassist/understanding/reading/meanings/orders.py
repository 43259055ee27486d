"""This module reads what Command, a supervisor or dispatch tells a unit to do."""

from collections.abc import Iterator
from dataclasses import replace

from parassist.incident.evidence import Doubt
from parassist.incident.reports import Kind, Move, Report
from parassist.roster import Status
from parassist.understanding.reading.meanings import agreement, leaving
from parassist.understanding.reading.plain import moves as plain
from parassist.understanding.reading.sentence_model.labels import Label
from parassist.understanding.reading.spans.span import Span
from parassist.understanding.reading.statements.hails import opens_clause
from parassist.understanding.reading.statements.turns import ORDERS, Turn, is_crew
from parassist.understanding.reading.words.tokens import CallSign, Rank

_OFF_THE_ROLL = {
    Label.ORDER_LEAVE: Status.RELEASED,
    Label.ORDER_REHAB: Status.REHAB,
    Label.ORDER_STAGING: Status.STAGING,
}
_IN_A_LIST = ("sign", "and", "from", "to", "this_is", "filler")


def read_orders(turn: Turn) -> Iterator[Report]:
    """Yield an assignment for each unit that the turn dispatches or gives an order to."""
    if turn.chance(Label.DISPATCH) >= max(agreement.LIKELY, turn.chance(*ORDERS)):
        for sign in dict.fromkeys(span.sign for span in turn.spans):
            if (
                sign
                and sign.name
                and sign.rank is Rank.UNIT
                and sign.name != turn.statement.scene.command
            ):
                yield Report(Kind.ASSIGNMENT, sign.name, move=Move(Status.DISPATCHED))
    elif _may_give_orders(turn) and (
        turn.chance(*ORDERS) >= agreement.LIKELY or _is_stock_assignment(turn, turn.spans)
    ):
        for signs, spans in _each_order(turn):
            order = _order(turn, spans)
            if order and (order.sector or not _asks_where(spans)):
                for sign in signs:
                    yield Report(
                        Kind.ASSIGNMENT,
                        sign.name,
                        sector=order.sector,
                        move=order.move,
                        stranger=sign.stranger,
                        town=sign.town,
                    ).doubted(order.reason or turn.doubt)


def _asks_where(spans: list[Span]) -> bool:
    """Return whether the spans ask "give location and activity", which puts nobody to work."""
    return {"give", "location"} <= {word for span in spans for word in span.words}


def _is_stock_assignment(turn: Turn, spans: list[Span]) -> bool:
    """Return whether a unit is assigned in a stock phrase, such as "you work for Division 2".

    The phrase must not be asked, denied or read back.
    """
    is_to_a_unit = turn.addressee is not None and turn.addressee.rank is Rank.UNIT
    is_stated = not any(
        span.kind in ("negation", "question", "readback") or span.pause == "?" for span in spans
    )
    found = [
        span
        for kind in ("joining", "leading")
        for span in turn.statement.book.mentions(kind, spans)
    ]
    return is_to_a_unit and is_stated and bool(_sectors_in(found))


def _sectors_in(spans: list[Span]) -> list[CallSign]:
    signs = (token.sign for span in spans for token in span.tokens)
    return [sign for sign in signs if sign and sign.rank is Rank.SECTOR]


def _may_give_orders(turn: Turn) -> bool:
    """Return whether the speaker can assign units: Command, a sector, a chief or a supervisor.

    One company officer may ask another for anything, but that assigns nobody.
    """
    crew = turn.crew
    if crew is None or turn.may_be_command or crew.rank is Rank.SECTOR:
        return True
    if turn.chance(Label.TAKE_COMMAND) >= agreement.CERTAIN:
        return True
    return any(
        party.name == crew.name and party.is_senior for party in turn.statement.scene.parties
    )


def _each_order(turn: Turn) -> Iterator[tuple[list[CallSign], list[Span]]]:
    """Yield the units and the spans of each order in the turn.

    "Engine 4 and Engine 6, take the rear. Truck 2, you're RIT" holds two orders.
    """
    signs: list[CallSign] = []
    words: list[Span] = []
    if turn.addressee and is_crew(turn.addressee):
        signs.append(turn.addressee)
    for index, span in enumerate(turn.spans):
        sign = span.sign if span.sign != turn.speaker and is_crew(span.sign) else None
        has_begun = any(each.kind not in _IN_A_LIST for each in words)
        is_a_unit = sign is not None and sign.rank is Rank.UNIT
        follows_a_pause = index > 0 and bool(turn.spans[index - 1].pause)
        if sign and is_a_unit and has_begun and signs and follows_a_pause and sign not in signs:
            yield signs, words
            signs, words = [sign], []
        elif (
            sign
            and is_a_unit
            and sign not in signs
            and (not signs or (not has_begun and opens_clause(turn.spans, index)))
        ):
            signs.append(sign)
        words.append(span)
    yield signs, words


def _order(turn: Turn, spans: list[Span]) -> Report | None:
    """Return the assignment that these spans give, without its unit, or None if they give none.

    For a unit on scene, an order off the roll is sure only in plain words. An order to work needs
    only the sentence model.
    """

    def chance(label: str) -> float:
        return turn.statement.scores.anywhere(label, spans)

    book, is_whole = turn.statement.book, len(spans) == len(turn.spans)
    likeliest, label = max((chance(label), label) for label in _OFF_THE_ROLL)
    status = _OFF_THE_ROLL[label]
    cue = leaving.KINDS[status]
    has_its_word = bool(book.mentions(cue, spans))
    is_for_dispatch = turn.addressee is not None and turn.addressee.is_dispatch
    is_stock = _is_stock_assignment(turn, spans)
    is_called_back = is_stock or bool(book.mentions("calling_back", spans))
    if likeliest >= agreement.LIKELY and (has_its_word or is_whole) and not is_called_back:
        units = [sign for signs, _ in _each_order(turn) for sign in signs]
        is_on_the_way = not any(
            x.on_scene for x in turn.statement.scene.crews(s.name for s in units)
        )
        is_agreed = has_its_word and likeliest >= agreement.CERTAIN and spans[-1].pause != "?"
        if (is_on_the_way and is_agreed) or plain.is_order(
            turn.move_spans, cue, [turn.speaker, *units]
        ):
            return Report(Kind.ASSIGNMENT, move=Move(status))
        order = Report(Kind.ASSIGNMENT, move=Move(status)).doubted(leaving.why_not_plain(turn))
        return None if is_for_dispatch else order
    of_work = 1.0 if is_stock else max(chance(Label.ORDER), likeliest * is_called_back)
    if of_work < agreement.LIKELY or is_for_dispatch:
        return None
    is_rit = chance(Label.ORDER_RIT) >= agreement.LIKELY and (
        is_whole or book.mentions("rit", spans)
    )
    says_you_are = bool(_sectors_in(book.mentions("leading", spans))) and any(
        "you" in span.words for span in spans
    )
    leads = chance(Label.ORDER_LEAD) >= agreement.LIKELY or says_you_are
    leads &= not (is_rit or book.mentions("joining", spans))
    sector = None if is_rit else _assigned_sector(turn, spans, leads)
    move = Move(Status.WORKING, role="rit" if is_rit else None, leads=leads and bool(sector))
    if not sector and _sectors_in(book.mentions("parting", spans)):
        move = replace(move, parts=True)
    doubt = Doubt.NOT_PLAIN if of_work < agreement.ENOUGH_TO_PROTECT else None
    return Report(Kind.ASSIGNMENT, sector=sector, move=move).doubted(doubt)


def _assigned_sector(turn: Turn, spans: list[Span], leads: bool) -> str | None:
    """Return the sector that the order sends the unit to, or has it lead, if any.

    The sector's PAR will answer for the unit, so a sector that is only mentioned does not count.
    """
    book = turn.statement.book
    joined = book.mentions("joining", spans)
    sent = [span for span in spans if span.kind == "assignment"]
    for span in spans if leads else (*joined, *sent):
        for sign in _sectors_in([span]):
            if sign != turn.speaker if leads else sign.name or span in joined:
                return sign.name or sign.stranger
    if leads and turn.chance(Label.ORDER_LEAD) >= agreement.CERTAIN:
        return next(iter(book.matching_texts("functions", spans)), "").title() or None
    return None
