"""This module reads a PAR that its own words take back: "PAR except Castillo" is a shortfall."""

from itertools import dropwhile, takewhile

from parassist.incident.evidence import Doubt
from parassist.incident.reports import Kind, Report
from parassist.understanding.reading.meanings import agreement, counts
from parassist.understanding.reading.meanings.speakers import answering_units
from parassist.understanding.reading.spans.span import Span
from parassist.understanding.reading.statements.statement import Statement

_PEOPLE = ("person", "member", "number", "head_count", "sign")


def trouble_in_par(statement: Statement) -> list[Report]:
    """Return the trouble reports for a PAR that is denied, or that leaves someone out."""
    if statement.is_question:
        return []
    stated = (
        []
        if agreement.rules_out_trouble(statement)
        else _shortfalls_after(statement) or _no_pars_if_denied(statement)
    )
    return stated or _shortfalls_before(statement)


def _no_pars_if_denied(statement: Statement) -> list[Report]:
    """Return a possible No-PAR for each answering unit, if a negation comes before the PAR."""
    is_denied = statement.preceded_by("negation", "exception") and not statement.in_clause(
        "expectation"
    )
    if not is_denied or statement.span.kind not in ("par", "bare_par"):
        return []
    return [
        Report(Kind.NO_PAR, unit).doubted(Doubt.NOT_PLAIN) for unit, _ in answering_units(statement)
    ]


def _shortfalls_after(statement: Statement) -> list[Report]:
    """Return the shortfalls for an exception after the PAR, as in "PAR except for Castillo"."""
    for index, span in enumerate(statement.tail):
        following = statement.tail[index + 1 :]
        if span.kind == "exception" or (span.kind == "but" and _is_only_a_name(following)):
            return _shortfalls(statement, span, following)
    return []


def _shortfalls_before(statement: Statement) -> list[Report]:
    """Return possible shortfalls for "apart from Castillo, we have PAR".

    The exception must be a person, so "apart from the water" gives none.
    """
    # The exception belongs to that earlier reply.
    if any(span.section == "replies" for span in statement.earlier_spans):
        return []
    whom = list(dropwhile(lambda span: span.kind != "exception", statement.earlier_spans))[1:2]
    if not any(
        each.kind in _PEOPLE or each.tokens[0].like_a_name or each.tokens[0].number for each in whom
    ):
        return []
    return [
        Report(Kind.SHORT, unit).doubted(Doubt.NOT_PLAIN) for unit, _ in answering_units(statement)
    ]


def _shortfalls(statement: Statement, exception: Span, following: list[Span]) -> list[Report]:
    """Return a shortfall for each answering unit, of the people who follow the exception."""
    listed, units = _people_listed(following), [unit for unit, _ in answering_units(statement)]
    is_of_people = (
        exception.words[-1] in ("for", "from", "than") or "everyone" in statement.span.words
    )
    is_clear = len(units) == 1 and units[0] is not None and (listed or is_of_people)
    doubt = Doubt.READ_BACK if statement.is_read_back else None if is_clear else Doubt.NOT_PLAIN
    count = _how_many(listed, following)
    return [
        Report(Kind.SHORT, unit, count, members=statement.members_named(listed, unit)).doubted(
            doubt
        )
        for unit in units
    ]


def _people_listed(spans: list[Span]) -> list[Span]:
    """Return the people, counts and call signs that the spans begin with, without any "and"."""
    run = takewhile(lambda span: span.kind in (*_PEOPLE, "and"), spans)
    return [span for span in run if span.kind != "and"]


def _is_only_a_name(following: list[Span]) -> bool:
    """Return whether "but" is followed by a name, however spelled, and not by "we need water"."""
    is_clause = any(
        span.words[0] in ("we", "i", "it") or span.kind == "copula" for span in following
    )
    is_short = len(following) < 4 and not is_clause
    return bool(following) and (is_short or _people_listed(following) == following)


def _how_many(listed: list[Span], following: list[Span]) -> int | None:
    """Return how many people the exception leaves out, or None if that is unknown."""
    if not listed:  # A word or two is a name that the roster lacks, or a misheard one.
        words = [word for span in following for word in span.words]
        return 1 if 0 < len(words) <= 3 and not {"and", "the"} & {*words} else None
    is_a_crew = any(span.sign for span in listed)
    return None if is_a_crew else sum(counts.people_in(span) or 1 for span in listed)
