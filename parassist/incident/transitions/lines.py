"""This module creates and changes the lines of a roll call."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from parassist.incident.state import Answer, Incident, Line, RollCall


def new_line(state: Incident, crew: str, by_sector: bool, at: float) -> Line:
    """Return a line whose reply window opens at `at`, with its next call scheduled."""
    policy = state.policy
    asked = not (policy.one_at_a_time or state.off_air)
    next_call = None if state.off_air else at + (policy.attempt_gap if asked else 0)
    sector = state.board.crews[crew].sector
    return Line(crew, sector, by_sector, at, at, at + policy.reply_window, next_call, asked)


def time_to_answer(state: Incident) -> float:
    """Return the fewest seconds that a unit is given between being called and a No-PAR."""
    return min(state.policy.attempt_gap, state.policy.reply_window)


def waiting(state: Incident, line: Line, at: float) -> Line:
    """Return the line set back to waiting for an answer, in the reply window that it had.

    A crew that had been accounted for gets a new window if too little of the old one is left.
    """
    line = replace(line, parts=())
    if state.board.crews[line.crew].sector != line.sector:
        line = replace(line, sector=None)
    if left_its_no_par(state, line):
        line = replace(line, lapsed=False)
    next_call = None if state.off_air else at + state.policy.attempt_gap
    if not line.outstanding and line.closes <= at + time_to_answer(state):
        # It had answered, so it was not being called, and its window has all but gone.
        return replace(
            new_line(state, line.crew, line.by_sector, at),
            sector=line.sector,
            since=line.since,
            next_call=None if state.off_air else at,
            asked=False,
        )
    return replace(line, answer=Answer.WAITING, next_call=next_call, attempts=0, was_heard=True)


def left_its_no_par(state: Incident, line: Line) -> bool:
    """Return whether no open No-PAR names a lapsed line's crew or its present sector.

    A crew that has left the sector that a No-PAR names needs a deadline of its own again.
    """
    names = line.crew, state.board.crews[line.crew].sector or line.crew
    no_pars = (alarm for alarm in state.emergencies if alarm.kind == "no_par")
    return line.lapsed and not any(alarm.names(name) for alarm in no_pars for name in names)


def is_short(state: Incident, line: Line) -> bool:
    """Return whether a shortfall stands for the line's crew or its sector."""
    return line.crew in state.shortfalls or line.sector in state.shortfalls


def under(roll: RollCall, names: Iterable[str]) -> list[Line]:
    """Return the lines of all the named crews and sectors, each once."""
    return list({line.crew: line for name in names for line in roll.under(name)}.values())


def changed(roll: RollCall, lines: Iterable[Line], how: Callable[[Line], Line]) -> RollCall:
    """Return the roll call with `how` applied to each of the given lines."""
    new = {line.crew: how(line) for line in lines}
    return replace(roll, lines={**roll.lines, **new}) if new else roll
