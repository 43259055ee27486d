"""This module finds the units that are on the boards of two incidents at once."""

from collections.abc import Iterator, Mapping

from parassist.incident import Incident
from parassist.incident import actions as a


class SharedUnits:
    """This tells each incident which of its units are also on scene at another."""

    def __init__(self) -> None:
        self._on_scene: list[tuple[str, frozenset[str]]] = []

    def changes(self, states: Mapping[str, Incident]) -> Iterator[tuple[str, a.NoteElsewhere]]:
        """Yield each incident whose shared units have changed, with the action that says so."""
        on_scene = [(id, state.board.companies_on_scene) for id, state in states.items()]
        if on_scene != self._on_scene:
            self._on_scene = on_scene
            for incident, units in _elsewhere(states).items():
                if units != states[incident].board.elsewhere:
                    yield incident, a.NoteElsewhere(units)


def _elsewhere(incidents: Mapping[str, Incident]) -> dict[str, dict[str, str]]:
    """Map each incident's shared units to the name of the oldest other incident they are at."""
    first_two: dict[str, list[str]] = {}
    for incident, state in incidents.items():
        for unit in state.board.companies_on_scene:
            if len(boards := first_two.setdefault(unit, [])) < 2:
                boards.append(incident)
    return {
        incident: {
            unit: incidents[other].name
            for unit in state.board.companies_on_scene
            for other in reversed(first_two[unit])
            if other != incident
        }
        for incident, state in incidents.items()
    }
