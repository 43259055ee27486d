"""This module warns of a unit that joins an incident after its crew has changed.

An incident keeps the roster that it opened with, so the board may show that unit's old crew.
"""

from parassist.incident import actions as a
from parassist.incident.board import Crew
from parassist.live.incidents.runner import IncidentRunner
from parassist.roster import Roster, Status, Unit


class LateComers:
    """This compares each open incident's crews with the current riding list."""

    def __init__(self, runner: IncidentRunner) -> None:
        self._runner = runner
        # Pairs of incident and unit: those whose crew changed before they were dispatched, and
        # those of them that have been dispatched since.
        self._changed: set[tuple[str, str]] = set()
        self._sent: set[tuple[str, str]] = set()
        self.warnings: tuple[str, ...] = ()

    def look(self, roster: Roster) -> None:
        """Update `warnings`, with one for each unit that was dispatched after its crew changed.

        Each warning is logged once in its incident, and stays until the crew is corrected.
        """
        differing = {
            (id, unit.name): (crew, unit)
            for id, live in self._runner.real.items()
            for unit in roster.units
            if (crew := live.state.board.crews.get(unit.name)) and _lacks_someone(crew, unit)
        }
        sent, warnings = set(), []
        for key, (crew, unit) in differing.items():
            if crew.status is Status.AVAILABLE:
                self._changed.add(key)
            elif key in self._changed and crew.status is not Status.RELEASED:
                sent.add(key)
                warnings.append(_warning(crew, unit))
                if key not in self._sent:
                    self._runner.post(key[0], a.AddNote(warnings[-1]))
        self._changed &= differing.keys()
        self._sent, self.warnings = sent, tuple(warnings)


def _lacks_someone(crew: Crew, unit: Unit) -> bool:
    """Return whether the crew on the board lacks someone whom the riding list has."""
    names = {person.name for person in crew.members}
    return unit.count > len(names) or any(member.name not in names for member in unit.members)


def _warning(crew: Crew, unit: Unit) -> str:
    names = ", ".join(member.name for member in unit.members)
    return (
        f"{unit.name} was sent after the riding list changed. It has {len(crew.members)} on the"
        f" board, and the list now has {unit.count}{f' ({names})' if names else ''}."
        " Correct its crew."
    )
