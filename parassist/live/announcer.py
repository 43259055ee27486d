"""This module sends each announcement to the transmitter, headset or loudspeaker that it is for."""

from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path

from parassist.incident import actions as a
from parassist.incident import events as e
from parassist.incident.channels import worth_naming
from parassist.inputs import InputError
from parassist.live import exercise
from parassist.live.devices import Devices
from parassist.live.incidents import stalls
from parassist.live.incidents.live_incident import LiveIncident, Update
from parassist.live.incidents.runner import IncidentRunner
from parassist.live.listening.clips import Clips
from parassist.live.speech_queue import Utterance, not_said
from parassist.radio.files import read_audio
from parassist.saying.announcements import Announcement, Urgency

NO_TRANSMITTER = "this channel has no transmitter"

_CALLS = e.ParCalled | e.CrewRecalled | e.Asked | e.Attempt


class Announcer:
    """The announcer listens to the runner, and queues whatever an incident has to say."""

    def __init__(self, runner: IncidentRunner, devices: Devices, clips: Clips) -> None:
        self._runner, self._devices, self._clips = runner, devices, clips
        runner.listeners.append(self._announce)
        runner.watch.listeners.append(self._announce_stall)

    def play(self, clip: Path, about: Announcement, incident: str | None = None) -> None:
        """Play a recording on each loudspeaker.

        It is queued as speech is, so that a microphone in the room does not take it for the radio.
        """
        samples, now = read_audio(clip), self._runner.clock.now()
        for speech_queue in list(self._devices.loudspeakers):
            speech_queue.say(Utterance(about, incident, now, samples=samples))

    def _announce(self, updates: Sequence[Update]) -> None:
        """Queue the announcements of each update, on every output that should say them."""
        for update in updates:
            live = update.live
            for announcement in update.outcome.announcements:
                if announcement.to == "radio":
                    self._transmit(live, announcement)
                else:
                    self._tell_command(live, announcement)
                if isinstance(cause := announcement.cause, e.NotUnderstood):
                    self._play_unclear_replies(live, cause)

    def _tell_command(self, live: LiveIncident, announcement: Announcement) -> None:
        """Queue words for Command on its headsets and the loudspeakers, and never on the air."""
        now = self._runner.clock.now()
        for headset in (each for each in list(self._devices.headsets) if each.incident() is live):
            prefix = self._prefix(live, is_shared=False)
            headset.speech_queue.say(Utterance(announcement, live.id, now, prefix))
        if not announcement.repeats_radio:
            self._on_loudspeakers(live, announcement)

    def _on_loudspeakers(self, live: LiveIncident, announcement: Announcement) -> None:
        now, prefix = self._runner.clock.now(), self._prefix(live, is_shared=True)
        for speech_queue in list(self._devices.loudspeakers):
            speech_queue.say(Utterance(announcement, live.id, now, prefix))

    def _transmit(self, live: LiveIncident, announcement: Announcement) -> None:
        """Queue words on each of their channels' transmitters. A person is given the rest.

        Where an incident has only one channel, the loudspeakers say the words themselves.
        """
        transmitters, now, mute = self._devices.transmitters, self._runner.clock.now(), []
        for channel in announcement.channels:
            must_give_way = partial(self._must_stay_off, live, channel)
            if (transmitter := transmitters.get(channel)) and not must_give_way():
                prefix = self._prefix(live, channel in self._runner.channels.dispatch)
                utterance = Utterance(
                    announcement, live.id, now, prefix, must_give_way=must_give_way
                )
                transmitter.note_airing(utterance)
                transmitter.say(utterance)
            else:
                mute.append(channel)
        cause = announcement.cause
        if mute and isinstance(cause, e.QuestionAsked):
            why = "it cannot transmit there now" if mute[0] in transmitters else NO_TRANSMITTER
            self._runner.post(live.id, not_said(announcement, why, mute[0]))
        elif isinstance(cause, _CALLS) and any(worth_naming(live.state, each) for each in mute):
            self._runner.post(live.id, a.PassOnCall((*mute,), _called(announcement)))
        elif len(mute) == len(announcement.channels):
            self._on_loudspeakers(live, announcement)

    def _must_stay_off(self, live: LiveIncident, channel: str) -> bool:
        """Return whether an incident may not transmit on a channel now.

        That is so if the channel is not its own, or is shared with an incident in an emergency.
        """
        if channel in self._runner.channels.dispatch:
            return any(each.state.off_air for each in self._runner.real.values())
        is_in_use = any(
            alarm.holds_radio and alarm.channel == channel and other.state.off_air
            for other in self._runner.real.values()
            for alarm in other.state.alarms.values()
        )
        return is_in_use or channel not in live.state.channels

    def _prefix(self, live: LiveIncident, is_shared: bool) -> str:
        """Return the words that tell a listener which incident is speaking, if that is in doubt."""
        if live.is_exercise:
            return exercise.SPOKEN_PREFIX
        return f"{live.state.name}. " if is_shared and len(self._runner.real) > 1 else ""

    def _play_unclear_replies(self, live: LiveIncident, unclear: e.NotUnderstood) -> None:
        """Play the dispatcher the clips of a unit that the assistant could not understand."""
        for event in (entry.event for entry in list(live.recent)):
            if isinstance(event, e.Transmission) and event.number in unclear.transmissions:
                about = Announcement("command", f"Clip {event.number}", Urgency.NEWS, unclear)
                with suppress(InputError):  # The reply was typed, or its clip was not saved.
                    self.play(self._clips.path(event.clip or ""), about, live.id)

    def _announce_stall(self) -> None:
        warning = Announcement("command", stalls.WARNING, Urgency.ALARM)
        earpieces = (each.speech_queue for each in self._devices.headsets)
        for speech_queue in (*self._devices.loudspeakers, *earpieces):
            speech_queue.say(Utterance(warning, None, self._runner.clock.now()))


def _called(announcement: Announcement) -> e.Names:
    """Return the units that a call is for, which is none for a PAR of everyone."""
    match announcement.cause:
        case e.ParCalled(everyone=everyone, units=units):
            return () if everyone else units
        case e.CrewRecalled(unit=unit):
            return (unit,)
    return announcement.units
