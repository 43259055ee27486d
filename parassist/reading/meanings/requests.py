"""Reading a call for a PAR, the taking back of one, and Command's decisions."""

from collections.abc import Iterator
from dataclasses import replace

from parassist.incident.checklist import MAX_ALARM_LEVEL, ordinal
from parassist.incident.evidence import Doubt
from parassist.incident.reports import Act, Kind, Report, Speaking
from parassist.reading.meanings import agreement
from parassist.reading.plain.questions import plain_question
from parassist.reading.sentence_model.labels import Label
from parassist.reading.statements.voices import Voice, is_crew, name_of
from parassist.reading.words.tokens import Rank, Sign


def requests(voice: Voice, found: list[Report]) -> Iterator[Report]:
    crew = voice.crew.name if voice.crew else None
    is_answered = any(r.sure and (r.accounts or r.is_trouble) and r.unit == crew for r in found)
    may_be_a_reply = any(
        r.accounts and (r.sure or not voice.is_signed) and r.reason is not Doubt.GUESS
        for r in found
    )
    yield from (decisions := list(_decisions(voice)))
    is_stopping = any(report.kind is Kind.STOP_PARS for report in decisions)
    if (question(voice) == "question" or not may_be_a_reply) and not is_stopping:
        yield from _request(voice)
    if crew and not is_answered and voice.chance(Label.RETRACT) >= agreement.LIKELY:
        yield Report(Kind.RETRACTION, crew)


def _decisions(voice: Voice) -> Iterator[Report]:
    """Yield what Command decides on the radio, and only a person may enter."""
    book, is_denied = (
        voice.said.book,
        any(p.kind == "negation" and p.words != ("no",) for p in voice.pieces),
    )
    if not voice.is_command:
        return
    if voice.chance(Label.END_COMMAND) >= agreement.ENOUGH_TO_PROTECT:
        yield Report(Kind.TERMINATION).doubted(Doubt.FOR_A_PERSON, "only a person ends an incident")
    elif book.mentions("stop_pars", voice.pieces) and not is_denied:
        yield Report(Kind.STOP_PARS).doubted(Doubt.FOR_A_PERSON)
    for words in book.words_of("upgrade", voice.pieces)[: not is_denied]:
        nth = words.split()[-2]
        level = next(
            (n for n in range(2, MAX_ALARM_LEVEL + 1) if nth == ordinal(n) or nth[0] == str(n)),
            None,
        )
        yield Report(Kind.UPGRADE, count=level).doubted(Doubt.FOR_A_PERSON)


def _request(voice: Voice) -> Iterator[Report]:
    chance, caller = voice.chance(Label.CALL_PAR), None if voice.is_command else voice.crew
    if _announces_a_roll_call(voice) or question(voice) == "question":
        chance = 1.0
    if chance < agreement.LIKELY or (caller and not caller.name):
        return
    is_agreed = chance >= agreement.ENOUGH_TO_PROTECT and voice.said.book.mentions(
        "asking", voice.pieces
    )
    signs = [voice.addressee, *(token.sign for piece in voice.pieces for token in piece.tokens)]
    is_of_all = any(sign and sign.rank is Rank.EVERYONE for sign in signs)
    standing = {piece.sign for piece in voice.pieces} | {voice.addressee}
    called = [
        s
        for s in signs
        if s and is_crew(s) and s != voice.speaker and (s in standing or not s.wordy)
    ]
    crews = () if is_of_all else tuple(dict.fromkeys(sign.name for sign in called if sign.name))
    if crews or is_of_all or not called:
        report = Report(Kind.REQUEST, caller.name if caller else None, crews=crews)
        yield report.doubted(None if is_agreed else Doubt.NOT_PLAIN)


def _announces_a_roll_call(voice: Voice) -> bool:
    """As in "all units, stand by for a PAR", but not "a PAR in one minute"."""
    is_to_all = any(piece.sign and piece.sign.rank is Rank.EVERYONE for piece in voice.pieces)
    is_later = any(word.startswith("minute") for piece in voice.pieces for word in piece.words)
    return is_to_all and not is_later and bool(voice.said.book.mentions("announcing", voice.pieces))


def question(voice: Voice) -> Act | None:
    """Return what a unit is plainly asked about its crew, if anything."""
    unit = voice.addressee.name if voice.addressee else None
    return plain_question(voice.said.cover, unit, voice.said.scene) if unit else None


def speaking(voice: Voice, found: list[Report]) -> Speaking:
    """What the next turn is read by."""
    is_presumed = not voice.is_signed and voice.addressee != Sign(Rank.EVERYONE)
    turn = Speaking(name_of(voice.speaker), name_of(voice.addressee), presumed=is_presumed)
    if act := question(voice):
        return replace(turn, act=act)
    if any(report.kind is Kind.REQUEST for report in found):
        return replace(turn, act="loose_question" if _wants_yes_or_no(voice) else "other")
    if voice.chance(Label.GO_AHEAD) >= agreement.LIKELY:
        return replace(turn, act="go_ahead")
    if not found and all(piece.kind == "filler" for piece in voice.pieces):
        return Speaking(act="acknowledgement")  # It puts nothing to anyone.
    if all(piece.kind in ("sign", "from", "to", "this_is", "filler") for piece in voice.pieces):
        return replace(turn, act="other" if found else "hail")
    is_an_end = voice.chance(Label.ACK) >= agreement.LIKELY
    gives_an_order = any(report.kind is Kind.ASSIGNMENT for report in found)
    return replace(turn, act="acknowledgement" if is_an_end and not gives_an_order else "other")


def _wants_yes_or_no(voice: Voice) -> bool:
    """Not "can you give me a PAR?", where yes is a promise; nor "how many do you have?"."""
    words = {word for piece in voice.pieces for word in piece.words}
    is_asked = voice.said.book.mentions("yes_or_no", voice.pieces) or voice.pieces[-1].pause == "?"
    return bool(is_asked) and words.isdisjoint(
        ("how", "what", "can", "could", "would", "give", "get")
    )
