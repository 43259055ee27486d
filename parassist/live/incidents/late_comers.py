"""An incident keeps its own riding list, so a unit sent after a change may have another crew."""

from parassist.incident import actions as a
from parassist.incident.board import Crew
from parassist.live.incidents.runner import IncidentRunner
from parassist.roster import Roster, Status, Unit


class LateComers:
    def __init__(self, runner: IncidentRunner) -> None:
        self._runner = runner
        self._changed: set[tuple[str, str]] = set()  # Each an incident, and a unit not sent to it.
        self._sent: set[tuple[str, str]] = set()
        self.warnings: tuple[str, ...] = ()

    def look(self, roster: Roster) -> None:
        """Each is noted once in the log, and warned of until its crew is put right."""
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
    names = {person.name for person in crew.members}
    return unit.count > len(names) or any(member.name not in names for member in unit.members)


def _warning(crew: Crew, unit: Unit) -> str:
    names = ", ".join(member.name for member in unit.members)
    return (
        f"{unit.name} was sent after the riding list changed. It has {len(crew.members)} on the"
        f" board, and the list now has {unit.count}{f' ({names})' if names else ''}."
        " Correct its crew."
    )
