"""Who is missing, and where they were last known to be.

A person is missing while a shortfall or an open mayday refers to their record, until they are
found by name. A unit's own PAR ends its shortfall. Only clearing ends a mayday.
"""

from collections.abc import Iterable, Sequence

from parassist.incident import places
from parassist.incident.events import Names
from parassist.incident.state import Alarm, Incident, Missing


def unfound(state: Incident, numbers: Iterable[int]) -> list[Missing]:
    people = (state.missing[number] for number in dict.fromkeys(numbers))
    return [person for person in people if not person.found]


def everyone(state: Incident) -> list[Missing]:
    short = (number for each in state.shortfalls.values() for number in each.people)
    maydays = (alarm for alarm in state.alarms.values() if alarm.kind == "mayday")
    return unfound(state, sorted([*short, *(n for alarm in maydays for n in alarm.people)]))


def from_unit(state: Incident, unit: str) -> list[Missing]:
    shortfall = state.shortfalls.get(unit)
    return unfound(state, shortfall.people) if shortfall else []


def in_alarm(state: Incident, alarm: Alarm) -> list[Missing]:
    if alarm.kind == "mayday" or not alarm.people:
        return unfound(state, alarm.people)
    return [person for person in everyone(state) if person.number in alarm.people]


def count(state: Incident, unit: str) -> int | None:
    """How many the unit is short by, if any number was given."""
    return sum(person.counted for person in from_unit(state, unit)) or None


def is_news(people: Sequence[Missing], members: Names, place: str | None) -> bool:
    """Whether a report has a name or a place that these records lack."""
    if not {*members} <= {person.name for person in people}:
        return True
    meant = (person for person in people if not members or person.name in members)
    known = [each for person in meant for each in (*person.places, person.last_seen) if each]
    return not all(places.is_among(part, known) for part in places.parts(place))


def named(state: Incident) -> set[str]:
    """Those whom a report names as missing, even a report that is only a possible alarm."""
    possible = (alarm for alarm in state.possible_alarms if alarm.is_own_word)
    reported = {name for alarm in possible for name in alarm.members}
    return reported | {person.name for person in everyone(state) if person.name}


def suspects(state: Incident) -> dict[str, str]:
    """Whoever could be the one that a report did not name, and whose report that was."""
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
    """Their own crew, if they are named. It may have been another unit that reported them."""
    return next(iter(state.board.crews_of([person.name] if person.name else [])), person.unit)


def candidates(person: Missing) -> Names:
    return tuple(name for name in person.among if name not in person.came_out)


def names(state: Incident, people: Sequence[Missing]) -> Names:
    """By the reports, or as the only ones of a short crew who have not come out."""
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
    """Return every place that is known for them, the newest first."""
    return places.newest_first(person.places, person.last_seen)


def whereabouts(people: Sequence[Missing]) -> str | None:
    """Every place, and whose it is where they differ."""
    whose: dict[str, list[str]] = {}
    for person in people:
        if where := place(person):
            whose.setdefault(where, []).extend(filter(None, [person.name]))
    if len(whose) == 1 or not any(whose.values()):
        return places.joined(whose)
    told = (f"{where} ({', '.join(who)})" if who else where for where, who in whose.items())
    return "; ".join(told)


def sought(state: Incident, alarm: Alarm) -> tuple[Names, str | None]:
    """Whom an alarm is still about, and where to look for them."""
    people = in_alarm(state, alarm)
    if not people:
        return () if alarm.people else alarm.members, alarm.place
    where = [whereabouts(people), state.board.places_by_crew(silent_units(state, alarm))]
    return names(state, people), "; ".join(filter(None, dict.fromkeys(where))) or None


def silent_units(state: Incident, alarm: Alarm) -> Names:
    """Those that a No-PAR names although they have reported nobody missing."""
    reporting = {*state.shortfalls, *(state.missing[number].unit for number in alarm.people)}
    return tuple(unit for unit in alarm.units if alarm.kind == "no_par" and unit not in reporting)
