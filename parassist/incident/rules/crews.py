"""Moving whole crews. No move takes a crew off an open roll call."""

from collections.abc import Sequence
from itertools import islice

from parassist.incident import actions as a
from parassist.incident import events as e
from parassist.incident import missing
from parassist.incident.batch import Batch, Refused
from parassist.incident.board import Crew, Person, seat_name
from parassist.incident.rules import rollcall
from parassist.policy.model import TRANSFER
from parassist.roster import Status
from parassist.roster.callsigns import key
from parassist.roster.model import MAX_CREW


def form(
    batch: Batch, name: str, status: Status, sector: str | None = None, aliases: e.Names = ()
) -> str:
    if not key(name):
        raise Refused(f"{name!r} cannot be said on the radio.")
    batch.emit(e.CrewFormed(name, status, sector, aliases))
    return name


def add_unit(batch: Batch, action: a.AddUnit) -> None:
    """A unit from the riding list, or a stranger with only a head count."""
    if batch.known(action.unit):
        crew = batch.crew(action.unit)
        if action.count and (crew.uncounted_since is not None or not crew.members):
            take_count(batch, crew.name, action.count)
        elif action.count and action.count != len(crew.members):
            raise Refused(f"{crew.name} has {len(crew.members)} on the board, not {action.count}.")
        if not crew.status.on_scene:
            set_status(batch, a.SetStatus(crew.name, action.status))
        return
    if not 1 <= action.count <= MAX_CREW:
        raise Refused(f"{action.unit} is not on the riding list. Say how many are on it.")
    form(batch, action.unit, action.status)
    add_seats(batch, action.unit, action.count)
    join_open_roll(batch, action.unit)


def add_seats(batch: Batch, unit: str, count: int) -> None:
    """Bring a crew up to this many, with members who have no names."""
    if count > MAX_CREW:
        raise Refused(f"A crew has at most {MAX_CREW}.")
    taken = batch.state.board.names_under(unit)
    free = (name for seat in range(1, count + 1) if (name := seat_name(unit, seat)) not in taken)
    batch.emit(*(e.CheckedIn(name, unit) for name in islice(free, max(0, count - len(taken)))))


def take_count(batch: Batch, unit: str, count: int) -> None:
    """The first count of a unit that came with none."""
    if count < 1:
        raise Refused(f"A count of {count} says nothing.")
    crew = batch.crew(unit)
    add_seats(batch, unit, count)
    if crew.inside and (new := batch.state.board.names_under(unit)[len(crew.members) :]):
        batch.emit(e.Entered(unit, new, None))
    batch.emit(e.CrewCounted(unit, count))


def set_status(batch: Batch, action: a.SetStatus) -> None:
    crew = batch.crew(action.unit)
    if crew.inside and action.status is not Status.WORKING:
        raise Refused(f"{crew.name} has {len(crew.inside)} inside. Record their exit first.")
    if crew.status.on_scene and not action.status.on_scene:
        refuse_to_lose(batch, crew.members)
    change_status(batch, crew, action.status)


def change_status(batch: Batch, crew: Crew, status: Status) -> None:
    if crew.status is not status:
        batch.emit(e.StatusChanged(crew.name, status))
    if status is Status.WORKING:
        join_open_roll(batch, crew.name)
        return
    if crew.sector and crew.sector != crew.name:
        _change_sector(batch, crew, None)
    must_answer_itself(batch, crew.name)
    join_open_roll(batch, crew.name)


def refuse_to_lose(batch: Batch, leaving: Sequence[Person]) -> None:
    """Nobody leaves the incident who is missing, or could be."""
    lost, suspects = missing.named(batch.state), missing.suspects(batch.state)
    for name in (person.name for person in leaving):
        if name in lost:
            raise Refused(f"{name} is reported missing. Settle that first.")
        if name in suspects:
            raise Refused(
                f"{name} could be the one missing from {suspects[name]}. Settle that first."
            )


def assign(batch: Batch, action: a.Assign) -> None:
    """To a sector, which is opened if it is new, or with none to work directly for Command."""
    crew = batch.crew(action.unit)
    sector = open_sector(batch, action.sector) if action.sector else None
    if crew.name in batch.state.board.sectors and sector != crew.name:
        raise Refused(f"{crew.name} is a sector's own crew. Move its members instead.")
    if sector != crew.sector:
        _change_sector(batch, crew, sector)
        must_answer_itself(batch, crew.name)
    set_status(batch, a.SetStatus(crew.name, Status.WORKING))


def open_sector(batch: Batch, spelling: str) -> str:
    name = batch.known(spelling)
    if name and name not in batch.state.board.sectors:
        raise Refused(f"{name} is a unit, not a sector.")
    if not key(spelling):
        raise Refused(f"{spelling!r} cannot be said on the radio.")
    if name is None:
        batch.emit(e.SectorSet(spelling, None, None, None, 0))
    return name or spelling


def _change_sector(batch: Batch, crew: Crew, sector: str | None) -> None:
    """A member whom the old sector is missing goes on as the crew's, beyond that sector's PAR."""
    state = batch.state
    theirs = {person.name for person in missing.from_unit(state, crew.sector or "")}
    theirs -= {person.name for person in missing.from_unit(state, crew.name)}
    lost = tuple(person.name for person in crew.members if person.name in theirs)
    batch.emit(e.Assigned(crew.name, sector))
    if lost:
        place = state.board.last_known_place((crew.name,), lost)
        batch.emit(e.Shortfall(crew.name, len(lost), batch.now, lost, place))


def must_answer_itself(batch: Batch, name: str) -> None:
    """Neither the old supervisor nor the new one can vouch for a crew that is between them."""
    own = (line for line in batch.state.lines() if line.crew == name and line.outstanding)
    if any(line.sector or line.lapsed for line in own):
        batch.emit(e.CrewRecalled(name))


def join_open_roll(batch: Batch, name: str) -> None:
    """A crew that goes to work during a roll call of everyone must answer it too."""
    roll = batch.state.open_roll
    if batch.heard is not None and batch.state.emergencies:
        return  # Nobody would call it now. That roll cannot complete, and clearing calls another.
    if roll and roll.everyone and name not in roll.lines and rollcall.is_on_roll(batch.state, name):
        batch.emit(e.CrewRecalled(name))


def assign_role(batch: Batch, action: a.AssignRole) -> None:
    roles, holder = batch.state.board.roles, action.holder
    if holder and action.role in ("rit", "backup_rit"):
        crew = batch.crew(holder)
        if not crew.status.on_scene or not crew.members:
            raise Refused(f"{crew.name} has nobody on scene.")
        holder = crew.name
        other: e.Role = "backup_rit" if action.role == "rit" else "rit"
        if roles.get(other) == holder:
            batch.emit(e.RoleAssigned(other, None, holder))
    elif holder:
        people = batch.named(holder)
        holder = batch.known(holder) or (people[0][1].name if len(people) == 1 else holder)
    batch.emit(e.RoleAssigned(action.role, holder, roles.get(action.role)))
    for name in _crews_holding(batch, roles.get(action.role)):  # A chief who has handed over.
        join_open_roll(batch, name)
    if action.role == "command" and holder:
        for name in _crews_holding(batch, holder):
            rollcall.excuse(batch, name, "it holds Command")
        is_transfer = roles.get("command") not in (None, holder)
        if is_transfer and TRANSFER in batch.state.policy.par_on and not rollcall.is_open(batch):
            rollcall.call_everyone(batch, TRANSFER)


def _crews_holding(batch: Batch, holder: str | None) -> e.Names:
    board = batch.state.board
    return (holder,) if holder in board.crews and holder else board.crews_of([holder or ""])


def note_elsewhere(batch: Batch, action: a.NoteElsewhere) -> None:
    """A crew cannot be at two fires, so one of the boards is wrong."""
    known = batch.state.board.elsewhere
    changes: dict[str | None, list[str]] = {}
    for unit in batch.state.board.crews:
        if action.units.get(unit) != known.get(unit):
            changes.setdefault(action.units.get(unit), []).append(unit)
    for incident, units in changes.items():
        batch.emit(e.AlsoElsewhere(tuple(units), incident))


def report_situation(batch: Batch, action: a.ReportSituation) -> None:
    air = action.situation.air_percent
    if not action.situation:
        raise Refused("Give a location, activity, air, conditions or needs.")
    if air is not None and not 0 <= air <= 100:
        raise Refused("Air is a percentage, from 0 to 100.")
    batch.emit(e.SituationReported(batch.call_sign(action.unit), action.situation))
