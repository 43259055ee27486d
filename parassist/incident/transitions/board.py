"""Crews, their members and their places."""

from collections.abc import Callable
from dataclasses import replace

from parassist.incident import events as e
from parassist.incident import missing
from parassist.incident.board import Board, Crew, Person, Sector, seat_name
from parassist.incident.reports import Situation
from parassist.incident.state import Incident
from parassist.incident.transitions.mappings import without
from parassist.roster import Roster, Status, Unit


def from_roster(roster: Roster, drivers_stay_outside: bool = False) -> Board:
    crews = {unit.name: _crew(unit) for unit in roster.units}
    for crew in crews.values() if drivers_stay_outside else ():
        if crew.driver and crew.driver.position:
            outside = _each(crew, (crew.driver.name,), lambda p: replace(p, duty="outside"))
            crews = {**crews, crew.name: outside}
    return Board(crews, {name: Sector(name, _supervisor(crews, name)) for name in roster.sectors})


def _crew(unit: Unit) -> Crew:
    named = [Person(member.name, member.position, member.radio_id) for member in unit.members]
    unnamed = [Person(seat_name(unit.name, seat + 1)) for seat in range(len(named), unit.count)]
    # A radio that one member carries goes wherever that member goes.
    carried = {person.radio_id for person in named}
    radios = tuple(radio for radio in unit.radio_ids if radio not in carried)
    return Crew(unit.name, unit.status, (*named, *unnamed), unit.sector, unit.aliases, radios)


def _supervisor(crews: dict[str, Crew], sector: str) -> str | None:
    return crews[sector].members[0].name if sector in crews and crews[sector].members else None


def apply(state: Incident, event: e.Event) -> Incident:
    board = _sectors_and_roles(state.board, event)
    if crews := _crews(state, event) or _members(board, event):
        board = replace(board, crews={**board.crews, **{crew.name: crew for crew in crews}})
    return state if board is state.board else replace(state, board=board)


def _sectors_and_roles(board: Board, event: e.Event) -> Board:
    match event:
        case e.SectorSet():
            sector = Sector(
                event.sector, event.supervisor, event.location, event.assignment, event.hazard
            )
            return replace(board, sectors={**board.sectors, sector.name: sector})
        case e.RoleAssigned(holder=None):
            return replace(board, roles=without(board.roles, event.role))
        case e.RoleAssigned(holder=str(holder)):
            return replace(board, roles={**board.roles, event.role: holder})
        case e.AlsoElsewhere(incident=None):
            return replace(board, elsewhere=without(board.elsewhere, *event.units))
        case e.AlsoElsewhere(incident=str(other)):
            return replace(
                board, elsewhere={**board.elsewhere, **dict.fromkeys(event.units, other)}
            )
    return board


def _crews(state: Incident, event: e.Event) -> list[Crew]:
    crews = state.board.crews
    match event:
        case e.CrewFormed():
            crew = Crew(event.unit, event.status, (), event.sector, event.aliases)
            return [replace(crew, status_at=event.at, listed=False)]
        case e.StatusChanged():
            crew = replace(crews[event.unit], status=event.status, status_at=event.at)
            crew = replace(crew, is_split=False)
            place = None if event.status is Status.WORKING else event.status.replace("_", " ")
            if crew.inside and place:  # It is on its way there, from where it last was.
                return [crew]
            return [_placed(state, replace(crew, situation=Situation()), place)]
        case e.Assigned():
            crew = replace(crews[event.unit], sector=event.sector)
            stays_put = crew.inside or crew.status is not Status.WORKING
            return [crew if stays_put else _placed(state, crew, None)]
        case e.CountWanted():
            return [replace(crews[event.unit], uncounted_since=event.at)]
        case e.CrewCounted():
            return [replace(crews[event.unit], uncounted_since=None)]
        case e.CrewSplit():
            return [replace(crews[event.unit], is_split=event.split)]
        case e.SituationReported():
            return [_reported(state, crew, event) for crew in state.board.under(event.unit)]
    return []


def _reported(state: Incident, crew: Crew, event: e.SituationReported) -> Crew:
    news = {name: value for name, value in vars(event.situation).items() if value is not None}
    if news.keys() & {"air_percent", "air_low"}:
        news = {"air_percent": None, "air_low": None} | news
        crew = replace(crew, air_at=event.at)
    if "location" in news:
        news = {"hazard": None} | news
    crew = replace(crew, situation=replace(crew.situation, **news))
    return _placed(state, crew, event.situation.location) if event.situation.location else crew


def _placed(state: Incident, crew: Crew, place: str | None) -> Crew:
    """The crew moves on, but whoever may be missing keeps the place where they were last known."""
    lost = {*missing.named(state), *missing.suspects(state)}
    moving = tuple(p.name for p in crew.inside or crew.counted if p.name not in lost)
    return _each(crew, moving, lambda person: replace(person, place=place))


def _members(board: Board, event: e.Event) -> list[Crew]:
    match event:
        case e.CheckedIn():
            crew = board.crews[event.unit]
            joined = Person(event.member, event.position, event.radio_id, event.agency, event.duty)
            changed = [replace(crew, members=(*crew.members, joined))]
        case e.CheckedOut():
            changed = [_less(board.crews[event.unit], event.member)]
        case e.MemberMoved():
            old, new = board.crews[event.old_unit], board.crews[event.unit]
            moved = tuple(person for person in old.members if person.name == event.member)
            changed = [_less(old, event.member), replace(new, members=new.members + moved)]
        case e.DutySet(duty=duty):
            crew = board.crews[event.unit]
            changed = [_each(crew, (event.member,), lambda person: replace(person, duty=duty))]
        case e.Entered() | e.Exited():
            crew = board.crews[event.unit]
            if isinstance(event, e.Entered) and (event.count or not crew.inside):
                crew = replace(crew, went_in=event.count)
            changed = [_each(crew, event.members, _through_the_door(event))]
        case _:
            return []
    if isinstance(event, e.CheckedIn | e.CheckedOut | e.MemberMoved):
        changed = [replace(crew, went_in=None) for crew in changed]
    return [replace(crew, changed_at=event.at) for crew in changed]


def _through_the_door(event: e.Entered | e.Exited) -> Callable[[Person], Person]:
    if isinstance(event, e.Exited):
        place = f"outside at {event.point}" if event.point else "outside"
        return lambda person: replace(person, entered_at=None, entry_point=None, place=place)
    inside = f"inside, entered at {event.point}" if event.point else None
    return lambda person: replace(
        person, entered_at=event.at, entry_point=event.point, place=inside
    )


def _less(crew: Crew, member: str) -> Crew:
    return replace(crew, members=tuple(p for p in crew.members if p.name != member))


def _each(crew: Crew, names: e.Names, change: Callable[[Person], Person]) -> Crew:
    return replace(crew, members=tuple(change(p) if p.name in names else p for p in crew.members))
