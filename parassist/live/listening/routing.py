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
from parassist.understanding.conversation import belonging, context_at
from parassist.understanding.reading import Phrasebook
from parassist.understanding.reading.statements.turns import COMMAND

NOT_ITS_CHANNEL = "it was heard on a channel that this incident does not have"
NOT_ITS_UNIT = "the unit is at another incident"
NOT_ITS_COMMAND = "it names another incident's Command"
NOT_CLEAR = "it was heard on a dispatch channel, and may be for another incident"


class Delivery(NamedTuple):
    """A delivery is one incident's copy of a transmission, with the doubts that apply there."""

    live: LiveIncident
    action: a.Hear
    is_named: bool = False  # The channel, or a name in the words, points to this incident.
    is_its_own: bool = False  # It points to no other.

    @classmethod
    def own(cls, live: LiveIncident, action: a.Hear) -> "Delivery":
        """Return a delivery to the one incident that the transmission belongs to."""
        return cls(live, action, is_named=True, is_its_own=True)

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
        """Return the newest incident with an open alarm that came from this channel.

        On a dispatch channel, where other fires talk too, that must be a mayday.
        """
        is_shared = self._is_dispatch(channel)
        for live in reversed([*self._runner.real.values()]) if channel else ():
            for alarm in live.state.alarms.values():
                is_from_there = channel in (
                    alarm.channel,
                    *map(live.state.heard_on.get, alarm.units),
                )
                if is_from_there and (alarm.kind == "mayday" or not is_shared):
                    return live
        return None

    def deliveries(
        self, sound: Transmission, action: a.Hear, owner: LiveIncident | None
    ) -> list[Delivery]:
        """Return where a transmission goes, the likeliest first. It may belong to no incident."""
        if owner:
            return self._from_own_channel(owner, action)
        if self._is_dispatch(sound.channel):
            return self._from_dispatch(sound, action)
        clues = self._clues(action) if _maydays(action) else _Clues({}, [], False)
        homes = dict.fromkeys([*clues.best, *self._homes(_trouble(action))])
        return [
            Delivery(
                live,
                _doubted(clues.with_units_of(live, action), NOT_ITS_CHANNEL),
                is_named=bool(live.state.channels),
            )
            for live in homes or filter(None, [self.follower(sound.channel)])
        ]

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

    def _from_own_channel(self, owner: LiveIncident, action: a.Hear) -> list[Delivery]:
        """Give a channel's owner its traffic, unless it is another incident's that has strayed.

        That incident gets it as unsure, but for a mayday. The owner keeps it as unsure too, since
        the crew may have come over.
        """
        if not action.channel or len(self._runner.real) < 2:
            return [Delivery.own(owner, action)]
        if belonging.command_names(action.text, self._book()):
            clues = self._clues(action)
            hailed = [live for live, ties in clues.ties.items() if COMMAND in ties]
            if hailed and owner not in hailed:
                # To ask about its PAR here would invite a yes from the other fire's "Division 1".
                rest = [report for report in action.reports if not report.accounts]
                kept = _doubted(replace(action, reports=(*rest,)), NOT_ITS_COMMAND, rest)
                sent = (
                    Delivery(x, _doubted(clues.with_units_of(x, action), NOT_ITS_CHANNEL))
                    for x in hailed
                )
                return [
                    Delivery(owner, replace(kept, note=NOT_ITS_COMMAND, turns=()), is_named=True),
                    *sent,
                ]
        pars = (x for x in action.reports if x.accounts and x.unit in owner.state.board.crews)
        strange = (x for x in (*_trouble(action), *pars) if not belonging.is_about(owner.state, x))
        others = [report for report in strange if self._homes([report])]
        kept = _doubted(
            action, NOT_ITS_UNIT, [x for x in others if x.accounts or x.kind is Kind.MAYDAY]
        )
        sent_on = _doubted(replace(action, reports=(*others,)), NOT_ITS_CHANNEL)
        return [
            Delivery.own(owner, kept),
            *(Delivery(x, sent_on) for x in self._homes(others)),
        ]

    def _from_dispatch(self, sound: Transmission, action: a.Hear) -> list[Delivery]:
        """Give dispatch traffic to the one incident that it points to, or else offer it to several.

        Danger that no name ties to an incident sounds at every one, as a possible alarm.
        """
        clues, incidents = self._clues(action), [*self._runner.real.values()]
        own = clues.best[0] if clues.is_clear(len(incidents)) else None
        answered = None if own else self._answered(sound, action, clues)
        dangers = [report for report in action.reports if report.is_danger]
        named = dict.fromkeys(
            [*clues.best, *self._homes([*filter(clues.is_same_at_any_fire, dangers)])]
        )
        found: dict[LiveIncident, Delivery] = {}
        if live := own or answered:
            # A unit that is new to the board belongs there only if it speaks to that Command.
            is_hailed = COMMAND in clues.ties[live]
            new = [x for x in action.reports if _is_of_a_stranger(live, x) and not is_hailed]
            found[live] = Delivery.own(live, _doubted(action, NOT_CLEAR, _other_than_maydays(new)))
        for live in named if dangers or not found else ():
            offered = _doubted(clues.with_units_of(live, action), NOT_CLEAR)
            found.setdefault(live, Delivery(live, offered, is_named=True))
        if named or (found and not dangers):
            return [*found.values()]
        if _maydays(action) and not found and (live := self.follower(sound.channel)):
            found[live] = Delivery(live, _doubted(action, NOT_CLEAR))
        guess = _doubted(
            action, NOT_CLEAR, [x for x in action.reports if x.kind is not Kind.RESCUE]
        )
        for live in (each for each in incidents if _may_be_for(each, action)):
            found.setdefault(live, Delivery(live, guess))
        return [*found.values()]

    def _clues(self, action: a.Hear) -> "_Clues":
        """Return what the words and the radio say of each open incident."""
        book, text = self._book(), action.text
        command = belonging.command_names(text, book)
        fits = {}
        for live in self._runner.real.values():
            ties = fits[live] = belonging.ties(text, action.radio_id, live.state, book)
            if command and command & belonging.answers_to(live.state.name, _own_talk(live), book):
                ties[COMMAND] = belonging.Tie(COMMAND, is_local=False)
        outdone = {
            x for x, ties in fits.items() if any(ties.keys() < y.keys() for y in fits.values())
        }
        return _Clues(
            fits, [x for x, ties in fits.items() if ties and x not in outdone], bool(command)
        )

    def _answered(
        self, sound: Transmission, action: a.Hear, clues: "_Clues"
    ) -> LiveIncident | None:
        """Return the incident whose hail or question, just before on the channel, this answers."""
        live = self._runner.real.get(self._last.get(sound.channel, ""))
        if not live or clues.names_command or (clues.best and live not in clues.best):
            return None
        context = context_at(live.state, sound.spoken_at - live.origin, channel=sound.channel)
        awaited = {*context.asked, context.just_called} - {None}
        if not (action.turns and all(turn.speaker in awaited for turn in action.turns)):
            return None
        for other in (each for each in self._runner.real.values() if each is not live):
            talk, now = other.state.conversation(sound.channel), sound.spoken_at - other.origin
            if any(isinstance(x, e.Said) and now - x.at < 2 * LONGEST_WAIT for x in talk.recent):
                return None  # It may be answering the assistant about another incident.
        return live


class _Clues(NamedTuple):
    """These are the ties between one transmission and each open incident."""

    ties: dict[LiveIncident, dict[object, belonging.Tie]]
    best: list[LiveIncident]  # Those with a tie, unless another has all its ties and more.
    names_command: bool

    def is_clear(self, incidents: int) -> bool:
        """Return whether the ties settle it. Among several fires, "Division 1" alone does not."""
        ties = self.ties[self.best[0]] if len(self.best) == 1 else {}
        if not ties or (self.names_command and COMMAND not in ties):
            return False
        return incidents == 1 or not all(tie.is_local for tie in ties.values())

    def is_same_at_any_fire(self, report: Report) -> bool:
        """Return whether a report means the same unit at any fire, as "RIT" would not."""
        every = [tie for ties in self.ties.values() for tie in ties.values()]
        named = [tie for tie in every if tie.name == report.unit]
        return not named or not all(tie.is_local for tie in named)

    def with_units_of(self, live: LiveIncident, action: a.Hear) -> a.Hear:
        """Return the action, with a unit that was named only as "RIT" replaced by this fire's."""
        local = {tie.name for tie in self.ties.get(live, {}).values() if tie.is_local}
        unit = min(local) if len(local) == 1 else None
        reports = (
            x if self.is_same_at_any_fire(x) or x.unit in local else replace(x, unit=unit)
            for x in action.reports
        )
        return replace(action, reports=tuple(reports))


def _maydays(action: a.Hear) -> list[Report]:
    return [report for report in action.reports if report.kind is Kind.MAYDAY]


def _trouble(action: a.Hear) -> list[Report]:
    """Return the maydays, and any other trouble that is more than the sentence model's guess."""
    others = (x for x in _other_than_maydays(action.reports) if x.reason is not Doubt.GUESS)
    return [*_maydays(action), *(report for report in others if report.is_trouble)]


def _other_than_maydays(reports: Iterable[Report]) -> list[Report]:
    """Return the reports other than maydays and talk of a rescue, which is only ever shown."""
    return [report for report in reports if report.kind not in (Kind.MAYDAY, Kind.RESCUE)]


def _own_talk(live: LiveIncident) -> Iterable[str]:
    """Yield the words lately typed into an incident, or heard on its own channels."""
    heard = (x.event for x in live.recent.copy() if isinstance(x.event, e.Transmission))
    own = (x for x in heard if x.channel in (None, *live.state.channels))
    return (x.text for x in own if x.note != NOT_ITS_COMMAND)


def _is_of_a_stranger(live: LiveIncident, report: Report) -> bool:
    """Return whether a report is about a unit that is not at the incident."""
    return bool(report.unit or report.stranger) and not belonging.is_about(live.state, report)


def _may_be_for(live: LiveIncident, action: a.Hear) -> bool:
    """Return whether dispatch traffic that points to no incident is worth offering to this one.

    If CAD fills the board, a unit that is not on it is on another call, unless it is in danger or
    speaks with Command. Sound that could not be recognised may be anyone's.
    """
    if action.channel in live.state.channels or (action.note and not action.text):
        return True
    is_with_command = any(
        COMMAND in (x.speaker, x.addressee) and not x.presumed for x in action.turns
    )
    reports = [report for report in action.reports if report.kind is not Kind.STATUS]
    if is_with_command or not live.state.outside_id:
        return bool(reports)
    return any(report.is_danger or report.kind is Kind.BENCHMARK for report in reports)


def _doubted(action: a.Hear, why: str, only: list[Report] | None = None) -> a.Hear:
    """Return the action with `only` these reports made unsure, by default all but its maydays."""
    chosen = _other_than_maydays(action.reports) if only is None else only
    reports = (x.doubted(Doubt.ELSEWHERE, why) if x in chosen else x for x in action.reports)
    return replace(action, reports=tuple(reports))
