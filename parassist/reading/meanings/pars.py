"""Reading what may be a PAR, in words that are not plain. None is sure: its unit is asked."""

from collections.abc import Iterator
from itertools import pairwise

from parassist.incident.evidence import Doubt
from parassist.incident.reports import Kind, Report
from parassist.reading.meanings import agreement, exceptions
from parassist.reading.meanings.speakers import answering, call_sign_heard
from parassist.reading.plain.parsing import COUNTS, head_counts
from parassist.reading.plain.replies import PARS
from parassist.reading.sentence_model.labels import Label
from parassist.reading.statements.statement import Statement
from parassist.reading.words.tokens import Rank

_OURS = {"par", "us", "my", "our", "crew"}


def par(said: Statement) -> Iterator[Report]:
    """Yield what one of the stock phrases for a PAR amounts to, which may be trouble."""
    yield from (trouble := exceptions.taken_back(said))
    if trouble or _is_no_answer(said):
        return
    is_unlikely = not said.opinion.is_absent and said.chance(Label.PAR) < agreement.RULED_OUT
    is_of_ours = any(not _OURS.isdisjoint(piece.words) for piece in (*said.lead[-1:], said.piece))
    if is_unlikely and not is_of_ours:
        return
    if said.piece.kind.startswith("extra"):
        is_ambiguous = said.piece.kind == "extra" and not said.scene.plus_means_extra
        reason = Doubt.COUNT if is_ambiguous else Doubt.NOT_PLAIN
        yield from possible(said, reason, Kind.EXTRA, said.piece.number() or 1)
    else:
        yield from possible(said, Doubt.NOT_PLAIN, Kind.PAR, _head_count(said))


def possible(
    said: Statement, reason: Doubt, kind: Kind = Kind.PAR, count: int | None = None
) -> Iterator[Report]:
    """Yield an unsure PAR for each unit that may be answering."""
    speaker, units = said.hail.speaker, [unit for unit, _ in answering(said)]
    if speaker and speaker.name and speaker.name not in units and kind is Kind.PAR:
        own = {party.name for party in said.scene.under(speaker.name)}
        if own.issuperset(units):  # A supervisor who names its crews is asked about them all.
            yield Report(kind, speaker.name).doubted(reason)
    is_commands = speaker is not None and speaker.rank is Rank.COMMAND
    for unit in (each for each in units if each or not is_commands):
        report = Report(kind, unit, count, stranger=None if unit else call_sign_heard(said))
        yield report.doubted(reason)


def _is_no_answer(said: Statement) -> bool:
    """Return whether it is a question, a promise, a memory, or a crew size given en route."""
    is_en_route = any(piece.kind == "en_route" for piece in (*said.lead[-3:], *said.after))
    return (
        said.is_asked
        or (said.has_question_mark and said.hail.talks_down)
        or said.in_clause("expectation", "past")
        or said.preceded_by("negation")
        or (said.preceded_by("request") and not said.first_person)
        or (said.piece.kind == "bare_par" and _is_a_call_for_one(said))
        or (is_en_route and "accounted" not in said.piece.words)
    )


def _is_a_call_for_one(said: Statement) -> bool:
    is_from_above = said.hail.talks_down or said.context.command_radio or said.has_question_mark
    requests = (p for p in said.pieces if p.kind == "request")
    return is_from_above or any(p.words != ("roll", "call") or not said.tail for p in requests)


def _head_count(said: Statement) -> int | None:
    """Return the last count that is plainly one. If it is low, it raises a possible alarm."""
    if len(said.subjects) > 1:
        return None
    first, last = said.piece.tokens[0].start, (said.tail or [said.piece])[-1].tokens[-1].end
    counts: list[int] = []
    for piece, following in pairwise([*said.cover, None]):
        assert piece
        is_linked = not {"of", "with", "times"}.isdisjoint(piece.words)
        is_whole = piece.pause or not following or (is_linked and following.kind == "detail")
        is_near = piece.tokens[-1].end > first and piece.tokens[0].start < last
        is_the_subject = following and following.tokens[0].start == first and not piece.pause
        if piece.kind in (*PARS, *COUNTS) and ((is_whole and is_near) or is_the_subject):
            counts += head_counts(piece)[:1]
    return counts[-1] if counts else None
