"""Whose voice a turn is, and whom it is for.

The order of names gives a hail, but one name alone may be either party: "Engine 4, take the roof"
and "Engine 4, on the roof". The sentence model and the conversation settle which.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise, takewhile

from parassist.incident.evidence import Doubt
from parassist.incident.reports import QUESTIONS
from parassist.understanding.reading.plain.parsing import parse
from parassist.understanding.reading.sentence_model.labels import Label
from parassist.understanding.reading.spans.span import Span
from parassist.understanding.reading.statements.hails import UNKNOWN, Hail, opens_clause
from parassist.understanding.reading.statements.statement import Statement
from parassist.understanding.reading.words.spelling import tokenise
from parassist.understanding.reading.words.tokens import CallSign, Rank

COMMAND, DISPATCH = "Command", "Dispatch"
ORDERS = (Label.ORDER, Label.ORDER_STAGING, Label.ORDER_REHAB, Label.ORDER_LEAVE)

_FROM_ABOVE = (*ORDERS, Label.DISPATCH, Label.CALL_PAR)
_AFTER_A_NAME = ("readback", "to", "from", "this_is")
_LIKELY, _CERTAIN = 0.5, 0.9


@dataclass(frozen=True)
class Turn:
    """One party's turn. Most transmissions are one."""

    said: Statement  # Its first span.
    spans: list[Span]
    speaker: CallSign | None
    addressee: CallSign | None
    is_signed: bool = True  # False where only the conversation or the radio says who it is.
    doubt: Doubt | None = None

    def chance(self, *labels: str) -> float:
        return max(self.said.scores.anywhere(label, self.spans) for label in labels)

    @cached_property
    def cover(self) -> list[Span]:
        """Its words, as the plain grammar of moves takes them."""
        return parse([t for span in self.spans for t in span.tokens], self.said.book.plain_moves)

    @property
    def is_newly_on_scene(self) -> bool:
        """Whether it is only a unit's "on scene", with any count, and cannot be a read-back."""
        rest = [p.words for p in self.spans if p.kind not in ("sign", "from", "to", "head_count")]
        is_stock = rest in ([("on", "scene")], [("on", "location")]) and "?" not in self.said.text
        is_repeated = is_stock and " ".join(rest[0]) in self.said.context.before.lower()
        is_away = not any(x.on_scene for x in self.said.scene.under(name_of(self.crew) or ""))
        return is_stock and is_away and not is_repeated

    @property
    def crew(self) -> CallSign | None:
        """The speaker, if that is a unit or a sector."""
        return self.speaker if is_crew(self.speaker) else None

    @property
    def is_command(self) -> bool:
        """Or dispatch, or the unit that holds Command, or a voice with no name."""
        holder = self.said.scene.command
        return self.crew is None or (holder is not None and self.crew.name == holder)


def is_crew(sign: CallSign | None) -> bool:
    return sign is not None and sign.rank <= Rank.SECTOR


def name_of(sign: CallSign | None) -> str | None:
    if sign is None or sign.rank is Rank.EVERYONE:
        return None
    if sign.rank is Rank.COMMAND:
        return DISPATCH if sign.is_dispatch else COMMAND
    return sign.name or sign.stranger


def turns_in(statements: list[Statement]) -> list[Turn]:
    """A new turn begins where another unit signs on after a full stop."""
    starts = [statements[0], *(b for a, b in pairwise(statements) if _begins_a_turn(a, b))]
    ends = [*(said.index for said in starts[1:]), len(statements)]
    return [
        _turn(said, said.spans[said.index : end]) for said, end in zip(starts, ends, strict=True)
    ]


def _begins_a_turn(before: Statement, said: Statement) -> bool:
    hail = said.hail
    signs_on = hail.start == said.index and hail.stated and is_crew(hail.speaker)
    is_another = before.hail.speaker not in (None, hail.speaker)
    return signs_on and is_another and before.span.pause in (".", "?")


def _opening_hail(said: Statement, spans: list[Span]) -> Hail:
    """Not the "Command from Engine 5" of "Battalion 2 is taking Command from Engine 5"."""
    hails = said.hails[said.index : said.index + len(spans)]
    for hail in hails:
        is_first = not any(is_crew(span.sign) for span in said.spans[said.index : hail.start])
        if is_first and (hail.stated or (hail.speaker and hail.addressee)):
            return hail
    return next((hail for hail in hails if hail.speaker), hails[-1])


def _turn(said: Statement, spans: list[Span]) -> Turn:
    hail, ordered = _opening_hail(said, spans), _ordered(said)
    if roll := _several_then_the_caller(said, spans):
        return roll
    turn = Turn(said, spans, hail.speaker, hail.addressee)
    words = {word for span in spans for word in span.words}
    says_you = not words.isdisjoint(("you", "your"))
    is_only_you = says_you and words.isdisjoint(("we", "i", "my", "our", "us", "me"))
    is_from_above = is_only_you or turn.chance(*_FROM_ABOVE) >= _LIKELY
    is_from_above &= turn.chance(Label.ACK, Label.YES, Label.NO) < _LIKELY
    is_from_above |= any(span.kind in QUESTIONS for span in said.cover)
    is_from_above &= not said.plain and not _is_a_size_up(turn)
    if hail.addressee is UNKNOWN and spans[0].kind == "readback":  # "Copy, Engine 4 to rehab."
        hail = replace(hail, addressee=None, stated=False)
    if hail.speaker is None or (hail.speaker is UNKNOWN and _after_a_town(spans)):
        return _unsigned(turn, is_from_above)
    if hail.stated or not is_crew(hail.speaker) or said.plain:
        return _with_its_radio(turn)
    if hail.addressee is None and (is_from_above or _is_answered_by_name(turn, hail.speaker)):
        return Turn(said, spans, _presumed(said, hail.speaker), hail.speaker, is_signed=False)
    is_ordered = name_of(hail.addressee) in ordered and name_of(hail.speaker) not in ordered
    if is_ordered:  # "Truck 5, Roof Division, received."
        return _with_its_radio(Turn(said, spans, hail.addressee, None))
    is_to_command = hail.addressee is not None and hail.addressee.rank is Rank.COMMAND
    if is_to_command and is_from_above and says_you and turn.chance(*ORDERS) >= _LIKELY:
        return Turn(said, spans, hail.addressee, hail.speaker)  # The caller's name came first.
    return _with_its_radio(turn)


def _is_a_size_up(turn: Turn) -> bool:
    """Return whether it opens with an arrival or a taking of Command. Orders may follow that."""
    end = next((index + 1 for index, p in enumerate(turn.spans) if p.pause == "."), None)
    opening = replace(turn, spans=turn.spans[:end])
    says_you = any("you" in span.words for span in opening.spans)
    return opening.chance(Label.ARRIVING, Label.TAKE_COMMAND) >= _CERTAIN and not says_you


def _several_then_the_caller(said: Statement, spans: list[Span]) -> Turn | None:
    """As in "Engine 4, Engine 6 and Truck 2, Command"."""
    signs = []
    for span in takewhile(lambda span: span.kind in ("sign", "and", "from", "this_is"), spans):
        signs += [span.sign] if span.sign else []
        if span.pause == "." or (span.sign and span.sign.rank is not Rank.UNIT):
            break
    is_a_list = len(signs) > 2 and signs[-1].rank in (Rank.COMMAND, Rank.SECTOR)
    return Turn(said, spans, signs[-1], signs[0]) if is_a_list else None


def _ordered(said: Statement) -> set[str | None]:
    return {order.unit or order.stranger for order in said.context.orders}


def _is_answered_by_name(turn: Turn, sign: CallSign) -> bool:
    """As in "Medic 4 transporting, 14:34", which is dispatch's answer to Medic 4."""
    context = turn.said.context
    if context.command_radio and sign.name != context.radio_of:
        return True
    is_an_answer = turn.chance(Label.ACK, Label.GO_AHEAD) >= _LIKELY
    if name_of(sign) in {context.just_called, *_ordered(turn.said)}:
        return False
    first = next(span for span in turn.spans if span.sign == sign)
    lead = turn.spans[: turn.spans.index(first)]
    is_copied = any(span.kind == "readback" for span in lead)
    own = {word for span in turn.spans if not span.sign for word in span.words}
    is_news = len(own - {token.word for token in tokenise(context.before)}) > len(own) / 2
    is_news &= turn.chance(Label.IN, Label.ARRIVING, Label.TAKE_COMMAND) >= _LIKELY
    is_news |= turn.is_newly_on_scene
    return (is_an_answer and name_of(sign) == context.spoken_to and not is_news) or is_copied


def _presumed(said: Statement, addressee: CallSign) -> CallSign:
    """Whoever that unit had called, or else Command."""
    context = said.context
    is_its_turn = context.just_called and name_of(addressee) == context.spoken_to
    return _sign_of(said, context.just_called or "") if is_its_turn else CallSign(Rank.COMMAND)


def _unsigned(turn: Turn, is_from_above: bool) -> Turn:
    said, spans, context = turn.said, turn.spans, turn.said.context
    if found := _after_a_town(spans):
        town, sign = found
        doubt = Doubt.CALL_SIGN if sign.name else None
        if town and any(party.on_scene for party in said.scene.under(sign.name or "")):
            sign = CallSign(Rank.UNIT, stranger=f"{town} {sign.name}")  # Ours is here already.
        if is_from_above:
            return Turn(said, spans, CallSign(Rank.COMMAND), sign, False, doubt)
        return _with_its_radio(Turn(said, spans, sign, turn.addressee, doubt=doubt))
    if spans[0].tokens[0].like_a_name and spans[1:] and spans[1].kind in _AFTER_A_NAME:
        return Turn(said, spans, UNKNOWN, turn.addressee)  # As in "Metro copies".
    if turn.addressee == CallSign(Rank.EVERYONE):
        return Turn(said, spans, CallSign(Rank.COMMAND), turn.addressee, is_signed=False)
    if any(is_crew(span.sign) for span in spans[:3]):
        return turn
    name = None if context.command_radio else context.radio_of or context.just_called
    partner = _sign_of(said, context.spoken_to) if context.spoken_to else None
    speaker = _sign_of(said, name) if name and (partner or not is_from_above) else None
    return Turn(said, spans, speaker, turn.addressee or partner, is_signed=False)


def _after_a_town(spans: list[Span]) -> tuple[str, CallSign] | None:
    """Find a town before a call sign of our own, or "mutual aid" before any, in a hail."""
    for index, span in enumerate(spans[:7]):
        if is_crew(span.sign) and not opens_clause(spans, index):
            lead = list(
                takewhile(
                    lambda each: each.kind == "word" and not each.pause, reversed(spans[:index])
                )
            )
            is_a_name = all(
                p.tokens[0].like_a_name or p.words[0] in ("mutual", "aid") for p in lead
            )
            town = " ".join(each.words[0] for each in reversed(lead)).title()
            return (town, span.sign) if span.sign and 0 < len(lead) <= 3 and is_a_name else None
    return None


def _with_its_radio(turn: Turn) -> Turn:
    context, crew = turn.said.context, turn.crew
    if crew and crew.name and context.radio_of and crew.name not in context.radio_speaks_for:
        doubt = Doubt.OTHER_UNIT
    elif crew and crew.ambiguous:
        doubt = Doubt.CALL_SIGN
    else:
        return turn
    return Turn(turn.said, turn.spans, turn.speaker, turn.addressee, doubt=doubt)


def _sign_of(said: Statement, name: str) -> CallSign:
    if name in (COMMAND, DISPATCH):
        return CallSign(Rank.COMMAND, is_dispatch=name == DISPATCH)
    party = next((party for party in said.scene.parties if party.name == name), None)
    if party is None:
        return CallSign(Rank.UNIT, stranger=name)
    return CallSign(Rank.SECTOR if party.is_sector else Rank.UNIT, name)
