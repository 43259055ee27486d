"""These rules record where missing members may be, and how the rescue is going.

Nothing here raises or ends an alarm.
"""

from parassist.incident import actions as a
from parassist.incident import events as e
from parassist.incident import missing, places, rescue
from parassist.incident.batch import Batch, Refused, matches_name
from parassist.incident.reports import Report, RescueStep, Situation
from parassist.incident.rules import alarms
from parassist.incident.state import Incident, Missing


def record_news(batch: Batch, report: Report) -> None:
    """Record radio talk about missing members, and any progress of the RIT that it reports.

    A place in the report is added to a member's record only if it is clear who is meant.
    """
    people = _people_meant(batch.state, report)
    step = report.step if _is_new_step(batch.state, report.step) else None
    batch.emit(e.RescueNews(report.unit, _record_numbers(people), report.place, step))


def _people_meant(state: Incident, report: Report) -> list[Missing]:
    """Return the missing members that a report is about, or nobody if that is ambiguous.

    Go by the members that it names, then by the units that it names, and then take all who are
    missing. Unless it names members, those found must not differ in unit or in name.
    """
    everyone = missing.everyone(state)
    named = [x for x in everyone if not {x.name, *x.among}.isdisjoint(report.members)]
    of_unit = [x for x in everyone if missing.unit_of(state, x) in (report.unit, *report.crews)]
    people = named or of_unit or everyone
    is_one = len({missing.unit_of(state, x) for x in people} - {None}) < 2
    is_one &= len({x.name for x in people} - {None}) < 2
    return people if is_one or named else []


def _record_numbers(people: list[Missing]) -> tuple[int, ...]:
    """Return the numbers of the missing members' records."""
    return tuple(person.number for person in people)


def _is_new_step(state: Incident, step: RescueStep | None) -> bool:
    """Return whether a step of the rescue, such as reaching the victim, has not yet been recorded.

    After a later mayday, reaching a victim and bringing one out are new steps again.
    """
    since = max(
        (alarm.raised_at for alarm in state.emergencies if alarm.kind == "mayday"), default=0
    )
    return all(each.step != step for each in rescue.progress(state, since))


def note_if_rit_deployed(batch: Batch, unit: str) -> None:
    """Record that the RIT is deployed, if the unit that has gone in is a RIT and a rescue is on."""
    state, roles = batch.state, batch.state.board.roles
    is_on = state.rescue and state.rescue.ended is None
    is_rit = unit in (roles.get("rit"), roles.get("backup_rit"))
    if is_on and is_rit and _is_new_step(state, "deployed"):
        batch.emit(e.RescueNews(unit, step="deployed"))


def set_place(batch: Batch, action: a.SetPlace) -> None:
    """Record where to look for a missing member or a unit, as a person entered it.

    The new place may replace an earlier one that was wrong.
    """
    people, units = _whose_place(batch, action)
    if not action.place.strip():
        raise Refused("Give the place.")
    if people:
        wrong = action.instead_of and _place_meant(batch.state, people, action.instead_of)
        batch.emit(e.PlaceSet(_record_numbers(people), action.place, wrong))
    for unit in units:
        batch.emit(e.SituationReported(unit, Situation(action.place)))


def _whose_place(batch: Batch, action: a.SetPlace) -> tuple[list[Missing], e.Names]:
    """Return the missing members, and any whole units, whose place a person is entering.

    Go by the unit or member that is named, or else by the alarm's number. With neither, refuse
    unless just one member or unit is being sought.
    """
    state, who = batch.state, action.who
    everyone = missing.everyone(state)
    if who and (unit := batch.find_call_sign(who)):
        people = [x for x in everyone if unit in (x.unit, missing.unit_of(state, x))]
        return people, () if people else (unit,)
    if who:
        people = [x for x in everyone if x.name and matches_name(x.name, who)]
        people = people or [x for x in everyone if batch.person(who)[1].name in x.among]
        if not people:
            raise Refused(f"Nobody who is missing could be {who}. For a crew, name its unit.")
        return people, ()
    chosen = [alarm for alarm in alarms.select_alarms(batch, action.number) if alarm.is_emergency]
    people = [x for alarm in chosen for x in missing.in_alarm(state, alarm)]
    units = tuple(unit for alarm in chosen for unit in missing.silent_units(state, alarm))
    if action.number is None:
        people = everyone
        if len({*units, *(x.name or x.unit for x in people)}) > 1:
            raise Refused("More than one is missing. Say whose place it is.")
    if not (people or units):
        raise Refused("Nobody is missing. Confirm the alarm first, or name a unit.")
    return people, units


def _place_meant(state: Incident, people: list[Missing], spelling: str) -> str:
    """Return the one recorded place of the missing members that matches what a person typed.

    Refuse if none matches, or several do.
    """
    given = [each.place for each in rescue.story(state, people)]
    given += [each for person in people for each in (*person.places, person.last_seen)]
    known = places.parts(places.joined(given))
    fitting = [x for x in known if x == spelling] or [
        x for x in known if places.is_among(x, [spelling])
    ]
    if len(fitting) != 1:
        raise Refused(f"Say which place was wrong: {'; '.join(known) or 'none is on record'}.")
    return fitting[0]
