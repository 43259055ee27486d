"""Reading what Command, a supervisor or dispatch tells a unit to do."""

from collections.abc import Iterator
from dataclasses import replace

from parassist.incident.evidence import Doubt
from parassist.incident.reports import Kind, Move, Report
from parassist.reading.meanings import agreement, leaving
from parassist.reading.pieces.piece import Piece
from parassist.reading.plain import moves as plain
from parassist.reading.sentence_model.labels import Label
from parassist.reading.statements.hails import opens_clause
from parassist.reading.statements.voices import ORDERS, Voice, is_crew
from parassist.reading.words.tokens import Rank, Sign
from parassist.roster import Status

_OFF_THE_ROLL = {
    Label.ORDER_LEAVE: Status.RELEASED,
    Label.ORDER_REHAB: Status.REHAB,
    Label.ORDER_STAGING: Status.STAGING,
}
_IN_A_LIST = ("sign", "and", "from", "to", "this_is", "filler")


def orders(voice: Voice) -> Iterator[Report]:
    if voice.chance(Label.DISPATCH) >= max(agreement.LIKELY, voice.chance(*ORDERS)):
        for sign in dict.fromkeys(piece.sign for piece in voice.pieces):
            if (
                sign
                and sign.name
                and sign.rank is Rank.UNIT
                and sign.name != voice.said.scene.command
            ):
                yield Report(Kind.ASSIGNMENT, sign.name, move=Move(Status.DISPATCHED))
    elif _may_give_orders(voice) and (
        voice.chance(*ORDERS) >= agreement.LIKELY or _is_stock(voice, voice.pieces)
    ):
        for signs, pieces in _each_order(voice):
            order = _order(voice, pieces)
            if order and (order.sector or not _asks_where(pieces)):
                for sign in signs:
                    yield Report(
                        Kind.ASSIGNMENT,
                        sign.name,
                        sector=order.sector,
                        move=order.move,
                        stranger=sign.stranger,
                        town=sign.town,
                    ).doubted(order.reason or voice.doubt)


def _asks_where(pieces: list[Piece]) -> bool:
    """As in "give location and activity", which puts nobody to work."""
    return {"give", "location"} <= {word for piece in pieces for word in piece.words}


def _is_stock(voice: Voice, pieces: list[Piece]) -> bool:
    """As in "you work for Division 2", said to a unit, and neither asked nor denied."""
    is_to_a_unit = voice.addressee is not None and voice.addressee.rank is Rank.UNIT
    is_stated = not any(
        p.kind in ("negation", "question", "readback") or p.pause == "?" for p in pieces
    )
    found = [p for kind in ("joining", "leading") for p in voice.said.book.mentions(kind, pieces)]
    return is_to_a_unit and is_stated and bool(_sectors_in(found))


def _sectors_in(pieces: list[Piece]) -> list[Sign]:
    signs = (token.sign for piece in pieces for token in piece.tokens)
    return [sign for sign in signs if sign and sign.rank is Rank.SECTOR]


def _may_give_orders(voice: Voice) -> bool:
    """One company officer may ask another for anything, and assigns nobody."""
    crew = voice.crew
    if crew is None or voice.is_command or crew.rank is Rank.SECTOR:
        return True
    if voice.chance(Label.TAKE_COMMAND) >= agreement.CERTAIN:
        return True
    return any(party.name == crew.name and party.is_senior for party in voice.said.scene.parties)


def _each_order(voice: Voice) -> Iterator[tuple[list[Sign], list[Piece]]]:
    """As in "Engine 4 and Engine 6, take the rear. Truck 2, you're RIT": units, and their words."""
    signs: list[Sign] = []
    words: list[Piece] = []
    if voice.addressee and is_crew(voice.addressee):
        signs.append(voice.addressee)
    for index, piece in enumerate(voice.pieces):
        sign = piece.sign if piece.sign != voice.speaker and is_crew(piece.sign) else None
        has_begun = any(each.kind not in _IN_A_LIST for each in words)
        is_a_unit = sign is not None and sign.rank is Rank.UNIT
        follows_a_pause = index > 0 and bool(voice.pieces[index - 1].pause)
        if sign and is_a_unit and has_begun and signs and follows_a_pause and sign not in signs:
            yield signs, words
            signs, words = [sign], []
        elif (
            sign
            and is_a_unit
            and sign not in signs
            and (not signs or (not has_begun and opens_clause(voice.pieces, index)))
        ):
            signs.append(sign)
        words.append(piece)
    yield signs, words


def _order(voice: Voice, pieces: list[Piece]) -> Report | None:
    def chance(label: str) -> float:
        return voice.said.opinion.anywhere(label, pieces)

    book, is_whole = voice.said.book, len(pieces) == len(voice.pieces)
    likeliest, label = max((chance(label), label) for label in _OFF_THE_ROLL)
    status = _OFF_THE_ROLL[label]
    cue = leaving.KINDS[status]
    has_its_word = bool(book.mentions(cue, pieces))
    is_for_dispatch = voice.addressee is not None and voice.addressee.is_dispatch
    is_stock = _is_stock(voice, pieces)
    is_called_back = is_stock or bool(book.mentions("calling_back", pieces))
    if likeliest >= agreement.LIKELY and (has_its_word or is_whole) and not is_called_back:
        units = [sign for signs, _ in _each_order(voice) for sign in signs]
        is_on_the_way = not any(x.on_scene for x in voice.said.scene.crews(s.name for s in units))
        is_agreed = has_its_word and likeliest >= agreement.CERTAIN and pieces[-1].pause != "?"
        if (is_on_the_way and is_agreed) or plain.is_order(
            voice.cover, cue, [voice.speaker, *units]
        ):
            return Report(Kind.ASSIGNMENT, move=Move(status))
        order = Report(Kind.ASSIGNMENT, move=Move(status)).doubted(leaving.why_not_plain(voice))
        return None if is_for_dispatch else order
    of_work = 1.0 if is_stock else max(chance(Label.ORDER), likeliest * is_called_back)
    if of_work < agreement.LIKELY or is_for_dispatch:
        return None
    is_rit = chance(Label.ORDER_RIT) >= agreement.LIKELY and (
        is_whole or book.mentions("rit", pieces)
    )
    says_you_are = bool(_sectors_in(book.mentions("leading", pieces))) and any(
        "you" in p.words for p in pieces
    )
    leads = chance(Label.ORDER_LEAD) >= agreement.LIKELY or says_you_are
    leads &= not (is_rit or book.mentions("joining", pieces))
    sector = None if is_rit else _sector(voice, pieces, leads)
    move = Move(Status.WORKING, role="rit" if is_rit else None, leads=leads and bool(sector))
    if not sector and _sectors_in(book.mentions("parting", pieces)):
        move = replace(move, parts=True)
    doubt = Doubt.NOT_PLAIN if of_work < agreement.ENOUGH_TO_PROTECT else None
    return Report(Kind.ASSIGNMENT, sector=sector, move=move).doubted(doubt)


def _sector(voice: Voice, pieces: list[Piece], leads: bool) -> str | None:
    """A sector's PAR will answer for the unit, so a sector that is only mentioned is not it."""
    book = voice.said.book
    joined = book.mentions("joining", pieces)
    sent = [piece for piece in pieces if piece.kind == "assignment"]
    for piece in pieces if leads else (*joined, *sent):
        for sign in _sectors_in([piece]):
            if sign != voice.speaker if leads else sign.name or piece in joined:
                return sign.name or sign.stranger
    if leads and voice.chance(Label.ORDER_LEAD) >= agreement.CERTAIN:
        return next(iter(book.words_of("functions", pieces)), "").title() or None
    return None
