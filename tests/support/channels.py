"""Crews that speak any words on any channel of an assistant, whose listener is scripted."""

import zlib

import numpy as np

from parassist.incident import actions as a
from parassist.radio.transmission import RATE, Transmission, tone
from parassist.schedule import VirtualClock
from parassist.settings import Channel
from tests.support import engines
from tests.support.live import Tape
from tests.support.processes import until

CHANNELS = [
    Channel(name="Dispatch", talkgroup="1200", dispatch=True),
    *(Channel(name=f"Tac {number}", talkgroup=f"120{number}") for number in (1, 2, 3, 4)),
]


class Air:
    """Each set of words has a tune of its own, by which the listener knows it."""

    def __init__(self, serve_here, monkeypatch, *overrides, **settings):
        self.clock, self._words = settings.get("clock") or VirtualClock(1_797_000_000), {}
        monkeypatch.setattr(engines, "_words", lambda samples: self._words[samples.tobytes()])
        settings = {"channels": CHANNELS, "upload_key": "secret", "clock": self.clock} | settings
        self.server = serve_here(*overrides, **settings)
        self.assistant = self.server.assistant

    def sound(self, words):
        rng = np.random.default_rng(zlib.crc32(words.encode()))
        samples = np.concatenate([tone(rng.uniform(300, 3000), 0.08) for _ in range(25)])
        samples = samples + rng.normal(0, 0.01, len(samples)).astype(np.float32)
        self._words[samples.tobytes()] = words
        return samples

    def say(self, channels, words, **facts):
        """One transmission, which a patch may carry on several channels."""
        samples, began = self.sound(words), self.clock.now() + 1
        self.wait(1 + len(samples) / RATE)
        for channel in channels.split(" + "):
            self.assistant.recognition.receive(
                Transmission(samples, began, channel, **facts)
            ).result()
        self.wait(0)

    def wait(self, seconds):
        self.clock.advance(seconds)
        for _ in range(2):  # The second time, what the announcer has posted is done too.
            for incident in self.assistant.runner.incidents:
                self.assistant.runner.do(incident, a.Tick())

    def transmitter(self, channel):
        tape = Tape(self.assistant)
        self.assistant.devices.loudspeakers.remove(tape.speech_queue)
        self.assistant.devices.transmitters[channel] = tape.speech_queue
        self.assistant.devices._wired[channel] = self.assistant.devices._wired.pop("tape")
        tape.speech_queue.channel = channel
        tape.speech_queue.start()
        return tape

    def spoken(self, tape):
        until(lambda: tape.speech_queue.is_idle)
        return tape.words

    @property
    def incidents(self):
        return {live.state.name: live for live in self.assistant.runner.incidents.values()}
