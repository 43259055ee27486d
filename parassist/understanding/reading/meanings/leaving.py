"""Reading a crew's word that it is leaving the building or the roll. Only plain words are sure."""

from collections.abc import Iterator
from dataclasses import replace

from parassist.incident.evidence import Doubt
from parassist.incident.reports import Kind, Move, Report
from parassist.roster import Status
from parassist.understanding.reading.meanings import agreement
from parassist.understanding.reading.plain import moves as plain
from parassist.understanding.reading.plain.parsing import head_counts
from parassist.understanding.reading.sentence_model.labels import Label
from parassist.understanding.reading.spans.span import Span
from parassist.understanding.reading.statements.turns import COMMAND, Turn, is_crew, name_of
from parassist.understanding.reading.words.tokens import Rank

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


def is_on_scene(turn: Turn) -> bool:
    return any(crew.on_scene for crew in turn.said.scene.under(name_of(turn.crew) or ""))


def off_the_roll(turn: Turn, is_in: bool) -> Report | None:
    """Return its move to rehab, to staging or home."""
    chance, label = max((turn.chance(label), label) for label in _LABELS)
    is_here = is_on_scene(turn)
    if not is_here and turn.chance(Label.ORDER_STAGING) > chance:
        chance, label = turn.chance(Label.ORDER_STAGING), Label.STAGING  # "Level 2 staging."
    if chance < agreement.LIKELY:
        return None
    status = _LABELS[label]
    is_arrival = status is Status.STAGING and not is_here
    report = Report(Kind.MOVE, move=Move(status, basis="arrival" if is_arrival else "report"))
    if not is_here and not is_in:  # It is on no roll, so it has no protection to lose.
        return report.doubted(_doubt_of_any_words(turn, chance >= agreement.CERTAIN, KINDS[status]))
    report = _proved(turn, report, KINDS[status])
    if report.count and report.count < min(turn.said.scene.sizes(name_of(turn.crew))):
        report = report.doubted(Doubt.PART_OF_CREW)
    return (
        replace(report.undoubted().doubted(Doubt.NOT_YET), count=None)
        if is_in and not report.sure
        else report
    )


def coming_out(turn: Turn) -> Report:
    return _proved(turn, Report(Kind.MOVE, move=Move(door="out")), "out")


def to_command(turn: Turn) -> Report | None:
    """Return its taking Command, which takes a crew of one off the roll."""
    chance = turn.chance(Label.TAKE_COMMAND)
    if chance < agreement.LIKELY or not turn.said.book.mentions("command", turn.spans):
        return None
    report = Report(Kind.MOVE, move=Move(Status.WORKING, role="command", basis="arrival"))
    needed = agreement.CERTAIN if is_on_scene(turn) else agreement.ENOUGH_TO_PROTECT
    return report.doubted(_doubt_of_any_words(turn, chance >= needed, "command"))


def _proved(turn: Turn, report: Report, kind: str) -> Report:
    """Return the move as sure if its words are plain, and otherwise with the likeliest reason."""
    assert turn.speaker
    words = turn.said.book.mentions(kind, turn.spans)
    if words and all(of_another(turn, span) for span in words):
        return report.doubted(Doubt.OTHER_UNIT)
    if not plain.is_own_move(turn.cover, kind, turn.speaker, turn.addressee):
        return report.doubted(why_not_plain(turn))
    counts = [n for span in turn.cover if span.kind != "leaving" for n in head_counts(span)]
    report = replace(report, count=min(counts, default=None))
    # "With Baxter" may be a victim. If Baxter is its own, it may mean only those two.
    companions = [span for span in turn.cover if span.words[0] == "with"]
    own = turn.said.scene.crews([turn.speaker.name])
    named = {name for span in companions for token in span.tokens for name in token.members}
    is_some = turn.speaker.seat or any(not named.isdisjoint(crew.members) for crew in own)
    return report.doubted(Doubt.PART_OF_CREW if is_some else None)


def why_not_plain(turn: Turn) -> Doubt:
    """Return why it is only offered. A read-back accepts it only if it was merely unclear."""
    kinds = {span.kind for span in turn.spans}
    words = [word for span in turn.spans for word in span.words]
    is_some = any(span.slots("member") for span in turn.spans) or "1 of" in " ".join(words)
    if is_some or kinds & {"member", "person", "exception", "unease"}:
        return Doubt.PART_OF_CREW
    if kinds & {"but", "negation", "hedge"} or not _CONDITIONS.isdisjoint(words):
        return Doubt.NOT_YET
    return Doubt.NOT_PLAIN


def left_inside(turn: Turn) -> Iterator[Report]:
    """Yield a possible shortfall for a member whom a crew that is leaving says is still inside."""
    if spans := turn.said.book.mentions("left_inside", turn.spans):
        unit = turn.crew.name if turn.crew else None
        members = turn.said.members(spans, unit)
        report = Report(Kind.SHORT, unit, len(members) or None, members=members)
        yield report.doubted(Doubt.PART_OF_CREW, "someone is said to be still inside")


def read_back(turn: Turn) -> Iterator[Report]:
    """Yield what Command plainly says back to the unit that has just spoken."""
    unit, context = turn.addressee, turn.said.context
    is_commands = name_of(turn.speaker) in (COMMAND, turn.said.scene.command or COMMAND)
    is_a_copy = any(span.kind == "readback" for span in turn.spans)
    if not (is_commands and is_a_copy and unit and unit.name) or unit.name == context.radio_of:
        return
    for kind, move in (("out", Move(door="out")), *((k, Move(s)) for s, k in KINDS.items())):
        if plain.is_order(turn.cover, kind, (turn.speaker, unit)):
            yield Report(Kind.MOVE, unit.name, move=move, reads_back=True)


def accepted(turn: Turn, order: Report, chance: float) -> Report:
    """Return an order off the roll as the crew takes it. It may say a loose one back plainly."""
    assert order.move and order.move.status
    kind = KINDS[order.move.status]
    if order.reason is Doubt.NOT_PLAIN and any(span.kind == kind for span in turn.cover):
        order = order.undoubted()
    return order.doubted(_doubt_of_accepting(turn, kind, chance))


def _doubt_of_accepting(turn: Turn, kind: str, chance: float) -> Doubt | None:
    assert turn.crew
    is_plain = plain.is_acknowledgement(turn.cover, kind, (turn.speaker, turn.addressee))
    if is_on_scene(turn) and not is_plain:
        return why_not_plain(turn)
    is_read_back = any(span.kind == kind for span in turn.cover)
    if chance < agreement.CERTAIN and not is_read_back:
        return Doubt.NOT_PLAIN
    if not (turn.is_signed or is_read_back or turn.said.context.radio_of):
        return Doubt.CALL_SIGN
    is_some = turn.crew.seat or (turn.crew.rank is Rank.SECTOR and not turn.is_signed)
    fewest = min(turn.said.scene.sizes(turn.crew.name))
    counts = (n for span in turn.cover if span.kind != "leaving" for n in head_counts(span))
    return Doubt.PART_OF_CREW if is_some or any(n < fewest for n in counts) else None


def _doubt_of_any_words(turn: Turn, model_agrees: bool, kind: str) -> Doubt | None:
    """Return any doubt of a move that needs no plain words. Both readers must still agree."""
    words = turn.said.book.mentions(kind, turn.spans)
    if not (words and model_agrees):
        return Doubt.NOT_PLAIN
    doubts = [doubt_in_clause(turn, span) for span in words]
    return doubts[0] if all(doubts) else None


def doubt_in_clause(turn: Turn, span: Span) -> Doubt | None:
    said = replace(turn.said, index=turn.said.spans.index(span))
    clause = [*said.before, span, *said.after]
    if said.has_question_mark or said.is_asked:
        return Doubt.QUESTION
    if said.preceded_by("negation") or said.in_clause("hedge", "exception"):
        return Doubt.HEDGED
    if any(word in _CONDITIONS for each in clause for word in each.words):
        return Doubt.NOT_YET
    return of_another(turn, span)


def of_another(turn: Turn, span: Span) -> Doubt | None:
    """Return a doubt unless the last party that was named before it is the speaker."""
    for before in reversed(turn.spans[: turn.spans.index(span) + 1]):
        is_ours = _WE & {*before.words} and before.kind != "hedge"
        if is_ours or (before.sign and before.sign in (turn.speaker, turn.addressee)):
            return None
        if is_crew(before.sign) and not (before.sign and before.sign.wordy):
            return Doubt.OTHER_UNIT
    return None
