"""The policy's emergency steps, as they stand for one alarm."""

from parassist.incident import missing
from parassist.incident.events import Names
from parassist.incident.frozen import Frozen
from parassist.incident.state import Alarm, Incident, Ticked
from parassist.policy import Step

MAX_ALARM_LEVEL = 9

_ORDINALS = "first second third fourth fifth sixth seventh eighth ninth further"


class Item(Frozen):
    number: int
    text: str
    step: Step
    ticked: Ticked | None


def ordinal(number: int) -> str:
    return _ORDINALS.split()[min(number, MAX_ALARM_LEVEL + 1) - 1]


def steps_of(state: Incident, alarm: Alarm) -> list[Step]:
    return [step for step in state.policy.checklist if alarm.kind in step.on]


def checklist(state: Incident, alarm: Alarm, most_names: int | None = None) -> list[Item]:
    members, place = missing.sought(state, alarm)
    who = _who(state, alarm, members)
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


def _who(state: Incident, alarm: Alarm, members: Names) -> Names:
    """The members by name, and each unit for which the names do not tell the whole story."""
    people = missing.in_alarm(state, alarm)
    unnamed = {person.unit for person in people if not person.name}
    told = {person.unit for person in people} - (unnamed if len(members) < len(people) else set())
    units = (unit for unit in (*alarm.units, alarm.stranger) if unit and unit not in told)
    return (*members, *units)


def next_step(state: Incident, alarm: Alarm, most_names: int) -> Item | None:
    return next((item for item in checklist(state, alarm, most_names) if not item.ticked), None)
