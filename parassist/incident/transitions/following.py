"""What the radio last changed of each crew, so that it can be undone; and what people entered."""

from dataclasses import replace

from parassist.incident import events as e
from parassist.incident.board import Board, Crew
from parassist.incident.state import Followed, Incident
from parassist.incident.transitions.mappings import without
from parassist.roster import Status

RECENT = 16
DEEPEST_UNDO = 8

_OfOneCrew = (
    e.CrewFormed
    | e.StatusChanged
    | e.Assigned
    | e.Entered
    | e.Exited
    | e.DutySet
    | e.CheckedIn
    | e.CheckedOut
    | e.CrewCounted
    | e.CrewSplit
)


def apply(state: Incident, event: e.Event) -> Incident:
    """It runs before the other transitions, and so sees the board as it was."""
    match event:
        case e.Transmission() | e.DetailsAsked() | e.QuestionAsked() | e.Said(to="radio"):
            return replace(state, recent=(*state.recent, event)[-RECENT:])
        case e.NotSaid(to="radio"):  # So it cannot come back, and a person may say the same words.
            said = (x for x in state.recent if not (isinstance(x, e.Said) and x.text == event.text))
            return replace(state, recent=tuple(said))
        case e.Unsure(ask=True):
            return replace(state, asked={**state.asked, event.report.gist: event.at})
        case e.ChangeUndone():
            return _undone(state, event)
    if not (names := _about(state.board, event)):
        return state
    if event.heard is not None:
        return _noted(state, names[0], event.heard, event.at)
    by_hand = {**state.by_hand, **dict.fromkeys(names, event.at)}
    return replace(state, by_hand=by_hand, followed=without(state.followed, *names))


def _about(board: Board, event: e.Event) -> list[str]:
    """The crews, and any role, that an event changes."""
    match event:
        case e.MemberMoved():
            return [event.unit, event.old_unit]
        case e.RoleAssigned() if event.holder in board.crews:
            return [event.holder or "", event.role]
        case e.RoleAssigned() if event.heard is None:
            return [event.role]
        case e.SectorSet() if event.heard is not None and event.supervisor in board.crews:
            return [event.supervisor or ""]
    return [event.unit] if isinstance(event, _OfOneCrew) else []


def _noted(state: Incident, name: str, transmission: int, at: float) -> Incident:
    earlier = state.followed.get(name)
    if earlier and earlier.transmission == transmission:
        return state
    board = state.board
    change = Followed(
        transmission,
        at,
        board.crews.get(name) or Crew(name, Status.AVAILABLE, listed=False),
        board.roles,
        {sector.name: sector.supervisor for sector in board.sectors.values()},
        any(line.outstanding for line in state.lines_under(name)),
        _shortened(earlier, DEEPEST_UNDO - 1),
    )
    return replace(state, followed={**state.followed, name: change})


def _shortened(change: Followed | None, depth: int) -> Followed | None:
    if change is None or depth == 0:
        return None
    return replace(change, earlier=_shortened(change.earlier, depth - 1))


def _undone(state: Incident, event: e.ChangeUndone) -> Incident:
    name, change = event.unit, state.followed[event.unit]
    followed = without(state.followed, name)
    state = replace(
        state,
        board=_restored(state.board, change, event.at),
        followed={**followed, name: change.earlier} if change.earlier else followed,
        by_hand={**state.by_hand, name: event.at},
    )
    roll, crew = state.open_roll, change.crew
    stays = crew.members and (crew.status in state.policy.roll_includes or crew.inside)
    if roll is None or stays or change.was_outstanding or name in state.shortfalls:
        return state
    return replace(state, roll=replace(roll, lines=without(roll.lines, name)))


def _restored(board: Board, change: Followed, at: float) -> Board:
    name = change.crew.name
    roles = {
        role: change.roles.get(role) if holder == name else holder
        for role, holder in board.roles.items()
    }
    led = {
        sector.name: replace(sector, supervisor=change.supervisors.get(sector.name))
        for sector in board.sectors.values()
        if sector.supervisor == name
    }
    return replace(
        board,
        crews={**board.crews, name: replace(change.crew, changed_at=at)},
        sectors={**board.sectors, **led},
        roles={role: holder for role, holder in roles.items() if holder},
    )
