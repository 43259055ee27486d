"""This module fills in the policy's emergency checklist for one alarm."""

from parassist.incident import missing
from parassist.incident.events import Names
from parassist.incident.frozen import Frozen
from parassist.incident.state import Alarm, Incident, Ticked
from parassist.policy import Step

MAX_ALARM_LEVEL = 9

_ORDINALS = "first second third fourth fifth sixth seventh eighth ninth further"


class Item(Frozen):
    """An item is one step of an alarm's checklist, with its words filled in and any tick."""

    number: int
    text: str
    step: Step
    ticked: Ticked | None


def ordinal(number: int) -> str:
    """Return the word for a number, such as "second", or "further" for any above nine."""
    return _ORDINALS.split()[min(number, MAX_ALARM_LEVEL + 1) - 1]


def steps_of(state: Incident, alarm: Alarm) -> list[Step]:
    """Return the policy's checklist steps that apply to this kind of alarm."""
    return [step for step in state.policy.checklist if alarm.kind in step.on]


def checklist(state: Incident, alarm: Alarm, most_names: int | None = None) -> list[Item]:
    """Return an alarm's checklist, filled in with who is missing, where, and the next alarm level.

    A ticked step keeps the words that it had when ticked. Names beyond `most_names` are only
    counted, as in "and 3 more".
    """
    members, place = missing.sought(state, alarm)
    who = _who_is_sought(state, alarm, members)
    more = f" and {len(who) - most_names} more" if most_names and len(who) > most_names else ""
    facts = {
        "next_alarm": ordinal(state.alarm_level + 1),
        "who": ", ".join(who[:most_names]) + more or "whoever is missing",
        "place": place or "unknown",
    }
    items = []
    for number, step in enumerate(steps_of(state, alarm), start=1):
        ticked = alarm.ticked.get(number)
        items.append(
            Item(number, ticked.text if ticked else step.say.format(**facts), step, ticked)
        )
    return items


def _who_is_sought(state: Incident, alarm: Alarm, members: Names) -> Names:
    """Return the missing members' names, and each unit whose trouble those names do not cover."""
    people = missing.in_alarm(state, alarm)
    unnamed = {person.unit for person in people if not person.name}
    told = {person.unit for person in people} - (unnamed if len(members) < len(people) else set())
    units = (unit for unit in (*alarm.units, alarm.stranger) if unit and unit not in told)
    return (*members, *units)


def next_step(state: Incident, alarm: Alarm, most_names: int) -> Item | None:
    """Return the first step of an alarm's checklist that is not ticked, if there is one."""
    return next((item for item in checklist(state, alarm, most_names) if not item.ticked), None)
