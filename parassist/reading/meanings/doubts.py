"""Reasons not to be sure of a PAR. Each is worded for the dispatcher who will judge it."""

from itertools import dropwhile, pairwise, takewhile

from parassist.reading.meanings import agreement
from parassist.reading.pieces.piece import Piece
from parassist.reading.statements.statement import Statement
from parassist.reading.words.tokens import Rank, Sign

NO_UNIT = "no unit was named"
UNKNOWN_BEFORE = "the words before it were not understood"
TWO_UNITS = "two units were named"
VAGUE = "it did not say PAR"
NOT_SAID = "it did not say so plainly"

# However sure the model is, these have a veto in the PAR's own clause.
_IN_ITS_CLAUSE = {
    "hedge": "it was hedged",
    "negation": "something in it was denied",
    "exception": "it had an exception",
    "unease": "there was more to it",
    "member": "it named a member",
    "person": "it named a member",
}
_SOME = {"ones", "those", "everyone", "whoever", "who", "what", "anyone"}
_WANTING = {"use", "need", "needs", "want", "wants", "send", "sending", "take", "bring", "spare"}
_A_WHOLE_SECTOR = ("all", "everyone", "division", "sector", "group")
_AFTERWARDS = {
    "hedge": "it was hedged",
    "exception": "it had an exception",
    "nor_that_one": "something in it was denied",
    "member": "it named a member",
}


def in_the_words(said: Statement, rest: list[Piece], count: int | None) -> str | None:
    """`rest` is what follows the PAR and has not been explained."""
    if said.piece.kind == "vague_par" and (count not in said.sizes or agreement.doubt_of_par(said)):
        return VAGUE
    if said.piece.kind == "loose_par" and agreement.doubt_of_par(said):
        return NOT_SAID
    if said.piece.words[:2] == ("i", "am") and "accounted" in said.piece.words:
        return "it may be one member"
    # Then a "copy" after it is the other side's answer, in the same recording.
    is_own = said.first_person or said.hail.stated or _is_its_turn(said)
    if said.is_read_back or (not is_own and any(piece.kind == "readback" for piece in rest)):
        return "it sounds like a read-back"
    clause = (*said.before, *(piece for piece in said.after if piece in rest))
    vetoes = [
        *(_IN_ITS_CLAUSE.get(p.kind) for p in clause),
        *(_AFTERWARDS.get(p.kind) for p in rest),
        "it had an exception" if excepted_first(said) else None,
    ]
    doubt = next(filter(None, vetoes), None) or _of_whom(said) or _narrowed(said, rest)
    return doubt or _of_others(said) or agreement.doubt_of_par(said)


def excepted_first(said: Statement) -> list[Piece]:
    """From "except" on, in "except for one, we have PAR". An earlier reply keeps its own."""
    if any(piece.section == "replies" for piece in said.lead):
        return []
    return list(dropwhile(lambda piece: piece.kind != "exception", said.lead))


def _of_others(said: Statement) -> str | None:
    """Without the word PAR, "all" may be the tools, the occupants, or a crew that is asked for."""
    if "par" in said.piece.words:
        return None
    link, kinds = said.after[0].words[0] if said.after else None, {p.kind for p in said.after}
    is_wanted = any(word in _WANTING for piece in said.before for word in piece.words)
    is_of_things = link in ("on", "of") and "thing" in kinds and "accounted" in said.piece.words
    is_from_a_place = link == "from" and "sign" not in kinds
    return "it may not be about the crew" if is_wanted or is_of_things or is_from_a_place else None


def _narrowed(said: Statement, rest: list[Piece]) -> str | None:
    """What follows may take some of it back, in words that neither reader knows."""
    tokens = [token for piece in rest for token in piece.tokens]
    words = [token.word for token in tokens]
    if rest[:1] == said.after[:1] and words[:1] in (["on"], ["for"]) and {*words[1:3]} & _SOME:
        return "it may be only some of them"
    if "counting" in words or ("including" in words and any(p.kind == "civilian" for p in rest)):
        return "it is unclear who was counted"
    # A name that the riding list lacks, or one of the sector's own crews, with news of its own.
    own = {crew.name for crew in said.crews} - {sign.name for sign in said.subjects}
    for token, following in pairwise(tokens):
        if token.word == "not" and following.like_a_name:
            return "something in it was denied"
        is_ours = token.sign is not None and token.sign.name in own
        if (token.like_a_name or is_ours) and not token.pause and following.word in ("is", "was"):
            return "there was more to it"
    return None


def _is_its_turn(said: Statement) -> bool:
    """It called Command by name, or was just asked; and its sentence is over before any "copy"."""
    hail, called = said.hail, said.context.just_called
    is_hailing = hail.addressee is not None and hail.addressee.rank is Rank.COMMAND
    sentence = takewhile(
        lambda pair: pair[0].pause not in (".", "?"), pairwise(said.pieces[said.index :])
    )
    is_over = not any(piece.kind == "readback" for _, piece in sentence)
    return (
        is_over and bool(hail.speaker) and (is_hailing or called in (s.name for s in said.subjects))
    )


def _of_whom(said: Statement) -> str | None:
    """As in "my saw team is accounted for", and "word is Truck 2 is accounted for"."""
    known = (*said.subjects, said.hail.speaker, said.hail.addressee)
    if any(p.sign and p.sign.rank <= Rank.SECTOR and p.sign not in known for p in said.before):
        return TWO_UNITS
    stands_alone = said.first_person or said.piece.words[0] == "with" or said.piece.is_cue
    is_qualified = any(
        p.kind in ("word", "thing", "civilian", "somewhere") for p in said.before[-1:]
    )
    words = {word for piece in said.before for word in piece.words}
    is_of_a_sector = any(sign.rank is Rank.SECTOR for sign in said.subjects)
    stands_alone |= is_of_a_sector and not words.isdisjoint(_A_WHOLE_SECTOR)
    return UNKNOWN_BEFORE if is_qualified and not stands_alone else None


def of_subject(said: Statement, sign: Sign) -> str | None:
    """Whether it was this unit's own answer, or its supervisor's for it."""
    hail, context = said.hail, said.context
    if sign.name is None:
        return "the call sign is not on the roster"
    if sign.ambiguous or hail.muddled:
        return "the call sign could be read two ways"
    if sign.seat:
        return "it may be one member, or part of the crew"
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
