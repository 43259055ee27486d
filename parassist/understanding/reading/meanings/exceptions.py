"""Reading a PAR that its own words take back: "PAR except for Castillo" is a shortfall."""

from itertools import dropwhile, takewhile

from parassist.incident.evidence import Doubt
from parassist.incident.reports import Kind, Report
from parassist.understanding.reading.meanings import agreement, counts
from parassist.understanding.reading.meanings.speakers import answering
from parassist.understanding.reading.spans.span import Span
from parassist.understanding.reading.statements.statement import Statement

_PEOPLE = ("person", "member", "number", "head_count", "sign")


def taken_back(said: Statement) -> list[Report]:
    """Return the trouble in a PAR that is denied, or that leaves someone out."""
    if said.is_asked:
        return []
    stated = [] if agreement.is_calm(said) else _excepted_after(said) or _denied(said)
    return stated or _excepted_before(said)


def _denied(said: Statement) -> list[Report]:
    is_denied = said.preceded_by("negation", "exception") and not said.in_clause("expectation")
    if not is_denied or said.span.kind not in ("par", "bare_par"):
        return []
    return [Report(Kind.NO_PAR, unit).doubted(Doubt.NOT_PLAIN) for unit, _ in answering(said)]


def _excepted_after(said: Statement) -> list[Report]:
    for index, span in enumerate(said.tail):
        following = said.tail[index + 1 :]
        if span.kind == "exception" or (span.kind == "but" and _is_only_a_name(following)):
            return _shortfalls(said, span, following)
    return []


def _excepted_before(said: Statement) -> list[Report]:
    """Read "apart from Castillo, we have PAR", but not "apart from the water"."""
    if any(span.section == "replies" for span in said.lead):  # It belongs to that reply.
        return []
    whom = list(dropwhile(lambda span: span.kind != "exception", said.lead))[1:2]
    if not any(p.kind in _PEOPLE or p.tokens[0].like_a_name or p.tokens[0].number for p in whom):
        return []
    return [Report(Kind.SHORT, unit).doubted(Doubt.NOT_PLAIN) for unit, _ in answering(said)]


def _shortfalls(said: Statement, exception: Span, following: list[Span]) -> list[Report]:
    listed, units = _people_listed(following), [unit for unit, _ in answering(said)]
    is_of_people = exception.words[-1] in ("for", "from", "than") or "everyone" in said.span.words
    is_clear = len(units) == 1 and units[0] is not None and (listed or is_of_people)
    doubt = Doubt.READ_BACK if said.is_read_back else None if is_clear else Doubt.NOT_PLAIN
    count = _how_many(listed, following)
    return [
        Report(Kind.SHORT, unit, count, members=said.members(listed, unit)).doubted(doubt)
        for unit in units
    ]


def _people_listed(spans: list[Span]) -> list[Span]:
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
    if not listed:  # A word or two is a name that the roster lacks, or a misheard one.
        words = [word for span in following for word in span.words]
        return 1 if 0 < len(words) <= 3 and not {"and", "the"} & {*words} else None
    is_a_crew = any(span.sign for span in listed)
    return None if is_a_crew else sum(counts.value(span) or 1 for span in listed)
