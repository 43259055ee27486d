"""Uploaded calls may come late, twice or out of order. Each goes by the time it was spoken."""

import hashlib
import threading
from collections import deque
from dataclasses import replace

from parassist.assistant.running.runner import IncidentRunner
from parassist.assistant.sound.recognition_queue import RecognitionQueue
from parassist.radio.files import decode_audio
from parassist.radio.transmission import RATE
from parassist.radio.trunked import Call
from parassist.settings import Settings

REMEMBERED = 2000
AHEAD = 3.0  # Seconds by which a call may seem to begin in the future.
BEHIND, BEHIND_FOR = 60.0, 5  # This late, that many calls in a row, is a slow clock or a slow link.


class Uploads:
    def __init__(
        self, runner: IncidentRunner, recognition: RecognitionQueue, settings: Settings
    ) -> None:
        self._runner, self._recognition, self._settings = runner, recognition, settings
        self._seen: deque[tuple[str, float, bytes]] = deque(maxlen=REMEMBERED)
        self._lateness: deque[float] = deque(maxlen=BEHIND_FOR)
        self._lock = threading.Lock()

    def take(self, call: Call, audio: bytes) -> None:
        """Return once the call is in the journal, so that a sender retries one that is not."""
        self._runner.check_leading()
        samples = decode_audio(audio)
        identity = call.talkgroup, call.started, hashlib.sha256(audio).digest()
        with self._lock:
            if identity in self._seen:
                return
            self._seen.append(identity)
            age = self._runner.clock.wall() - call.started
            self._watch_the_clock(age, len(samples) / RATE)
        # A whole-second stamp is rounded down, and no reply is over within that second.
        began = self._runner.clock.now() - max(0.0, age - call.started.is_integer())
        channels = [self._settings.channel_of(each) for each in (call.talkgroup, *call.patches)]
        channel = next(filter(self._runner.on_channel, channels), channels[0])
        ours = {each.own_radio_id for each in self._settings.channels} - {None}
        flaw = "the sender's clock is ahead" if age < -AHEAD else None
        sounds = (s for s in call.transmissions(samples, began, channel) if s.radio_id not in ours)
        try:
            for done in [self._recognition.receive(replace(sound, flaw=flaw)) for sound in sounds]:
                done.result()
        except BaseException:
            with self._lock:
                self._seen.remove(identity)
            raise

    def _watch_the_clock(self, age: float, seconds: float) -> None:
        self._lateness.append(age - seconds)
        problem = None
        if age < -AHEAD:
            problem = f"The sender's clock is {-age:.0f} s ahead, so its PARs need confirming."
        elif len(self._lateness) == BEHIND_FOR and min(self._lateness) > BEHIND:
            problem = (
                f"Calls arrive {min(self._lateness):.0f} s late, or the sender's clock is slow."
            )
        self._runner.note_health("call upload", problem)
