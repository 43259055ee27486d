"""Making a move that was heard, by the rules that a person's entry goes through."""

from parassist.incident import actions as a
from parassist.incident import events as e
from parassist.incident.board import Crew, Person
from parassist.incident.reports import Move, Report
from parassist.incident.rules import crews, members, rescue, standing
from parassist.incident.turn import Refused, Turn
from parassist.roster import Status

MOST_RIDERS = 2  # More than this above the riding list is a number that was misheard.


def make(turn: Turn, report: Report) -> None:
    move = report.move or Move(Status.WORKING)
    name = report.unit or report.stranger or ""
    if move.status is Status.DISPATCHED:
        if not turn.known(name) and report.count:
            crews.add_seats(turn, crews.form(turn, name, Status.DISPATCHED), report.count)
        elif turn.crew(name).status in (Status.AVAILABLE, Status.RELEASED):
            turn.emit(e.StatusChanged(name, Status.DISPATCHED))
        return
    if move.status and move.status.on_scene:
        if not turn.known(name):
            crews.form(
                turn, name, move.status, aliases=(f"{report.town} {name}",) * bool(report.town)
            )
        name = _on_the_board(turn, turn.call_sign(name), report.count)
    crew = turn.crew(name)
    if move.role == "command":  # First, so that a chief who arrives in a roll call is not on it.
        _take_role(turn, crew, move.role)
    if _is_out(move) and crew.inside:
        _come_out(turn, crew, report.count)
    if move.status:
        _set_status(turn, turn.crew(name), move.status)
    if report.sector:
        _join_sector(turn, name, report.sector, move.leads)
    elif move.parts and crew.sector and crew.sector != name:
        crews.assign(turn, a.Assign(name, None))
    if move.role == "rit":
        _take_role(turn, crew, move.role)
    if move.split not in (None, crew.is_split) and len(crew.members) > 1:
        turn.emit(e.CrewSplit(name, bool(move.split)))
    if move.door in ("in", "inside"):
        count = len(crew.members) if move.with_driver else report.count
        _go_in(turn, turn.crew(name), count, is_at_the_door=move.door == "in")


def _on_the_board(turn: Turn, name: str, count: int | None) -> str:
    crew = turn.crew(name)
    if not crew.members and (not crew.status.on_scene or crew.status_at == turn.now):
        crews.add_seats(turn, name, count or 1)  # With no count, one seat stands for them all.
        if not count:
            turn.emit(e.CountWanted(name))
    elif (
        count
        and crew.uncounted_since is not None
        and not standing.count_needs_a_person(turn.state, crew)
    ):
        crews.take_count(turn, name, count)
    elif count and turn.state.pool and crew.status is Status.DISPATCHED:
        crews.add_seats(turn, name, min(count, len(crew.members) + MOST_RIDERS))
    return name


def _take_role(turn: Turn, crew: Crew, role: e.Role) -> None:
    if turn.state.board.roles.get(role) != crew.name:
        crews.assign_role(turn, a.AssignRole(role, crew.name))


def _is_out(move: Move) -> bool:
    """A crew that only accepts an order to rehab or staging has still to get there."""
    if move.door == "out" or move.status is Status.RELEASED:
        return True
    return move.status in (Status.REHAB, Status.STAGING) and move.basis != "order"


def _come_out(turn: Turn, crew: Crew, count: int | None) -> None:
    if count is not None and count < crew.fewest_inside:
        raise Refused(f"{crew.name} had {len(crew.inside)} inside, and only {count} came out.")
    members.come_out(turn, a.Exit((crew.name,)))


def _set_status(turn: Turn, crew: Crew, status: Status) -> None:
    if status is Status.RELEASED and crew.status is Status.AVAILABLE:
        return
    if crew.inside and status is not Status.WORKING:
        crews.change_status(turn, crew, status)  # It is on the roll for as long as it is inside.
    elif crew.status is not status or status is Status.WORKING:
        crews.set_status(turn, a.SetStatus(crew.name, status))


def _join_sector(turn: Turn, name: str, spelling: str, leads: bool) -> None:
    crews.assign(turn, a.Assign(name, spelling))
    sector = turn.state.board.sectors[turn.call_sign(spelling)]
    if leads and sector.supervisor != name:
        members.set_sector(turn, a.SetSector(sector.name, name))


def _go_in(turn: Turn, crew: Crew, count: int | None, is_at_the_door: bool) -> None:
    """Only the driver is ever taken to have stayed outside. Anyone else must still be counted."""
    if count and count > len(crew.members) + MOST_RIDERS:
        count = None
    if count and count < len(crew.members) and not _may_leave_driver(turn, crew, is_at_the_door):
        count = None
    if count:
        crews.add_seats(turn, crew.name, count)
        _place_driver(turn, turn.crew(crew.name), stays_out=count < len(crew.members))
    crew = turn.crew(crew.name)
    able = [person for person in crew.members if person.duty == "crew"] or crew.counted
    going = tuple(person.name for person in able if not person.inside and person.duty != "ems")
    if going or (count and count != crew.went_in):
        turn.emit(e.Entered(crew.name, going, None, count))
        rescue.went_in(turn, crew.name)


def _may_leave_driver(turn: Turn, crew: Crew, is_at_the_door: bool) -> bool:
    """A low count from a crew that is already at risk may be a shortfall, and excuses nobody."""
    state = turn.state
    if standing.is_in_trouble(state, crew):
        return False
    if not crew.inside:
        return is_at_the_door or not standing.is_outstanding(state, crew)
    return is_at_the_door and crew.went_in is None and not standing.is_outstanding(state, crew)


def _place_driver(turn: Turn, crew: Crew, stays_out: bool) -> None:
    driver: Person | None = crew.driver
    if driver is None or driver.duty == "ems":
        return
    if not stays_out:
        if driver.duty == "outside":
            members.set_duty(turn, a.SetDuty(driver.name, "crew"))
    elif all(person.duty == "crew" for person in crew.members):
        if driver.inside:
            turn.emit(e.Exited(crew.name, (driver.name,), None))
        turn.emit(e.DutySet(driver.name, crew.name, "outside"))


def undo(turn: Turn, action: a.Undo) -> None:
    """Put a crew back as it was before the radio last moved it."""
    crew = turn.crew(action.unit)
    change = turn.state.followed.get(crew.name)
    if change is None:
        raise Refused(f"The radio has made no change to {crew.name} since a person last did.")
    if action.transmission not in (None, change.transmission):
        raise Refused(f"{crew.name} has moved again since then. Look at it first.")
    before = change.crew
    still_inside = {person.name for person in before.inside}
    crews.refuse_to_lose(
        turn,
        [
            p
            for p in crew.members
            if not before.status.on_scene or (p.inside and p.name not in still_inside)
        ],
    )
    turn.emit(e.ChangeUndone(crew.name, change.transmission))
    if before.sector != crew.sector:
        crews.must_answer_itself(turn, crew.name)
    for name in turn.state.board.crews:  # It may have held Command in another's place.
        crews.join_open_roll(turn, name)
