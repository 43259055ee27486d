"""What the reader knows beyond the words: who is on scene, and who is likely to be speaking."""

from dataclasses import dataclass

from parassist.incident import Incident
from parassist.incident.board import Board, Crew, Person, is_seat
from parassist.incident.folding.board import from_roster
from parassist.roster import Roster

# From the call being decided to the start of the reply, so it includes saying the call.
JUST_CALLED_SECONDS = 15


@dataclass(frozen=True)
class Party:
    name: str
    is_sector: bool = False
    sector: str | None = None
    aliases: tuple[str, ...] = ()
    members: tuple[str, ...] = ()
    on_scene: bool = True


@dataclass(frozen=True)
class Scene:
    parties: tuple[Party, ...] = ()
    plus_means_extra: bool = True

    @classmethod
    def of_roster(cls, roster: Roster, plus_means_extra: bool = True) -> "Scene":
        return cls(_parties(from_roster(roster)), plus_means_extra)

    @classmethod
    def of_incident(cls, state: Incident) -> "Scene":
        return cls(_parties(state.board), state.policy.plus_means_extra)

    def under(self, name: str) -> list[Party]:
        return [party for party in self.parties if name in (party.name, party.sector)]


def _parties(board: Board) -> tuple[Party, ...]:
    parties = {name: Party(name, is_sector=True) for name in board.sectors}
    for name, crew in board.crews.items():
        members = tuple(p.name for p in crew.members if not is_seat(name, p.name))
        parties[name] = Party(
            name, name in board.sectors, crew.sector, crew.aliases, members, crew.status.on_scene
        )
    return tuple(parties.values())


@dataclass(frozen=True)
class Context:
    just_called: str | None = None
    radio_of: str | None = None  # The crew that carries the radio that was keyed.
    radio_speaks_for: frozenset[str] = frozenset()
    command_radio: bool = False

    @classmethod
    def of_incident(cls, state: Incident, spoken_at: float, radio_id: str | None) -> "Context":
        roll, just_called = state.open_roll, None
        if (
            roll
            and len(roll.last_called) == 1
            and not (state.off_air or state.policy.command_calls_roll)
        ):
            fresh = 0 <= spoken_at - roll.last_called_at <= JUST_CALLED_SECONDS
            just_called = roll.last_called[0] if fresh else None
        for crew, person in state.board.people() if radio_id else ():
            if radio_id == person.radio_id or radio_id in crew.radio_ids:
                in_command = state.board.roles.get("command") in (person.name, crew.name)
                return cls(
                    just_called, crew.name, _speaks_for(state.board, crew, person), in_command
                )
        return cls(just_called)


def _speaks_for(board: Board, crew: Crew, person: Person) -> frozenset[str]:
    """Its own crew; and its sector, unless someone else is known to supervise that."""
    names = {crew.name}
    for sector in board.sectors.values():
        supervises = sector.supervisor in (person.name, crew.name)
        if supervises or (sector.name == crew.sector and sector.supervisor is None):
            names |= {sector.name}
        if supervises:
            names |= {other.name for other in board.under(sector.name)}
    return frozenset(names)
