"""Units that are on the boards of two incidents at once."""

from collections.abc import Mapping

from parassist.incident import Incident


def elsewhere(incidents: Mapping[str, Incident]) -> dict[str, dict[str, str]]:
    """For each incident, its units that are at another too, and the oldest such one's name."""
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
