"""What the reader knows beyond the words: who is on scene, and who is likely to be speaking."""

from collections.abc import Iterable
from dataclasses import dataclass

from parassist.incident import Incident
from parassist.incident.board import Board, is_seat
from parassist.incident.reports import Act, Report
from parassist.incident.transitions.board import from_roster
from parassist.roster import Roster, Status
from parassist.roster.callsigns import key

EVERYONE = "all units"
CHIEFS = ("battalion", "car", "chief", "deputy", "district")


@dataclass(frozen=True)
class Party:
    name: str
    is_sector: bool = False
    sector: str | None = None
    aliases: tuple[str, ...] = ()
    members: tuple[str, ...] = ()
    on_scene: bool = True
    is_working: bool = True
    size: int = 0
    size_inside: int = 0  # Less a driver who is known to have stayed outside.
    is_senior: bool = False  # It gives orders: a chief, or a crew that runs a sector.
    roles: tuple[str, ...] = ()
    driver: str | None = None
    is_split: bool = False


@dataclass(frozen=True)
class Scene:
    parties: tuple[Party, ...] = ()
    plus_means_extra: bool = True
    command: str | None = None  # The unit that holds it.

    @classmethod
    def of_roster(cls, roster: Roster, plus_means_extra: bool = True) -> "Scene":
        return cls(_parties(from_roster(roster)), plus_means_extra)

    @classmethod
    def of_incident(cls, state: Incident) -> "Scene":
        board, holder = state.board, state.board.roles.get("command")
        command = next(iter(board.crews_of([holder or ""])), holder)
        return cls(_parties(board), state.policy.plus_means_extra, command)

    @property
    def call_signs(self) -> str:
        """As a prompt for Whisper. Those on scene come last: a long one loses its beginning."""
        parties = sorted(self.parties, key=lambda party: party.on_scene)
        return ", ".join(name for party in parties for name in (party.name, *party.aliases)) + "."

    def under(self, name: str) -> list[Party]:
        return [party for party in self.parties if name in (party.name, party.sector)]

    def crews(self, names: Iterable[str | None]) -> list[Party]:
        """Return the crews of these units or sectors: those on scene, if any are."""
        crews = [party for name in names if name for party in self.under(name) if party.size]
        return [crew for crew in crews if crew.on_scene] or crews

    def is_split(self, name: str | None) -> bool:
        return any(party.name == name and party.is_split for party in self.parties)

    def sizes(self, *names: str | None) -> set[int]:
        """Return the head counts that would be whole, with and without a driver who is outside."""
        crews = self.crews(names)
        return {sum(crew.size for crew in crews), sum(crew.size_inside for crew in crews)}


def _parties(board: Board) -> tuple[Party, ...]:
    parties = {name: Party(name, is_sector=True) for name in board.sectors}
    leaders = {sector.supervisor for sector in board.sectors.values()}
    for name, crew in board.crews.items():
        members = tuple(p.name for p in crew.members if not is_seat(name, p.name))
        parties[name] = Party(
            name,
            name in board.sectors,
            crew.sector,
            crew.aliases,
            members,
            crew.status.on_scene,
            crew.status is Status.WORKING,
            len(crew.members),
            crew.fewest,
            name in leaders or key(name)[0] in CHIEFS,
            tuple(role for role, holder in board.roles.items() if holder == name),
            crew.driver.name if crew.driver else None,
            crew.is_split,
        )
    return tuple(parties.values())


@dataclass(frozen=True)
class Search:
    """Who is being searched for, or lately was."""

    units: frozenset[str]
    members: frozenset[str]  # Those who are missing, or could be the one.
    named: frozenset[str]
    is_emergency: bool  # Someone has been reported lost, and a mayday or No-PAR stands.
    is_over: bool


@dataclass(frozen=True)
class Context:
    """What the conversation so far says of one transmission."""

    just_called: str | None = None  # Whose turn it is to speak,
    spoken_to: str | None = None  # and whom they would be answering.
    asked: frozenset[str] = frozenset()  # Those who have yet to answer a question about their crew,
    question: Act = "question"  # and what kind it was.
    was_asked: frozenset[str] = frozenset()  # Those whose question is over. A no still counts.
    other_business: frozenset[str] = frozenset()  # Those whose last talk was not of the roll call.
    just_answered: frozenset[str] = frozenset()  # Those whose last words were a PAR.
    orders: tuple[Report, ...] = ()  # Those that wait for an acknowledgement.
    is_same_recording: bool = False  # Then the last speaker may only be going on.
    radio_of: str | None = None  # The crew that carries the radio that was keyed.
    radio_speaks_for: frozenset[str] = frozenset()
    command_radio: bool = False
    before: str = ""  # The words of the transmission before, if it was a moment ago,
    earlier: str = ""  # and of the one before that.
    search: Search | None = None

    def may_say_no(self, unit: str | None) -> bool:
        """Return whether a no from this unit would be a late answer to a question about its PAR."""
        return unit in self.was_asked - self.asked - self.other_business

    def unit_to_answer(self, scene: Scene) -> str | None:
        """Whose turn it is, if that is a unit or sector on the board."""
        return self.just_called if scene.under(self.just_called or "") else None
