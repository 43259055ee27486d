"""A crew that has split answers in parts, and their counts are added.

The same part must never be counted twice. So two parts are added only where their names show that
they are apart: inside and outside, or Alpha and Bravo. Anything less gets a question.
"""

from parassist.incident import events as e
from parassist.incident.batch import Batch
from parassist.incident.evidence import Doubt
from parassist.incident.reports import SIDES, Kind, Report
from parassist.incident.rules import replies, standing
from parassist.incident.state import Incident


def is_of_a_part(state: Incident, report: Report) -> bool:
    """Return whether it is a PAR from a split crew, with fewer than the whole."""
    crew = state.board.crews.get(report.unit or "")
    return bool(crew and crew.is_split and replies.head_count(state, crew.name, report) < 0)


def checked(state: Incident, report: Report) -> Report:
    """Return a PAR as unsure if it is from some part of a crew, and cannot be added to the rest."""
    is_in_doubt = report.kind is Kind.PAR and is_of_a_part(state, report) != bool(report.part)
    return report.doubted(Doubt.PART_OF_CREW if is_in_doubt else None)


def answer(batch: Batch, unit: str, report: Report, spoken_at: float) -> None:
    """Note one part's count, and account for the crew once the parts make the whole."""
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
    fewest, most = replies.whole_count(state, unit)
    total, are_apart = sum(x.count for x in parts), len({x.part in SIDES for x in parts}) == 1
    if (
        are_apart
        and fewest <= total <= most
        and not standing.is_in_trouble(state, state.board.crews[unit])
    ):
        replies.par(batch, unit, Report(Kind.PAR, unit, total), spoken_at)
    else:
        batch.emit(e.ReplyUnclear(unit, state.last_transmission, spoke=True))
