"""These rules add up the head counts of a crew that has split and answers a roll call in parts.

The same part must never be counted twice. So two parts are added only where their names show that
they are apart: inside and outside, or Alpha and Bravo. Otherwise the crew is asked to confirm.
"""

from parassist.incident import events as e
from parassist.incident.batch import Batch
from parassist.incident.evidence import Doubt
from parassist.incident.reports import SIDES, Kind, Report
from parassist.incident.rules import replies, standing
from parassist.incident.state import Incident


def is_partial_par(state: Incident, report: Report) -> bool:
    """Return whether a report is a PAR from a split crew that counts fewer than the whole crew."""
    crew = state.board.crews.get(report.unit or "")
    return bool(crew and crew.is_split and replies.count_difference(state, crew.name, report) < 0)


def doubt_if_ambiguous(state: Incident, report: Report) -> Report:
    """Return the report, marked as doubtful if it is a partial PAR that cannot be added up.

    To be added, a PAR must name its part, come from a split crew, and count fewer than the whole.
    """
    is_in_doubt = report.kind is Kind.PAR and is_partial_par(state, report) != bool(report.part)
    return report.doubted(Doubt.PART_OF_CREW if is_in_doubt else None)


def answer(batch: Batch, unit: str, report: Report, spoken_at: float) -> None:
    """Record one part's head count, and account for the crew once its parts add up to the whole.

    If two or more parts do not add up, may overlap, or belong to a crew in trouble, ask the crew.
    """
    state = batch.state
    line = next((line for line in state.lines_under(unit) if line.crew == unit), None)
    is_wanted = line and line.outstanding and line.since <= spoken_at
    if not (is_wanted and report.part and report.count) or report.retold:
        batch.emit(e.ParNoted(unit, "it was for part of the crew"))
        return
    batch.emit(e.PartAnswered(unit, report.part, report.count, spoken_at))
    (line,) = (line for line in batch.state.lines_under(unit) if line.crew == unit)
    parts = [each for each in line.parts if each.spoken_at >= line.since]
    if len(parts) < 2:
        return
    fewest, most = replies.whole_count_range(state, unit)
    total, are_apart = sum(x.count for x in parts), len({x.part in SIDES for x in parts}) == 1
    if (
        are_apart
        and fewest <= total <= most
        and not standing.is_in_trouble(state, state.board.crews[unit])
    ):
        replies.accept_par(batch, unit, Report(Kind.PAR, unit, total), spoken_at)
    else:
        batch.emit(e.ReplyUnclear(unit, state.last_transmission, spoke=True))
