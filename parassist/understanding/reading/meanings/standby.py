"""This module reads "stand by", which buys a unit time and accounts for nobody."""

from collections.abc import Iterator

from parassist.incident.evidence import Doubt
from parassist.incident.reports import Kind, Report
from parassist.understanding.reading.meanings import agreement
from parassist.understanding.reading.meanings.speakers import answering_units
from parassist.understanding.reading.sentence_model.labels import Label
from parassist.understanding.reading.statements.statement import Statement


def read_standby(statement: Statement) -> Iterator[Report]:
    """Yield a standby for each unit that asks for time. Command's "stand by" gives none."""
    if (
        statement.hail.talks_down
        or statement.is_question
        or statement.is_read_back
        or statement.context.command_radio
    ):
        return
    is_loose = statement.span.is_cue or statement.span.kind == "wait"
    is_meant = (
        statement.chance(Label.STANDBY) >= agreement.LIKELY > agreement.chance_of_trouble(statement)
    )
    company = (*statement.clause_after, *statement.clause_before[-1:])
    stands_alone = not statement.span.is_cue and all(
        span.kind in ("filler", "sign") for span in company
    )
    if is_loose and not (is_meant or stands_alone):
        return
    for unit, doubt in answering_units(statement):
        if unit and not doubt:
            yield Report(Kind.STANDBY, unit)
    for sign in statement.subjects:
        if sign.stranger:  # It is answering the roll call, though it is not on the board.
            yield Report(Kind.STANDBY, stranger=sign.stranger).doubted(Doubt.NO_UNIT)
