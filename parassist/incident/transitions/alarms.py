"""This module tracks open alarms, their checklists, and unsure reports that wait for a person."""

from dataclasses import replace

from parassist.incident import events as e
from parassist.incident import places
from parassist.incident.state import FOR_SILENCE, Alarm, Incident, Ticked
from parassist.incident.transitions.mappings import without

MAX_UNSURE = 50

_Ending = e.AlarmCleared | e.FaultMended | e.Verdict | e.SuggestionLapsed | e.PossibleAlarmAnswered
_Update = (
    e.AlarmRenewed
    | e.AlarmRepeated
    | e.AlarmAcknowledged
    | e.StepTicked
    | e.StepOverdue
    | e.StepTimerEnded
)


def apply(state: Incident, event: e.Event) -> Incident:
    """Apply an event to the open alarms and the unsure reports."""
    match event:
        case e.NoPar() if state.listen_only and event.reason in FOR_SILENCE and not event.by:
            # With no questions or calls of its own, most rolls end so. Command ran this one itself.
            alarm = replace(_new_alarm(event), acknowledged=True, is_unsounded=True)
            return replace(_with_alarm(state, alarm, anew=True), last_number=event.number)
        case e.Mayday() | e.NoPar() | e.PossibleAlarm() | e.Fault():
            return replace(
                _with_alarm(state, _new_alarm(event), anew=True), last_number=event.number
            )
        case e.PossibleAlarmAnswered(settled=False):
            return _with_alarm(
                state, replace(state.alarms[event.number], answered=True), anew=False
            )
        case _ if isinstance(event, _Ending):
            alarms, unsure = (
                without(state.alarms, event.number),
                without(state.unsure, event.number),
            )
            return replace(state, alarms=alarms, unsure=unsure)
        case e.Unsure():
            others = [x for x in state.unsure.items() if not _is_same_reply(x[1], event)]
            kept = dict(others[1 - MAX_UNSURE :])
            return replace(state, unsure={**kept, event.number: event}, last_number=event.number)
        case e.Accounted() | e.ParComplete() | e.RollAnswered() if state.unsure:
            return replace(state, unsure=_still_unsure(state, event))
        case e.AlarmCarriedOver():
            alarm = replace(state.alarms[event.number], raised_at=event.raised_at)
            return _with_alarm(state, alarm, anew=False)
        case e.RadioReleased():
            return replace(state, radio_released=True)
        case e.AlarmLevelSet():
            return replace(state, alarm_level=event.level)
        case _ if isinstance(event, _Update):
            alarm = _updated(state.alarms[event.number], event)
            return _with_alarm(state, alarm, anew=isinstance(event, e.AlarmRenewed))
    return state


def _is_same_reply(old: e.Unsure, new: e.Unsure) -> bool:
    """Return whether two unsure replies are PARs of one unit, so only the newer need be kept."""
    unit = new.report.unit
    return (
        unit is not None and unit == old.report.unit and old.report.accounts and new.report.accounts
    )


def _with_alarm(state: Incident, alarm: Alarm, anew: bool) -> Incident:
    """Store an alarm. Fresh trouble takes the assistant off the air again, even after a release."""
    released = state.radio_released and not (anew and alarm.holds_radio)
    return replace(state, alarms={**state.alarms, alarm.number: alarm}, radio_released=released)


def _new_alarm(event: e.Mayday | e.NoPar | e.PossibleAlarm | e.Fault) -> Alarm:
    """Return the alarm that an event raises."""
    number, at = event.number, event.at
    match event:
        case e.Mayday():
            units: e.Names = (event.unit,) if event.unit else ()
            who = units, event.stranger, event.members
            return Alarm(number, "mayday", at, at, at, *who, event.place, channel=event.channel)
        case e.NoPar():
            who = event.units, None, event.members
            return Alarm(number, "no_par", at, at, at, *who, event.place, reason=event.reason)
        case e.PossibleAlarm(report=report):
            who = (report.unit,) if report.unit else (), report.stranger, report.members
            alarm = Alarm(number, "possible", at, at, at, *who, report.place, doubt=event)
            return replace(alarm, channel=event.channel)
        case e.Fault():
            return Alarm(number, "fault", at, at, at, reason=event.detail, part=event.part)


def _updated(alarm: Alarm, event: _Update) -> Alarm:
    """Return the alarm after a renewal, a repeat, an acknowledgement or a checklist event."""
    match event:
        case e.AlarmRenewed():
            return replace(
                alarm,
                units=tuple(dict.fromkeys(alarm.units + event.units)),
                members=tuple(dict.fromkeys(alarm.members + event.members)),
                place=places.joined([alarm.place, event.place]),
                acknowledged=False,
                is_unsounded=False,
                answered=False,
                renewals=alarm.renewals + 1,
                repeats=0,
                sounded_at=event.at,
                reported_at=event.at,
            )
        case e.AlarmRepeated():
            return replace(alarm, sounded_at=event.at, repeats=alarm.repeats + 1)
        case e.AlarmAcknowledged():
            return replace(alarm, acknowledged=True)
        case e.StepTicked():
            return replace(alarm, ticked={**alarm.ticked, event.step: Ticked(event.at, event.text)})
        case e.StepOverdue():
            return replace(alarm, prompted=alarm.prompted | {event.step})
        case e.StepTimerEnded():
            ended = replace(alarm.ticked[event.step], timer_ended=True)
            return replace(alarm, ticked={**alarm.ticked, event.step: ended})


def _still_unsure(state: Incident, event: e.Event) -> dict[int, e.Unsure]:
    """Return the unsure reports, less the PARs that a sure answer or the roll's end has settled."""
    answered = event.unit if isinstance(event, e.Accounted) else None
    return {
        number: unsure
        for number, unsure in state.unsure.items()
        if not unsure.report.accounts or (answered and unsure.report.unit != answered)
    }
