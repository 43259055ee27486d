"""This module reads where a crew's driver is. Only a driver outside may be left out of a count."""

from collections.abc import Iterator
from dataclasses import replace

from parassist.incident.reports import Kind, Move, Report
from parassist.roster import Status
from parassist.understanding.reading.phrasebook.book import Phrasebook
from parassist.understanding.reading.scene import Party
from parassist.understanding.reading.spans.span import Span
from parassist.understanding.reading.statements.turns import Turn, is_crew, name_of
from parassist.understanding.reading.words.tokens import Token


def read_drivers_going_in(turn: Turn) -> Iterator[Report]:
    """Yield a move inside for each driver who was outside, and is said to be in or going in."""
    book = turn.statement.book
    outside = [crew for crew in turn.statement.scene.parties if crew.size_inside < crew.size]
    for clause in _clauses(turn):
        for index, token in enumerate(clause):
            rest, whose = clause[index + 1 :], _owner(turn, clause[: index + 1])
            is_in = _has_phrase(book, "joining_inside", rest) and not _has_phrase(
                book, "staying_out", rest
            )
            for crew in outside:
                is_its_own = crew.name == whose or crew.driver in token.members
                if is_in and is_its_own and _is_the_driver(book, token, [crew]):
                    move = Move(Status.WORKING, "inside", with_driver=True)
                    yield Report(Kind.MOVE, crew.name, move=move)


def with_count(report: Report, count: int | None, turn: Turn) -> Report:
    """Return the move with the head count that the crew gave.

    A low count at the door usually means that the driver stayed outside. If the turn speaks of any
    other member, that is in doubt: the count is dropped, and the driver is taken to be inside too.
    """
    is_short = count and count < max(turn.statement.scene.sizes(name_of(turn.crew)))
    if report.move and report.move.door and is_short and _speaks_of_another(turn):
        return replace(report, move=replace(report.move, with_driver=True))
    return replace(report, count=count)


def _speaks_of_another(turn: Turn) -> bool:
    """Return whether the turn speaks of any member other than a driver who stays outside."""
    crews = turn.statement.scene.crews([name_of(turn.crew)])
    people = {
        token for span in turn.spans if span.kind in ("person", "member") for token in span.tokens
    }
    book = turn.statement.book
    for clause in _clauses(turn):
        if any(_is_the_driver(book, token, crews) for token in clause):
            if not _has_phrase(book, "staying_out", clause):
                return True
        elif _has_phrase(book, "someone_else", clause) or not people.isdisjoint(clause):
            return True
    return False


def _is_the_driver(book: Phrasebook, token: Token, crews: list[Party]) -> bool:
    """Return whether the token is a word for a driver, or names the driver of one of the crews."""
    seat = (token.sign and token.sign.seat) or token.word
    is_named = any(crew.driver in token.members for crew in crews)
    return is_named or seat in book.sections["moves"]["driver"]


def _owner(turn: Turn, lead: list[Token]) -> str | None:
    """Return the unit whose driver `lead` ends with, from "Engine 6's", "your" or "my".

    With no such word, that is the speaker's unit, or else the addressee.
    """
    for token in reversed(lead[-4:]):
        if token.word in ("my", "our", "your") or is_crew(token.sign):
            return name_of(turn.addressee if token.word == "your" else token.sign or turn.crew)
    return name_of(turn.crew or turn.addressee)


def _clauses(turn: Turn) -> Iterator[list[Token]]:
    """Yield the tokens between pauses. A pause after a call sign does not end a clause."""
    clause: list[Token] = []
    for token in (token for span in turn.spans for token in span.tokens):
        clause.append(token)
        if token.pause and not token.sign:
            yield clause
            clause = []
    yield clause


def _has_phrase(book: Phrasebook, kind: str, tokens: list[Token]) -> bool:
    """Return whether the tokens hold a phrase listed under `kind` in `[moves]`."""
    return any(book.matching_runs(kind, [Span("word", tuple(tokens))]))
