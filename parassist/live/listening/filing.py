"""This module files a recognised transmission in an incident, together with its clip.

A mayday, or a unit taking Command, can open an incident on a channel that has none.
"""

import re
import threading
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace

from parassist.incident import actions as a
from parassist.incident import events as e
from parassist.incident.reports import Kind
from parassist.journal.entries import NoSuchIncident
from parassist.live.incidents.live_incident import LiveIncident, Receipt
from parassist.live.incidents.opening import opening
from parassist.live.incidents.runner import IncidentRunner
from parassist.live.listening.clips import Clips
from parassist.live.listening.copies import Comparison, Copies
from parassist.live.listening.routing import Delivery
from parassist.policy import Policy
from parassist.radio.transmission import Transmission
from parassist.roster import Roster

# This finds the "Elm " in "I am taking Elm Command".
_COMMAND_OF = re.compile(r"\b((?:(?![A-Z][a-z]+ing )[A-Z][a-z]+ ){1,2})(?:[Cc]ommand|IC)\b")


class Filing:
    """This records transmissions in incidents, and opens an incident for one that needs it."""

    def __init__(
        self, runner: IncidentRunner, clips: Clips, defaults: Callable[[], tuple[Policy, Roster]]
    ) -> None:
        self._runner, self._clips, self._defaults = runner, clips, defaults
        self._copies = Copies()
        self._lock = threading.Lock()  # Two copies may be recognised at once, but not filed.

    def empty_incident(self, name: str) -> e.IncidentStarted:
        """Return the first event of an incident that has no units on scene."""
        return opening(name, *self._defaults(), units=[])

    def file(
        self,
        sound: Transmission,
        action: a.Hear,
        deliveries: Iterable[Delivery],
        call: object,
        may_open: bool = False,
    ) -> list[Receipt]:
        """File a transmission in each incident that it goes to. `call` is the upload it came in.

        A mayday that none of them takes as surely as it was heard gets an incident of its own. With
        `may_open`, so does a unit that takes Command. Of a copy, only what it adds is filed.
        """
        with self._lock:
            heard, receipts, taken = self._copies.compare(sound, call), list[Receipt](), 0
            if may_open and not heard.same and (live := self._opened_by(action, sound.channel)):
                return self._file_once(live.id, heard, action)
            for each in deliveries:
                with suppress(NoSuchIncident):  # It ended while this was being recognised.
                    receipts += self._file_once(each.live.id, heard, each.action)
                    taken = max(taken, mayday_rank(each.action))
            maydays = heard.news(None, tuple(x for x in action.reports if x.kind is Kind.MAYDAY))
            stray, name = (
                replace(action, reports=maydays),
                f"Mayday heard on {sound.channel or 'the radio'}",
            )
            if mayday_rank(stray) > taken and (incident := self._alarm_incident(name)):
                receipts += self._file_once(incident, heard, stray)
            return receipts

    def _file_once(self, incident: str, heard: Comparison, action: a.Hear) -> list[Receipt]:
        """File a transmission in an incident, unless it is a copy that adds nothing there.

        A like sound on another channel, with other words, is logged and shows no patch.
        """
        originals, news = heard.originals(incident), heard.news(incident, action.reports)
        channel, receipts = heard.sound.channel, []
        copied = [x for x in originals if x.channel == channel or x.says_the_same(action)]
        if news or not copied:
            receipts.append(self._record(incident, heard.sound, replace(action, reports=news)))
            logged = next(x for x in receipts[0].events if isinstance(x, e.Transmission))
            self._copies.note(heard, incident, logged.number, action)
        for first in copied:
            if channel and first.channel and channel != first.channel:
                self._runner.do(incident, a.NotePatch(first.number, (first.channel, channel)))
        return receipts

    def _record(self, incident: str, sound: Transmission, action: a.Hear) -> Receipt:
        """Save a transmission's clip, and do its action even if the clip cannot be saved."""
        live = self._runner.live(incident)
        action = replace(action, spoken_at=sound.spoken_at - live.origin)
        if live.is_exercise:
            return self._runner.do(incident, action)
        try:
            clip, digest = self._clips.save(incident, sound.samples)
            action = replace(action, clip=clip, clip_digest=digest)
        except OSError as error:
            self._runner.note_health("clip store", f"Clips cannot be kept: {error.strerror}.")
        else:
            self._runner.note_health("clip store", None)
        return self._runner.do(incident, action)

    def _opened_by(self, action: a.Hear, channel: str | None) -> LiveIncident | None:
        """Open an incident on the channel and return it, if a unit takes Command in the action."""
        if not ((name := _name_if_command_taken(action)) and self._runner.leading):
            return None
        receipt = self._runner.open(self.empty_incident(name), [channel] if channel else [])
        return self._runner.live(receipt.incident)

    def raise_alarm(self, name: str, sound: Transmission, action: a.Hear) -> list[Receipt]:
        """File trouble that belongs to no incident in one called `name`, so that it latches.

        While its alarm is open, that incident is also given talk that holds no trouble.
        """
        states = (x.state for x in self._runner.real.values() if x.state.name == name)
        is_open = any(state.emergencies or state.possible_alarms for state in states)
        incident = self._alarm_incident(name) if action.reports or is_open else None
        return [self._record(incident, sound, action)] if incident else []

    def _alarm_incident(self, name: str) -> str | None:
        """Return the open incident of this name, opening it if need be. A standby has none.

        It takes no channel, since a fire may need that.
        """
        if not self._runner.leading:
            return None
        start = self.empty_incident(name)
        same = (id for id, each in self._runner.real.items() if each.state.name == start.name)
        return next(same, None) or self._runner.open(start).incident


def mayday_rank(action: a.Hear) -> int:
    """Return 2 if an action holds a sure mayday, 1 if a possible one, and otherwise 0."""
    return max((1 + x.sure for x in action.reports if x.kind is Kind.MAYDAY), default=0)


def _name_if_command_taken(action: a.Hear) -> str | None:
    """Return a name such as "Elm Command", if a known unit has surely taken Command."""
    for report in action.reports:
        if report.sure and report.unit and report.move and report.move.role == "command":
            return command_name(action.text) or f"{report.unit} in Command"
    return None


def command_name(text: str) -> str | None:
    """Return the name that the words give to Command, such as "Elm Command", if they give one."""
    streets = _COMMAND_OF.findall(text)
    return f"{streets[-1]}Command" if streets else None
