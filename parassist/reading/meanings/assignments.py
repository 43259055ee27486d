"""Reading an assignment of a crew to a sector."""

from collections.abc import Iterator

from parassist.incident.reports import Kind, Report
from parassist.reading.statements.statement import Statement
from parassist.reading.words.tokens import Rank


def assignment(said: Statement) -> Iterator[Report]:
    """Never sure: it is offered to the dispatcher."""
    hail, token = said.hail, said.piece.slots("sign")[0]
    crew = hail.addressee if hail.talks_down else hail.speaker if not hail.stated else None
    if not (
        crew
        and crew.rank is Rank.UNIT
        and crew.name
        and token.sign
        and token.sign.rank is Rank.SECTOR
    ):
        return
    if not said.preceded_by("negation"):
        sector = token.sign.name or token.written.title()
        yield Report(Kind.ASSIGNMENT, crew.name, sector=sector).doubted(
            "only a person moves a crew"
        )
