"""These rules raise and repeat alarms, and track each alarm's emergency checklist."""

from collections.abc import Iterator

from parassist.incident import actions as a
from parassist.incident import events as e
from parassist.incident import missing, places
from parassist.incident.batch import Batch, Deadline, Priority, Refused, emitting
from parassist.incident.checklist import MAX_ALARM_LEVEL, checklist, steps_of
from parassist.incident.state import Alarm, Incident


def raise_no_par(batch: Batch, reason: str, units: e.Names) -> None:
    """Raise a No-PAR alarm for the units, with who is missing and where they were last known to be.

    If an open No-PAR already names a unit, that alarm sounds again and keeps its checklist. With no
    units, the same goes for an open No-PAR that has the same reason.
    """
    fresh = units
    for alarm in batch.state.emergencies:
        named = tuple(filter(alarm.names, fresh))
        if alarm.kind == "no_par" and (named or (not units and alarm.reason == reason)):
            batch.emit(e.AlarmRenewed(alarm.number, named, _missing_names(batch.state, named)))
            fresh = tuple(unit for unit in fresh if not alarm.names(unit))
            if not fresh:
                return
    state = batch.state
    short = (missing.whereabouts(missing.from_unit(state, unit)) for unit in fresh)
    silent = tuple(unit for unit in fresh if unit not in state.shortfalls)
    place = places.joined([*short, state.board.places_by_crew(silent)])
    batch.emit(e.NoPar(batch.next_number, reason, fresh, _missing_names(state, fresh), place))


def _missing_names(state: Incident, units: e.Names) -> e.Names:
    """Return the names, where known, of the members that the units are missing."""
    return missing.names(state, [each for unit in units for each in missing.from_unit(state, unit)])


def declare_no_par(batch: Batch, action: a.DeclareNoPar) -> None:
    """Raise No-PAR on a person's order: for the units named, or else for all outstanding units."""
    roll = batch.state.open_roll
    units = tuple(dict.fromkeys(map(batch.call_sign, action.units)))
    raise_no_par(batch, "declared", units or (roll.outstanding if roll else ()))


def select_alarms(batch: Batch, number: int | None) -> list[Alarm]:
    """Return the open alarm with the given number, or every open alarm if no number is given."""
    if number is None:
        return list(batch.state.alarms.values())
    if number not in batch.state.alarms:
        raise Refused(f"There is no open alarm number {number}.")
    return [batch.state.alarms[number]]


def acknowledge(batch: Batch, action: a.Acknowledge) -> None:
    """Stop one alarm, or all of them, from repeating. An acknowledged alarm stays open."""
    sounding = [alarm for alarm in select_alarms(batch, action.number) if not alarm.acknowledged]
    if not sounding:
        raise Refused("There is no alarm to acknowledge.")
    for alarm in sounding:
        batch.emit(e.AlarmAcknowledged(alarm.number))


def release_radio(batch: Batch, action: a.ReleaseRadio) -> None:
    """Let the assistant transmit again while an emergency is still open."""
    if batch.state.listen_only:
        raise Refused("The assistant only listens at this incident, and cannot go on the air.")
    if not batch.state.off_air:
        raise Refused("The assistant is not being held off the air.")
    batch.emit(e.RadioReleased())


def set_level(batch: Batch, action: a.SetAlarmLevel) -> None:
    """Set the incident's alarm level: 2 for a second alarm, and so on."""
    if not 1 <= action.level <= MAX_ALARM_LEVEL:
        raise Refused(f"The alarm level is from 1 to {MAX_ALARM_LEVEL}.")
    batch.emit(e.AlarmLevelSet(action.level))


def tick_step(batch: Batch, action: a.TickStep) -> None:
    """Tick off a step of an alarm's checklist, and raise the alarm level if the step says to.

    If no alarm or step is given, tick the next step of the oldest alarm that has one left.
    """
    state = batch.state
    for alarm in select_alarms(batch, action.number):
        for item in checklist(state, alarm):
            if not item.ticked and action.step in (None, item.number):
                batch.emit(e.StepTicked(alarm.number, item.number, item.text))
                if item.step.upgrades_alarm and state.alarm_level < MAX_ALARM_LEVEL:
                    batch.emit(e.AlarmLevelSet(state.alarm_level + 1))
                return
    raise Refused("There is no such step left to tick.")


def note_health(batch: Batch, action: a.NoteHealth) -> None:
    """Raise a fault alarm when a part of the system breaks, and end it when the part is mended.

    This is safety rule 9.
    """
    fault = next(
        (alarm for alarm in batch.state.alarms.values() if alarm.part == action.part), None
    )
    if action.problem and not fault:
        batch.emit(e.Fault(batch.next_number, action.part, action.problem))
    elif fault and not action.problem:
        batch.emit(e.FaultMended(fault.number, action.part))


def deadlines(state: Incident) -> Iterator[Deadline]:
    """Yield the deadlines for repeating unacknowledged alarms, and for their checklist steps."""
    for alarm in state.alarms.values():
        number = alarm.number
        if not alarm.acknowledged:
            again = alarm.sounded_at + state.policy.alarm_repeat
            yield Deadline(
                again, Priority.ALARM, f"alarm {number}", emitting(e.AlarmRepeated(number))
            )
        yield from _checklist_deadlines(state, alarm)


def _checklist_deadlines(state: Incident, alarm: Alarm) -> Iterator[Deadline]:
    """Yield the deadline for an alarm's next checklist step, and for each running step timer."""
    steps = list(enumerate(steps_of(state, alarm), start=1))
    waiting = [(index, step) for index, step in steps if index not in alarm.ticked]
    for index, step in waiting[:1]:
        if step.due and index not in alarm.prompted:
            name, overdue = (
                f"step {index} of alarm {alarm.number}",
                e.StepOverdue(alarm.number, index),
            )
            yield Deadline(alarm.raised_at + step.due, Priority.ALARM, name, emitting(overdue))
    for index, step in steps:
        ticked = alarm.ticked.get(index)
        if ticked and step.lasts and not ticked.timer_ended:
            name, ended = (
                f"step {index} of alarm {alarm.number}",
                e.StepTimerEnded(alarm.number, index),
            )
            yield Deadline(ticked.at + step.lasts, Priority.ALARM, name, emitting(ended))
