"""This module works out who is missing, and where they were last known to be.

A person is missing while a shortfall or an open mayday refers to their record, until they are
found by name. A unit's own PAR ends its shortfall. Only clearing ends a mayday.
"""

from collections.abc import Iterable, Sequence

from parassist.incident import places
from parassist.incident.events import Names
from parassist.incident.state import Alarm, Incident, Missing


def unfound(state: Incident, numbers: Iterable[int]) -> list[Missing]:
    """Return the `Missing` records with these numbers, except for people who have been found."""
    people = (state.missing[number] for number in dict.fromkeys(numbers))
    return [person for person in people if not person.found]


def everyone(state: Incident) -> list[Missing]:
    """Return the record of everyone who is still missing in a shortfall or an open mayday."""
    short = (number for each in state.shortfalls.values() for number in each.people)
    maydays = (alarm for alarm in state.alarms.values() if alarm.kind == "mayday")
    return unfound(state, sorted([*short, *(n for alarm in maydays for n in alarm.people)]))


def from_unit(state: Incident, unit: str) -> list[Missing]:
    """Return the records of the people who are still missing in a unit's shortfall."""
    shortfall = state.shortfalls.get(unit)
    return unfound(state, shortfall.people) if shortfall else []


def in_alarm(state: Incident, alarm: Alarm) -> list[Missing]:
    """Return the records of the people whom an alarm is about, and who are still missing."""
    if alarm.kind == "mayday" or not alarm.people:
        return unfound(state, alarm.people)
    return [person for person in everyone(state) if person.number in alarm.people]


def count(state: Incident, unit: str) -> int | None:
    """Return how many people a unit is short by, or None if no number or name was given."""
    return sum(person.counted for person in from_unit(state, unit)) or None


def is_news(people: Sequence[Missing], members: Names, place: str | None) -> bool:
    """Return whether a report gives a name or a place that these missing people's records lack."""
    if not {*members} <= {person.name for person in people}:
        return True
    meant = (person for person in people if not members or person.name in members)
    known = [each for person in meant for each in (*person.places, person.last_seen) if each]
    return not all(places.is_among(part, known) for part in places.parts(place))


def named(state: Incident) -> set[str]:
    """Return the names of the members who are reported missing, even in a possible alarm."""
    possible = (alarm for alarm in state.possible_alarms if alarm.is_own_word)
    reported = {name for alarm in possible for name in alarm.members}
    return reported | {person.name for person in everyone(state) if person.name}


def suspects(state: Incident) -> dict[str, str]:
    """Map each member who could be an unnamed missing person to the unit that reported it."""
    people = {
        name: alarm.units[0]
        for alarm in state.possible_alarms
        if alarm.is_own_word and alarm.units and not alarm.members
        for name in state.board.names_under(alarm.units[0])
    }
    for person in everyone(state):
        people |= dict.fromkeys(candidates(person), person.unit or "")
    return people


def unit_of(state: Incident, person: Missing) -> str | None:
    """Return a missing person's own crew if they are named, or else the unit that reported them."""
    return next(iter(state.board.crews_of([person.name] if person.name else [])), person.unit)


def candidates(person: Missing) -> Names:
    """Return the members who could be this unnamed missing person, and have not come out."""
    return tuple(name for name in person.among if name not in person.came_out)


def names(state: Incident, people: Sequence[Missing]) -> Names:
    """Return the names that are known for these missing people.

    A name comes from a report, or by elimination when the rest of a short crew has come out.
    """
    known = [person.name for person in people if person.name]
    unnamed = [person for person in people if not person.name]
    for unit in dict.fromkeys(person.unit for person in unnamed):
        own = [person for person in unnamed if person.unit == unit]
        if all(person.counted and person.came_out for person in own):
            could_be = {name for person in own for name in candidates(person)} - {*known}
            inside = [p.name for _, p in state.board.people() if p.inside and p.name in could_be]
            known += inside if len(inside) == len(own) else []
    return tuple(dict.fromkeys(known))


def place(person: Missing) -> str | None:
    """Return every place that is known for a missing person, as text, the newest first."""
    return places.newest_first(person.places, person.last_seen)


def whereabouts(people: Sequence[Missing]) -> str | None:
    """Return the missing people's places as text, naming the people where places differ."""
    whose: dict[str, list[str]] = {}
    for person in people:
        if where := place(person):
            whose.setdefault(where, []).extend(filter(None, [person.name]))
    if len(whose) == 1 or not any(whose.values()):
        return places.joined(whose)
    told = (f"{where} ({', '.join(who)})" if who else where for where, who in whose.items())
    return "; ".join(told)


def sought(state: Incident, alarm: Alarm) -> tuple[Names, str | None]:
    """Return the names of the people whom an alarm is still about, and where to look for them."""
    people = in_alarm(state, alarm)
    if not people:
        return () if alarm.people else alarm.members, alarm.place
    where = [whereabouts(people), state.board.places_by_crew(silent_units(state, alarm))]
    return names(state, people), "; ".join(filter(None, dict.fromkeys(where))) or None


def silent_units(state: Incident, alarm: Alarm) -> Names:
    """Return the units that a No-PAR names although they have reported nobody missing."""
    reporting = {*state.shortfalls, *(state.missing[number].unit for number in alarm.people)}
    return tuple(unit for unit in alarm.units if alarm.kind == "no_par" and unit not in reporting)
