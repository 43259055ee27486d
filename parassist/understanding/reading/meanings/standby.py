"""Reading "stand by", which buys a unit time and accounts for nobody."""

from collections.abc import Iterator

from parassist.incident.evidence import Doubt
from parassist.incident.reports import Kind, Report
from parassist.understanding.reading.meanings import agreement
from parassist.understanding.reading.meanings.speakers import answering
from parassist.understanding.reading.sentence_model.labels import Label
from parassist.understanding.reading.statements.statement import Statement


def standby(said: Statement) -> Iterator[Report]:
    if said.hail.talks_down or said.is_asked or said.is_read_back or said.context.command_radio:
        return
    is_loose = said.span.is_cue or said.span.kind == "wait"
    is_meant = said.chance(Label.STANDBY) >= agreement.LIKELY > agreement.chance_of_trouble(said)
    company = (*said.after, *said.before[-1:])
    stands_alone = not said.span.is_cue and all(p.kind in ("filler", "sign") for p in company)
    if is_loose and not (is_meant or stands_alone):
        return
    for unit, doubt in answering(said):
        if unit and not doubt:
            yield Report(Kind.STANDBY, unit)
    for sign in said.subjects:
        if sign.stranger:  # It is answering the roll call, though it is not on the board.
            yield Report(Kind.STANDBY, stranger=sign.stranger).doubted(Doubt.NO_UNIT)
