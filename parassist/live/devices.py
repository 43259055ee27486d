"""This module opens the radios, the loudspeaker and the headset that the settings name.

Each device goes by the name that its faults are reported under, such as "Fireground 1 input". When
the settings change, only the devices that are affected are reopened.
"""

from collections.abc import Callable, Iterator
from contextlib import ExitStack
from dataclasses import dataclass, field
from functools import partial
from typing import Protocol

from parassist.incident import Refused
from parassist.inputs import InputError
from parassist.live import headset, wiring
from parassist.live.feeds.watch import FeedWatch
from parassist.live.headset import Headset, Surroundings
from parassist.live.incidents.live_incident import LiveIncident
from parassist.live.incidents.runner import IncidentRunner
from parassist.live.listening.recognition_queue import RecognitionQueue
from parassist.live.speech_queue import SpeechQueue, Utterance
from parassist.radio.activity import PAUSE, Segmenter
from parassist.radio.network import NetworkInput
from parassist.radio.receiver import Intake, Receiver, Source
from parassist.radio.transmission import Output, Samples, Transmission
from parassist.saying.announcements import Announcement, Urgency
from parassist.settings import Channel, Settings
from parassist.settings.model import SOURCE_KEYS
from parassist.speech.voices.synthesiser import Synthesiser

DEFAULT_CHANNEL = "Radio"
SPEAKER, HEADSET, HEADSET_MICROPHONE = "speaker", "headset", "headset microphone"


class Part(Protocol):
    """A part is any component of the assistant that must be started and stopped."""

    def start(self) -> None: ...
    def stop(self) -> None: ...


@dataclass(frozen=True)
class Hardware:
    """These options say which of this computer's sound devices the assistant may use."""

    audio: bool = True  # False opens no sound device.
    default_input: bool = True  # Whether to use the default devices, where the settings name none.
    default_output: bool = True
    is_patient: bool = False  # If a sound card is missing, start anyway and report a fault.


@dataclass
class _Wired:
    """This is one opened device, with its settings and the steps that undo opening it."""

    config: object  # The device is reopened if these settings change.
    part: Part | None = None  # None while its sound card is missing.
    undo: ExitStack = field(default_factory=ExitStack)


_Opener = Callable[[ExitStack], Part]


class Devices:
    """This holds every sound input and output in use, and reopens them as the settings change."""

    def __init__(
        self,
        runner: IncidentRunner,
        recognition: RecognitionQueue,
        synthesiser: Synthesiser,
        feeds: FeedWatch,
        hardware: Hardware,
    ) -> None:
        self._runner, self._recognition, self._synthesiser = runner, recognition, synthesiser
        self._feeds, self._hardware = feeds, hardware
        self._wiring = wiring.Wiring(Settings())
        self._wired: dict[str, _Wired] = {}
        self._worn: Headset | None = None
        self._is_started = False
        # A browser that acts as a microphone, speaker or headset is also added to these.
        self.intakes: dict[str, Intake] = {}
        self.headsets: list[Headset] = []
        self.loudspeakers: list[SpeechQueue] = []
        self.transmitters: dict[str, SpeechQueue] = {}

    def start(self) -> None:
        self._is_started = True
        for each in self._wired.values():
            self._start(each)

    def stop(self) -> None:
        while self._wired:
            self._wired.popitem()[1].undo.close()

    def wire(self, settings: Settings) -> None:
        """Open, close or reopen devices to match the settings, and retry any that are missing."""
        self._wiring.settings = settings
        wanted = {name: (config, make) for name, config, make in self._wanted_devices(settings)}
        for name, each in list(self._wired.items()):
            if name not in wanted or wanted[name][0] != each.config:
                self._wired.pop(name).undo.close()
                self._runner.note_health(name, None)
        for name, (config, make) in wanted.items():
            each = self._wired.setdefault(name, _Wired(config))
            if each.part is None:
                self._open_device(name, each, make)

    @property
    def lacks_a_card(self) -> bool:
        """Return whether any device could not be opened, as when a sound card is unplugged."""
        return any(each.part is None for each in list(self._wired.values()))

    def _open_device(self, name: str, each: _Wired, make: _Opener) -> None:
        """Open a device. A failure raises at start-up unless `is_patient`, or else is a fault."""
        try:
            each.part = make(each.undo)
        except InputError as error:
            if not (self._is_started or self._hardware.is_patient):
                raise
            self._runner.note_health(name, str(error))
        if self._is_started:
            self._start(each)

    @staticmethod
    def _start(each: _Wired) -> None:
        if each.part:
            each.part.start()
            each.undo.callback(each.part.stop)

    def _wanted_devices(self, settings: Settings) -> Iterator[tuple[str, object, _Opener]]:
        """Yield the name, settings and opening function of each device that should be open."""
        hardware, worn = self._hardware, settings.headset
        default = Channel(name=DEFAULT_CHANNEL, input=wiring.DEFAULT_DEVICE)
        for channel in settings.channels or [default] * hardware.default_input:
            if channel.is_live and (hardware.audio or not channel.input):
                source = channel.model_dump(include=set(SOURCE_KEYS))
                yield f"{channel.name} input", source, partial(self._open_input, channel)
                may_transmit = channel.transmit and not settings.listen_only
                if may_transmit and (hardware.audio or channel.usrp_to):
                    name = f"{channel.name} transmitter"
                    yield name, channel, partial(self._open_transmitter, channel)
        if not hardware.audio:
            return
        if settings.speaker or (hardware.default_output and not worn.output):
            yield SPEAKER, settings.speaker, partial(self._open_loudspeaker, settings.speaker)
        if worn.output:
            yield HEADSET, (worn.output, worn.wake_word), partial(self._open_earpiece, worn.output)
        if worn.input:
            yield HEADSET_MICROPHONE, worn.input, partial(self._open_microphone, worn.input)

    def _open_input(self, channel: Channel, undo: ExitStack) -> Part:
        name, source = channel.name, self._wiring.source(channel)
        self.intakes[name] = self.intake(name, self._recognition.receive)
        undo.callback(self.intakes.pop, name, None)
        if isinstance(source, NetworkInput):
            self._feeds.watch(name, source)
            undo.callback(self._feeds.stop_watching, name)
        return self._receiver(f"{name} input", source, self.intakes[name])

    def _open_transmitter(self, channel: Channel, undo: ExitStack) -> Part:
        name = channel.name
        transmitter = self.speech_queue(f"{name} transmitter", self._wiring.transmitter(channel))
        transmitter.channel = name
        # A channel that cannot be heard cannot be known to be clear.
        transmitter.channel_is_busy = lambda: not (own := self.intakes.get(name)) or own.busy
        self.transmitters[name] = transmitter
        undo.callback(self._wiring.release, name)
        undo.callback(self.transmitters.pop, name)
        return transmitter

    def _open_loudspeaker(self, device: str | None, undo: ExitStack) -> Part:
        loudspeaker = self.speech_queue(SPEAKER, self._wiring.private_output(device))
        loudspeaker.channel_is_busy = self.radio_is_busy
        self.loudspeakers.append(loudspeaker)
        undo.callback(self.loudspeakers.remove, loudspeaker)
        return loudspeaker

    def _open_earpiece(self, device: str, undo: ExitStack) -> Part:
        earpiece = self.speech_queue(HEADSET, self._wiring.private_output(device))
        self._worn = self.headset(earpiece, self._headset_incident, "Command")
        self.headsets.append(self._worn)
        undo.callback(self._worn.close)
        undo.callback(self.headsets.remove, self._worn)
        undo.callback(setattr, self, "_worn", None)
        return earpiece

    def _open_microphone(self, device: str, undo: ExitStack) -> Part:
        def receive(sound: Transmission) -> None:
            if worn := self._worn:
                worn.receive(sound)

        intake = self.intake(None, receive, headset.PAUSE)
        return self._receiver(HEADSET_MICROPHONE, wiring.microphone(device), intake)

    def _receiver(self, name: str, source: Source, intake: Intake) -> Receiver:
        return Receiver(source, intake, partial(self._runner.note_health, name))

    def intake(
        self, channel: str | None, deliver: Callable[[Transmission], object], pause: float = PAUSE
    ) -> Intake:
        """Return a new intake, which cuts sound into transmissions and gives each to `deliver`."""
        return Intake(Segmenter(channel, pause), self._runner.clock.now, deliver)

    def speech_queue(self, part: str | None, output: Output) -> SpeechQueue:
        """Return a new speech queue for an output, whose faults are reported under `part`."""
        echoes = self._recognition.traffic.echoes
        return SpeechQueue(part, output, self._runner, self._synthesiser, echoes)

    def headset(
        self, speech_queue: SpeechQueue, incident: Callable[[], LiveIncident | None], by: str
    ) -> Headset:
        """Return a new headset, whose commands go to `incident()` and are logged under `by`."""
        heard, wake_word = self._recognition.traffic, self._wiring.settings.headset.wake_word
        around = Surroundings(
            self._runner, heard.recogniser, heard.echoes, self._radio_sound, wake_word
        )
        return Headset(around, speech_queue, incident, f"{by} (headset)")

    def transmit(self, channel: str, words: str, patience: float) -> Utterance:
        """Queue words that belong to no incident, such as a radio test, on a transmitter.

        They are dropped if they cannot begin within `patience` seconds, if an incident has that
        channel, or if any real incident has taken the assistant off the air for an emergency.
        """
        runner = self._runner
        if not (transmitter := self.transmitters.get(channel)):
            raise InputError(f"The channel {channel} has no transmitter that is in use.")

        def must_give_way() -> bool:
            is_emergency = any(live.state.off_air for live in runner.real.values())
            return is_emergency or runner.on_channel(channel) is not None

        if must_give_way():
            raise Refused(f"Nothing is transmitted on {channel}: an incident needs the air.")
        announcement = Announcement("radio", words, Urgency.NEWS)
        return transmitter.say_once(announcement, patience, must_give_way)

    @property
    def parts(self) -> dict[str, Part | None]:
        """Return each device by name, with None for one that could not be opened."""
        return {name: each.part for name, each in list(self._wired.items())}

    def radio_is_busy(self) -> bool:
        return any(intake.busy for intake in list(self.intakes.values()))

    @property
    def has_speaker(self) -> bool:
        """Return whether this computer has a working loudspeaker. A browser's does not count."""
        own = any(speech_queue.part for speech_queue in list(self.loudspeakers))
        return own and not self._runner.health.get(SPEAKER)

    def _radio_sound(self) -> Iterator[Samples]:
        """Yield the last few seconds of sound from each radio channel."""
        yield from (intake.recent() for intake in list(self.intakes.values()))

    def _headset_incident(self) -> LiveIncident | None:
        """Return the headset's incident: the oldest with crews on scene, or else the oldest."""
        incidents = list(self._runner.real.values())
        staffed = (
            live
            for live in incidents
            if any(c.status.on_scene for c in live.state.board.crews.values())
        )
        return next(staffed, incidents[0] if incidents else None)
