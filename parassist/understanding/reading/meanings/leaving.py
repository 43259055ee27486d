"""This module reads that a crew is leaving the building or the roll.

That lowers the crew's protection, so for a crew on scene only plain words are sure. Taking Command
is the exception: the grammar and the model need only agree.
"""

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
    """Return whether the speaker is a unit or sector that the board has on scene."""
    return any(crew.on_scene for crew in turn.statement.scene.under(name_of(turn.crew) or ""))


def move_off_the_roll(turn: Turn, is_in: bool) -> Report | None:
    """Return the speaker's move to rehab, to staging or home, if the model finds one likely.

    `is_in` means that the same turn also puts the crew inside the building.
    """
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
        return report.doubted(
            _doubt_of_loose_move(turn, chance >= agreement.CERTAIN, KINDS[status])
        )
    report = _doubted_unless_plain(turn, report, KINDS[status])
    if report.count and report.count < min(turn.statement.scene.sizes(name_of(turn.crew))):
        report = report.doubted(Doubt.PART_OF_CREW)
    return (
        replace(report.undoubted().doubted(Doubt.NOT_YET), count=None)
        if is_in and not report.sure
        else report
    )


def move_out(turn: Turn) -> Report:
    """Return the speaker's move out of the building, which is sure only in plain words."""
    return _doubted_unless_plain(turn, Report(Kind.MOVE, move=Move(door="out")), "out")


def move_to_command(turn: Turn) -> Report | None:
    """Return the speaker's taking of Command, if any. That takes a crew of one off the roll."""
    chance = turn.chance(Label.TAKE_COMMAND)
    if chance < agreement.LIKELY or not turn.statement.book.mentions("command", turn.spans):
        return None
    report = Report(Kind.MOVE, move=Move(Status.WORKING, role="command", basis="arrival"))
    needed = agreement.CERTAIN if is_on_scene(turn) else agreement.ENOUGH_TO_PROTECT
    return report.doubted(_doubt_of_loose_move(turn, chance >= needed, "command"))


def _doubted_unless_plain(turn: Turn, report: Report, kind: str) -> Report:
    """Return the move, made unsure unless the speaker plainly says it of its whole crew."""
    assert turn.speaker
    words = turn.statement.book.mentions(kind, turn.spans)
    if words and all(doubt_if_other_unit(turn, span) for span in words):
        return report.doubted(Doubt.OTHER_UNIT)
    if not plain.is_own_move(turn.move_spans, kind, turn.speaker, turn.addressee):
        return report.doubted(why_not_plain(turn))
    counts = [n for span in turn.move_spans if span.kind != "leaving" for n in head_counts(span)]
    report = replace(report, count=min(counts, default=None))
    # In "out with Baxter", Baxter may be a victim. If Baxter is in this crew, the words may mean
    # that only those two are out.
    companions = [span for span in turn.move_spans if span.words[0] == "with"]
    own = turn.statement.scene.crews([turn.speaker.name])
    named = {name for span in companions for token in span.tokens for name in token.members}
    is_some = turn.speaker.seat or any(not named.isdisjoint(crew.members) for crew in own)
    return report.doubted(Doubt.PART_OF_CREW if is_some else None)


def why_not_plain(turn: Turn) -> Doubt:
    """Return the likeliest reason to doubt a move whose words are not plain.

    The reason matters, since Command's read-back accepts an offered move only if it was merely
    unclear.
    """
    kinds = {span.kind for span in turn.spans}
    words = [word for span in turn.spans for word in span.words]
    is_some = any(span.slots("member") for span in turn.spans) or "1 of" in " ".join(words)
    if is_some or kinds & {"member", "person", "exception", "unease"}:
        return Doubt.PART_OF_CREW
    if kinds & {"but", "negation", "hedge"} or not _CONDITIONS.isdisjoint(words):
        return Doubt.NOT_YET
    return Doubt.NOT_PLAIN


def read_left_inside(turn: Turn) -> Iterator[Report]:
    """Yield a possible shortfall if a crew that is leaving says that a member is still inside."""
    if spans := turn.statement.book.mentions("left_inside", turn.spans):
        unit = turn.crew.name if turn.crew else None
        members = turn.statement.members_named(spans, unit)
        report = Report(Kind.SHORT, unit, len(members) or None, members=members)
        yield report.doubted(Doubt.PART_OF_CREW, "someone is said to be still inside")


def read_command_read_back(turn: Turn) -> Iterator[Report]:
    """Yield each move out or off the roll that Command plainly reads back to a unit."""
    unit, context = turn.addressee, turn.statement.context
    is_commands = name_of(turn.speaker) in (COMMAND, turn.statement.scene.command or COMMAND)
    is_a_copy = any(span.kind == "readback" for span in turn.spans)
    if not (is_commands and is_a_copy and unit and unit.name) or unit.name == context.radio_of:
        return
    for kind, move in (("out", Move(door="out")), *((k, Move(s)) for s, k in KINDS.items())):
        if plain.is_order(turn.move_spans, kind, (turn.speaker, unit)):
            yield Report(Kind.MOVE, unit.name, move=move, reads_back=True)


def accepted_order(turn: Turn, order: Report, chance: float) -> Report:
    """Return an order off the roll that the crew has acknowledged, with any doubt of that.

    An order that was loosely worded can become sure if the crew reads it back plainly.
    """
    assert order.move and order.move.status
    kind = KINDS[order.move.status]
    if order.reason is Doubt.NOT_PLAIN and any(span.kind == kind for span in turn.move_spans):
        order = order.undoubted()
    return order.doubted(_doubt_of_accepting(turn, kind, chance))


def _doubt_of_accepting(turn: Turn, kind: str, chance: float) -> Doubt | None:
    """Return any reason to doubt that the whole crew has accepted an order off the roll."""
    assert turn.crew
    is_plain = plain.is_acknowledgement(turn.move_spans, kind, (turn.speaker, turn.addressee))
    if is_on_scene(turn) and not is_plain:
        return why_not_plain(turn)
    is_read_back = any(span.kind == kind for span in turn.move_spans)
    if chance < agreement.CERTAIN and not is_read_back:
        return Doubt.NOT_PLAIN
    if not (turn.is_signed or is_read_back or turn.statement.context.radio_of):
        return Doubt.CALL_SIGN
    is_some = turn.crew.seat or (turn.crew.rank is Rank.SECTOR and not turn.is_signed)
    fewest = min(turn.statement.scene.sizes(turn.crew.name))
    counts = (n for span in turn.move_spans if span.kind != "leaving" for n in head_counts(span))
    return Doubt.PART_OF_CREW if is_some or any(n < fewest for n in counts) else None


def _doubt_of_loose_move(turn: Turn, model_agrees: bool, kind: str) -> Doubt | None:
    """Return any doubt of a move that needs no plain words. Grammar and model must still agree."""
    words = turn.statement.book.mentions(kind, turn.spans)
    if not (words and model_agrees):
        return Doubt.NOT_PLAIN
    doubts = [doubt_in_clause(turn, span) for span in words]
    return doubts[0] if all(doubts) else None


def doubt_in_clause(turn: Turn, span: Span) -> Doubt | None:
    """Return a doubt if the span's clause is a question, hedged, conditional or about another."""
    statement = replace(turn.statement, index=turn.statement.spans.index(span))
    clause = [*statement.clause_before, span, *statement.clause_after]
    if statement.has_question_mark or statement.is_question:
        return Doubt.QUESTION
    if statement.preceded_by("negation") or statement.in_clause("hedge", "exception"):
        return Doubt.HEDGED
    if any(word in _CONDITIONS for each in clause for word in each.words):
        return Doubt.NOT_YET
    return doubt_if_other_unit(turn, span)


def doubt_if_other_unit(turn: Turn, span: Span) -> Doubt | None:
    """Return a doubt if the last party named up to `span` is neither speaker nor addressee."""
    for before in reversed(turn.spans[: turn.spans.index(span) + 1]):
        is_ours = _WE & {*before.words} and before.kind != "hedge"
        if is_ours or (before.sign and before.sign in (turn.speaker, turn.addressee)):
            return None
        if is_crew(before.sign) and not (before.sign and before.sign.wordy):
            return Doubt.OTHER_UNIT
    return None
