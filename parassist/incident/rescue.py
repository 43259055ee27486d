"""This module gathers what is known of a rescue, to be shown with each alarm."""

from collections.abc import Sequence

from parassist.incident import missing
from parassist.incident.state import Alarm, Incident, Missing, Sighting


def story(state: Incident, people: Sequence[Missing], alarm: Alarm | None = None) -> list[Sighting]:
    """Return the sightings that bear on these missing people and the alarm, the newest first."""
    numbers, began = {person.number for person in people}, state.rescue.began if state.rescue else 0
    told = [
        each
        for each in state.sightings
        if not numbers.isdisjoint(each.people) or (not each.people and each.at >= began)
    ]
    units = missing.silent_units(state, alarm) if alarm else ()
    crews = (crew.name for unit in units for crew in state.board.under(unit))
    told += [each for crew in crews for each in state.places.get(crew, ())]
    unique = {(each.at, each.words or each.place): each for each in sorted(told, key=_order)}
    return [each for each in reversed(unique.values()) if each.words or each.place]


def _order(sighting: Sighting) -> tuple[float, bool]:
    return sighting.at, bool(sighting.place)


def progress(state: Incident, since: float) -> list[Sighting]:
    """Return the steps that the RIT (rapid intervention team) has made in the latest rescue.

    Steps before `since`, other than deploying, are left out: they were about another victim.
    """
    steps = state.rescue.steps if state.rescue else ()
    return [each for each in steps if each.step == "deployed" or each.at >= since]
