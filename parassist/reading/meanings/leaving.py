"""Reading a crew's word that it is leaving the building or the roll. Only plain words are sure."""

from collections.abc import Iterator
from dataclasses import replace

from parassist.incident.evidence import Doubt
from parassist.incident.reports import Kind, Move, Report
from parassist.reading.meanings import agreement
from parassist.reading.pieces.piece import Piece
from parassist.reading.plain import moves as plain
from parassist.reading.plain.parsing import head_counts
from parassist.reading.sentence_model.labels import Label
from parassist.reading.statements.voices import COMMAND, Voice, is_crew, name_of
from parassist.reading.words.tokens import Rank
from parassist.roster import Status

# Each status off the roll, with its kind of phrase in the phrase files.
KINDS = {Status.RELEASED: "leaving", Status.REHAB: "rehab", Status.STAGING: "staging"}
_LABELS = {Label.LEAVING: Status.RELEASED, Label.REHAB: Status.REHAB, Label.STAGING: Status.STAGING}
_CONDITIONS = {
    "if",
    "when",
    "once",
    "after",
    "until",
    "before",
    "almost",
    "soon",
    "shortly",
    "then",
}
_WE = {"we", "i", "us", "our"}


def is_on_scene(voice: Voice) -> bool:
    return any(crew.on_scene for crew in voice.said.scene.under(name_of(voice.crew) or ""))


def off_the_roll(voice: Voice, is_in: bool) -> Report | None:
    """Return its move to rehab, to staging or home."""
    chance, label = max((voice.chance(label), label) for label in _LABELS)
    is_here = is_on_scene(voice)
    if not is_here and voice.chance(Label.ORDER_STAGING) > chance:
        chance, label = voice.chance(Label.ORDER_STAGING), Label.STAGING  # "Level 2 staging."
    if chance < agreement.LIKELY:
        return None
    status = _LABELS[label]
    is_arrival = status is Status.STAGING and not is_here
    report = Report(Kind.MOVE, move=Move(status, basis="arrival" if is_arrival else "report"))
    if not is_here and not is_in:  # It is on no roll, so it has no protection to lose.
        return report.doubted(
            _doubt_of_any_words(voice, chance >= agreement.CERTAIN, KINDS[status])
        )
    report = _proved(voice, report, KINDS[status])
    if report.count and report.count < min(voice.said.scene.sizes(name_of(voice.crew))):
        report = report.doubted(Doubt.PART_OF_CREW)
    return (
        replace(report.undoubted().doubted(Doubt.NOT_YET), count=None)
        if is_in and not report.sure
        else report
    )


def coming_out(voice: Voice) -> Report:
    return _proved(voice, Report(Kind.MOVE, move=Move(door="out")), "out")


def to_command(voice: Voice) -> Report | None:
    """Return its taking Command, which takes a crew of one off the roll."""
    chance = voice.chance(Label.TAKE_COMMAND)
    if chance < agreement.LIKELY or not voice.said.book.mentions("command", voice.pieces):
        return None
    report = Report(Kind.MOVE, move=Move(Status.WORKING, role="command", basis="arrival"))
    needed = agreement.CERTAIN if is_on_scene(voice) else agreement.ENOUGH_TO_PROTECT
    return report.doubted(_doubt_of_any_words(voice, chance >= needed, "command"))


def _proved(voice: Voice, report: Report, kind: str) -> Report:
    """Return the move as sure if its words are plain, and otherwise with the likeliest reason."""
    assert voice.speaker
    words = voice.said.book.mentions(kind, voice.pieces)
    if words and all(of_another(voice, piece) for piece in words):
        return report.doubted(Doubt.OTHER_UNIT)
    if not plain.is_own_move(voice.cover, kind, voice.speaker, voice.addressee):
        return report.doubted(why_not_plain(voice))
    counts = [n for piece in voice.cover if piece.kind != "leaving" for n in head_counts(piece)]
    report = replace(report, count=min(counts, default=None))
    # "With Baxter" may be a victim. If Baxter is its own, it may mean only those two.
    companions = [piece for piece in voice.cover if piece.words[0] == "with"]
    own = voice.said.scene.crews([voice.speaker.name])
    named = {name for piece in companions for token in piece.tokens for name in token.members}
    is_some = voice.speaker.seat or any(not named.isdisjoint(crew.members) for crew in own)
    return report.doubted(Doubt.PART_OF_CREW if is_some else None)


def why_not_plain(voice: Voice) -> Doubt:
    """Return why it is only offered. A read-back accepts it only if it was merely unclear."""
    kinds = {piece.kind for piece in voice.pieces}
    words = [word for piece in voice.pieces for word in piece.words]
    is_some = any(piece.slots("member") for piece in voice.pieces) or "1 of" in " ".join(words)
    if is_some or kinds & {"member", "person", "exception", "unease"}:
        return Doubt.PART_OF_CREW
    if kinds & {"but", "negation", "hedge"} or not _CONDITIONS.isdisjoint(words):
        return Doubt.NOT_YET
    return Doubt.NOT_PLAIN


def left_inside(voice: Voice) -> Iterator[Report]:
    """Yield a possible shortfall for a member whom a crew that is leaving says is still inside."""
    if pieces := voice.said.book.mentions("left_inside", voice.pieces):
        unit = voice.crew.name if voice.crew else None
        members = voice.said.members(pieces, unit)
        report = Report(Kind.SHORT, unit, len(members) or None, members=members)
        yield report.doubted(Doubt.PART_OF_CREW, "someone is said to be still inside")


def read_back(voice: Voice) -> Iterator[Report]:
    """Yield what Command plainly says back to the unit that has just spoken."""
    unit, context = voice.addressee, voice.said.context
    is_commands = name_of(voice.speaker) in (COMMAND, voice.said.scene.command or COMMAND)
    is_a_copy = any(piece.kind == "readback" for piece in voice.pieces)
    if not (is_commands and is_a_copy and unit and unit.name) or unit.name == context.radio_of:
        return
    for kind, move in (("out", Move(door="out")), *((k, Move(s)) for s, k in KINDS.items())):
        if plain.is_order(voice.cover, kind, (voice.speaker, unit)):
            yield Report(Kind.MOVE, unit.name, move=move, reads_back=True)


def accepted(voice: Voice, order: Report, chance: float) -> Report:
    """Return an order off the roll as the crew takes it. It may say a loose one back plainly."""
    assert order.move and order.move.status
    kind = KINDS[order.move.status]
    if order.reason is Doubt.NOT_PLAIN and any(piece.kind == kind for piece in voice.cover):
        order = order.undoubted()
    return order.doubted(_doubt_of_accepting(voice, kind, chance))


def _doubt_of_accepting(voice: Voice, kind: str, chance: float) -> Doubt | None:
    assert voice.crew
    is_plain = plain.is_acknowledgement(voice.cover, kind, (voice.speaker, voice.addressee))
    if is_on_scene(voice) and not is_plain:
        return why_not_plain(voice)
    is_read_back = any(piece.kind == kind for piece in voice.cover)
    if chance < agreement.CERTAIN and not is_read_back:
        return Doubt.NOT_PLAIN
    if not (voice.is_signed or is_read_back or voice.said.context.radio_of):
        return Doubt.CALL_SIGN
    is_some = voice.crew.seat or (voice.crew.rank is Rank.SECTOR and not voice.is_signed)
    fewest = min(voice.said.scene.sizes(voice.crew.name))
    counts = (n for piece in voice.cover if piece.kind != "leaving" for n in head_counts(piece))
    return Doubt.PART_OF_CREW if is_some or any(n < fewest for n in counts) else None


def _doubt_of_any_words(voice: Voice, model_agrees: bool, kind: str) -> Doubt | None:
    """Return any doubt of a move that needs no plain words. Both readers must still agree."""
    words = voice.said.book.mentions(kind, voice.pieces)
    if not (words and model_agrees):
        return Doubt.NOT_PLAIN
    doubts = [doubt_in_clause(voice, piece) for piece in words]
    return doubts[0] if all(doubts) else None


def doubt_in_clause(voice: Voice, piece: Piece) -> Doubt | None:
    said = replace(voice.said, index=voice.said.pieces.index(piece))
    clause = [*said.before, piece, *said.after]
    if said.has_question_mark or said.is_asked:
        return Doubt.QUESTION
    if said.preceded_by("negation") or said.in_clause("hedge", "exception"):
        return Doubt.HEDGED
    if any(word in _CONDITIONS for each in clause for word in each.words):
        return Doubt.NOT_YET
    return of_another(voice, piece)


def of_another(voice: Voice, piece: Piece) -> Doubt | None:
    """Return a doubt unless the last party that was named before it is the speaker."""
    for before in reversed(voice.pieces[: voice.pieces.index(piece) + 1]):
        is_ours = _WE & {*before.words} and before.kind != "hedge"
        if is_ours or (before.sign and before.sign in (voice.speaker, voice.addressee)):
            return None
        if is_crew(before.sign) and not (before.sign and before.sign.wordy):
            return Doubt.OTHER_UNIT
    return None
