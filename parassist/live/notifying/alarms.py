"""This module decides what is news of the incidents' maydays, No-PARs and possible alarms.

It compares each board with what has been reported, so a repeat is not news, and nor is a restart.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from parassist.incident import Incident, apply_all, missing, places
from parassist.incident import events as e
from parassist.incident.state import Alarm
from parassist.journal import Entry
from parassist.live.notifying import messages
from parassist.live.notifying.courier import GIVE_UP_AFTER
from parassist.live.notifying.messages import Message, Subject

_Ending = e.AlarmCleared | e.Verdict | e.SuggestionLapsed | e.PossibleAlarmAnswered
_RESUMED = (
    "It was raised before parassist restarted or changed server. You may have had it already."
)


@dataclass(frozen=True)
class Reported:
    """This record says what has been reported of one open alarm."""

    subject: Subject
    facts: frozenset[str]  # Its units, members and places. One that is not here is news.


class AlarmNews:
    """This turns changes to incidents into messages. `reported` is by incident ID and number."""

    def __init__(self) -> None:
        self.reported: dict[str, dict[int, Reported]] = {}

    def after(self, state: Incident, entries: Sequence[Entry]) -> Iterator[Message]:
        """Yield the news in an incident's latest entries, which have led to `state`."""
        incident, utc = entries[-1].incident, entries[-1].utc
        events = [entry.event for entry in entries]
        raised = {x.number: x for x in events if isinstance(x, e.Mayday | e.NoPar)}
        # An alarm may have come and gone within these entries.
        shown = apply_all(state, [x for x in raised.values() if x.number not in state.alarms])
        known = self.reported.setdefault(incident, {})
        yield from self.endings([x for x in entries if isinstance(x.event, _Ending)])
        if resumed := next((x for x in events if isinstance(x, e.IncidentResumed)), None):
            for number in sorted(known.keys() - (shown.alarms.keys() - raised.keys())):
                yield messages.closed(known.pop(number).subject, utc, None)  # It missed the disk.
        for alarm in shown.alarms.values():
            if alarm.kind != "fault" and (
                message := self._news(shown, alarm, entries[-1], resumed)
            ):
                yield message
        yield from self.endings(entries)
        for number in sorted(known.keys() - state.alarms.keys()):
            yield messages.closed(known.pop(number).subject, utc, None)
        if not known:
            del self.reported[incident]

    def endings(self, entries: Sequence[Entry]) -> Iterator[Message]:
        """Yield a message for each reported alarm that these entries take off the board."""
        for entry in entries:
            event, known = entry.event, self.reported.get(entry.incident, {})
            if isinstance(event, e.PossibleAlarmAnswered) and not event.settled:
                continue
            if isinstance(event, _Ending) and event.number in known:
                yield messages.closed(known.pop(event.number).subject, entry.utc, event)
            while isinstance(event, e.IncidentEnded) and known:
                yield messages.closed(known.pop(min(known)).subject, entry.utc, event)

    def _news(
        self, state: Incident, alarm: Alarm, last: Entry, resumed: e.IncidentResumed | None
    ) -> Message | None:
        """Record an open alarm, and return a message if it is new or has a new fact."""
        known = self.reported[last.incident]
        before = known.get(alarm.number)
        members, _ = missing.sought(state, alarm)
        facts = frozenset([*alarm.units, *members, *places.parts(alarm.place)])
        if before and facts <= before.facts:
            return None
        subject = messages.of_alarm(state, alarm)
        known[alarm.number] = Reported(subject, facts | before.facts if before else facts)
        if before:
            return messages.raised(subject, last.utc, "Update")
        if not resumed or alarm.raised_at >= resumed.at:
            return messages.raised(subject, last.utc)
        # There is no record of it here. If it was recent, the last run may have died sending it.
        if resumed.at - (resumed.gap or 0) - alarm.reported_at < GIVE_UP_AFTER:
            return messages.raised(subject, last.utc, "Still open", _RESUMED)
        return None
