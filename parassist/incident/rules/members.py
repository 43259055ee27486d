"""People: checking in and out, changing crews, and going through the door."""

from collections import defaultdict

from parassist.incident import actions as a
from parassist.incident import events as e
from parassist.incident import missing
from parassist.incident.board import Crew, Person
from parassist.incident.rules import crews, rescue
from parassist.incident.turn import Refused, Turn, is_called
from parassist.roster import Member, Status

MAX_HAZARD = 9

_KEPT_OUT = {"outside": "is marked as staying outside", "ems": "is marked EMS only"}


def check_in(turn: Turn, action: a.CheckIn) -> None:
    """Someone who came in their own car, on call-back or as mutual aid."""
    if not action.member.strip():
        raise Refused("Give the member's name.")
    unit = _receiving_crew(turn, action.unit or _spare_crew_name(turn), Status.RESOURCE_AREA)
    member = _from_the_pool(turn, action)
    same = [pair for pair in turn.named(member.name) if _same_name(pair[1], member.name)]
    if not same:
        known = member.position, member.radio_id
        turn.emit(e.CheckedIn(member.name, unit, action.agency, action.duty, *known))
    elif (crew := same[0][0]).status.on_scene:
        raise Refused(f"{same[0][1].name} is already on scene with {crew.name}. Move them instead.")
    else:
        _move(turn, same[0][1].name, unit)
        turn.emit(e.DutySet(same[0][1].name, unit, action.duty))
    _recount(turn, unit)


def _from_the_pool(turn: Turn, action: a.CheckIn) -> Member:
    """One of the department's own may be given by one word of their name."""
    pool = () if action.agency else turn.state.pool
    fitting = [each for each in pool if is_called(each.name, action.member)]
    if len(fitting) > 1:
        raise Refused(f"{action.member!r} could be {' or '.join(x.name for x in fitting[:5])}.")
    return fitting[0] if fitting else Member(action.member)


def _same_name(person: Person, name: str) -> bool:
    return [*filter(str.isalnum, person.name.casefold())] == [*filter(str.isalnum, name.casefold())]


def _spare_crew_name(turn: Turn) -> str:
    number = 1
    while turn.known(f"Crew {number}"):
        number += 1
    return f"Crew {number}"


def _receiving_crew(turn: Turn, spelling: str, status: Status) -> str:
    """The crew of that name, formed now if need be. A sector's name means its own crew."""
    name = turn.known(spelling)
    if name is None:
        return crews.form(turn, spelling, status)
    if name not in turn.state.board.crews:
        return crews.form(turn, name, Status.WORKING, sector=name)
    crew = turn.state.board.crews[name]
    if not crew.status.on_scene:
        raise Refused(f"{name} is not on scene. Stage or assign it first.")
    return name


def _recount(turn: Turn, unit: str) -> None:
    """A PAR given before someone joined the crew did not cover them."""
    if any(line.crew == unit for line in turn.state.lines()):
        turn.emit(e.CrewRecalled(unit))
    crews.join_open_roll(turn, unit)


def check_out(turn: Turn, action: a.CheckOut) -> None:
    crew, person = turn.person(action.member)
    crews.refuse_to_lose(turn, [person])
    if person.inside:
        raise Refused(f"{person.name} is inside. Record their exit first.")
    turn.emit(e.CheckedOut(person.name, crew.name))
    for sector in turn.state.board.sectors.values():
        if sector.supervisor == person.name:
            turn.emit(
                e.SectorSet(sector.name, None, sector.location, sector.assignment, sector.hazard)
            )
    for role, holder in turn.state.board.roles.items():
        if holder == person.name:
            turn.emit(e.RoleAssigned(role, None, holder))


def relieve(turn: Turn, action: a.Relieve) -> None:
    """A change of shift during the incident."""
    crew, person = turn.person(action.member)
    check_in(turn, a.CheckIn(action.relief, crew.name, duty=person.duty))
    check_out(turn, a.CheckOut(person.name))


def move(turn: Turn, action: a.Move) -> None:
    unit = _receiving_crew(turn, turn.call_sign(action.unit), Status.WORKING)
    for name in action.members:
        _move(turn, name, unit)


def split(turn: Turn, action: a.Split) -> None:
    """Part of a crew becomes a crew of its own, in the same sector."""
    if name := turn.known(action.unit):
        raise Refused(f"{name} exists already. Move the members to it, or choose a new name.")
    if not action.members:
        raise Refused("Name the members of the new crew.")
    old, _ = turn.person(action.members[0])
    crews.form(turn, action.unit, old.status, old.sector)
    for name in action.members:
        _move(turn, name, action.unit)


def _move(turn: Turn, name: str, unit: str) -> None:
    """A member takes their place on the roll with them."""
    old, person = turn.person(name)
    if old.name == unit:
        raise Refused(f"{person.name} is already with {unit}.")
    _refuse_if_missing(turn, person)
    line = turn.state.open_roll.lines.get(old.name) if turn.state.open_roll else None
    turn.emit(e.MemberMoved(person.name, old.name, unit))
    if person.inside:
        crews.set_status(turn, a.SetStatus(unit, Status.WORKING))
    if line and line.outstanding:
        turn.emit(e.CrewRecalled(unit, old.name))
    elif line is None:
        _recount(turn, unit)
    crews.join_open_roll(turn, unit)


def _refuse_if_missing(turn: Turn, person: Person) -> None:
    if any(each.name == person.name for each in missing.everyone(turn.state)):
        raise Refused(f"{person.name} is missing. Record that they were found first.")


def set_duty(turn: Turn, action: a.SetDuty) -> None:
    crew, person = turn.person(action.member)
    if person.inside and action.duty != "crew":
        raise Refused(f"{person.name} is inside. Record their exit first.")
    turn.emit(e.DutySet(person.name, crew.name, action.duty))
    if person.duty == "outside" and action.duty != "outside":
        _recount(turn, crew.name)


def set_sector(turn: Turn, action: a.SetSector) -> None:
    if action.hazard is not None and not 0 <= action.hazard <= MAX_HAZARD:
        raise Refused(f"The hazard rank is from 0 to {MAX_HAZARD}, the highest hazard.")
    name = crews.open_sector(turn, action.sector)
    supervisor = _supervisor(turn, action.supervisor, name) if action.supervisor else None
    old = turn.state.board.sectors[name]
    turn.emit(
        e.SectorSet(
            name,
            supervisor or old.supervisor,
            action.location or old.location,
            action.assignment or old.assignment,
            old.hazard if action.hazard is None else action.hazard,
        )
    )


def _supervisor(turn: Turn, name: str, sector: str) -> str:
    """One who belongs to no crew on scene is checked in with the sector, and so is counted."""
    if unit := turn.known(name):
        return unit
    if not turn.named(name):
        check_in(turn, a.CheckIn(name, sector))
    crew, person = turn.person(name)
    if not crew.status.on_scene:
        check_in(turn, a.CheckIn(person.name, sector))
    return person.name


def enter(turn: Turn, action: a.Enter) -> None:
    is_by_default = turn.state.policy.drivers_stay_outside  # Then entering one by name is enough.
    for crew, people, whole in _parties(turn, action.who):
        going = [p for p in people if not p.inside and (p.duty == "crew" or not whole)]
        for person in going:
            if person is crew.driver and person.duty == "outside" and is_by_default:
                set_duty(turn, a.SetDuty(person.name, "crew"))
            elif person.duty != "crew":
                raise Refused(f"{person.name} {_KEPT_OUT[person.duty]}. Change that first.")
        if not going:
            raise Refused(f"Nobody from {crew.name} is left to go in.")
        crews.set_status(turn, a.SetStatus(crew.name, Status.WORKING))
        turn.emit(e.Entered(crew.name, tuple(person.name for person in going), action.point))
        rescue.went_in(turn, crew.name)


def come_out(turn: Turn, action: a.Exit) -> None:
    for crew, people, whole in _parties(turn, action.who):
        leaving = _with_the_crew(turn, crew) if whole else [p for p in people if p.inside]
        if not leaving:
            raise Refused(f"Nobody from {crew.name} is recorded as inside to come out.")
        turn.emit(e.Exited(crew.name, tuple(person.name for person in leaving), action.point))
        for point in dict.fromkeys(person.entry_point for person in leaving):
            if point and action.point and point.casefold() != action.point.casefold():
                names = tuple(person.name for person in leaving if person.entry_point == point)
                turn.emit(e.ExitNotice(point, crew.name, names, action.point))


def _with_the_crew(turn: Turn, crew: Crew) -> list[Person]:
    """Nobody who is missing comes out with the crew, and nobody who could be."""
    lost, suspects = missing.named(turn.state), missing.suspects(turn.state)
    leaving = [person for person in crew.inside if person.name not in lost]
    if unit := next((suspects[p.name] for p in leaving if p.name in suspects), None):
        raise Refused(f"Someone from {unit} may be missing. Name the members who came out.")
    return leaving


def _parties(turn: Turn, who: e.Names) -> list[tuple[Crew, list[Person], bool]]:
    """Those named, by crew, and whether the crew was named as a whole."""
    if not who:
        raise Refused("Name a crew or its members.")
    whole = {turn.crew(name).name for name in who if turn.known(name)}
    named = defaultdict(list)
    for crew, person in dict.fromkeys(turn.person(name) for name in who if not turn.known(name)):
        named[crew.name].append(person)
    return [
        (crew, list(crew.members) if name in whole else named[name], name in whole)
        for name, crew in turn.state.board.crews.items()
        if name in whole or name in named
    ]
