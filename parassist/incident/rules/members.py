"""People: checking in and out, changing crews, and going through the door."""

from collections import defaultdict

from parassist.incident import actions as a
from parassist.incident import events as e
from parassist.incident import missing
from parassist.incident.batch import Batch, Refused, is_called
from parassist.incident.board import Crew, Person
from parassist.incident.rules import crews, rescue
from parassist.roster import Member, Status

MAX_HAZARD = 9

_KEPT_OUT = {"outside": "is marked as staying outside", "ems": "is marked EMS only"}


def check_in(batch: Batch, action: a.CheckIn) -> None:
    """Someone who came in their own car, on call-back or as mutual aid."""
    if not action.member.strip():
        raise Refused("Give the member's name.")
    unit = _receiving_crew(batch, action.unit or _spare_crew_name(batch), Status.RESOURCE_AREA)
    member = _from_the_pool(batch, action)
    same = [pair for pair in batch.named(member.name) if _same_name(pair[1], member.name)]
    if not same:
        known = member.position, member.radio_id
        batch.emit(e.CheckedIn(member.name, unit, action.agency, action.duty, *known))
    elif (crew := same[0][0]).status.on_scene:
        raise Refused(f"{same[0][1].name} is already on scene with {crew.name}. Move them instead.")
    else:
        _move(batch, same[0][1].name, unit)
        batch.emit(e.DutySet(same[0][1].name, unit, action.duty))
    _recount(batch, unit)


def _from_the_pool(batch: Batch, action: a.CheckIn) -> Member:
    """One of the department's own may be given by one word of their name."""
    pool = () if action.agency else batch.state.pool
    fitting = [each for each in pool if is_called(each.name, action.member)]
    if len(fitting) > 1:
        raise Refused(f"{action.member!r} could be {' or '.join(x.name for x in fitting[:5])}.")
    return fitting[0] if fitting else Member(action.member)


def _same_name(person: Person, name: str) -> bool:
    return [*filter(str.isalnum, person.name.casefold())] == [*filter(str.isalnum, name.casefold())]


def _spare_crew_name(batch: Batch) -> str:
    number = 1
    while batch.known(f"Crew {number}"):
        number += 1
    return f"Crew {number}"


def _receiving_crew(batch: Batch, spelling: str, status: Status) -> str:
    """The crew of that name, formed now if need be. A sector's name means its own crew."""
    name = batch.known(spelling)
    if name is None:
        return crews.form(batch, spelling, status)
    if name not in batch.state.board.crews:
        return crews.form(batch, name, Status.WORKING, sector=name)
    crew = batch.state.board.crews[name]
    if not crew.status.on_scene:
        raise Refused(f"{name} is not on scene. Stage or assign it first.")
    return name


def _recount(batch: Batch, unit: str) -> None:
    """A PAR given before someone joined the crew did not cover them."""
    if any(line.crew == unit for line in batch.state.lines()):
        batch.emit(e.CrewRecalled(unit))
    crews.join_open_roll(batch, unit)


def check_out(batch: Batch, action: a.CheckOut) -> None:
    crew, person = batch.person(action.member)
    crews.refuse_to_lose(batch, [person])
    if person.inside:
        raise Refused(f"{person.name} is inside. Record their exit first.")
    batch.emit(e.CheckedOut(person.name, crew.name))
    for sector in batch.state.board.sectors.values():
        if sector.supervisor == person.name:
            batch.emit(
                e.SectorSet(sector.name, None, sector.location, sector.assignment, sector.hazard)
            )
    for role, holder in batch.state.board.roles.items():
        if holder == person.name:
            batch.emit(e.RoleAssigned(role, None, holder))


def relieve(batch: Batch, action: a.Relieve) -> None:
    """A change of shift during the incident."""
    crew, person = batch.person(action.member)
    check_in(batch, a.CheckIn(action.relief, crew.name, duty=person.duty))
    check_out(batch, a.CheckOut(person.name))


def move(batch: Batch, action: a.Move) -> None:
    unit = _receiving_crew(batch, batch.call_sign(action.unit), Status.WORKING)
    for name in action.members:
        _move(batch, name, unit)


def split(batch: Batch, action: a.Split) -> None:
    """Part of a crew becomes a crew of its own, in the same sector."""
    if name := batch.known(action.unit):
        raise Refused(f"{name} exists already. Move the members to it, or choose a new name.")
    if not action.members:
        raise Refused("Name the members of the new crew.")
    old, _ = batch.person(action.members[0])
    crews.form(batch, action.unit, old.status, old.sector)
    for name in action.members:
        _move(batch, name, action.unit)


def _move(batch: Batch, name: str, unit: str) -> None:
    """A member takes their place on the roll with them."""
    old, person = batch.person(name)
    if old.name == unit:
        raise Refused(f"{person.name} is already with {unit}.")
    _refuse_if_missing(batch, person)
    line = batch.state.open_roll.lines.get(old.name) if batch.state.open_roll else None
    batch.emit(e.MemberMoved(person.name, old.name, unit))
    if person.inside:
        crews.set_status(batch, a.SetStatus(unit, Status.WORKING))
    if line and line.outstanding:
        batch.emit(e.CrewRecalled(unit, old.name))
    elif line is None:
        _recount(batch, unit)
    crews.join_open_roll(batch, unit)


def _refuse_if_missing(batch: Batch, person: Person) -> None:
    if any(each.name == person.name for each in missing.everyone(batch.state)):
        raise Refused(f"{person.name} is missing. Record that they were found first.")


def set_duty(batch: Batch, action: a.SetDuty) -> None:
    crew, person = batch.person(action.member)
    if person.inside and action.duty != "crew":
        raise Refused(f"{person.name} is inside. Record their exit first.")
    batch.emit(e.DutySet(person.name, crew.name, action.duty))
    if person.duty == "outside" and action.duty != "outside":
        _recount(batch, crew.name)


def set_sector(batch: Batch, action: a.SetSector) -> None:
    if action.hazard is not None and not 0 <= action.hazard <= MAX_HAZARD:
        raise Refused(f"The hazard rank is from 0 to {MAX_HAZARD}, the highest hazard.")
    name = crews.open_sector(batch, action.sector)
    supervisor = _supervisor(batch, action.supervisor, name) if action.supervisor else None
    old = batch.state.board.sectors[name]
    batch.emit(
        e.SectorSet(
            name,
            supervisor or old.supervisor,
            action.location or old.location,
            action.assignment or old.assignment,
            old.hazard if action.hazard is None else action.hazard,
        )
    )


def _supervisor(batch: Batch, name: str, sector: str) -> str:
    """One who belongs to no crew on scene is checked in with the sector, and so is counted."""
    if unit := batch.known(name):
        return unit
    if not batch.named(name):
        check_in(batch, a.CheckIn(name, sector))
    crew, person = batch.person(name)
    if not crew.status.on_scene:
        check_in(batch, a.CheckIn(person.name, sector))
    return person.name


def enter(batch: Batch, action: a.Enter) -> None:
    is_by_default = batch.state.policy.drivers_stay_outside  # Then entering one by name is enough.
    for crew, people, whole in _parties(batch, action.who):
        going = [p for p in people if not p.inside and (p.duty == "crew" or not whole)]
        for person in going:
            if person is crew.driver and person.duty == "outside" and is_by_default:
                set_duty(batch, a.SetDuty(person.name, "crew"))
            elif person.duty != "crew":
                raise Refused(f"{person.name} {_KEPT_OUT[person.duty]}. Change that first.")
        if not going:
            raise Refused(f"Nobody from {crew.name} is left to go in.")
        crews.set_status(batch, a.SetStatus(crew.name, Status.WORKING))
        batch.emit(e.Entered(crew.name, tuple(person.name for person in going), action.point))
        rescue.went_in(batch, crew.name)


def come_out(batch: Batch, action: a.Exit) -> None:
    for crew, people, whole in _parties(batch, action.who):
        leaving = _with_the_crew(batch, crew) if whole else [p for p in people if p.inside]
        if not leaving:
            raise Refused(f"Nobody from {crew.name} is recorded as inside to come out.")
        batch.emit(e.Exited(crew.name, tuple(person.name for person in leaving), action.point))
        for point in dict.fromkeys(person.entry_point for person in leaving):
            if point and action.point and point.casefold() != action.point.casefold():
                names = tuple(person.name for person in leaving if person.entry_point == point)
                batch.emit(e.ExitNotice(point, crew.name, names, action.point))


def _with_the_crew(batch: Batch, crew: Crew) -> list[Person]:
    """Nobody who is missing comes out with the crew, and nobody who could be."""
    lost, suspects = missing.named(batch.state), missing.suspects(batch.state)
    leaving = [person for person in crew.inside if person.name not in lost]
    if unit := next((suspects[p.name] for p in leaving if p.name in suspects), None):
        raise Refused(f"Someone from {unit} may be missing. Name the members who came out.")
    return leaving


def _parties(batch: Batch, who: e.Names) -> list[tuple[Crew, list[Person], bool]]:
    """Those named, by crew, and whether the crew was named as a whole."""
    if not who:
        raise Refused("Name a crew or its members.")
    whole = {batch.crew(name).name for name in who if batch.known(name)}
    named = defaultdict(list)
    for crew, person in dict.fromkeys(batch.person(name) for name in who if not batch.known(name)):
        named[crew.name].append(person)
    return [
        (crew, list(crew.members) if name in whole else named[name], name in whole)
        for name, crew in batch.state.board.crews.items()
        if name in whole or name in named
    ]
