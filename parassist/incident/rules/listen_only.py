"""These rules end what nobody can answer, while the assistant only listens.

A roll call that no person called on the radio is dropped when its time is up, since nobody reaches
No-PAR before being called. A trial of recordings also has no dispatcher. There, an alarm that rests
only on silence or doubt is set aside, or one mistake would spoil every later roll call of the fire.
"""

from collections.abc import Iterator

from parassist.incident import events as e
from parassist.incident.batch import Batch, Deadline, Priority, emitting
from parassist.incident.state import FOR_SILENCE, Alarm, Incident
from parassist.incident.transitions.lines import is_short

SET_ASIDE_AFTER = 60.0  # Seconds, as a dispatcher might take to settle an alarm.


def deadlines(state: Incident) -> Iterator[Deadline]:
    """Yield when to drop a roll call that no crew could hear, and to set a trial's alarms aside."""
    if not state.listen_only:
        return
    owing = [line for line in state.lines() if line.outstanding]
    awaited = [line for line in owing if state.was_called(line.crew) or is_short(state, line)]
    if owing and not awaited and not any(line.lapsed for line in owing):
        at, dropped = max(line.closes for line in owing), emitting(e.RollDropped("not_called"))
        yield Deadline(at, Priority.NO_PAR, "the roll call that nobody called", dropped)
    if (alarms := _to_set_aside(state)) and not any(line.running for line in awaited):
        at = max(alarm.reported_at for alarm in alarms) + SET_ASIDE_AFTER
        yield Deadline(at, Priority.ALARM, "setting alarms aside", _set_aside)


def _to_set_aside(state: Incident) -> list[Alarm]:
    """Return a trial's possible alarms and No-PARs for silence, unless a rescue is under way."""
    is_rescue = state.shortfalls or any(x.reason not in FOR_SILENCE for x in state.emergencies)
    return [*state.emergencies, *state.possible_alarms] if state.trial and not is_rescue else []


def _set_aside(batch: Batch) -> None:
    """Set the alarms aside. A roll call that they held up is dropped, and so is never complete."""
    state, lines = batch.state, [*batch.state.lines()]
    is_held = any(line.lapsed for line in lines) or not any(line.running for line in lines)
    if state.open_roll and is_held:
        batch.emit(e.RollDropped("alarm"))
    batch.emit(*(e.AlarmSetAside(alarm.number) for alarm in _to_set_aside(state)))
