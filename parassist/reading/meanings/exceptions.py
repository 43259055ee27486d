"""Reading a PAR that its own words take back: "PAR except for Castillo" is a shortfall."""

from itertools import dropwhile, takewhile

from parassist.incident.evidence import Doubt
from parassist.incident.reports import Kind, Report
from parassist.reading.meanings import agreement, counts
from parassist.reading.meanings.speakers import answering
from parassist.reading.pieces.piece import Piece
from parassist.reading.statements.statement import Statement

_PEOPLE = ("person", "member", "number", "head_count", "sign")


def taken_back(said: Statement) -> list[Report]:
    """Return the trouble in a PAR that is denied, or that leaves someone out."""
    if said.is_asked:
        return []
    stated = [] if agreement.is_calm(said) else _excepted_after(said) or _denied(said)
    return stated or _excepted_before(said)


def _denied(said: Statement) -> list[Report]:
    is_denied = said.preceded_by("negation", "exception") and not said.in_clause("expectation")
    if not is_denied or said.piece.kind not in ("par", "bare_par"):
        return []
    return [Report(Kind.NO_PAR, unit).doubted(Doubt.NOT_PLAIN) for unit, _ in answering(said)]


def _excepted_after(said: Statement) -> list[Report]:
    for index, piece in enumerate(said.tail):
        following = said.tail[index + 1 :]
        if piece.kind == "exception" or (piece.kind == "but" and _is_only_a_name(following)):
            return _shortfalls(said, piece, following)
    return []


def _excepted_before(said: Statement) -> list[Report]:
    """Read "apart from Castillo, we have PAR", but not "apart from the water"."""
    if any(piece.section == "replies" for piece in said.lead):  # It belongs to that reply.
        return []
    whom = list(dropwhile(lambda piece: piece.kind != "exception", said.lead))[1:2]
    if not any(p.kind in _PEOPLE or p.tokens[0].like_a_name or p.tokens[0].number for p in whom):
        return []
    return [Report(Kind.SHORT, unit).doubted(Doubt.NOT_PLAIN) for unit, _ in answering(said)]


def _shortfalls(said: Statement, exception: Piece, following: list[Piece]) -> list[Report]:
    listed, units = _people_listed(following), [unit for unit, _ in answering(said)]
    is_of_people = exception.words[-1] in ("for", "from", "than") or "everyone" in said.piece.words
    is_clear = len(units) == 1 and units[0] is not None and (listed or is_of_people)
    doubt = Doubt.READ_BACK if said.is_read_back else None if is_clear else Doubt.NOT_PLAIN
    count = _how_many(listed, following)
    return [
        Report(Kind.SHORT, unit, count, members=said.members(listed, unit)).doubted(doubt)
        for unit in units
    ]


def _people_listed(pieces: list[Piece]) -> list[Piece]:
    run = takewhile(lambda piece: piece.kind in (*_PEOPLE, "and"), pieces)
    return [piece for piece in run if piece.kind != "and"]


def _is_only_a_name(following: list[Piece]) -> bool:
    """Return whether "but" is followed by a name, however spelled, and not by "we need water"."""
    is_clause = any(
        piece.words[0] in ("we", "i", "it") or piece.kind == "copula" for piece in following
    )
    is_short = len(following) < 4 and not is_clause
    return bool(following) and (is_short or _people_listed(following) == following)


def _how_many(listed: list[Piece], following: list[Piece]) -> int | None:
    if not listed:  # A word or two is a name that the roster lacks, or a misheard one.
        words = [word for piece in following for word in piece.words]
        return 1 if 0 < len(words) <= 3 and not {"and", "the"} & {*words} else None
    is_a_crew = any(piece.sign for piece in listed)
    return None if is_a_crew else sum(counts.value(piece) or 1 for piece in listed)
