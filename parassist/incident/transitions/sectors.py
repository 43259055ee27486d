"""This module renames or closes a sector throughout the state.

The rules allow either only while nothing is open against the sector.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import TypeVar

from parassist.incident import events as e
from parassist.incident.board import Board, Crew
from parassist.incident.state import Followed, Incident, RollCall, Shortfall, Undo

_Key = TypeVar("_Key", bound=str | None)
_Value = TypeVar("_Value")


@dataclass(frozen=True)
class _Change:
    """A change renames the sector `old` to `new`, or closes it if `new` is None."""

    old: str
    new: str | None

    def name(self, name: str | None) -> str | None:
        """Return what a name becomes after the change."""
        return self.new if name == self.old else name

    def keys(self, mapping: Mapping[_Key, _Value]) -> dict[_Key | str, _Value]:
        """Return a mapping with the sector's key renamed or dropped, keeping the order."""
        return {
            self.new if self.new and key == self.old else key: value
            for key, value in mapping.items()
            if self.new or key != self.old
        }


def apply(state: Incident, event: e.Event) -> Incident:
    """Rename or close a sector wherever the state refers to it. Other events change nothing."""
    if isinstance(event, e.SectorRenamed):
        change = _Change(event.sector, event.name)
    elif isinstance(event, e.SectorClosed):
        change = _Change(event.sector, None)
    else:
        return state
    return replace(
        state,
        board=_changed_board(state.board, change),
        roll=state.roll and _changed_roll(state.roll, change),
        missing={
            number: replace(person, unit=change.name(person.unit) or person.unit)
            for number, person in state.missing.items()
        },
        undo={
            name: _changed_undo(undo, name, change)
            for name, undo in change.keys(state.undo).items()
        },
        owes_par=change.keys(state.owes_par),
        heard_on=change.keys(state.heard_on),
        followed={
            name: each
            for name, each in state.followed.items()
            if not _mentions_sector(each, change.old)
        },
    )


def _changed_board(board: Board, change: _Change) -> Board:
    """Return the board with the sector renamed or closed in its crews, sectors and roles."""
    crews = change.keys(board.crews)
    roles = {role: change.name(holder) for role, holder in board.roles.items()}
    return replace(
        board,
        crews={
            name: _changed_crew(board, replace(crew, name=name), change)
            for name, crew in crews.items()
        },
        sectors={
            name: replace(sector, name=name, supervisor=change.name(sector.supervisor))
            for name, sector in change.keys(board.sectors).items()
        },
        roles={role: holder for role, holder in roles.items() if holder},
    )


def _changed_crew(board: Board, crew: Crew, change: _Change) -> Crew:
    if crew.sector != change.old:
        return crew
    if change.new is None and crew.status.on_scene:  # The sector may be their only known place.
        placed = (replace(person, place=board.place_of(crew, person)) for person in crew.members)
        crew = replace(crew, members=tuple(placed))
    return replace(crew, sector=change.new)


def _changed_roll(roll: RollCall, change: _Change) -> RollCall:
    lines = {
        name: replace(line, crew=name, sector=change.name(line.sector))
        for name, line in change.keys(roll.lines).items()
    }
    return replace(roll, lines=lines, surpluses=change.keys(roll.surpluses))


def _changed_undo(undo: Undo, unit: str, change: _Change) -> Undo:
    def renamed(shortfall: Shortfall | None) -> Shortfall | None:
        return shortfall and replace(shortfall, unit=unit, earlier=renamed(shortfall.earlier))

    return replace(undo, shortfall=renamed(undo.shortfall), owed_par=change.keys(undo.owed_par))


def _mentions_sector(followed: Followed | None, sector: str) -> bool:
    """Return whether undoing this change, or an earlier one, would bring back the sector's name."""
    return followed is not None and (
        sector in (followed.crew.sector, *followed.roles.values())
        or _mentions_sector(followed.earlier, sector)
    )
