"""The moves in a transmission, weighed against the rest of what it said."""

from collections.abc import Sequence
from dataclasses import replace

from parassist.incident.evidence import Doubt
from parassist.incident.reports import Kind, Move, Report
from parassist.incident.rules import questions, replies, suggestions
from parassist.incident.state import Incident
from parassist.roster import Status
from parassist.roster.callsigns import key


def parted(state: Incident, reports: Sequence[Report]) -> tuple[list[Report], list[Report]]:
    """Its moves, and its other reports. Each may imply one of the other."""
    moves = [r for r in reports if r.kind in (Kind.MOVE, Kind.ASSIGNMENT)]
    others = [report for report in reports if report not in moves]
    short = [each for move in moves if (each := _came_out_short(state, move))]
    moves = [_weighed(state, move, others) for move in moves if not _is_implied(move, moves)]
    moving = {move.unit for move in moves}
    moves += [_is_here(name) for name in _shown_to_be_here(state, others) if name not in moving]
    moves += _strangers_answering(state, others) if not moves else []
    return moves, [*short, *others]


def _is_implied(report: Report, moves: list[Report]) -> bool:
    """A chief who arrives and takes Command is not first put on an open roll call."""
    takes_command = any(
        r.sure and r.unit == report.unit and r.move and r.move.role == "command" for r in moves
    )
    is_plain = report.move is not None and not (
        report.move.role or report.move.door or report.count or report.move.split
    )
    return bool(report.unit) and takes_command and is_plain and not report.takes_off_roll


def _weighed(state: Incident, move: Report, others: list[Report]) -> Report:
    if any(other.is_trouble for other in others):
        move = move.doubted(Doubt.WITH_TROUBLE if move.takes_off_roll else None)
        is_inside = move.move and move.move.door in ("in", "inside") and not move.move.with_driver
        # The place that was given with the trouble says more than "inside" would.
        return replace(move, count=None, move=Move(Status.WORKING) if is_inside else move.move)
    # "Entering with a PAR of 3" is how many go in, unless a roll call is asking how many there are.
    counts = [r.count for r in others if r.kind is Kind.PAR and r.sure and r.unit == move.unit]
    is_entering = move.move is not None and move.move.door == "in" and move.count is None
    if is_entering and counts and not replies.awaited(state, move.unit, float("inf")):
        return replace(move, count=counts[0])
    return move


def _shown_to_be_here(state: Incident, reports: list[Report]) -> list[str]:
    """A unit that answers for its crew, or is asked to, has arrived."""
    sure = [report for report in reports if report.sure]
    names = [report.unit for report in sure if report.accounts or report.is_trouble]
    names += [name for report in sure if report.kind is Kind.REQUEST for name in report.crews]
    crews = (state.board.crews.get(name or "") for name in dict.fromkeys(names))
    away = (Status.AVAILABLE, Status.DISPATCHED)
    return [c.name for c in crews if c and (c.status in away or c.name in _called_in_case(state))]


def _called_in_case(state: Incident) -> list[str]:
    """Return the units that this roll call has named, since they may be working."""
    return list(suggestions.may_be_working(state) if state.open_roll else ())


def _strangers_answering(state: Incident, reports: list[Report]) -> list[Report]:
    """Return an arrival for a stranger that answers the roll. At first it is only offered."""
    known = state.open_roll.offered if state.open_roll else ()
    replying = (r for r in reports if r.accounts or r.kind is Kind.STANDBY)
    return [
        Report(
            Kind.MOVE,
            count=r.count if r.kind is Kind.PAR else None,
            stranger=r.stranger,
            move=Move(Status.WORKING, basis="arrival" if r.stranger in known else "report"),
        )
        for r in replying
        if state.open_roll and r.stranger and len(key(r.stranger)) > 1 and r.reason is Doubt.NO_UNIT
        if not (r.accounts and questions.only_fit(state, r))
    ]


def _is_here(name: str) -> Report:
    return Report(Kind.MOVE, name, move=Move(Status.WORKING))


def _came_out_short(state: Incident, move: Report) -> Report | None:
    """Fewer than went in is a shortfall. It is sure only if the crew said how many went in."""
    crew = state.board.crews.get(move.unit or "")
    if not (crew and move.count and move.takes_off_roll and move.count < crew.fewest_inside):
        return None
    if crew.is_split:
        return None
    short = Report(Kind.SHORT, crew.name, crew.fewest_inside - move.count)
    short = short.doubted(move.reason, move.doubt)
    return (
        short if crew.went_in else short.doubted(Doubt.COUNT, "the driver may have stayed outside")
    )
