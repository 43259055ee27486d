"""Raising alarms, insisting on them, and their checklists."""

from collections.abc import Iterator

from parassist.incident import actions as a
from parassist.incident import events as e
from parassist.incident import missing, places
from parassist.incident.checklist import MAX_ALARM_LEVEL, checklist, steps_of
from parassist.incident.state import Alarm, Incident
from parassist.incident.turn import Deadline, Priority, Refused, Turn, just


def no_par(turn: Turn, reason: str, units: e.Names) -> None:
    """Units that an open No-PAR already names sound that alarm again, with its checklist."""
    fresh = units
    for alarm in turn.state.emergencies:
        named = tuple(filter(alarm.names, fresh))
        if alarm.kind == "no_par" and (named or (not units and alarm.reason == reason)):
            turn.emit(e.AlarmRenewed(alarm.number, named, _members(turn.state, named)))
            fresh = tuple(unit for unit in fresh if not alarm.names(unit))
            if not fresh:
                return
    state = turn.state
    short = (missing.whereabouts(missing.from_unit(state, unit)) for unit in fresh)
    silent = tuple(unit for unit in fresh if unit not in state.shortfalls)
    place = places.joined([*short, state.board.places_by_crew(silent)])
    turn.emit(e.NoPar(turn.next_number, reason, fresh, _members(state, fresh), place))


def _members(state: Incident, units: e.Names) -> e.Names:
    return missing.names(state, [each for unit in units for each in missing.from_unit(state, unit)])


def declare_no_par(turn: Turn, action: a.DeclareNoPar) -> None:
    roll = turn.state.open_roll
    units = tuple(dict.fromkeys(map(turn.call_sign, action.units)))
    no_par(turn, "declared", units or (roll.outstanding if roll else ()))


def chosen(turn: Turn, number: int | None) -> list[Alarm]:
    """That alarm, or with no number all of them."""
    if number is None:
        return list(turn.state.alarms.values())
    if number not in turn.state.alarms:
        raise Refused(f"There is no open alarm number {number}.")
    return [turn.state.alarms[number]]


def acknowledge(turn: Turn, action: a.Acknowledge) -> None:
    sounding = [alarm for alarm in chosen(turn, action.number) if not alarm.acknowledged]
    if not sounding:
        raise Refused("There is no alarm to acknowledge.")
    for alarm in sounding:
        turn.emit(e.AlarmAcknowledged(alarm.number))


def release_radio(turn: Turn, action: a.ReleaseRadio) -> None:
    if not turn.state.off_air:
        raise Refused("The assistant is not being held off the air.")
    turn.emit(e.RadioReleased())


def set_level(turn: Turn, action: a.SetAlarmLevel) -> None:
    if not 1 <= action.level <= MAX_ALARM_LEVEL:
        raise Refused(f"The alarm level is from 1 to {MAX_ALARM_LEVEL}.")
    turn.emit(e.AlarmLevelSet(action.level))


def tick_step(turn: Turn, action: a.TickStep) -> None:
    """With no numbers, the next step of the oldest alarm that has one."""
    state = turn.state
    for alarm in chosen(turn, action.number):
        for item in checklist(state, alarm):
            if not item.ticked and action.step in (None, item.number):
                turn.emit(e.StepTicked(alarm.number, item.number, item.text))
                if item.step.upgrades_alarm and state.alarm_level < MAX_ALARM_LEVEL:
                    turn.emit(e.AlarmLevelSet(state.alarm_level + 1))
                return
    raise Refused("There is no such step left to tick.")


def note_health(turn: Turn, action: a.NoteHealth) -> None:
    """Safety rule 9: a broken part is an alarm for as long as it is broken."""
    fault = next((alarm for alarm in turn.state.alarms.values() if alarm.part == action.part), None)
    if action.problem and not fault:
        turn.emit(e.Fault(turn.next_number, action.part, action.problem))
    elif fault and not action.problem:
        turn.emit(e.FaultMended(fault.number, action.part))


def deadlines(state: Incident) -> Iterator[Deadline]:
    for alarm in state.alarms.values():
        number = alarm.number
        if not alarm.acknowledged:
            again = alarm.sounded_at + state.policy.alarm_repeat
            yield Deadline(again, Priority.ALARM, f"alarm {number}", just(e.AlarmRepeated(number)))
        yield from _of_checklist(state, alarm)


def _of_checklist(state: Incident, alarm: Alarm) -> Iterator[Deadline]:
    steps = list(enumerate(steps_of(state, alarm), start=1))
    waiting = [(index, step) for index, step in steps if index not in alarm.ticked]
    for index, step in waiting[:1]:
        if step.due and index not in alarm.prompted:
            name, overdue = (
                f"step {index} of alarm {alarm.number}",
                e.StepOverdue(alarm.number, index),
            )
            yield Deadline(alarm.raised_at + step.due, Priority.ALARM, name, just(overdue))
    for index, step in steps:
        ticked = alarm.ticked.get(index)
        if ticked and step.lasts and not ticked.timer_ended:
            name, ended = (
                f"step {index} of alarm {alarm.number}",
                e.StepTimerEnded(alarm.number, index),
            )
            yield Deadline(ticked.at + step.lasts, Priority.ALARM, name, just(ended))
