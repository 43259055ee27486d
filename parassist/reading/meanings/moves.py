"""Reading where a unit says that it is, and its acknowledgement of an order."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from parassist.incident.evidence import Doubt
from parassist.incident.reports import Kind, Move, Report, Situation
from parassist.reading.meanings import agreement, counts, drivers, leaving
from parassist.reading.pieces.piece import Piece, neighbours
from parassist.reading.sentence_model.labels import Label
from parassist.reading.statements.voices import Voice, name_of
from parassist.reading.words.tokens import Rank, Sign
from parassist.roster import Status


def moves(voice: Voice, found: list[Report]) -> Iterator[Report]:
    """Yield a turn's moves. `found` is what else the transmission reports."""
    crew = voice.crew
    yield from leaving.read_back(voice)
    yield from (joined := list(drivers.going_in(voice)))
    if crew is None or name_of(crew) is None:
        return
    own = list(_own_account(voice))
    accepted = list(_accepted(voice, crew))
    # Reading an order back does not mean that it has been carried out.
    ordered = {report.move.status for report in accepted if report.move}
    own = [r for r in own if not (r.takes_off_roll and r.move and r.move.status in ordered)]
    if accepted and not _says_where_it_is(voice):  # A place in it is where the unit is sent.
        own = [r for r in own if r.takes_off_roll or (r.move and r.move.door == "in")]
    if any(report.unit == crew.name for report in joined):
        own = []
    for report in (*accepted, *own, *_splitting(voice), *(() if accepted else _new_post(voice))):
        yield replace(report, unit=crew.name, stranger=crew.stranger, town=crew.town).doubted(
            voice.doubt
        )
    yield from _alongside(voice, own)
    if any(r.takes_off_roll for r in own) and not any(report.is_trouble for report in found):
        yield from leaving.left_inside(voice)
    is_of_air = voice.said.book.mentions("air", voice.pieces)
    if crew.name and is_of_air and voice.chance(Label.LOW_AIR) >= agreement.LIKELY:
        yield Report(Kind.STATUS, crew.name, situation=Situation(air_low=True))


def _says_where_it_is(voice: Voice) -> bool:
    """Return whether it has words such as "we are in the lobby"."""
    pairs = pairwise(voice.pieces)
    return any(a.words == ("we", "are") and b.kind in ("place", "somewhere") for a, b in pairs)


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
    gone = None if is_back else leaving.off_the_roll(voice, is_in)
    working = _working(voice, is_in, is_out)
    if working and (is_in or not gone):
        yield drivers.with_its_count(working, count, voice)
    elif is_back:
        is_plain = book.mentions("resuming", voice.pieces)
        yield Report(Kind.MOVE, move=Move(Status.WORKING)).doubted(
            None if is_plain else Doubt.NOT_PLAIN
        )
    elif not gone and voice.chance(Label.RESPONDING) >= agreement.LIKELY:
        parties = voice.said.scene.under(name_of(voice.crew) or "")
        if not any(party.is_sector for party in parties):  # A sector has no rig to respond in.
            yield Report(Kind.MOVE, count=count, move=Move(Status.DISPATCHED))
    for report in (gone, leaving.coming_out(voice) if is_out else None, leaving.to_command(voice)):
        if report and report.reason is not Doubt.OTHER_UNIT:
            is_counted = report.move in (Move(door="out"), Move(Status.REHAB), Move(Status.STAGING))
            is_counted |= report.move == Move(Status.STAGING, basis="arrival")
            yield replace(report, count=report.count or count) if is_counted else report


def _new_post(voice: Voice) -> Iterator[Report]:
    """Yield a crew's word that it is the RIT, or has left its sector."""
    book, scene, name = voice.said.book, voice.said.scene, name_of(voice.crew)
    claims = book.mentions("taking_rit", voice.pieces)[:1]
    if voice.is_signed and any(not leaving.doubt_in_clause(voice, piece) for piece in claims):
        yield Report(Kind.MOVE, move=Move(Status.WORKING, role="rit", basis="arrival"))
    left = {t.sign.name for run in book.runs("parting", voice.pieces) for t in run if t.sign}
    if any(party.name == name and party.sector in left - {None, name} for party in scene.parties):
        yield Report(Kind.MOVE, move=Move(Status.WORKING, parts=True))


def _splitting(voice: Voice) -> Iterator[Report]:
    """Yield a crew's word that it has split, or is together again."""
    is_split = voice.said.scene.is_split(name_of(voice.crew))
    if is_split and voice.said.book.mentions("regrouping", voice.pieces):
        yield Report(Kind.MOVE, move=Move(Status.WORKING, split=False))
    elif voice.chance(Label.SPLITTING) >= agreement.ENOUGH_TO_PROTECT:
        yield Report(Kind.MOVE, move=Move(Status.WORKING, split=True))


def _working(voice: Voice, is_in: bool, is_out: bool) -> Report | None:
    chance = max(voice.chance(Label.ARRIVING, Label.WORKING), _chance_of_inside(voice))
    if is_out:  # That shows only that it has arrived, which may be known already.
        chance = 0.0 if leaving.is_on_scene(voice) else voice.chance(Label.OUT)
    chance = 1.0 if voice.is_newly_on_scene else chance
    if chance < max(agreement.LIKELY, voice.chance(Label.RESPONDING)) or _only_asks(voice):
        return None
    move = Move(Status.WORKING)
    if voice.is_newly_on_scene or voice.chance(Label.ARRIVING) >= agreement.LIKELY:
        move = replace(move, basis="arrival")
    if is_in and not (voice.crew and voice.crew.seat):  # One member's place is not the crew's.
        is_at_the_door = voice.said.book.mentions("entering", voice.pieces)
        move = replace(move, door="in" if is_at_the_door else "inside")
    doubt = Doubt.NOT_PLAIN if chance < agreement.ENOUGH_TO_PROTECT else None
    if not voice.is_signed:
        doubt = doubt or leaving.of_another(voice, voice.pieces[-1])
    return Report(Kind.MOVE, move=move).doubted(doubt)


def _only_asks(voice: Voice) -> bool:
    """Return whether it calls for a PAR or a location, and says nothing of its own."""
    words = {word for piece in voice.pieces for word in piece.words}
    is_asking = any(piece.kind == "request" for piece in voice.said.pieces) or "activity" in words
    return is_asking and not voice.said.hail.stated and words.isdisjoint(("we", "i", "our", "my"))


def _chance_of_inside(voice: Voice) -> float:
    """Such as "making entry with 3" needs no model, unless it is asked, denied or put off."""
    words = voice.said.book.mentions("entering", voice.pieces)
    is_stock = _count(voice) and any(not leaving.doubt_in_clause(voice, piece) for piece in words)
    return 1.0 if is_stock and voice.is_signed else voice.chance(Label.IN)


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
            if report.takes_off_roll:
                yield leaving.accepted(voice, report, chance)
            elif chance < agreement.ENOUGH_TO_PROTECT:
                yield report.doubted(Doubt.NOT_PLAIN)
            else:  # That the unit takes it on bears out a loosely worded order to work.
                is_borne_out = voice.is_signed and report.reason is Doubt.NOT_PLAIN
                is_borne_out &= not (order.sector or order.move.role or order.stranger)
                yield report.undoubted() if is_borne_out else report


def _repeats(voice: Voice, order: Report) -> bool:
    """It says the sector back, or "copy", and questions nothing."""
    sectors = {name_of(token.sign) for piece in voice.pieces for token in piece.tokens}
    is_repeated = order.sector in sectors - {None} or any(
        p.kind == "readback" for p in voice.pieces
    )
    is_questioned = any(p.kind in ("negation", "but") or p.pause == "?" for p in voice.pieces)
    return voice.is_signed and is_repeated and not is_questioned
