"""This module reads a PAR whose words are not plain. It is never sure, so its unit is asked."""

from collections.abc import Iterator
from itertools import pairwise

from parassist.incident.evidence import Doubt
from parassist.incident.reports import Kind, Report
from parassist.understanding.reading.meanings import agreement, exceptions
from parassist.understanding.reading.meanings.speakers import answering_units, call_sign_heard
from parassist.understanding.reading.plain.parsing import COUNTS, head_counts
from parassist.understanding.reading.plain.replies import PARS
from parassist.understanding.reading.sentence_model.labels import Label
from parassist.understanding.reading.statements.statement import Statement
from parassist.understanding.reading.words.tokens import Rank

_OURS = {"par", "us", "my", "our", "crew"}


def read_par(statement: Statement) -> Iterator[Report]:
    """Yield the unsure PAR or surplus that a stock phrase gives, or the trouble that denies it."""
    yield from (trouble := exceptions.trouble_in_par(statement))
    if trouble or _is_no_answer(statement):
        return
    is_unlikely = (
        not statement.scores.is_absent and statement.chance(Label.PAR) < agreement.RULED_OUT
    )
    is_of_ours = any(
        not _OURS.isdisjoint(span.words) for span in (*statement.earlier_spans[-1:], statement.span)
    )
    if is_unlikely and not is_of_ours:
        return
    if statement.span.kind.startswith("extra"):
        is_ambiguous = statement.span.kind == "extra" and not statement.scene.plus_means_extra
        reason = Doubt.COUNT if is_ambiguous else Doubt.NOT_PLAIN
        yield from possible_pars(statement, reason, Kind.EXTRA, statement.span.number() or 1)
    else:
        yield from possible_pars(statement, Doubt.NOT_PLAIN, Kind.PAR, _head_count(statement))


def possible_pars(
    statement: Statement, reason: Doubt, kind: Kind = Kind.PAR, count: int | None = None
) -> Iterator[Report]:
    """Yield an unsure PAR, or report of another `kind`, for each unit that may be answering."""
    speaker, units = statement.hail.speaker, [unit for unit, _ in answering_units(statement)]
    if speaker and speaker.name and speaker.name not in units and kind is Kind.PAR:
        own = {party.name for party in statement.scene.under(speaker.name)}
        if own.issuperset(units):  # A supervisor who names its crews is asked about them all.
            yield Report(kind, speaker.name).doubted(reason)
    is_commands = speaker is not None and speaker.rank is Rank.COMMAND
    for unit in (each for each in units if each or not is_commands):
        report = Report(kind, unit, count, stranger=None if unit else call_sign_heard(statement))
        yield report.doubted(reason)


def _is_no_answer(statement: Statement) -> bool:
    """Return whether the PAR is asked for, denied, promised, past, or a crew size en route."""
    is_en_route = any(
        span.kind == "en_route" for span in (*statement.earlier_spans[-3:], *statement.clause_after)
    )
    return (
        statement.is_question
        or (statement.has_question_mark and statement.hail.talks_down)
        or statement.in_clause("expectation", "past")
        or statement.preceded_by("negation")
        or (statement.preceded_by("request") and not statement.is_first_person)
        or (statement.span.kind == "bare_par" and _is_a_call_for_par(statement))
        or (is_en_route and "accounted" not in statement.span.words)
    )


def _is_a_call_for_par(statement: Statement) -> bool:
    """Return whether a bare "PAR" asks for one, as it does from Command or beside a request."""
    is_from_above = (
        statement.hail.talks_down or statement.context.command_radio or statement.has_question_mark
    )
    requests = (span for span in statement.spans if span.kind == "request")
    return is_from_above or any(
        span.words != ("roll", "call") or not statement.tail for span in requests
    )


def _head_count(statement: Statement) -> int | None:
    """Return the last clear head count beside the PAR. A low one will raise a possible alarm."""
    if len(statement.subjects) > 1:
        return None
    first, last = (
        statement.span.tokens[0].start,
        (statement.tail or [statement.span])[-1].tokens[-1].end,
    )
    counts: list[int] = []
    for span, following in pairwise([*statement.plain_spans, None]):
        assert span
        is_linked = not {"of", "with", "times"}.isdisjoint(span.words)
        is_whole = span.pause or not following or (is_linked and following.kind == "detail")
        is_near = span.tokens[-1].end > first and span.tokens[0].start < last
        is_the_subject = following and following.tokens[0].start == first and not span.pause
        if span.kind in (*PARS, *COUNTS) and ((is_whole and is_near) or is_the_subject):
            counts += head_counts(span)[:1]
    return counts[-1] if counts else None
