"""This module records who changed each crew: the radio or a person.

A change that the radio made is kept with what it replaced, so that it can be undone.
"""

from dataclasses import replace

from parassist.incident import events as e
from parassist.incident.board import Board, Crew
from parassist.incident.state import Followed, Incident
from parassist.incident.transitions.mappings import without
from parassist.roster import Status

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
    """Record a change to a crew. This runs first, so it sees the board as it was."""
    match event:
        case e.Unsure(ask=True):
            return replace(state, asked={**state.asked, event.report.gist: event.at})
        case e.ChangeUndone():
            return _undone(state, event)
    if not (names := _names_changed(state.board, event)):
        return state
    if event.heard is not None:
        return _with_undo_point(state, names[0], event.heard, event.at)
    by_hand = {**state.by_hand, **dict.fromkeys(names, event.at)}
    return replace(state, by_hand=by_hand, followed=without(state.followed, *names))


def _names_changed(board: Board, event: e.Event) -> list[str]:
    """Return the names of the crews, and any role, that an event changes."""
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


def _with_undo_point(state: Incident, name: str, transmission: int, at: float) -> Incident:
    """Save how a crew stands before a transmission first changes it."""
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
    """Return a chain of changes, cut to the newest `depth`."""
    if change is None or depth == 0:
        return None
    return replace(change, earlier=_shortened(change.earlier, depth - 1))


def _undone(state: Incident, event: e.ChangeUndone) -> Incident:
    """Undo the radio's last change to a crew, and drop any roll call line that only it caused."""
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
    """Return the board with a crew, and the roles and sectors that it holds, as before a change."""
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
