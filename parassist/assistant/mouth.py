"""The thread that speaks through one output: the most urgent first, and nothing stale."""

import logging
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from parassist.assistant.own_voice import OwnVoice
from parassist.assistant.station import Station
from parassist.incident import actions as a
from parassist.inputs import InputError
from parassist.phrases.announcements import Announcement, Urgency, is_stale
from parassist.radio.transmission import Output, Samples, alarm_tone
from parassist.speech.voice import Voice
from parassist.speech.worker import EngineFailed

SHELF_LIFE = 45.0  # Anything but an alarm is dropped after waiting this long.
COURTESY = 3.0  # How long speech that is not on the air waits for a quiet channel.
SAID_JUST_NOW = 5.0
CHECK_EVERY, RECHECK_EVERY = 30.0, 2.0  # Seconds idle: while all is well, and after a failure.

_POLL = 0.02

log = logging.getLogger(__name__)


@dataclass(eq=False)
class Speech:
    announcement: Announcement
    incident: str | None
    queued_at: float
    prefix: str = ""
    samples: Samples | None = None  # A clip, to play in place of words.
    finished_at: float | None = None

    @property
    def text(self) -> str:
        return self.prefix + self.announcement.text

    def is_same(self, other: "Speech") -> bool:
        return (self.text, self.incident) == (other.text, other.incident)


class Mouth:
    def __init__(
        self, part: str | None, output: Output, station: Station, voice: Voice, own_voice: OwnVoice
    ) -> None:
        self.part, self._output, self._station = part, output, station
        self._voice, self._own_voice = voice, own_voice
        self.channel_is_busy: Callable[[], bool] = lambda: False
        self.on_speak: Callable[[str], None] = lambda text: None
        self.last: Speech | None = None
        self._speaking = False
        self._queue: list[Speech] = []
        self._changed = threading.Condition()
        self._stopping = self._has_failed = False
        self._thread = threading.Thread(target=self._run, name="mouth", daemon=True)

    def start(self) -> None:
        self._thread.start()

    def stop(self) -> None:
        with self._changed:
            self._stopping = True
            self._changed.notify_all()
        self._thread.join(5)

    @property
    def is_idle(self) -> bool:
        with self._changed:
            return not (self._queue or self._speaking)

    def say(self, speech: Speech) -> None:
        """It replaces the same words if they are still waiting, since those may be going stale."""
        with self._changed:
            others = [other for other in self._queue if not other.is_same(speech)]
            self._queue = sorted(
                [*others, speech], key=lambda s: (s.announcement.urgency, s.queued_at)
            )
            self._changed.notify_all()

    def _run(self) -> None:
        self._mend()
        while not self._stopping:
            try:
                with self._changed:
                    self._changed.wait_for(lambda: self._queue or self._stopping, self._patience)
                    idle, speech = not self._queue, self._next()
                    self._speaking = speech is not None
                if speech:
                    self._speak(speech)
                    self._speaking = False
                elif idle:
                    self._mend()
                else:
                    time.sleep(_POLL)
            except Exception as error:
                log.exception("Internal error")
                self._report(f"Internal error: {error!r}.")

    @property
    def _patience(self) -> float:
        return (
            RECHECK_EVERY if self._has_failed or self._station.health.get("voice") else CHECK_EVERY
        )

    def _next(self) -> Speech | None:
        now = self._station.clock.now()
        for speech in list(self._queue):
            waited = now - speech.queued_at
            if self._is_stale(speech) or self._was_just_said(speech):
                self._queue.remove(speech)
            elif waited > SHELF_LIFE and speech.announcement.urgency is not Urgency.ALARM:
                self._queue.remove(speech)
                self._not_said(speech, "the channel stayed busy")
            elif self._may_begin(speech, waited):
                self._queue.remove(speech)
                return speech
        return None

    def _was_just_said(self, speech: Speech) -> bool:
        last, is_news = self.last, speech.announcement.to == "command" and speech.announcement.cause
        if not (is_news and last and last.finished_at and last.is_same(speech)):
            return False
        return speech.queued_at - last.finished_at < SAID_JUST_NOW

    def _may_begin(self, speech: Speech, waited: float) -> bool:
        """Safety rule 8: radio speech never begins over someone else."""
        if not self._may_speak(speech):
            return False
        announcement = speech.announcement
        urgent = announcement.urgency is Urgency.ALARM or waited > COURTESY
        return not self.channel_is_busy() or (announcement.to == "command" and urgent)

    def _may_speak(self, speech: Speech) -> bool:
        """A stalled server that has given up the lead must still say that it has stalled."""
        is_the_warning = self._station.watch.stalled and speech.incident is None
        return is_the_warning or self._station.scribe.may_speak

    def _is_stale(self, speech: Speech) -> bool:
        if speech.incident is None:
            return False
        live = self._station.incidents.get(speech.incident)
        return live is None or is_stale(speech.announcement, live.state)

    def _speak(self, speech: Speech) -> None:
        samples = self._render(speech)
        is_radio = speech.announcement.to == "radio"
        if is_radio and self.channel_is_busy():  # Someone keyed up while this was being rendered.
            self.say(speech)
            return
        if samples is None:
            self._not_said(speech, "the voice failed")
            return

        def interrupted() -> bool:
            with self._changed:
                alarm_waits = any(
                    other.announcement.urgency is Urgency.ALARM for other in self._queue
                )
            lesser = speech.announcement.urgency is not Urgency.ALARM
            silenced = is_radio and self._off_air(speech)
            return (
                self._stopping
                or silenced
                or (alarm_waits and lesser)
                or not self._may_speak(speech)
            )

        self.on_speak(speech.text)
        self._own_voice.note(speech.text, samples, self._station.clock.now())
        try:
            finished = self._output.play(samples, interrupted)
        except InputError as error:
            self._report(str(error))
            self._not_said(speech, f"the {self.part} failed")
            return
        self._report(None)
        if finished:
            self.last, speech.finished_at = speech, self._station.clock.now()
        elif not self._stopping:
            self.say(speech)

    def _off_air(self, speech: Speech) -> bool:
        live = self._station.incidents.get(speech.incident or "")
        return live is None or live.state.off_air

    def _render(self, speech: Speech) -> Samples | None:
        if speech.samples is not None:
            return speech.samples
        is_alarm = speech.announcement.urgency is Urgency.ALARM
        for _ in range(2):
            try:
                words = self._voice.render(speech.text)
            except EngineFailed as error:
                self._station.report_health("voice", f"{error} It is being restarted.")
                if is_alarm:
                    return alarm_tone()
            else:
                self._station.report_health("voice", None)
                return np.concatenate([alarm_tone(), words]) if is_alarm else words
        return None

    def _report(self, problem: str | None) -> None:
        """A browser comes and goes, so it has no part in the station's health."""
        self._has_failed = problem is not None
        if self.part:
            self._station.report_health(self.part, problem)

    def _not_said(self, speech: Speech, why: str) -> None:
        if speech.incident:
            self._station.post(
                speech.incident,
                a.NoteNotSaid(speech.announcement.to, speech.announcement.text, why),
            )

    def _mend(self) -> None:
        """While idle, try the parts, to find a fault or its mending before it matters."""
        health = self._station.health
        if health.get("voice", "untried"):
            try:
                self._voice.check()
            except EngineFailed as error:
                self._station.report_health("voice", str(error))
            else:
                self._station.report_health("voice", None)
        try:
            self._output.check()
        except InputError as error:
            self._report(str(error))
        else:
            self._report(None)
