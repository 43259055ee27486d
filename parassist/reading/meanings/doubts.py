"""Reasons not to be sure of a PAR. Each is worded for the dispatcher who will judge it."""

from itertools import takewhile

from parassist.reading.pieces.piece import Piece
from parassist.reading.statements.statement import Statement
from parassist.reading.words.tokens import Sign

STRAY_NUMBER = "it had a number that was not understood"
NO_UNIT = "no unit was named"
UNKNOWN_BEFORE = "the words before it were not understood"
TWO_UNITS = "two units were named"
VAGUE = "it did not say PAR"

_ANYWHERE = {
    "hedge": "it was hedged",
    "negation": "something in it was denied",
    "exception": "it had an exception",
    "unease": "there was more to it",
}
_AFTERWARDS = _ANYWHERE | {
    "nor_that_one": "something in it was denied",
    "member": "it named a member",
    "person": "it named a member",
    "number": STRAY_NUMBER,
    "maybe_short": "someone may be missing",
    "maybe_distress": "someone may be in trouble",
    "distress": "someone is in trouble",
    "mayday": "it came with a mayday",
}
_MAY_PRECEDE = ("filler", "and", "copula", "benign", "readback", "with")
_OUR_OWN = {"crew", "members", "personnel", "firefighters"}


def in_the_words(said: Statement, rest: list[Piece]) -> str | None:
    """`rest` is what follows the PAR and has not been explained."""
    if said.piece.kind == "vague_par":
        return VAGUE
    is_own = said.first_person or said.hail.stated
    if said.is_read_back or (not is_own and any(piece.kind == "readback" for piece in rest)):
        return "it sounds like a read-back"
    return _in_the_clause(said, rest) or _earlier(said) or _later(rest) or _about_civilians(said)


def _in_the_clause(said: Statement, rest: list[Piece]) -> str | None:
    """All the words between a unit's name and its PAR must be understood, and the next one too."""
    is_bare = said.piece.kind == "bare_par"
    stands_alone = said.first_person or said.piece.words[0] == "with"
    between = takewhile(
        lambda piece: not piece.sign, reversed(said.lead if is_bare else said.before)
    )
    for distance, before in enumerate(between):
        if distance == 0 and before in said.before and before.kind in _AFTERWARDS:
            return _AFTERWARDS[before.kind]
        if distance == 0 and before.kind == "somewhere":  # "By the car", misheard.
            return UNKNOWN_BEFORE
        is_odd = (
            distance == 0
            and before in said.before
            and before.section == "modifiers"
            and before.kind not in _MAY_PRECEDE
        )
        if (before.kind == "word" or is_odd) and not stands_alone:
            return UNKNOWN_BEFORE
    for after in [piece for piece in said.after if piece in rest][:1]:
        word = after.words[0]
        begins_detail = (word.endswith("ing") and not is_bare) or word in ("we", "in", "at", "near")
        # "I have everyone in the ..." may be a place, other people, or a misheard "but".
        narrows = said.piece.words[-1] == "everyone" and (
            after.kind == "somewhere" or begins_detail
        )
        if narrows or (after.kind in ("word", "thing", "civilian") and not begins_detail):
            return "the words after it were not understood"
    return None


def _earlier(said: Statement) -> str | None:
    """Anything that this speaker has said since the last correction."""
    for piece in reversed(said.pieces[said.hail.start : said.index]):
        if piece.kind == "correction":
            break
        is_set_aside = piece.kind == "unease" and piece.pause and said.first_person
        if piece.kind in _ANYWHERE and not is_set_aside:
            return _ANYWHERE[piece.kind]
    return None


def _later(rest: list[Piece]) -> str | None:
    for piece, following in zip(rest, [*rest[1:], None], strict=False):
        counts_something_else = following is not None and following.kind in ("thing", "civilian")
        if piece.kind in _AFTERWARDS and not (piece.kind == "number" and counts_something_else):
            return _AFTERWARDS[piece.kind]
    return "it may not be so now" if rest and rest[0].kind in ("expectation", "past") else None


def _about_civilians(said: Statement) -> str | None:
    is_ours = said.first_person or {"par", *_OUR_OWN} & {*said.piece.words}
    mentioned = any(piece.kind == "civilian" for piece in said.pieces)
    return "it may be about civilians" if mentioned and not is_ours else None


def of_subject(said: Statement, sign: Sign) -> str | None:
    """Whether it was this unit's own answer, or its supervisor's for it."""
    hail, context = said.hail, said.context
    if sign.name is None:
        return "the call sign is not on the roster"
    if sign.ambiguous or hail.muddled:
        return "the call sign could be read two ways"
    if context.radio_of and sign.name not in context.radio_speaks_for:
        return f"it came from {context.radio_of}'s radio"
    if hail.talks_down:
        return "it was not the unit that spoke"
    if said.piece.kind == "bare_par" and hail.speaker is None and not said.named_subjects:
        return "it may be a request"
    if said.piece.words[0] == "have" and len(said.named_subjects) == 1:
        return "it may be a question that lost its first word"
    return _of_speaker(said, sign)


def _of_speaker(said: Statement, sign: Sign) -> str | None:
    speaker = said.hail.speaker
    if speaker is None:
        return None
    is_for_another = sign != speaker and speaker not in said.subjects
    if is_for_another and (doubt := _of_speaking_for(said, speaker, sign)):
        return doubt
    is_unclear = _follows_another_name(said, speaker) or _is_between_peers(said, speaker)
    return TWO_UNITS if is_unclear else None


def _of_speaking_for(said: Statement, speaker: Sign, sign: Sign) -> str | None:
    """A supervisor may answer for a crew by name. One unit's reply may also run into another's."""
    is_hailed = said.hail.stated or said.hail.addressee is not None
    is_named = bool(said.named_subjects) or said.subjects != [said.hail.topic]
    if (is_hailed and speaker.rank <= sign.rank) or not is_named:
        return "it was said by another unit"
    follows_a_reply = any(piece.section in ("replies", "alarms") for piece in said.lead)
    return None if is_hailed or follows_a_reply else TWO_UNITS


def _follows_another_name(said: Statement, speaker: Sign) -> bool:
    """Then "we" may be either of them."""
    return said.first_person and said.hail.topic != speaker and said.lead[-1].sign is not None


def _is_between_peers(said: Statement, speaker: Sign) -> bool:
    """As in "Engine 4, Engine 6, PAR", which may be a hail, a list or a question."""
    addressee = said.hail.addressee
    is_plain = said.hail.stated and said.piece.kind != "bare_par"
    are_peers = addressee is not None and addressee.rank is speaker.rank
    return are_peers and len(said.subjects) == 1 and not is_plain
