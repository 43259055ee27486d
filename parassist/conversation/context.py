"""Who is likely to be speaking: the unit that was just called, or the one whose radio it is."""

from parassist.incident import Incident
from parassist.incident.board import Board, Crew, Person
from parassist.reading import Context

# From the call being decided to the start of the reply, so it includes saying the call.
JUST_CALLED_SECONDS = 15
STALE_AFTER = 20  # Seconds after which a transmission is no longer being answered.


def context_at(state: Incident, spoken_at: float, radio_id: str | None = None) -> Context:
    board, just_called = state.board, _just_called(state, spoken_at)
    before = _before(state, spoken_at)
    for crew, person in board.people() if radio_id else ():
        if radio_id == person.radio_id or radio_id in crew.radio_ids:
            in_command = board.roles.get("command") in (person.name, crew.name)
            return Context(
                just_called, crew.name, _speaks_for(board, crew, person), in_command, before
            )
    return Context(just_called, before=before)


def _before(state: Incident, spoken_at: float) -> str:
    last = state.recent[-1] if state.recent else None
    return last.text if last and last.spoken_at <= spoken_at <= last.at + STALE_AFTER else ""


def _just_called(state: Incident, spoken_at: float) -> str | None:
    """Only where the assistant itself called one unit on the air."""
    roll, is_command_calling = state.open_roll, state.off_air or state.policy.command_calls_roll
    if roll is None or is_command_calling or len(roll.last_called) != 1:
        return None
    is_fresh = 0 <= spoken_at - roll.last_called_at <= JUST_CALLED_SECONDS
    return roll.last_called[0] if is_fresh else None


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
