"""Reading what may be a PAR, in words that are not plain. None is sure: its unit is asked."""

from collections.abc import Iterator
from itertools import pairwise

from parassist.incident.evidence import Doubt
from parassist.incident.reports import Kind, Report
from parassist.understanding.reading.meanings import agreement, exceptions
from parassist.understanding.reading.meanings.speakers import answering, call_sign_heard
from parassist.understanding.reading.plain.parsing import COUNTS, head_counts
from parassist.understanding.reading.plain.replies import PARS
from parassist.understanding.reading.sentence_model.labels import Label
from parassist.understanding.reading.statements.statement import Statement
from parassist.understanding.reading.words.tokens import Rank

_OURS = {"par", "us", "my", "our", "crew"}


def par(said: Statement) -> Iterator[Report]:
    """Yield what one of the stock phrases for a PAR amounts to, which may be trouble."""
    yield from (trouble := exceptions.taken_back(said))
    if trouble or _is_no_answer(said):
        return
    is_unlikely = not said.scores.is_absent and said.chance(Label.PAR) < agreement.RULED_OUT
    is_of_ours = any(not _OURS.isdisjoint(span.words) for span in (*said.lead[-1:], said.span))
    if is_unlikely and not is_of_ours:
        return
    if said.span.kind.startswith("extra"):
        is_ambiguous = said.span.kind == "extra" and not said.scene.plus_means_extra
        reason = Doubt.COUNT if is_ambiguous else Doubt.NOT_PLAIN
        yield from possible(said, reason, Kind.EXTRA, said.span.number() or 1)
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
    is_en_route = any(span.kind == "en_route" for span in (*said.lead[-3:], *said.after))
    return (
        said.is_asked
        or (said.has_question_mark and said.hail.talks_down)
        or said.in_clause("expectation", "past")
        or said.preceded_by("negation")
        or (said.preceded_by("request") and not said.first_person)
        or (said.span.kind == "bare_par" and _is_a_call_for_one(said))
        or (is_en_route and "accounted" not in said.span.words)
    )


def _is_a_call_for_one(said: Statement) -> bool:
    is_from_above = said.hail.talks_down or said.context.command_radio or said.has_question_mark
    requests = (p for p in said.spans if p.kind == "request")
    return is_from_above or any(p.words != ("roll", "call") or not said.tail for p in requests)


def _head_count(said: Statement) -> int | None:
    """Return the last count that is plainly one. If it is low, it raises a possible alarm."""
    if len(said.subjects) > 1:
        return None
    first, last = said.span.tokens[0].start, (said.tail or [said.span])[-1].tokens[-1].end
    counts: list[int] = []
    for span, following in pairwise([*said.cover, None]):
        assert span
        is_linked = not {"of", "with", "times"}.isdisjoint(span.words)
        is_whole = span.pause or not following or (is_linked and following.kind == "detail")
        is_near = span.tokens[-1].end > first and span.tokens[0].start < last
        is_the_subject = following and following.tokens[0].start == first and not span.pause
        if span.kind in (*PARS, *COUNTS) and ((is_whole and is_near) or is_the_subject):
            counts += head_counts(span)[:1]
    return counts[-1] if counts else None
