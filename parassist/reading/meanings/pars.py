"""Reading a PAR. It is sure only when nothing around it gives cause for doubt (safety rule 1)."""

from collections.abc import Iterator
from itertools import takewhile

from parassist.incident.reports import Kind, Report
from parassist.reading.meanings import agreement, counts, doubts
from parassist.reading.pieces.piece import Piece
from parassist.reading.sentence_model.labels import Label
from parassist.reading.statements.statement import Statement
from parassist.reading.words.tokens import Rank, Sign

_PEOPLE = ("person", "member", "number", "head_count", "sign")


def par(said: Statement) -> Iterator[Report]:
    counted = counts.head_count(said)
    may_be_trouble = not said.is_asked and not agreement.is_calm(said)
    if may_be_trouble and (trouble := _exception(said, counted.rest) or _denial(said)):
        yield from trouble
        return
    if _is_no_answer(said):
        return
    yield from _excepted_first(said)
    crews, rest = _listed_crews(said, counted.rest)
    kind, count = Kind.PAR, counted.count
    if said.piece.kind.startswith("extra"):
        kind, count = Kind.EXTRA, said.piece.number() or 1
    doubt = counted.doubt or doubts.in_the_words(said, rest, count) or _doubt_of_count(said, count)
    is_ruled_out = not said.opinion.is_absent and said.chance(Label.PAR) < agreement.RULED_OUT
    if doubt and is_ruled_out and "par" not in said.piece.words:
        return
    for unit, unit_doubt in answering(said):
        unasked = said.piece.kind == "yes" and unit not in said.context.asked
        report = Report(kind, unit, count, crews=crews).doubted(unit_doubt or doubt)
        yield report.doubted("it may not be the answer to that question" if unasked else None)


def _doubt_of_count(said: Statement, count: int | None) -> str | None:
    if said.piece.kind == "extra" and not said.scene.plus_means_extra:
        return '"plus" may mean the officer plus that many'
    is_only_a_number = said.piece.is_cue and said.piece.number() and "all" not in said.piece.words
    if is_only_a_number and said.piece.kind == "par" and count not in said.sizes:
        return counts.STRAY_NUMBER
    if said.piece.kind == "bare_par" and count is None and said.context.is_same_recording:
        return "it may be the request again"
    if len(said.subjects) > 1 and count is not None:
        return "one count was given for several units"
    return None


def _is_no_answer(said: Statement) -> bool:
    """A question, a promise, a memory, or a crew size given en route."""
    return (
        said.is_asked
        or said.has_question_mark
        or said.in_clause("expectation", "past")
        or said.preceded_by("negation")
        or (said.preceded_by("request") and not said.first_person)
        or (said.piece.kind == "bare_par" and _is_a_call_for_one(said))
        or ("accounted" not in said.piece.words and _is_en_route(said))
    )


def _is_en_route(said: Statement) -> bool:
    return any(piece.kind == "en_route" for piece in (*said.lead[-3:], *said.after))


def _is_a_call_for_one(said: Statement) -> bool:
    is_from_above = said.hail.talks_down or said.context.command_radio
    requests = (p for p in said.pieces if p.kind == "request")
    return is_from_above or any(p.words != ("roll", "call") or not said.tail for p in requests)


def _denial(said: Statement) -> list[Report]:
    """A PAR that is denied in words that the phrase files lack may still be a No-PAR."""
    is_denied = said.preceded_by("negation", "exception") and not said.in_clause("expectation")
    if not is_denied or said.piece.kind not in ("par", "bare_par"):
        return []
    return [
        Report(Kind.NO_PAR, unit).doubted("the words were unclear") for unit, _ in answering(said)
    ]


def _exception(said: Statement, rest: list[Piece]) -> list[Report]:
    """As in "PAR except for Castillo", which is a shortfall of one."""
    for index, piece in enumerate(rest):
        following = rest[index + 1 :]
        if piece.kind == "exception" or (piece.kind == "but" and _is_only_a_name(following)):
            return _shortfalls(said, piece, following)
    return []


def _excepted_first(said: Statement) -> list[Report]:
    """As in "apart from Castillo, we have PAR", but not "apart from the water"."""
    whom = doubts.excepted_first(said)[1:2]
    if not any(p.kind in _PEOPLE or p.tokens[0].like_a_name or p.tokens[0].number for p in whom):
        return []
    units = (unit for unit, _ in answering(said))
    return [Report(Kind.SHORT, unit).doubted("the exception was unclear") for unit in units]


def _shortfalls(said: Statement, exception: Piece, following: list[Piece]) -> list[Report]:
    listed, units = _people_listed(following), [unit for unit, _ in answering(said)]
    is_one_unit = len(units) == 1 and units[0] is not None
    doubt = None
    if said.is_read_back:
        doubt = "it sounds like a read-back"
    elif not (is_one_unit and (listed or _leaves_someone_out(said, exception))):
        doubt = "the exception was unclear"
    count = _excepted(listed, following)
    return [
        Report(Kind.SHORT, unit, count, members=said.members(listed, unit)).doubted(doubt)
        for unit in units
    ]


def _leaves_someone_out(said: Statement, exception: Piece) -> bool:
    """As in "except for" and "everyone but", whatever follows."""
    return exception.words[-1] in ("for", "from", "than") or "everyone" in said.piece.words


def _people_listed(pieces: list[Piece]) -> list[Piece]:
    run = takewhile(lambda piece: piece.kind in (*_PEOPLE, "and"), pieces)
    return [piece for piece in run if piece.kind != "and"]


def _is_only_a_name(following: list[Piece]) -> bool:
    """As in "everyone but Castillo", however the name is spelled; not "but we need water"."""
    is_clause = any(
        piece.words[0] in ("we", "i", "it") or piece.kind == "copula" for piece in following
    )
    is_short = len(following) < 4 and not is_clause
    return bool(following) and (is_short or _people_listed(following) == following)


def _excepted(listed: list[Piece], following: list[Piece]) -> int | None:
    if not listed:  # A word or two is a name that the roster lacks, or a misheard one.
        words = [word for piece in following for word in piece.words]
        return 1 if 0 < len(words) <= 3 and not {"and", "the"} & {*words} else None
    is_a_crew = any(piece.sign for piece in listed)
    return None if is_a_crew else sum(counts.value(piece) or 1 for piece in listed)


def _listed_crews(said: Statement, rest: list[Piece]) -> tuple[tuple[str, ...], list[Piece]]:
    """As in "Division A is PAR with E1 and E4", which answers for those two."""
    if not (rest and rest[0].kind == "with" and [s.rank for s in said.subjects] == [Rank.SECTOR]):
        return (), rest
    listed = list(takewhile(lambda piece: piece.kind in ("sign", "and"), rest[1:]))
    crews = tuple(piece.sign.name or piece.text(said.text) for piece in listed if piece.sign)
    return (crews, rest[1 + len(listed) :]) if crews else ((), rest)


def _signing_off(said: Statement) -> Sign | None:
    """As in "got all my guys, Engine 4"."""
    *words, last = said.pieces
    is_only_sign = not any(p.sign and p.sign.rank <= Rank.SECTOR for p in words)
    is_own = (
        {"my", "our"} & {*said.piece.words}
        and words
        and words[-1].pause
        and said.hail.speaker is None
    )
    return (
        last.sign
        if is_only_sign and is_own and last.sign and last.sign.rank <= Rank.SECTOR
        else None
    )


def answering(said: Statement) -> list[tuple[str | None, str | None]]:
    """The units that a reply is for, each with any doubt that it is theirs."""
    context = said.context
    if said.subjects:
        return [(sign.name, doubts.of_subject(said, sign)) for sign in said.subjects]
    if sign := _signing_off(said):
        return [(sign.name, doubts.of_subject(said, sign))]
    if said.is_unsigned and said.piece.kind != "bare_par":
        called, radio = context.unit_to_answer(said.scene), context.radio_of
        if called and (radio is None or called in context.radio_speaks_for):
            return [(called, None)]
        if radio:
            return [(radio, "it came from Command's radio" if context.command_radio else None)]
    return [(None, doubts.NO_UNIT)]
