"""This module files a recognised transmission in an incident, together with its clip.

A mayday, or a unit taking Command, can open an incident on a channel that has none.
"""

import re
from collections.abc import Callable
from dataclasses import replace

from parassist.incident import actions as a
from parassist.incident import events as e
from parassist.incident.evidence import Doubt
from parassist.incident.reports import Kind
from parassist.live.incidents.live_incident import Receipt
from parassist.live.incidents.opening import opening
from parassist.live.incidents.runner import IncidentRunner
from parassist.live.listening.clips import Clips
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
        self._raised: dict[str | None, str] = {}  # The incident that each channel's alarm opened.

    def empty_incident(self, name: str) -> e.IncidentStarted:
        """Return the first event of an incident that has no units on scene."""
        return opening(name, *self._defaults(), units=[])

    def record(self, incident: str, sound: Transmission, action: a.Hear) -> Receipt:
        """Save a transmission's clip, and do its action even if the clip cannot be saved."""
        if (live := self._runner.incidents.get(incident)) and live.is_exercise:
            return self._runner.do(incident, action)
        try:
            clip, digest = self._clips.save(incident, sound.samples)
            action = replace(action, clip=clip, clip_digest=digest)
        except OSError as error:
            self._runner.note_health("clip store", f"Clips cannot be kept: {error.strerror}.")
        else:
            self._runner.note_health("clip store", None)
        return self._runner.do(incident, action)

    def without_incident(
        self, sound: Transmission, action: a.Hear, command_opens_one: bool
    ) -> list[Receipt]:
        """File a transmission from a channel that has no incident, if it calls for one.

        A mayday opens an incident, and so does taking Command if `command_opens_one`. Other traffic
        is dropped, unless an alarm from this channel is still open: then it is filed there, as
        unsure.
        """
        if command_opens_one and (name := _name_if_command_taken(action)) and self._runner.leading:
            incident = self._runner.open(self.empty_incident(name), sound.channel).incident
            return [self.record(incident, sound, replace(action, spoken_at=0.0))]
        if self._alarm_incident(sound.channel):
            why = "it was heard on a channel that this incident does not have"
            reports = tuple(
                x if x.kind is Kind.MAYDAY else x.doubted(Doubt.ELSEWHERE, why)
                for x in action.reports
            )
        else:
            reports = tuple(report for report in action.reports if report.kind is Kind.MAYDAY)
        name = f"Mayday heard on {sound.channel or 'the radio'}"
        return self.raise_alarm(name, sound, replace(action, reports=reports))

    def _alarm_incident(self, channel: str | None) -> str | None:
        """Return the incident that trouble on this channel opened, while it has an open alarm."""
        live = self._runner.real.get(self._raised.get(channel, ""))
        alarms = live.state.alarms.values() if live else ()
        return live.id if live and any(alarm.kind != "fault" for alarm in alarms) else None

    def raise_alarm(self, name: str, sound: Transmission, action: a.Hear) -> list[Receipt]:
        """File trouble that belongs to no incident in one called `name`, so that an alarm latches.

        That incident is opened if need be. It does not take the channel, which a fire may need.
        While its alarm is open, it is also given whatever else is said on the channel.
        """
        following = self._alarm_incident(sound.channel)
        if not (action.reports or following) or not self._runner.leading:
            return []
        start = self.empty_incident(name)
        same = (id for id, each in self._runner.real.items() if each.state.name == start.name)
        incident = following or next(same, None) or self._runner.open(start).incident
        self._raised[sound.channel] = incident
        spoken_at = sound.spoken_at - self._runner.live(incident).origin
        return [self.record(incident, sound, replace(action, spoken_at=spoken_at))]


def _name_if_command_taken(action: a.Hear) -> str | None:
    """Return a name such as "Elm Command", if a known unit has surely taken Command."""
    for report in action.reports:
        if report.sure and report.unit and report.move and report.move.role == "command":
            street = _COMMAND_OF.findall(action.text)
            return f"{street[-1]}Command" if street else f"{report.unit} in Command"
    return None
