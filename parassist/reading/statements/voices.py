"""Whose voice a turn is, and whom it is for.

The order of names gives a hail, but one name alone may be either party: "Engine 4, take the roof"
and "Engine 4, on the roof". The sentence model and the conversation settle which.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise, takewhile

from parassist.incident.evidence import Doubt
from parassist.incident.reports import QUESTIONS
from parassist.reading.pieces.piece import Piece
from parassist.reading.plain.parsing import parse
from parassist.reading.sentence_model.labels import Label
from parassist.reading.statements.hails import UNKNOWN, Hail, opens_clause
from parassist.reading.statements.statement import Statement
from parassist.reading.words.spelling import tokenise
from parassist.reading.words.tokens import Rank, Sign

COMMAND, DISPATCH = "Command", "Dispatch"
ORDERS = (Label.ORDER, Label.ORDER_STAGING, Label.ORDER_REHAB, Label.ORDER_LEAVE)

_FROM_ABOVE = (*ORDERS, Label.DISPATCH, Label.CALL_PAR)
_AFTER_A_NAME = ("readback", "to", "from", "this_is")
_LIKELY, _CERTAIN = 0.5, 0.9


@dataclass(frozen=True)
class Voice:
    """One party's turn. Most transmissions are one."""

    said: Statement  # Its first piece.
    pieces: list[Piece]
    speaker: Sign | None
    addressee: Sign | None
    is_signed: bool = True  # False where only the conversation or the radio says who it is.
    doubt: Doubt | None = None

    def chance(self, *labels: str) -> float:
        return max(self.said.opinion.anywhere(label, self.pieces) for label in labels)

    @cached_property
    def cover(self) -> list[Piece]:
        """Its words, as the plain grammar of moves takes them."""
        return parse([t for piece in self.pieces for t in piece.tokens], self.said.book.plain_moves)

    @property
    def is_newly_on_scene(self) -> bool:
        """Whether it is only a unit's "on scene", with any count, and cannot be a read-back."""
        rest = [p.words for p in self.pieces if p.kind not in ("sign", "from", "to", "head_count")]
        is_stock = rest in ([("on", "scene")], [("on", "location")]) and "?" not in self.said.text
        is_repeated = is_stock and " ".join(rest[0]) in self.said.context.before.lower()
        is_away = not any(x.on_scene for x in self.said.scene.under(name_of(self.crew) or ""))
        return is_stock and is_away and not is_repeated

    @property
    def crew(self) -> Sign | None:
        """The speaker, if that is a unit or a sector."""
        return self.speaker if is_crew(self.speaker) else None

    @property
    def is_command(self) -> bool:
        """Or dispatch, or the unit that holds Command, or a voice with no name."""
        holder = self.said.scene.command
        return self.crew is None or (holder is not None and self.crew.name == holder)


def is_crew(sign: Sign | None) -> bool:
    return sign is not None and sign.rank <= Rank.SECTOR


def name_of(sign: Sign | None) -> str | None:
    if sign is None or sign.rank is Rank.EVERYONE:
        return None
    if sign.rank is Rank.COMMAND:
        return DISPATCH if sign.is_dispatch else COMMAND
    return sign.name or sign.stranger


def voices(statements: list[Statement]) -> list[Voice]:
    """A new turn begins where another unit signs on after a full stop."""
    starts = [statements[0], *(b for a, b in pairwise(statements) if _begins_a_turn(a, b))]
    ends = [*(said.index for said in starts[1:]), len(statements)]
    return [
        _voice(said, said.pieces[said.index : end]) for said, end in zip(starts, ends, strict=True)
    ]


def _begins_a_turn(before: Statement, said: Statement) -> bool:
    hail = said.hail
    signs_on = hail.start == said.index and hail.stated and is_crew(hail.speaker)
    is_another = before.hail.speaker not in (None, hail.speaker)
    return signs_on and is_another and before.piece.pause in (".", "?")


def _opening_hail(said: Statement, pieces: list[Piece]) -> Hail:
    """Not the "Command from Engine 5" of "Battalion 2 is taking Command from Engine 5"."""
    hails = said.hails[said.index : said.index + len(pieces)]
    for hail in hails:
        is_first = not any(is_crew(piece.sign) for piece in said.pieces[said.index : hail.start])
        if is_first and (hail.stated or (hail.speaker and hail.addressee)):
            return hail
    return next((hail for hail in hails if hail.speaker), hails[-1])


def _voice(said: Statement, pieces: list[Piece]) -> Voice:
    hail, ordered = _opening_hail(said, pieces), _ordered(said)
    if roll := _several_then_the_caller(said, pieces):
        return roll
    voice = Voice(said, pieces, hail.speaker, hail.addressee)
    words = {word for piece in pieces for word in piece.words}
    says_you = not words.isdisjoint(("you", "your"))
    is_only_you = says_you and words.isdisjoint(("we", "i", "my", "our", "us", "me"))
    is_from_above = is_only_you or voice.chance(*_FROM_ABOVE) >= _LIKELY
    is_from_above &= voice.chance(Label.ACK, Label.YES, Label.NO) < _LIKELY
    is_from_above |= any(piece.kind in QUESTIONS for piece in said.cover)
    is_from_above &= not said.plain and not _is_a_size_up(voice)
    if hail.addressee is UNKNOWN and pieces[0].kind == "readback":  # "Copy, Engine 4 to rehab."
        hail = replace(hail, addressee=None, stated=False)
    if hail.speaker is None or (hail.speaker is UNKNOWN and _after_a_town(pieces)):
        return _unsigned(voice, is_from_above)
    if hail.stated or not is_crew(hail.speaker) or said.plain:
        return _with_its_radio(voice)
    if hail.addressee is None and (is_from_above or _is_answered_by_name(voice, hail.speaker)):
        return Voice(said, pieces, _presumed(said, hail.speaker), hail.speaker, is_signed=False)
    is_ordered = name_of(hail.addressee) in ordered and name_of(hail.speaker) not in ordered
    if is_ordered:  # "Truck 5, Roof Division, received."
        return _with_its_radio(Voice(said, pieces, hail.addressee, None))
    is_to_command = hail.addressee is not None and hail.addressee.rank is Rank.COMMAND
    if is_to_command and is_from_above and says_you and voice.chance(*ORDERS) >= _LIKELY:
        return Voice(said, pieces, hail.addressee, hail.speaker)  # The caller's name came first.
    return _with_its_radio(voice)


def _is_a_size_up(voice: Voice) -> bool:
    """Return whether it opens with an arrival or a taking of Command. Orders may follow that."""
    end = next((index + 1 for index, p in enumerate(voice.pieces) if p.pause == "."), None)
    opening = replace(voice, pieces=voice.pieces[:end])
    says_you = any("you" in piece.words for piece in opening.pieces)
    return opening.chance(Label.ARRIVING, Label.TAKE_COMMAND) >= _CERTAIN and not says_you


def _several_then_the_caller(said: Statement, pieces: list[Piece]) -> Voice | None:
    """As in "Engine 4, Engine 6 and Truck 2, Command"."""
    signs = []
    for piece in takewhile(lambda piece: piece.kind in ("sign", "and", "from", "this_is"), pieces):
        signs += [piece.sign] if piece.sign else []
        if piece.pause == "." or (piece.sign and piece.sign.rank is not Rank.UNIT):
            break
    is_a_list = len(signs) > 2 and signs[-1].rank in (Rank.COMMAND, Rank.SECTOR)
    return Voice(said, pieces, signs[-1], signs[0]) if is_a_list else None


def _ordered(said: Statement) -> set[str | None]:
    return {order.unit or order.stranger for order in said.context.orders}


def _is_answered_by_name(voice: Voice, sign: Sign) -> bool:
    """As in "Medic 4 transporting, 14:34", which is dispatch's answer to Medic 4."""
    context = voice.said.context
    if context.command_radio and sign.name != context.radio_of:
        return True
    is_an_answer = voice.chance(Label.ACK, Label.GO_AHEAD) >= _LIKELY
    if name_of(sign) in {context.just_called, *_ordered(voice.said)}:
        return False
    first = next(piece for piece in voice.pieces if piece.sign == sign)
    lead = voice.pieces[: voice.pieces.index(first)]
    is_copied = any(piece.kind == "readback" for piece in lead)
    own = {word for piece in voice.pieces if not piece.sign for word in piece.words}
    is_news = len(own - {token.word for token in tokenise(context.before)}) > len(own) / 2
    is_news &= voice.chance(Label.IN, Label.ARRIVING, Label.TAKE_COMMAND) >= _LIKELY
    is_news |= voice.is_newly_on_scene
    return (is_an_answer and name_of(sign) == context.spoken_to and not is_news) or is_copied


def _presumed(said: Statement, addressee: Sign) -> Sign:
    """Whoever that unit had called, or else Command."""
    context = said.context
    is_its_turn = context.just_called and name_of(addressee) == context.spoken_to
    return _sign_of(said, context.just_called or "") if is_its_turn else Sign(Rank.COMMAND)


def _unsigned(voice: Voice, is_from_above: bool) -> Voice:
    said, pieces, context = voice.said, voice.pieces, voice.said.context
    if found := _after_a_town(pieces):
        town, sign = found
        doubt = Doubt.CALL_SIGN if sign.name else None
        if town and any(party.on_scene for party in said.scene.under(sign.name or "")):
            sign = Sign(Rank.UNIT, stranger=f"{town} {sign.name}")  # Ours is here already.
        if is_from_above:
            return Voice(said, pieces, Sign(Rank.COMMAND), sign, False, doubt)
        return _with_its_radio(Voice(said, pieces, sign, voice.addressee, doubt=doubt))
    if pieces[0].tokens[0].like_a_name and pieces[1:] and pieces[1].kind in _AFTER_A_NAME:
        return Voice(said, pieces, UNKNOWN, voice.addressee)  # As in "Metro copies".
    if voice.addressee == Sign(Rank.EVERYONE):
        return Voice(said, pieces, Sign(Rank.COMMAND), voice.addressee, is_signed=False)
    if any(is_crew(piece.sign) for piece in pieces[:3]):
        return voice
    name = None if context.command_radio else context.radio_of or context.just_called
    partner = _sign_of(said, context.spoken_to) if context.spoken_to else None
    speaker = _sign_of(said, name) if name and (partner or not is_from_above) else None
    return Voice(said, pieces, speaker, voice.addressee or partner, is_signed=False)


def _after_a_town(pieces: list[Piece]) -> tuple[str, Sign] | None:
    """Find a town before a call sign of our own, or "mutual aid" before any, in a hail."""
    for index, piece in enumerate(pieces[:7]):
        if is_crew(piece.sign) and not opens_clause(pieces, index):
            lead = list(
                takewhile(
                    lambda each: each.kind == "word" and not each.pause, reversed(pieces[:index])
                )
            )
            is_a_name = all(
                p.tokens[0].like_a_name or p.words[0] in ("mutual", "aid") for p in lead
            )
            town = " ".join(each.words[0] for each in reversed(lead)).title()
            return (town, piece.sign) if piece.sign and 0 < len(lead) <= 3 and is_a_name else None
    return None


def _with_its_radio(voice: Voice) -> Voice:
    context, crew = voice.said.context, voice.crew
    if crew and crew.name and context.radio_of and crew.name not in context.radio_speaks_for:
        doubt = Doubt.OTHER_UNIT
    elif crew and crew.ambiguous:
        doubt = Doubt.CALL_SIGN
    else:
        return voice
    return Voice(voice.said, voice.pieces, voice.speaker, voice.addressee, doubt=doubt)


def _sign_of(said: Statement, name: str) -> Sign:
    if name in (COMMAND, DISPATCH):
        return Sign(Rank.COMMAND, is_dispatch=name == DISPATCH)
    party = next((party for party in said.scene.parties if party.name == name), None)
    if party is None:
        return Sign(Rank.UNIT, stranger=name)
    return Sign(Rank.SECTOR if party.is_sector else Rank.UNIT, name)
