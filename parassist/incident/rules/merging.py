"""These rules merge into a fire an incident that stray trouble opened.

The fire is given a copy of each transmission, and every alarm and shortfall that still stands.
"""

from dataclasses import replace

from parassist.incident import actions as a
from parassist.incident import events as e
from parassist.incident import missing
from parassist.incident.batch import Batch, Refused
from parassist.incident.reports import Kind, Report, Situation
from parassist.incident.rules import alarms, channels, doubts, traffic
from parassist.incident.state import Incident


def merge(batch: Batch, action: a.Merge) -> None:
    """Take over another incident's channels, traffic and open trouble. Its board is not taken."""
    other = action.other
    _check_nobody_is_lost(batch.state, other)
    batch.emit(e.IncidentMerged(action.incident, other.name))
    channels.change(batch, a.ChangeChannels(action.channels))
    numbers: dict[int | None, int] = {}
    for said in action.transmissions:
        number = numbers[said.number] = batch.state.last_transmission + 1
        note = ", ".join(filter(None, (said.note, f"from {other.name}")))
        batch.emit(replace(said, number=number, spoken_at=said.spoken_at + action.later, note=note))

    first = batch.next_number
    for alarm in (each for each in other.emergencies if each.kind == "mayday"):
        batch.channel, unit = alarm.channel, next(iter(alarm.units), None)
        members, place = missing.sought(other, alarm)
        # It is a repeat only of a mayday from the same unit that the fire had by itself.
        is_new = not unit or batch.next_number > first
        mayday = Report(Kind.MAYDAY, unit, members=members, stranger=alarm.stranger, another=is_new)
        number = batch.next_number
        _raise(batch, mayday, place)
        if number in batch.state.alarms:  # A rescue is timed from the call, and not from the merge.
            batch.emit(e.AlarmCarriedOver(number, alarm.raised_at + action.later))
    _end_guesses_at_the_same_mayday(batch, action)
    for unit in other.shortfalls:
        people = missing.from_unit(other, unit)
        count, members = missing.count(other, unit), missing.names(other, people)
        _raise(batch, Report(Kind.SHORT, unit, count, members=members), missing.whereabouts(people))
    for alarm in (each for each in other.emergencies if each.kind == "no_par"):
        alarms.raise_no_par(batch, alarm.reason, (*filter(batch.state.board.under, alarm.units),))
    for doubt in (alarm.doubt for alarm in other.alarms.values() if alarm.doubt):
        batch.channel, report = doubt.channel, traffic.matched_to_board(batch.state, doubt.report)
        doubts.refer(batch, report, doubt.spoken_at + action.later, numbers.get(doubt.transmission))


def _end_guesses_at_the_same_mayday(batch: Batch, action: a.Merge) -> None:
    """End each possible alarm that the fire was given for a mayday which it has now taken over."""
    if not any(alarm.kind == "mayday" for alarm in action.other.emergencies):
        return
    sure = (
        x for x in action.transmissions if any(r.kind is Kind.MAYDAY and r.sure for r in x.reports)
    )
    calls = {(said.channel, round(said.spoken_at + action.later, 1)) for said in sure}
    for alarm in batch.state.possible_alarms:
        assert alarm.doubt
        is_the_same = (alarm.channel, round(alarm.doubt.spoken_at, 1)) in calls
        if is_the_same and alarm.doubt.report.kind is Kind.MAYDAY and not alarm.renewals:
            batch.emit(e.SuggestionLapsed(alarm.number, "the merge has made it sure"))


def _raise(batch: Batch, trouble: Report, place: str | None) -> None:
    """Act on the other incident's trouble. Refuse a shortfall of a unit that is unknown here."""
    report = traffic.matched_to_board(batch.state, replace(trouble, situation=Situation(place)))
    if report.kind is Kind.SHORT and not report.unit:
        raise Refused(f"Not merged: {trouble.unit} is short, and is not on this board. Add it.")
    traffic.take_reports(batch, [report], batch.now, None)


def _check_nobody_is_lost(fire: Incident, other: Incident) -> None:
    """Refuse the merge if the other board has someone on scene, or inside, whom the fire lacks."""
    here = {person.name: person for crew, person in fire.board.people() if crew.status.on_scene}
    for crew, person in other.board.people():
        same = here.get(person.name)
        if crew.status.on_scene and (not same or person.inside > same.inside):
            where = "inside" if same else "on scene"
            raise Refused(
                f"Not merged: {person.name} of {crew.name} is {where} at {other.name}, and not at"
                f" {fire.name}. Put that on its board first."
            )
