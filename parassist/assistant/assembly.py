"""The whole live assistant, put together from its settings."""

import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Protocol

from parassist.assistant.people import headset, typed_commands
from parassist.assistant.people.dispatch import Dispatch
from parassist.assistant.people.headset import Headset, Surroundings
from parassist.assistant.running import stalls
from parassist.assistant.running.opening import opening
from parassist.assistant.running.riding_lists import RidingLists
from parassist.assistant.running.runner import IncidentRunner, LiveIncident, Receipt, Update
from parassist.assistant.sound import wiring
from parassist.assistant.sound.echo_filter import EchoFilter
from parassist.assistant.sound.feeds import FeedWatch
from parassist.assistant.sound.recognition_queue import RecognitionQueue
from parassist.assistant.sound.speech_queue import SpeechQueue, Utterance
from parassist.assistant.sound.uploads import Uploads
from parassist.incident import actions as a
from parassist.inputs import InputError
from parassist.journal import Journal, open_database
from parassist.policy import Policy
from parassist.radio.activity import PAUSE, Segmenter
from parassist.radio.network import NetworkInput
from parassist.radio.receiver import Intake, Receiver, Source
from parassist.radio.transmission import Output, Samples, Transmission
from parassist.reading import Scene, load_phrasebook
from parassist.reading.pieces.signs import signs_for
from parassist.reading.sentence_model import network
from parassist.roster import Roster
from parassist.saying.announcements import Announcement, Urgency
from parassist.schedule import Clock, SystemClock
from parassist.settings import Channel, Settings
from parassist.speech.recogniser import EngineChoice, Recogniser
from parassist.speech.synthesiser import Synthesiser

DEFAULT_CHANNEL = "Radio"
PRUNE_EVERY = 3600


@dataclass(frozen=True)
class Setup:
    settings: Settings
    data: Path
    policy: Policy
    roster: Roster | Path | None  # A path is watched. None is the list that the journal keeps.
    audio: bool = True  # False opens no sound device.
    default_input: bool = True  # Whether to use the default devices, where the settings name none.
    default_output: bool = True
    chosen: Mapping[str, str] = field(default_factory=dict)  # Answers to the roster's questions.


class _Part(Protocol):
    def start(self) -> None: ...
    def stop(self) -> None: ...


class Assistant:
    def __init__(self, setup: Setup, clock: Clock | None = None) -> None:
        settings = self.settings = setup.settings
        self.setup, self.policy = setup, setup.policy
        self.book = load_phrasebook(settings.phrases)
        self.recogniser = Recogniser(EngineChoice.of(settings.engine, settings.model), self.book)
        self.journal = Journal(open_database(setup.data, settings.database))
        self.runner = IncidentRunner(self.journal, clock or SystemClock())
        self.synthesiser = Synthesiser(settings.voice.radio, settings.voice.local)
        self.echo_filter = EchoFilter()
        self.recognition = RecognitionQueue(
            self.runner,
            self.recogniser,
            self.echo_filter,
            lambda: (self.policy, self.roster),
            settings,
        )
        self._feeds, self._wiring = FeedWatch(self.runner, settings), wiring.Wiring(settings)
        self.uploads = Uploads(self.runner, self.recognition, self._feeds, settings)
        self.intakes: dict[str, Intake] = {}
        self.headsets: list[Headset] = []
        self.loudspeakers: list[SpeechQueue] = []
        self._transmitters: dict[str, SpeechQueue] = {}
        self._receivers: list[Receiver] = []
        self.riding_lists = RidingLists(self.runner, self._check_roster, setup.roster, setup.chosen)
        self.dispatch = Dispatch(self.runner, settings.dispatch)
        self._stack = ExitStack()
        self._stopping = threading.Event()
        self._wire()
        self.runner.listeners.append(self._announce)
        self.runner.watch.listeners.append(self._announce_stall)

    def _wire(self) -> None:
        default = Channel(name=DEFAULT_CHANNEL, input=wiring.DEFAULT_DEVICE)
        for channel in self.settings.channels or [default] * self.setup.default_input:
            if channel.is_live and (self.setup.audio or not channel.input):
                self._wire_channel(channel)
        if self.setup.audio:
            self._wire_loudspeaker()
            self._wire_headset()

    def _wire_channel(self, channel: Channel) -> None:
        name = channel.name
        intake = self.intakes[name] = self.intake(name, self.recognition.receive)
        source = self._wiring.source(channel)
        self._receive(f"{name} input", source, intake)
        if isinstance(source, NetworkInput):
            self._feeds.watch(name, source)
        if channel.transmit and (self.setup.audio or channel.usrp_to):
            transmitter = self.speech_queue(
                f"{name} transmitter", self._wiring.transmitter(channel)
            )
            transmitter.is_on_air = True
            transmitter.channel_is_busy = partial(_any_busy, [intake])
            self._transmitters[name] = transmitter

    def _wire_loudspeaker(self) -> None:
        settings = self.settings
        if settings.speaker or (self.setup.default_output and not settings.headset.output):
            output = self._wiring.private_output(settings.speaker)
            loudspeaker = self.speech_queue("speaker", output)
            loudspeaker.channel_is_busy = self.radio_is_busy
            self.loudspeakers.append(loudspeaker)

    def _wire_headset(self) -> None:
        devices = self.settings.headset
        if not devices.output:
            return
        earpiece = self.speech_queue("headset", self._wiring.private_output(devices.output))
        worn = self.headset(earpiece, self._commanded, "Command")
        self.headsets.append(worn)
        if devices.input:
            microphone = wiring.microphone(devices.input)
            intake = self.intake(None, worn.receive, headset.PAUSE)
            self._receive("headset microphone", microphone, intake)

    def _receive(self, part: str, source: Source, intake: Intake) -> None:
        self._receivers.append(Receiver(source, intake, partial(self.runner.note_health, part)))

    def intake(
        self, channel: str | None, deliver: Callable[[Transmission], object], pause: float = PAUSE
    ) -> Intake:
        return Intake(Segmenter(channel, pause), self.runner.clock.now, deliver)

    def speech_queue(self, part: str | None, output: Output) -> SpeechQueue:
        return SpeechQueue(part, output, self.runner, self.synthesiser, self.echo_filter)

    def headset(
        self, speech_queue: SpeechQueue, incident: Callable[[], LiveIncident | None], by: str
    ) -> Headset:
        wake_word = self.settings.headset.wake_word
        around = Surroundings(
            self.runner, self.recogniser, self.echo_filter, self._radio_sound, wake_word
        )
        return Headset(around, speech_queue, incident, f"{by} (headset)")

    def radio_is_busy(self) -> bool:
        return _any_busy(list(self.intakes.values()))

    @property
    def has_speaker(self) -> bool:
        """Whether this computer itself can be heard in the room."""
        own = any(speech_queue.part for speech_queue in list(self.loudspeakers))
        return own and not self.runner.health.get("speaker")

    def _radio_sound(self) -> Iterator[Samples]:
        yield from (intake.recent() for intake in list(self.intakes.values()))

    def _commanded(self) -> LiveIncident | None:
        """The headset stays with the oldest incident that has crews, until that one ends."""
        incidents = list(self.runner.incidents.values())
        staffed = (
            live
            for live in incidents
            if any(c.status.on_scene for c in live.state.board.crews.values())
        )
        return next(staffed, incidents[0] if incidents else None)

    def __enter__(self) -> "Assistant":
        with ExitStack() as stack:
            stack.callback(self.journal.database.close)
            stack.callback(self.synthesiser.close)
            stack.callback(self.recogniser.close)
            self.journal.database.claim_folder()
            # A model that the user named may be bad input.
            if self.recogniser.choice != EngineChoice():
                self.recogniser.check()
            speech_queues = [
                *self.loudspeakers,
                *self._transmitters.values(),
                *(h.speech_queue for h in self.headsets),
            ]
            parts: list[_Part] = [
                self.runner,
                self.riding_lists,
                self.recognition,
                self.uploads,
                *speech_queues,
                *self._receivers,
            ]
            for part in parts:
                part.start()
                stack.callback(part.stop)
            if problem := network.problem():
                self.runner.note_health("sentence model", problem)
            for each in self.headsets:
                stack.callback(each.close)
            threading.Thread(target=self._prune_clips, name="clips", daemon=True).start()
            stack.callback(self._stopping.set)
            self._stack = stack.pop_all()
        return self

    def __exit__(self, *_: object) -> None:
        self._stack.close()

    def _prune_clips(self) -> None:
        while days := self.settings.keep_clips_days:
            if self.runner.leading:
                self.recognition.clips.prune(days, keep=set(self.runner.incidents))
            if self._stopping.wait(PRUNE_EVERY):
                return

    @property
    def roster(self) -> Roster:
        """As it is staffed now."""
        return self.riding_lists.latest().at(self.riding_lists.now)

    def _check_roster(self, roster: Roster) -> None:
        signs_for(Scene.of_roster(roster), self.book)  # A clashing nickname shows up now.

    @property
    def channels(self) -> list[str]:
        return list(dict.fromkeys([*self.intakes, *(c.name for c in self.settings.channels)]))

    def open(
        self,
        name: str,
        units: Sequence[str] | None = None,
        channel: str | None = None,
        by: str | None = None,
        outside_id: str | None = None,
    ) -> Receipt:
        """With no channel named, it takes the first one that is free."""
        roster, lists = self.roster, self.riding_lists
        if not (roster.units or roster.pool or outside_id):
            raise InputError("There is no riding list. Give --roster FILE, or load one.")
        free = (each for each in self.channels if not self.runner.on_channel(each))
        start = replace(opening(name, self.policy, roster, units), by=by, outside_id=outside_id)
        receipt = self.runner.open(start, channel or next(free, None))
        if warning := lists.doubt:
            self.runner.post(receipt.incident, a.AddNote(warning))
        return receipt

    def tune_in(self, live: LiveIncident) -> None:
        """A resumed incident whose channel is not wired up this time gets one that is."""
        free = [each for each in self.channels if not self.runner.on_channel(each)]
        channel = live.state.channel
        if free and channel not in self.channels and not (channel or "").isdecimal():
            self.runner.do(live.id, a.SetChannel(free[0]))

    def enter(self, incident: str, line: str, by: str | None = None) -> Receipt:
        """A /command, or a transmission in words. It is read here, to keep the runner free."""
        live = self.runner.live(incident)
        action = typed_commands.interpret(
            line, live.state, self.runner.elapsed(live), self.book, by
        )
        return self.runner.do(incident, action)

    def _announce(self, updates: Sequence[Update]) -> None:
        now = self.runner.clock.now()
        for update in updates:
            live = update.live
            for announcement in update.outcome.announcements:
                for speech_queue, is_shared in self._speech_queues_for(live, announcement):
                    names_it = is_shared and len(self.runner.incidents) > 1
                    speech_queue.say(
                        Utterance(announcement, live.id, now, f"{live.state.name}. " * names_it)
                    )

    def _announce_stall(self) -> None:
        warning = Announcement("command", stalls.WARNING, Urgency.ALARM)
        for speech_queue in (*self.loudspeakers, *(each.speech_queue for each in self.headsets)):
            speech_queue.say(Utterance(warning, None, self.runner.clock.now()))

    def _speech_queues_for(
        self, live: LiveIncident, announcement: Announcement
    ) -> Iterator[tuple[SpeechQueue, bool]]:
        """Each queue, and whether it serves other incidents too. Command's never goes on air."""
        if announcement.to == "command":
            yield from (
                (each.speech_queue, False)
                for each in list(self.headsets)
                if each.incident() is live
            )
        elif transmitter := self._transmitters.get(live.state.channel or ""):
            yield transmitter, False
            return
        if not announcement.twin:
            yield from ((speech_queue, True) for speech_queue in list(self.loudspeakers))


def _any_busy(intakes: list[Intake]) -> bool:
    return any(intake.busy for intake in intakes)
