"""The whole live assistant, put together from its settings."""

import threading
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

from parassist.assistant.devices import Devices, Hardware, Part
from parassist.assistant.people import typed_commands
from parassist.assistant.people.dispatch import Dispatch
from parassist.assistant.running import stalls
from parassist.assistant.running.opening import opening
from parassist.assistant.running.riding_lists import RidingLists
from parassist.assistant.running.runner import IncidentRunner, LiveIncident, Receipt, Update
from parassist.assistant.sound.feeds import FeedWatch
from parassist.assistant.sound.recognition_queue import RecognitionQueue
from parassist.assistant.sound.speech_queue import SpeechQueue, Utterance, not_said
from parassist.assistant.sound.uploads import Uploads
from parassist.incident import actions as a
from parassist.incident import events as e
from parassist.inputs import InputError
from parassist.journal import Journal, open_database
from parassist.policy import Policy
from parassist.radio.files import read_audio
from parassist.reading import Phrasebook, Scene, load_phrasebook
from parassist.reading.pieces.signs import signs_for
from parassist.reading.sentence_model import network
from parassist.roster import Roster
from parassist.saying.announcements import Announcement, Urgency
from parassist.schedule import Clock, SystemClock
from parassist.settings import Origin, Settings
from parassist.speech.recogniser import EngineChoice, Recogniser
from parassist.speech.synthesiser import Synthesiser

PRUNE_EVERY = 3600
NO_RIDING_LIST = (
    "There is no riding list. Add one under Settings in the console, or with"
    " `parassist roster load FILE`."
)


@dataclass(frozen=True)
class Setup:
    settings: Settings
    data: Path
    policy: Policy
    roster: Roster | Path | None  # A path is watched. None is the list that the journal keeps.
    hardware: Hardware = field(default_factory=Hardware)
    chosen: Mapping[str, str] = field(default_factory=dict)  # Answers to the roster's questions.
    origin: Origin = field(default_factory=Origin)


class Assistant:
    def __init__(self, setup: Setup, clock: Clock | None = None) -> None:
        settings = self.settings = setup.settings
        self.setup, self.policy = setup, setup.policy
        book = load_phrasebook(settings.phrases)
        choice = EngineChoice.of(settings.engine, settings.model, settings.gpu)
        self.recogniser = Recogniser(choice, book)
        self.journal = Journal(open_database(setup.data, settings.database))
        runner = self.runner = IncidentRunner(self.journal, clock or SystemClock())
        self.synthesiser = Synthesiser(settings.voice.radio, settings.voice.local)

        def in_force() -> Settings:
            return self.settings

        self.recognition = RecognitionQueue(
            runner, self.recogniser, lambda: (self.policy, self.roster), in_force
        )
        feeds = FeedWatch(runner, in_force)
        self.uploads = Uploads(runner, self.recognition, feeds, in_force)
        self.riding_lists = RidingLists(runner, self.check_signs, setup.roster, setup.chosen)
        self.dispatch = Dispatch(runner, in_force)
        self.devices = Devices(runner, self.recognition, self.synthesiser, feeds, setup.hardware)
        self.devices.wire(settings)
        self._stack = ExitStack()
        self._stopping = threading.Event()
        runner.listeners.append(self._announce)
        runner.watch.listeners.append(self._announce_stall)

    def __enter__(self) -> "Assistant":
        with ExitStack() as stack:
            stack.callback(self.journal.database.close)
            stack.callback(self.synthesiser.close)
            stack.callback(self.recogniser.close)
            self.journal.database.claim_folder()
            if isinstance(self.recogniser.choice.second, Path):  # It may be bad input.
                self.recogniser.check_second()
            parts: list[Part] = [
                self.runner,
                self.riding_lists,
                self.recognition,
                self.uploads,
                self.devices,
            ]
            for part in parts:
                part.start()
                stack.callback(part.stop)
            if problem := network.problem():
                self.runner.note_health("sentence model", problem)
            threading.Thread(target=self._prune_clips, name="clips", daemon=True).start()
            stack.callback(self._stopping.set)
            self._stack = stack.pop_all()
        return self

    def __exit__(self, *_: object) -> None:
        self._stack.close()

    def use(self, settings: Settings) -> None:
        """At once, whatever is open. The roster file, engine and database stay as they started."""
        self.settings = settings
        self.synthesiser.choose(settings.voice.radio, settings.voice.local)
        self.devices.wire(settings)

    def _prune_clips(self) -> None:
        while True:
            if (days := self.settings.keep_clips_days) and self.runner.leading:
                self.recognition.clips.prune(days, keep=set(self.runner.incidents))
            if self._stopping.wait(PRUNE_EVERY):
                return

    @property
    def book(self) -> Phrasebook:
        return self.recogniser.book

    @property
    def roster(self) -> Roster:
        """As it is staffed now."""
        return self.riding_lists.latest().at(self.riding_lists.now)

    def check_signs(self, roster: Roster, book: Phrasebook | None = None) -> None:
        signs_for(Scene.of_roster(roster), book or self.book)  # A clashing nickname shows up now.

    @property
    def channels(self) -> list[str]:
        named = (channel.name for channel in self.settings.channels)
        return list(dict.fromkeys([*self.devices.intakes, *named]))

    def open(
        self,
        name: str,
        units: Sequence[str] | None = None,
        channel: str | None = None,
        by: str | None = None,
        outside_id: str | None = None,
    ) -> Receipt:
        """With no channel named, it takes the first one that is free, and a drill's last."""
        roster, lists = self.roster, self.riding_lists
        if not (roster.units or roster.pool or outside_id):
            raise InputError(NO_RIDING_LIST)
        free = (each for each in self.channels if not self.runner.on_channel(each))
        first = min(free, key=self.recognition.is_drilling, default=None)
        start = replace(opening(name, self.policy, roster, units), by=by, outside_id=outside_id)
        receipt = self.runner.open(start, channel or first)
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
                if self._cannot_ask(live, announcement):
                    why = "this channel has no transmitter"
                    self.runner.post(live.id, not_said(announcement, why, was_for_the_air=True))
                    continue
                for speech_queue, is_shared in self._speech_queues_for(live, announcement):
                    names_it = is_shared and len(self.runner.real) > 1
                    prefix = "Practice. " if live.is_practice else f"{live.state.name}. " * names_it
                    utterance = Utterance(announcement, live.id, now, prefix)
                    speech_queue.note_airing(utterance)
                    speech_queue.say(utterance)
                if isinstance(cause := announcement.cause, e.NotUnderstood):
                    self._play_what_it_said(live, cause)

    def _play_what_it_said(self, live: LiveIncident, unclear: e.NotUnderstood) -> None:
        """Play the dispatcher the clips of a unit that has been handed over."""
        for event in (entry.event for entry in list(live.recent)):
            if isinstance(event, e.Transmission) and event.number in unclear.transmissions:
                about = Announcement("command", f"Clip {event.number}", Urgency.NEWS, unclear)
                with suppress(InputError):  # It was typed, or the clip could not be kept.
                    self.play(self.recognition.clips.path(event.clip or ""), about, live.id)

    def play(self, clip: Path, about: Announcement, incident: str | None = None) -> None:
        """Play a recording on each loudspeaker, so that a microphone takes it for no radio."""
        samples, now = read_audio(clip), self.runner.clock.now()
        for speech_queue in list(self.devices.loudspeakers):
            speech_queue.say(Utterance(about, incident, now, samples=samples))

    def _cannot_ask(self, live: LiveIncident, announcement: Announcement) -> bool:
        """Return whether it is a question for a channel that can only be listened to."""
        is_question = announcement.to == "radio" and isinstance(announcement.cause, e.QuestionAsked)
        channel = live.state.channel
        return is_question and channel is not None and channel not in self.devices.transmitters

    def _announce_stall(self) -> None:
        warning = Announcement("command", stalls.WARNING, Urgency.ALARM)
        earpieces = (each.speech_queue for each in self.devices.headsets)
        for speech_queue in (*self.devices.loudspeakers, *earpieces):
            speech_queue.say(Utterance(warning, None, self.runner.clock.now()))

    def _speech_queues_for(
        self, live: LiveIncident, announcement: Announcement
    ) -> Iterator[tuple[SpeechQueue, bool]]:
        """Each queue, and whether it serves other incidents too. Command's never goes on air."""
        devices = self.devices
        if announcement.to == "command":
            worn = (each for each in list(devices.headsets) if each.incident() is live)
            yield from ((each.speech_queue, False) for each in worn)
        elif transmitter := devices.transmitters.get(live.state.channel or ""):
            yield transmitter, False
            return
        if not announcement.twin:
            yield from ((speech_queue, True) for speech_queue in list(devices.loudspeakers))
