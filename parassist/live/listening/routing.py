"""This module decides which incidents a transmission belongs to, and how far each may trust it.

A tactical channel's traffic belongs to the incident that has the channel. A dispatch channel's goes
by the units and the Command that it names. A mayday goes to its unit's incident from any channel.
"""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import NamedTuple

from parassist.incident import actions as a
from parassist.incident import events as e
from parassist.incident.evidence import Doubt
from parassist.incident.reports import Kind, Report
from parassist.incident.transitions.questions import LONGEST_WAIT
from parassist.live.incidents.live_incident import LiveIncident
from parassist.live.incidents.runner import IncidentRunner
from parassist.radio.transmission import Transmission
from parassist.understanding.conversation import belonging
from parassist.understanding.reading import Phrasebook
from parassist.understanding.reading.statements.turns import COMMAND

NOT_ITS_CHANNEL = "it was heard on a channel that this incident does not have"
NOT_ITS_UNIT = "the unit is at another incident"
NOT_CLEAR = "it was heard on a dispatch channel, and may be for another incident"


class Delivery(NamedTuple):
    """A delivery is one incident's copy of a transmission, with the doubts that apply there."""

    live: LiveIncident
    action: a.Hear
    is_named: bool = False  # The channel, or a name in the words, points to this incident.
    is_its_own: bool = False  # It points to no other.

    def unproved(self) -> "Delivery":
        """Return the delivery with nothing sure in it but a mayday."""
        return self._replace(action=_doubted(self.action, NOT_CLEAR), is_its_own=False)


class Router:
    """The router gives each transmission to the incidents that it may belong to."""

    def __init__(self, runner: IncidentRunner, book: Callable[[], Phrasebook]) -> None:
        self._runner, self._book = runner, book
        self._last: dict[str | None, str] = {}  # Whose talk each dispatch channel last carried.

    def owner(self, channel: str | None) -> LiveIncident | None:
        """Return the incident that has a tactical channel. A dispatch channel has no one owner."""
        return None if self._is_dispatch(channel) else self._runner.on_channel(channel)

    def likeliest(self, channel: str | None) -> LiveIncident | None:
        """Return the incident on whose board to hear a transmission whose channel has no owner."""
        incidents = self._runner.real
        if not self._is_dispatch(channel):
            return self.follower(channel)
        return incidents.get(self._last.get(channel, "")) or next(
            reversed([*incidents.values()]), None
        )

    def follower(self, channel: str | None) -> LiveIncident | None:
        """Return the newest incident with an open alarm that came from this channel."""
        for live in reversed([*self._runner.real.values()]) if channel else ():
            heard_on = live.state.heard_on
            for alarm in live.state.alarms.values():
                if channel in (alarm.channel, *map(heard_on.get, alarm.units)):
                    return live
        return None

    def deliveries(
        self, sound: Transmission, action: a.Hear, owner: LiveIncident | None
    ) -> list[Delivery]:
        """Return where a transmission goes, the likeliest first. It may belong to no incident."""
        maydays = [report for report in action.reports if report.kind is Kind.MAYDAY]
        if owner:
            return self._from_own_channel(owner, action, maydays if sound.channel else [])
        if self._is_dispatch(sound.channel):
            return self._from_dispatch(sound, action, maydays)
        homes = (self._homes(maydays) or self._named(action)[0]) if maydays else []
        followers = filter(None, [self.follower(sound.channel)])
        return [Delivery(live, _doubted(action, NOT_ITS_CHANNEL)) for live in homes or followers]

    def note(self, channel: str | None, deliveries: list[Delivery]) -> None:
        """Remember whose talk a channel has just carried, since a reply may name nobody."""
        self._last.pop(channel, None)
        if deliveries and deliveries[0].is_its_own and self._is_dispatch(channel):
            self._last[channel] = deliveries[0].live.id

    def _is_dispatch(self, channel: str | None) -> bool:
        return channel in self._runner.channels.dispatch

    def _homes(self, reports: list[Report]) -> list[LiveIncident]:
        """Return the incidents where the units or members in these reports are."""
        incidents = self._runner.real.values()
        return [x for x in incidents if any(belonging.is_about(x.state, r) for r in reports)]

    def _from_own_channel(
        self, owner: LiveIncident, action: a.Hear, maydays: list[Report]
    ) -> list[Delivery]:
        """Give a channel's owner its traffic, and send on a mayday from another incident's unit.

        The owner keeps that mayday as a possible alarm, since the unit may have come over.
        """
        others = [x for x in maydays if not belonging.is_about(owner.state, x) and self._homes([x])]
        kept = (
            x.doubted(Doubt.ELSEWHERE, NOT_ITS_UNIT) if x in others else x for x in action.reports
        )
        sent_on = (
            Delivery(live, replace(action, reports=(*others,))) for live in self._homes(others)
        )
        return [Delivery(owner, replace(action, reports=(*kept,)), True, True), *sent_on]

    def _from_dispatch(
        self, sound: Transmission, action: a.Hear, maydays: list[Report]
    ) -> list[Delivery]:
        """Give dispatch traffic to the one incident that it names, or else offer it to several."""
        named, is_clear, names_command = self._named(action)
        if not named and not names_command and (live := self._answered(sound, action)):
            named, is_clear = [live], True
        if len(named) == 1 and is_clear:
            (live,) = named
            # A unit that is new to the board belongs there only if it speaks to that Command.
            strange = [
                x for x in action.reports if _is_of_a_stranger(live, x) and not names_command
            ]
            others = [x for x in self._homes([r for r in strange if r.is_danger]) if x is not live]
            action_here = _doubted(action, NOT_CLEAR, only=strange)
            sent_on = (Delivery(each, _doubted(action, NOT_CLEAR)) for each in others)
            return [Delivery(live, action_here, True, True), *sent_on]
        if maydays:
            others = (
                self._homes(maydays) or named or [*filter(None, [self.follower(sound.channel)])]
            )
        else:
            others = named or [x for x in self._runner.real.values() if _may_be_for(x, action)]
        return [Delivery(live, _doubted(action, NOT_CLEAR), live in named) for live in others]

    def _named(self, action: a.Hear) -> tuple[list[LiveIncident], bool, bool]:
        """Return the incidents that the words and the radio point to.

        The two flags say whether those account for any Command that is named, and whether one is.
        An incident is left out if another fits all that it does, and more.
        """
        book, text = self._book(), action.text
        command = belonging.command_names(text, book)
        fits = []
        for live in self._runner.real.values():
            ties = belonging.ties(text, action.radio_id, live.state, book)
            if command and command & belonging.answers_to(live.state.name, _own_talk(live), book):
                ties.add(COMMAND)
            fits.append((live, ties))
        best = [(x, ties) for x, ties in fits if ties and not any(ties < y for _, y in fits)]
        is_clear = not command or all(COMMAND in ties for _, ties in best)
        return [live for live, _ in best], is_clear, bool(command)

    def _answered(self, sound: Transmission, action: a.Hear) -> LiveIncident | None:
        """Return the incident whose hail or question, just before on the channel, this answers."""
        live = self._runner.real.get(self._last.get(sound.channel, ""))
        if not (action.turns and all(x.presumed and x.speaker for x in action.turns)):
            return None
        for other in (each for each in self._runner.real.values() if each is not live):
            said = (
                x for x in other.state.conversation(sound.channel).recent if isinstance(x, e.Said)
            )
            if any(sound.spoken_at - other.origin - x.at < 2 * LONGEST_WAIT for x in said):
                return None  # It may be answering the assistant about another incident.
        return live


def _own_talk(live: LiveIncident) -> Iterable[str]:
    """Yield the words lately typed into an incident, or heard on its own channels."""
    heard = (x.event for x in live.recent.copy() if isinstance(x.event, e.Transmission))
    return (x.text for x in heard if x.channel in (None, *live.state.channels))


def _is_of_a_stranger(live: LiveIncident, report: Report) -> bool:
    """Return whether a report is about a unit that is not at the incident."""
    return bool(report.unit or report.stranger) and not belonging.is_about(live.state, report)


def _may_be_for(live: LiveIncident, action: a.Hear) -> bool:
    """Return whether dispatch traffic that points to no incident is worth offering to this one.

    If CAD fills the board, a unit that is not on it is on another call, unless it is in danger or
    speaks with Command.
    """
    is_with_command = any(
        COMMAND in (x.speaker, x.addressee) and not x.presumed for x in action.turns
    )
    reports = [report for report in action.reports if report.kind is not Kind.STATUS]
    if is_with_command or not live.state.outside_id:
        return bool(reports)
    return any(report.is_danger or report.kind is Kind.BENCHMARK for report in reports)


def _doubted(action: a.Hear, why: str, only: list[Report] | None = None) -> a.Hear:
    """Return the action with its reports, or `only` these, made unsure.

    A mayday stays as it is. So does talk of a rescue, which is only shown for a person to judge.
    """
    reports = tuple(
        report
        if report.kind in (Kind.MAYDAY, Kind.RESCUE) or (only is not None and report not in only)
        else report.doubted(Doubt.ELSEWHERE, why)
        for report in action.reports
    )
    return replace(action, reports=reports)
