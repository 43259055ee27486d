"""Reading "stand by", which buys a unit time and accounts for nobody."""

from collections.abc import Iterator

from parassist.incident.reports import Kind, Report
from parassist.reading.meanings import pars
from parassist.reading.statements.statement import Statement


def standby(said: Statement) -> Iterator[Report]:
    if said.hail.talks_down or said.is_asked or said.is_read_back or said.context.command_radio:
        return
    if said.piece.kind == "wait" and any(
        p.kind not in ("filler", "sign") for p in (*said.after, *said.before[-1:])
    ):
        return
    for unit, doubt in pars.answering(said):
        if unit and not doubt:
            yield Report(Kind.STANDBY, unit)
