"""This module sends each announcement to the transmitter, headset or loudspeaker that it is for."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from parassist.incident import events as e
from parassist.inputs import InputError
from parassist.live import exercise
from parassist.live.devices import Devices
from parassist.live.incidents import stalls
from parassist.live.incidents.live_incident import LiveIncident, Update
from parassist.live.incidents.runner import IncidentRunner
from parassist.live.listening.clips import Clips
from parassist.live.speech_queue import SpeechQueue, Utterance, not_said
from parassist.radio.files import read_audio
from parassist.saying.announcements import Announcement, Urgency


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
        now = self._runner.clock.now()
        for update in updates:
            live = update.live
            for announcement in update.outcome.announcements:
                if self._cannot_ask(live, announcement):
                    why = "this channel has no transmitter"
                    self._runner.post(live.id, not_said(announcement, why, was_for_the_air=True))
                    continue
                for speech_queue, is_shared in self._speech_queues_for(live, announcement):
                    utterance = Utterance(announcement, live.id, now, self._prefix(live, is_shared))
                    speech_queue.note_airing(utterance)
                    speech_queue.say(utterance)
                if isinstance(cause := announcement.cause, e.NotUnderstood):
                    self._play_unclear_replies(live, cause)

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

    def _cannot_ask(self, live: LiveIncident, announcement: Announcement) -> bool:
        """Return whether the announcement is a question for a channel with no transmitter."""
        is_question = announcement.to == "radio" and isinstance(announcement.cause, e.QuestionAsked)
        channel = live.state.channel
        return is_question and channel is not None and channel not in self._devices.transmitters

    def _announce_stall(self) -> None:
        warning = Announcement("command", stalls.WARNING, Urgency.ALARM)
        earpieces = (each.speech_queue for each in self._devices.headsets)
        for speech_queue in (*self._devices.loudspeakers, *earpieces):
            speech_queue.say(Utterance(warning, None, self._runner.clock.now()))

    def _speech_queues_for(
        self, live: LiveIncident, announcement: Announcement
    ) -> Iterator[tuple[SpeechQueue, bool]]:
        """Yield each queue for an announcement, and whether other incidents share that queue.

        What is meant for Command never goes on the air.
        """
        devices = self._devices
        if announcement.to == "command":
            worn = (each for each in list(devices.headsets) if each.incident() is live)
            yield from ((each.speech_queue, False) for each in worn)
        elif transmitter := devices.transmitters.get(live.state.channel or ""):
            yield transmitter, False
            return
        if not announcement.repeats_radio:
            yield from ((speech_queue, True) for speech_queue in list(devices.loudspeakers))
