"""What a unit's answer counts for. Safety rules 1, 4, 5 and 6 live here."""

from parassist.incident import actions as a
from parassist.incident import events as e
from parassist.incident import missing
from parassist.incident.batch import Batch, Refused
from parassist.incident.reports import Kind, Report, Situation
from parassist.incident.rules import rollcall, standing
from parassist.incident.state import Answer, Incident, Line


def head_count(state: Incident, unit: str, report: Report) -> int:
    """How far a stated count is from the board's: below zero is a shortfall, above a surplus."""
    if report.kind is not Kind.PAR or report.count is None:
        return 0
    fewest, most = whole_count(state, unit, report.crews)
    return min(report.count - fewest, 0) or max(report.count - most, 0)


def whole_count(state: Incident, unit: str, only: e.Names = ()) -> tuple[int, int]:
    """Return the lowest and highest whole head count, of a unit or of some of its crews."""
    names = [line.crew for line in state.lines_under(unit)]
    names = names or rollcall.crews_called(state, unit) or [c.name for c in state.board.under(unit)]
    crews = [state.board.crews[name] for name in names if name in (only or names)]
    lost = missing.named(state)  # A driver who is missing cannot be left out as staying outside.
    fewest = sum(p in crew.counted or p.name in lost for crew in crews for p in crew.members)
    fewest -= sum(
        c.has_unknown_driver_outside and not standing.is_in_trouble(state, c) for c in crews
    )
    return fewest, sum(len(crew.members) for crew in crews)


def par(batch: Batch, unit: str, report: Report, spoken_at: float) -> None:
    surplus = head_count(batch.state, unit, report)
    is_plus = report.kind is Kind.EXTRA or surplus > 0
    if is_plus:
        batch.emit(e.Surplus(unit, surplus or report.count))

    state = batch.state
    lines, shortfall = state.lines_under(unit), state.shortfalls.get(unit)
    if shortfall and spoken_at < shortfall.spoken_at:
        batch.emit(e.ParNoted(unit, "it was spoken before the shortfall"))
    elif lines and all(spoken_at < line.since for line in lines):
        batch.emit(e.ParNoted(unit, "it was spoken before this roll call"))
    elif report.retold and unit in _in_trouble(state):
        batch.emit(e.ParNoted(unit, "only the crew itself can answer for its trouble"))
    elif shortfall and (is_plus or _leaves_out_a_crew(state, unit, report)):
        batch.emit(e.ParNoted(unit, "its shortfall stands until it reports a plain PAR"))
    else:
        if shortfall:
            batch.emit(e.ShortfallResolved(unit))
        if lines := batch.state.lines_under(unit):
            _account(batch, unit, report, spoken_at, lines)
        else:
            batch.emit(e.ParNoted(unit, "no roll call was waiting for it"))


def _leaves_out_a_crew(state: Incident, unit: str, report: Report) -> bool:
    crews = {*rollcall.crews_called(state, unit)} - {unit}
    return bool(report.crews) and not crews <= {*report.crews}


def _account(batch: Batch, unit: str, report: Report, spoken_at: float, lines: list[Line]) -> None:
    barred = _in_trouble(batch.state)
    covered = [
        ln for ln in lines if spoken_at >= ln.since and _may_answer(unit, report, ln, barred)
    ]
    in_time = tuple(line.crew for line in covered if _is_in_time(line, spoken_at))
    late = tuple(line.crew for line in covered if line.crew not in in_time)
    left = tuple(line.crew for line in lines if line.outstanding and line.crew not in in_time)
    if late:
        batch.emit(e.LateAnswer(unit, late))
    if not left:
        batch.emit(e.Accounted(unit, in_time))
    elif in_time or not late:
        batch.emit(e.PartlyAccounted(unit, in_time, left))


def _is_in_time(line: Line, spoken_at: float) -> bool:
    return spoken_at <= line.closes or line.queued or not line.outstanding


def _may_answer(unit: str, report: Report, line: Line, in_trouble: set[str]) -> bool:
    """A crew always answers for itself. Its supervisor cannot while anyone says otherwise."""
    is_left_out = report.crews and line.crew not in report.crews
    return line.crew == unit or not (is_left_out or line.crew in in_trouble)


def _in_trouble(state: Incident) -> set[str]:
    calling = (unit for alarm in state.alarms.values() if alarm.is_own_word for unit in alarm.units)
    return {*state.shortfalls, *calling, *state.board.crews_of(missing.named(state))}


def ask_for_the_rest(batch: Batch, report: Report) -> None:
    """A PAR counts without the location or air that the policy wants. Those are then asked for."""
    said = report.situation or Situation()
    given = {"location": said.location, "activity": said.activity}
    given["air"] = None if said.air_percent is None and said.air_low is None else "air"
    parts = tuple(part for part in batch.state.policy.reply_with if not given[part])
    if report.unit and {*parts} & {"location", "air"} and not batch.state.off_air:
        batch.emit(e.DetailsAsked(report.unit, parts))


def standby(batch: Batch, unit: str, spoken_at: float) -> None:
    """It stops the calls, and not the window."""
    if awaited(batch.state, unit, spoken_at):
        batch.emit(e.Standby(unit))


def awaited(state: Incident, unit: str | None, spoken_at: float) -> bool:
    """Whether the roll call was waiting for this unit (or for anyone) at that time."""
    return any(
        line.outstanding and line.since <= spoken_at and (unit is None or line.answers_to(unit))
        for line in state.lines()
    )


def withdraw(batch: Batch, action: a.WithdrawAnswer) -> None:
    """Take back a unit's last answer, as a mistake. Whatever that answer had ended stands again.

    The unit is outstanding in the window that it had, or is called afresh if that has closed.
    """
    state, unit = batch.state, batch.call_sign(action.unit)
    lines = state.roll.under(unit) if state.roll else []
    has_answered = any(line.answer is not Answer.WAITING for line in lines)
    moved = state.board.crews_of([who for who, names in state.covered_by.items() if unit in names])
    if not (has_answered or moved or unit in state.shortfalls or _would_be_short(state, unit)):
        raise Refused(f"{unit} has given no answer to withdraw.")
    reopens = bool(lines) and (state.open_roll is not None or _may_reopen(batch, unit, lines))
    batch.emit(e.AnswerWithdrawn(unit, reopens))
    if _would_be_short(batch.state, unit):
        batch.emit(e.ShortfallRestored(unit))
    if reopens:  # Only this answer covered those who have changed crews since.
        batch.emit(*(e.CrewRecalled(crew) for crew in moved))
    else:
        rollcall.call_again(batch, unit, [*dict.fromkeys([*(x.crew for x in lines), *moved])])


def _may_reopen(batch: Batch, unit: str, lines: list[Line]) -> bool:
    """An ended roll call can go on only within its window, and if its other answers still hold."""
    state = batch.state
    if state.shortfalls.keys() - {unit}:
        return False
    changes = [max(crew.changed_at, crew.status_at) for crew in state.board.crews.values()]
    changes += [at for name, at in state.benchmarks.items() if name.is_hazard]
    changes += [alarm.reported_at for alarm in state.alarms.values() if alarm.kind != "fault"]
    ended_at = state.roll.ended_at if state.roll else None
    return max(changes) < (ended_at or 0) and batch.now < min(line.closes for line in lines)


def _would_be_short(state: Incident, unit: str) -> bool:
    undo = state.undo.get(unit)
    return bool(undo and undo.shortfall and missing.unfound(state, undo.shortfall.people))
