"""The whole live assistant, put together from its settings."""

import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from parassist.assistant import headset, links, orders, stalls
from parassist.assistant.ear import Ear
from parassist.assistant.headset import Headset, Surroundings
from parassist.assistant.keeper import opening
from parassist.assistant.mouth import Mouth, Speech
from parassist.assistant.own_voice import OwnVoice
from parassist.assistant.settings import Channel, Settings
from parassist.assistant.station import Live, Receipt, Station, Update
from parassist.assistant.uploads import Uploads
from parassist.incident import actions as a
from parassist.inputs import InputError
from parassist.journal import Journal, JournalError, open_database
from parassist.phrases import Scene, load_phrasebook
from parassist.phrases.announcements import Announcement, Urgency
from parassist.phrases.signs import signs_for
from parassist.policy import Policy
from parassist.radio.activity import PAUSE, Segmenter
from parassist.radio.receiver import Intake, Receiver, Source
from parassist.radio.soundcard import CardInput, CardOutput
from parassist.radio.transmission import Output, Samples, Transmission
from parassist.roster import Roster
from parassist.schedule import Clock, SystemClock
from parassist.speech.recogniser import Choice, Recogniser
from parassist.speech.voice import Voice

DEFAULT_CHANNEL = "Radio"
PRUNE_EVERY = 3600


@dataclass(frozen=True)
class Setup:
    settings: Settings
    data: Path
    policy: Policy
    roster: Roster | None  # None for the riding list that the journal keeps.
    audio: bool = True  # False opens no sound device.
    default_input: bool = True  # Whether to use the default devices, where the settings name none.
    default_output: bool = True


class Rig:
    def __init__(self, setup: Setup, clock: Clock | None = None) -> None:
        settings = self.settings = setup.settings
        self.setup, self.policy = setup, setup.policy
        self.book = load_phrasebook(settings.phrases)
        self.recogniser = Recogniser(Choice.of(settings.engine, settings.model), self.book)
        self.journal = Journal(open_database(setup.data, settings.database))
        self.station = Station(self.journal, clock or SystemClock())
        self.voice, self.own_voice = Voice(), OwnVoice()
        self.ear = Ear(
            self.station, self.recogniser, self.own_voice, lambda: (self.policy, self.roster)
        )
        self.uploads = Uploads(self.station, self.ear, settings)
        self.intakes: dict[str, Intake] = {}
        self.headsets: list[Headset] = []
        self.loudspeakers: list[Mouth] = []
        self._transmitters: dict[str, Mouth] = {}
        self._receivers: list[Receiver] = []
        self._roster = setup.roster or self.journal.riding_list() or Roster(())
        self._roster_is_fixed = setup.roster is not None
        self._stack = ExitStack()
        self._stopping = threading.Event()
        signs_for(Scene.of_roster(self._roster), self.book)  # A clashing nickname shows up now.
        self._wire()
        self.station.listeners.append(self._announce)
        self.station.watch.listeners.append(self._announce_stall)

    def _wire(self) -> None:
        settings, audio = self.settings, self.setup.audio
        default = [
            Channel(name=DEFAULT_CHANNEL, input=links.DEFAULT_DEVICE)
        ] * self.setup.default_input
        for channel in settings.channels or default:
            if not channel.is_live or (channel.input and not audio):
                continue
            intake = self.intakes[channel.name] = self.intake(channel.name, self.ear.receive)
            self._receive(f"{channel.name} input", links.source(channel), intake)
            if channel.transmit and (audio or channel.usrp_to):
                mouth = self.mouth(f"{channel.name} transmitter", links.transmitter(channel))
                mouth.channel_is_busy = partial(_any_busy, [intake])
                self._transmitters[channel.name] = mouth
        if not audio:
            return
        if settings.speaker or (self.setup.default_output and not settings.headset.output):
            speaker = self.mouth("speaker", CardOutput(links.device(settings.speaker, "output")))
            speaker.channel_is_busy = self.radio_is_busy
            self.loudspeakers.append(speaker)
        if settings.headset.output:
            earpiece = self.mouth(
                "headset", CardOutput(links.device(settings.headset.output, "output"))
            )
            self.headsets.append(self.headset(earpiece, self._commanded, "Command"))
        if settings.headset.input:
            microphone = CardInput(links.device(settings.headset.input, "input"))
            intake = self.intake(None, self.headsets[0].receive, headset.PAUSE)
            self._receive("headset microphone", microphone, intake)

    def _receive(self, part: str, source: Source, intake: Intake) -> None:
        self._receivers.append(Receiver(source, intake, partial(self.station.report_health, part)))

    def intake(
        self, channel: str | None, deliver: Callable[[Transmission], object], pause: float = PAUSE
    ) -> Intake:
        return Intake(Segmenter(channel, pause), self.station.clock.now, deliver)

    def mouth(self, part: str | None, output: Output) -> Mouth:
        return Mouth(part, output, self.station, self.voice, self.own_voice)

    def headset(self, mouth: Mouth, incident: Callable[[], Live | None], by: str) -> Headset:
        wake_word = self.settings.headset.wake_word
        around = Surroundings(
            self.station, self.recogniser, self.own_voice, self._radio_sound, wake_word
        )
        return Headset(around, mouth, incident, f"{by} (headset)")

    def radio_is_busy(self) -> bool:
        return _any_busy(list(self.intakes.values()))

    @property
    def has_speaker(self) -> bool:
        """Whether this computer itself can be heard in the room."""
        own = any(mouth.part for mouth in list(self.loudspeakers))
        return own and not self.station.health.get("speaker")

    def _radio_sound(self) -> Iterator[Samples]:
        yield from (intake.recent() for intake in list(self.intakes.values()))

    def _commanded(self) -> Live | None:
        """The headset stays with the oldest incident that has crews, until that one ends."""
        incidents = list(self.station.incidents.values())
        staffed = (
            live
            for live in incidents
            if any(c.status.on_scene for c in live.state.board.crews.values())
        )
        return next(staffed, incidents[0] if incidents else None)

    def __enter__(self) -> "Rig":
        with ExitStack() as stack:
            stack.callback(self.journal.database.close)
            stack.callback(self.voice.worker.stop)
            stack.callback(self.recogniser.close)
            self.journal.database.claim_folder()
            if self.recogniser.choice != Choice():  # A model that the user named may be bad input.
                self.recogniser.check()
            mouths = [
                *self.loudspeakers,
                *self._transmitters.values(),
                *(h.mouth for h in self.headsets),
            ]
            parts: list[Station | Ear | Mouth | Receiver] = [
                self.station,
                self.ear,
                *mouths,
                *self._receivers,
            ]
            for part in parts:
                part.start()
                stack.callback(part.stop)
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
            if self.station.leading:
                self.ear.clips.prune(days, keep=set(self.station.incidents))
            if self._stopping.wait(PRUNE_EVERY):
                return

    @property
    def roster(self) -> Roster:
        """Today's riding list. If the journal cannot be read, the one last read from it."""
        if not self._roster_is_fixed and not self.station.scribe.problem:
            with suppress(JournalError):
                self._roster = self.journal.riding_list() or self._roster
        return self._roster

    def keep_roster(self, roster: Roster) -> None:
        signs_for(Scene.of_roster(roster), self.book)
        self.journal.keep_riding_list(roster, self.station.clock.wall())
        self._roster, self._roster_is_fixed = roster, False

    @property
    def channels(self) -> list[str]:
        return list(dict.fromkeys([*self.intakes, *(c.name for c in self.settings.channels)]))

    def open(
        self,
        name: str,
        units: Sequence[str] | None = None,
        channel: str | None = None,
        by: str | None = None,
    ) -> Receipt:
        """With no channel named, it takes the first one that is free."""
        roster = self.roster
        if not roster.units:
            raise InputError("There is no riding list. Give --roster FILE, or load one.")
        free = (each for each in self.channels if not self.station.on_channel(each))
        start = replace(opening(name, self.policy, roster, units), by=by)
        return self.station.open(start, channel or next(free, None))

    def tune_in(self, live: Live) -> None:
        """A resumed incident whose channel is not wired up this time gets one that is."""
        free = [each for each in self.channels if not self.station.on_channel(each)]
        channel = live.state.channel
        if free and channel not in self.channels and not (channel or "").isdecimal():
            self.station.do(live.id, a.SetChannel(free[0]))

    def enter(self, incident: str, line: str, by: str | None = None) -> Receipt:
        """A /command, or a transmission in words. It is read here, to keep the station free."""
        live = self.station.live(incident)
        action = orders.interpret(line, live.state, self.station.elapsed(live), self.book, by)
        return self.station.do(incident, action)

    def _announce(self, updates: Sequence[Update]) -> None:
        now = self.station.clock.now()
        for update in updates:
            live = update.live
            for announcement in update.outcome.announcements:
                for mouth, is_shared in self._mouths_for(live, announcement):
                    names_it = is_shared and len(self.station.incidents) > 1
                    mouth.say(Speech(announcement, live.id, now, f"{live.state.name}. " * names_it))

    def _announce_stall(self) -> None:
        warning = Announcement("command", stalls.WARNING, Urgency.ALARM)
        for mouth in (*self.loudspeakers, *(each.mouth for each in self.headsets)):
            mouth.say(Speech(warning, None, self.station.clock.now()))

    def _mouths_for(self, live: Live, announcement: Announcement) -> Iterator[tuple[Mouth, bool]]:
        """Each mouth, and whether it serves other incidents too. Command's never goes on air."""
        if announcement.to == "command":
            yield from (
                (each.mouth, False) for each in list(self.headsets) if each.incident() is live
            )
        elif transmitter := self._transmitters.get(live.state.channel or ""):
            yield transmitter, False
            return
        if not announcement.twin:
            yield from ((mouth, True) for mouth in list(self.loudspeakers))


def _any_busy(intakes: list[Intake]) -> bool:
    return any(intake.busy for intake in intakes)
