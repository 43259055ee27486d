"""Reading where a unit says that it is, and its acknowledgement of an order."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from parassist.incident.evidence import Doubt
from parassist.incident.reports import Kind, Move, Report, Situation
from parassist.reading.meanings import agreement, counts
from parassist.reading.pieces.piece import Piece, neighbours
from parassist.reading.sentence_model.labels import Label
from parassist.reading.statements.voices import Voice, is_crew, name_of
from parassist.reading.words.tokens import Rank, Sign
from parassist.roster import Status

# What takes a unit off the roll or out of the building, and its list in `moves.toml`.
_OFF_THE_ROLL = {
    Label.LEAVING: (Move(Status.RELEASED), "leaving"),
    Label.REHAB: (Move(Status.REHAB), "rehab"),
    Label.STAGING: (Move(Status.STAGING), "staging"),
}
_CONDITIONS = {"if", "when", "once", "after", "until", "before", "almost", "soon", "shortly"}
_WE = {"we", "i", "us", "our"}


def moves(voice: Voice) -> Iterator[Report]:
    crew = voice.crew
    if crew is None or name_of(crew) is None:
        return
    own = list(_own_account(voice))
    accepted = list(_accepted(voice, crew))
    # Reading an order back does not mean that it has been carried out.
    ordered = {report.move.status for report in accepted if report.move and report.sure}
    own = [r for r in own if not (r.takes_off_roll and r.move and r.move.status in ordered)]
    if accepted:  # A place in it is where the unit is sent, unless it is said at the door.
        own = [r for r in own if r.takes_off_roll or (r.move and r.move.door == "in")]
    if _driver_goes_in(voice):
        own = [Report(Kind.MOVE, move=Move(Status.WORKING, "inside", with_driver=True))]
    for report in (*accepted, *own):
        yield replace(report, unit=crew.name, stranger=crew.stranger, town=crew.town).doubted(
            voice.doubt
        )
    yield from _alongside(voice, own)
    is_of_air = voice.said.book.mentions("air", voice.pieces)
    if crew.name and is_of_air and voice.chance(Label.LOW_AIR) >= agreement.LIKELY:
        yield Report(Kind.STATUS, crew.name, situation=Situation(air_low=True))


def _driver_goes_in(voice: Voice) -> bool:
    """Return whether a crew whose driver was outside says, in one clause, that the driver is in."""
    book, crews = voice.said.book, voice.said.scene.crews([name_of(voice.crew)])
    if len(crews) != 1 or crews[0].size_inside == crews[0].size:
        return False
    drivers = book.mentions("driver", voice.pieces) + [
        piece
        for piece in voice.pieces
        if any(crews[0].driver in token.members for token in piece.tokens)
        or (piece.sign and piece.sign.seat in book.sections["moves"]["driver"])
    ]
    for driver in drivers:
        rest = voice.pieces[voice.pieces.index(driver) :]
        end = next((i + 1 for i, p in enumerate(rest) if p.pause and not p.sign), len(rest))
        clause = rest[:end]
        is_denied = book.mentions("staying_out", clause) or any(
            p.kind == "negation" for p in clause
        )
        if book.mentions("joining_inside", clause) and not is_denied:
            return True
    return False


def _alongside(voice: Voice, own: list[Report]) -> Iterator[Report]:
    """As in "Engine 7 and Engine 9 are going in". Another unit's word can only protect a crew."""
    at_work = (r for r in own if r.move and r.move.status is Status.WORKING and not r.move.role)
    if (report := next(at_work, None)) is None:
        return
    resting = {party.name for party in voice.said.scene.parties if not party.is_working}
    for before, piece in pairwise(voice.pieces):
        sign = piece.sign
        if not sign or sign.rank is not Rank.UNIT or sign in (voice.speaker, voice.addressee):
            continue
        other = replace(report, unit=sign.name, stranger=sign.stranger, count=None)
        if before.kind == "and" and _is_a_list_up_to(voice, piece):
            yield other
        elif sign.name in resting and report.move and report.move.door:
            yield other.doubted(
                Doubt.OTHER_UNIT, f"it was {name_of(voice.speaker)} that spoke of it"
            )


def _is_a_list_up_to(voice: Voice, piece: Piece) -> bool:
    lead = voice.pieces[: voice.pieces.index(piece)]
    return all(each.kind in ("sign", "and", "from", "to", "this_is", "filler") for each in lead)


def _own_account(voice: Voice) -> Iterator[Report]:
    book, count = voice.said.book, _count(voice)
    is_out = voice.chance(Label.OUT) >= max(agreement.LIKELY, voice.chance(Label.IN))
    is_in = not is_out and _chance_of_inside(voice) >= agreement.LIKELY
    is_back = book.mentions("calling_back", voice.pieces)
    leaving = None if is_back else _leaving(voice, is_in)
    working = _working(voice, is_in, is_out)
    if working and (is_in or not leaving):
        yield replace(working, count=count)
    elif is_back:
        is_plain = book.mentions("resuming", voice.pieces)
        yield Report(Kind.MOVE, move=Move(Status.WORKING)).doubted(
            None if is_plain else Doubt.NOT_PLAIN
        )
    elif not leaving and voice.chance(Label.RESPONDING) >= agreement.LIKELY:
        parties = voice.said.scene.under(name_of(voice.crew) or "")
        if not any(party.is_sector for party in parties):  # A sector has no rig to respond in.
            yield Report(Kind.MOVE, count=count, move=Move(Status.DISPATCHED))
    if leaving and leaving.reason != Doubt.OTHER_UNIT:
        yield replace(leaving, count=None if leaving.move == Move(Status.RELEASED) else count)
    if (
        is_out
        and (doubt := _doubt_of_leaving(voice, voice.chance(Label.OUT), "out")) != Doubt.OTHER_UNIT
    ):
        yield Report(Kind.MOVE, count=count, move=Move(door="out")).doubted(doubt)
    chance = voice.chance(Label.TAKE_COMMAND)
    if chance >= agreement.LIKELY and book.mentions("command", voice.pieces):
        takes_command = Report(
            Kind.MOVE, move=Move(Status.WORKING, role="command", basis="arrival")
        )
        yield takes_command.doubted(_doubt_of_leaving(voice, chance, "command", is_of_all=False))


def _leaving(voice: Voice, is_in: bool) -> Report | None:
    """For rehab, staging or home."""
    chance, label = max((voice.chance(label), label) for label in _OFF_THE_ROLL)
    if not _is_on_scene(voice) and voice.chance(Label.ORDER_STAGING) > chance:
        chance, label = voice.chance(Label.ORDER_STAGING), Label.STAGING  # "Level 2 staging."
    if chance < agreement.LIKELY:
        return None
    move, cue = _OFF_THE_ROLL[label]
    if label is Label.STAGING and not _is_on_scene(voice):
        move = replace(move, basis="arrival")
    doubt = Doubt.NOT_YET if is_in else _doubt_of_leaving(voice, chance, cue)
    return Report(Kind.MOVE, move=move).doubted(doubt)


def _working(voice: Voice, is_in: bool, is_out: bool) -> Report | None:
    chance = max(voice.chance(Label.ARRIVING, Label.WORKING), _chance_of_inside(voice))
    if is_out:  # That shows only that it has arrived, which may be known already.
        chance = 0.0 if _is_on_scene(voice) else voice.chance(Label.OUT)
    if chance < max(agreement.LIKELY, voice.chance(Label.RESPONDING)):
        return None
    move = Move(Status.WORKING)
    if voice.chance(Label.ARRIVING) >= agreement.LIKELY:
        move = replace(move, basis="arrival")
    if is_in and not (voice.crew and voice.crew.seat):  # One member's place is not the crew's.
        is_at_the_door = voice.said.book.mentions("entering", voice.pieces)
        move = replace(move, door="in" if is_at_the_door else "inside")
    doubt = Doubt.NOT_PLAIN if chance < agreement.ENOUGH_TO_PROTECT else None
    if not voice.is_signed:
        doubt = doubt or _of_another(voice, voice.pieces[-1])
    return Report(Kind.MOVE, move=move).doubted(doubt)


def _chance_of_inside(voice: Voice) -> float:
    """Such as "making entry with 3" needs no model, unless it is asked, denied or put off."""
    words = voice.said.book.mentions("entering", voice.pieces)
    is_stock = _count(voice) and any(not _doubt_in_clause(voice, piece, True) for piece in words)
    return 1.0 if is_stock and voice.is_signed else voice.chance(Label.IN)


def _is_on_scene(voice: Voice) -> bool:
    crews = voice.said.scene.under(name_of(voice.crew) or "")
    return any(crew.on_scene for crew in crews)


def _doubt_of_leaving(
    voice: Voice, chance: float, cue: str, is_of_all: bool = True
) -> Doubt | None:
    """Both readers must agree, and it must be the whole crew's own word."""
    words = voice.said.book.mentions(cue, voice.pieces)
    if words and all(_of_another(voice, piece) for piece in words):
        return Doubt.OTHER_UNIT
    if not words or chance < agreement.CERTAIN:
        return Doubt.NOT_PLAIN
    if is_of_all and voice.crew and voice.crew.seat:
        return Doubt.PART_OF_CREW
    doubts = [_doubt_in_clause(voice, piece, is_of_all) for piece in words]
    return doubts[0] if all(doubts) else None


def _doubt_in_clause(voice: Voice, piece: Piece, is_of_all: bool) -> Doubt | None:
    said = replace(voice.said, index=voice.said.pieces.index(piece))
    clause = [*said.before, piece, *said.after]
    if said.has_question_mark or said.is_asked:
        return Doubt.QUESTION
    if said.preceded_by("negation") or said.in_clause("hedge", "exception"):
        return Doubt.HEDGED
    if any(word in _CONDITIONS for each in clause for word in each.words):
        return Doubt.NOT_YET
    if is_of_all and said.preceded_by("person", "member"):
        return Doubt.PART_OF_CREW
    return _of_another(voice, piece)


def _of_another(voice: Voice, piece: Piece) -> Doubt | None:
    """The last party that was named before it must be the speaker."""
    for before in reversed(voice.pieces[: voice.pieces.index(piece) + 1]):
        is_ours = _WE & {*before.words} and before.kind != "hedge"
        if is_ours or (before.sign and before.sign in (voice.speaker, voice.addressee)):
            return None
        if is_crew(before.sign) and not (before.sign and before.sign.wordy):
            return Doubt.OTHER_UNIT
    return None


def _count(voice: Voice) -> int | None:
    """As in "going in with 3". Anything less plain is no count, and so excuses nobody."""
    numbers = set()
    for index, piece in enumerate(voice.pieces):
        before, after = neighbours(voice.pieces, index)
        is_of_a_par = before is not None and before.kind in ("par", "bare_par")
        is_plain = piece.kind == "one_and_others" or (
            piece.kind in ("head_count", "tally") and counts.counts_people(piece)
        )
        is_of_something = (
            piece.tokens[-1].number
            and after
            and after.kind in ("thing", "civilian", "word", "number", "benign")
        )
        if (
            is_plain
            and not is_of_a_par
            and not (is_of_something and after and after.words[0] not in _AFTER_A_COUNT)
        ):
            numbers.add(counts.value(piece))
    count = numbers.pop() if len(numbers) == 1 else None
    return count if count and count <= counts.LARGEST_CREW else None


_AFTER_A_COUNT = (
    "through",
    "we",
    "in",
    "on",
    "at",
    "via",
    "taking",
    "going",
    "aboard",
    "and",
    "no",
)


def _accepted(voice: Voice, crew: Sign) -> Iterator[Report]:
    """The orders that this unit was just given, if it acknowledges."""
    context, chance = voice.said.context, voice.chance(Label.ACK)
    orders = [o for o in context.orders if (o.unit or o.stranger) == name_of(crew) and o.move]
    for order in orders:
        assert order.move
        if not order.takes_off_roll and _repeats(voice, order):
            chance = 1.0
        is_accepted = chance >= agreement.LIKELY and voice.chance(Label.NO) < agreement.LIKELY
        if is_accepted and order.move.status is not Status.DISPATCHED:
            report = replace(order, kind=Kind.MOVE, move=replace(order.move, basis="order"))
            yield report.doubted(_doubt_of_accepting(voice, report, chance))


def _repeats(voice: Voice, order: Report) -> bool:
    """It says the sector back, or "copy", and questions nothing."""
    sectors = {name_of(token.sign) for piece in voice.pieces for token in piece.tokens}
    is_repeated = order.sector in sectors - {None} or any(
        p.kind == "readback" for p in voice.pieces
    )
    is_questioned = any(p.kind in ("negation", "but") or p.pause == "?" for p in voice.pieces)
    return voice.is_signed and is_repeated and not is_questioned


def _doubt_of_accepting(voice: Voice, report: Report, chance: float) -> Doubt | None:
    if not report.takes_off_roll:
        return None if chance >= agreement.ENOUGH_TO_PROTECT else Doubt.NOT_PLAIN
    book, status = voice.said.book, report.move and report.move.status
    cue = next(cue for move, cue in _OFF_THE_ROLL.values() if move.status is status)
    is_read_back = bool(book.mentions(cue, voice.pieces))
    if chance < agreement.CERTAIN or not (
        is_read_back or book.mentions("acknowledging", voice.pieces)
    ):
        return Doubt.NOT_PLAIN
    if not (voice.is_signed or is_read_back or voice.said.context.radio_of):
        return Doubt.CALL_SIGN
    if voice.crew and (voice.crew.seat or (voice.crew.rank is Rank.SECTOR and not voice.is_signed)):
        return Doubt.PART_OF_CREW
    words = {word for piece in voice.pieces for word in piece.words}
    is_put_off = words & (_CONDITIONS | {"but", "not", "first", "minutes", "finish", "finishing"})
    if is_put_off or voice.pieces[-1].pause == "?" or voice.chance(Label.IN) >= agreement.LIKELY:
        return Doubt.NOT_YET
    return None
