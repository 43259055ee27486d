"""The radios, the loudspeaker and the headset that are in use.

Each has the name that a fault would give it, such as "Fireground 1 input". New settings rewire only
those that they change.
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
    def start(self) -> None: ...
    def stop(self) -> None: ...


@dataclass(frozen=True)
class Hardware:
    """What may be used of this computer's own sound."""

    audio: bool = True  # False opens no sound device.
    default_input: bool = True  # Whether to use the default devices, where the settings name none.
    default_output: bool = True
    is_patient: bool = False  # A card that is missing at the start is a fault, and no refusal.


@dataclass
class _Wired:
    made_from: object
    part: Part | None = None  # None while its sound card is missing.
    undo: ExitStack = field(default_factory=ExitStack)


_Make = Callable[[ExitStack], Part]


class Devices:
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
        # Browsers add to these too.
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
        self._wiring.settings = settings
        wanted = {name: (made_from, make) for name, made_from, make in self._wanted(settings)}
        for name, each in list(self._wired.items()):
            if name not in wanted or wanted[name][0] != each.made_from:
                self._wired.pop(name).undo.close()
                self._runner.note_health(name, None)
        for name, (made_from, make) in wanted.items():
            each = self._wired.setdefault(name, _Wired(made_from))
            if each.part is None:
                self._make(name, each, make)

    @property
    def lacks_a_card(self) -> bool:
        return any(each.part is None for each in list(self._wired.values()))

    def _make(self, name: str, each: _Wired, make: _Make) -> None:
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

    def _wanted(self, settings: Settings) -> Iterator[tuple[str, object, _Make]]:
        hardware, worn = self._hardware, settings.headset
        default = Channel(name=DEFAULT_CHANNEL, input=wiring.DEFAULT_DEVICE)
        for channel in settings.channels or [default] * hardware.default_input:
            if channel.is_live and (hardware.audio or not channel.input):
                source = channel.model_dump(include=set(SOURCE_KEYS))
                yield f"{channel.name} input", source, partial(self._input, channel)
                if channel.transmit and (hardware.audio or channel.usrp_to):
                    name = f"{channel.name} transmitter"
                    yield name, channel, partial(self._transmitter, channel)
        if not hardware.audio:
            return
        if settings.speaker or (hardware.default_output and not worn.output):
            yield SPEAKER, settings.speaker, partial(self._loudspeaker, settings.speaker)
        if worn.output:
            yield HEADSET, (worn.output, worn.wake_word), partial(self._earpiece, worn.output)
        if worn.input:
            yield HEADSET_MICROPHONE, worn.input, partial(self._microphone, worn.input)

    def _input(self, channel: Channel, undo: ExitStack) -> Part:
        name, source = channel.name, self._wiring.source(channel)
        self.intakes[name] = self.intake(name, self._recognition.receive)
        undo.callback(self.intakes.pop, name, None)
        if isinstance(source, NetworkInput):
            self._feeds.watch(name, source)
            undo.callback(self._feeds.stop_watching, name)
        return self._receiver(f"{name} input", source, self.intakes[name])

    def _transmitter(self, channel: Channel, undo: ExitStack) -> Part:
        name = channel.name
        transmitter = self.speech_queue(f"{name} transmitter", self._wiring.transmitter(channel))
        transmitter.is_on_air = True
        # A channel that cannot be heard cannot be known to be clear.
        transmitter.channel_is_busy = lambda: not (own := self.intakes.get(name)) or own.busy
        self.transmitters[name] = transmitter
        undo.callback(self._wiring.release, name)
        undo.callback(self.transmitters.pop, name)
        return transmitter

    def _loudspeaker(self, device: str | None, undo: ExitStack) -> Part:
        loudspeaker = self.speech_queue(SPEAKER, self._wiring.private_output(device))
        loudspeaker.channel_is_busy = self.radio_is_busy
        self.loudspeakers.append(loudspeaker)
        undo.callback(self.loudspeakers.remove, loudspeaker)
        return loudspeaker

    def _earpiece(self, device: str, undo: ExitStack) -> Part:
        earpiece = self.speech_queue(HEADSET, self._wiring.private_output(device))
        self._worn = self.headset(earpiece, self._commanded, "Command")
        self.headsets.append(self._worn)
        undo.callback(self._worn.close)
        undo.callback(self.headsets.remove, self._worn)
        undo.callback(setattr, self, "_worn", None)
        return earpiece

    def _microphone(self, device: str, undo: ExitStack) -> Part:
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
        return Intake(Segmenter(channel, pause), self._runner.clock.now, deliver)

    def speech_queue(self, part: str | None, output: Output) -> SpeechQueue:
        echoes = self._recognition.traffic.echoes
        return SpeechQueue(part, output, self._runner, self._synthesiser, echoes)

    def headset(
        self, speech_queue: SpeechQueue, incident: Callable[[], LiveIncident | None], by: str
    ) -> Headset:
        heard, wake_word = self._recognition.traffic, self._wiring.settings.headset.wake_word
        around = Surroundings(
            self._runner, heard.recogniser, heard.echoes, self._radio_sound, wake_word
        )
        return Headset(around, speech_queue, incident, f"{by} (headset)")

    def transmit(self, channel: str, words: str, patience: float) -> Utterance:
        """Words of no incident. They give way to one on that channel, and to any emergency."""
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
        return {name: each.part for name, each in list(self._wired.items())}

    def radio_is_busy(self) -> bool:
        return any(intake.busy for intake in list(self.intakes.values()))

    @property
    def has_speaker(self) -> bool:
        """Whether this computer itself can be heard in the room."""
        own = any(speech_queue.part for speech_queue in list(self.loudspeakers))
        return own and not self._runner.health.get(SPEAKER)

    def _radio_sound(self) -> Iterator[Samples]:
        yield from (intake.recent() for intake in list(self.intakes.values()))

    def _commanded(self) -> LiveIncident | None:
        """The headset stays with the oldest incident that has crews, until that one ends."""
        incidents = list(self._runner.real.values())
        staffed = (
            live
            for live in incidents
            if any(c.status.on_scene for c in live.state.board.crews.values())
        )
        return next(staffed, incidents[0] if incidents else None)
