"""This module speaks through one output, most urgent first, and drops what is out of date."""

import logging
import math
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from parassist.incident import actions as a
from parassist.incident import events as e
from parassist.inputs import InputError
from parassist.live.echoes import Echoes
from parassist.live.incidents.runner import IncidentRunner
from parassist.radio.transmission import Output, Samples, alarm_tone
from parassist.saying.announcements import Announcement, Urgency, is_stale
from parassist.speech.voices.synthesiser import Synthesiser
from parassist.speech.worker import EngineFailed

SHELF_LIFE = 45.0  # Anything but an alarm is dropped after waiting this many seconds.
COURTESY = 3.0  # Seconds that speech for Command waits for the radio to go quiet.
SAID_JUST_NOW = 5.0  # Seconds within which the same announcement to Command is not repeated.
ANSWER_WITHIN = 15.0  # Seconds that Command has to answer, after a question has been spoken.
CHECK_EVERY, RECHECK_EVERY = 30.0, 2.0  # Seconds between idle checks: usually, and after a fault.

_POLL = 0.02

log = logging.getLogger(__name__)


@dataclass(eq=False)
class Utterance:
    """An utterance is an announcement or a clip that is queued for one output."""

    announcement: Announcement
    incident: str | None
    queued_at: float
    prefix: str = ""
    samples: Samples | None = None  # A clip, to play in place of words.
    finished_at: float | None = None
    is_dropped: bool = False
    # It is dropped if it must give way, or if it has no incident and has not begun by this time.
    must_give_way: Callable[[], bool] = lambda: False
    begin_by: float = math.inf

    @property
    def text(self) -> str:
        return self.prefix + self.announcement.text

    @property
    def is_alarm(self) -> bool:
        return self.announcement.urgency is Urgency.ALARM

    def is_same(self, other: "Utterance") -> bool:
        return (self.text, self.incident) == (other.text, other.incident)


def not_said(announcement: Announcement, why: str, channel: str | None) -> a.NoteNotSaid:
    """Return the action that records an announcement as never spoken.

    If it was for a channel, the action names its units, so that the rules can make up for the lost
    call or question.
    """
    action = a.NoteNotSaid(announcement.to, announcement.text, why, channel=channel)
    match announcement.cause if channel else None:
        case e.QuestionAsked():
            return replace(action, units=announcement.units, is_question=True)
        case e.Attempt(number=number):
            return replace(action, units=announcement.units, attempt=number)
    return action


class SpeechQueue:
    """This queue speaks through one transmitter, loudspeaker or earpiece, on its own thread.

    `part` is the name that its faults are reported under, or None for a browser's output.
    """

    def __init__(
        self,
        part: str | None,
        output: Output,
        runner: IncidentRunner,
        synthesiser: Synthesiser,
        echoes: Echoes,
    ) -> None:
        self.part, self._output, self._runner = part, output, runner
        self._synthesiser, self._echoes = synthesiser, echoes
        self.channel: str | None = None  # Set for a transmitter.
        self.channel_is_busy: Callable[[], bool] = lambda: False
        self.on_speak: Callable[[str], None] = lambda text: None
        self.last: Utterance | None = None
        self.question: Utterance | None = None  # The last question that was put to Command.
        self._speaking = False
        self._queue: list[Utterance] = []
        self._changed = threading.Condition()
        self._stopping = self._has_failed = False
        self._thread = threading.Thread(target=self._run, name="speech", daemon=True)

    def start(self) -> None:
        self._thread.start()

    def stop(self) -> None:
        with self._changed:
            self._stopping = True
            self._changed.notify_all()
        self._thread.join(5)

    @property
    def is_on_air(self) -> bool:
        return self.channel is not None

    @property
    def is_idle(self) -> bool:
        with self._changed:
            return not (self._queue or self._speaking)

    def say(self, utterance: Utterance) -> None:
        """Queue an utterance. It replaces a waiting one with the same words, which may be stale."""
        with self._changed:
            others = [other for other in self._queue if not other.is_same(utterance)]
            self._queue = sorted(
                [*others, utterance], key=lambda s: (s.announcement.urgency, s.queued_at)
            )
            self._changed.notify_all()

    def note_airing(self, utterance: Utterance, seconds: float | None = None) -> None:
        """Tell the incident that its radio question is queued, or took `seconds` to transmit."""
        cause = utterance.announcement.cause
        if (
            self.is_on_air
            and utterance.incident
            and isinstance(cause, e.QuestionAsked)
            and cause.unit
        ):
            self._runner.post(utterance.incident, a.NoteAiring(cause.unit, cause.at, seconds))

    def say_once(
        self,
        announcement: Announcement,
        patience: float,
        must_give_way: Callable[[], bool] = lambda: False,
    ) -> Utterance:
        """Queue words of no incident, to be dropped unless they begin in `patience` seconds."""
        now = self._runner.clock.now()
        utterance = Utterance(
            announcement, None, now, must_give_way=must_give_way, begin_by=now + patience
        )
        self.say(utterance)
        return utterance

    def _run(self) -> None:
        """Speak each utterance when it may begin, and check the voice and output while idle."""
        self._check_voice_and_output()
        while not self._stopping:
            try:
                with self._changed:
                    self._changed.wait_for(
                        lambda: self._queue or self._stopping, self._check_interval
                    )
                    idle, utterance = not self._queue, self._next()
                    self._speaking = utterance is not None
                if utterance:
                    self._speak(utterance)
                    self._speaking = False
                elif idle:
                    self._check_voice_and_output()
                else:
                    time.sleep(_POLL)
            except Exception as error:
                log.exception("Internal error")
                self._note_problem(f"Internal error: {error!r}.")

    @property
    def _check_interval(self) -> float:
        """Return the seconds between idle checks, which are more frequent after a failure."""
        return (
            RECHECK_EVERY if self._has_failed or self._runner.health.get("voice") else CHECK_EVERY
        )

    def _next(self) -> Utterance | None:
        """Take the most urgent utterance that may begin now, dropping any stale ones before it."""
        now = self._runner.clock.now()
        for utterance in list(self._queue):
            waited = now - utterance.queued_at
            if self._is_stale(utterance) or self._was_just_said(utterance):
                self._queue.remove(utterance)
                utterance.is_dropped = True
                if utterance.announcement.to == "radio" and self._off_air(utterance):
                    self._not_said(utterance, "the assistant was off the air")
            elif waited > SHELF_LIFE and not utterance.is_alarm:
                self._queue.remove(utterance)
                self._not_said(utterance, "it waited too long for its turn")
            elif self._may_begin(utterance, waited):
                self._queue.remove(utterance)
                return utterance
        return None

    def _was_just_said(self, utterance: Utterance) -> bool:
        """Return whether an announcement to Command repeats the one that has just been spoken."""
        last, is_news = (
            self.last,
            utterance.announcement.to == "command" and utterance.announcement.cause,
        )
        if not (is_news and last and last.finished_at and last.is_same(utterance)):
            return False
        return utterance.queued_at - last.finished_at < SAID_JUST_NOW

    def _may_begin(self, utterance: Utterance, waited: float) -> bool:
        """Return whether an utterance may start now.

        Safety rule 8: radio speech never begins over someone else. Speech for Command waits briefly
        for a quiet channel, unless it is an alarm.
        """
        if not self._may_speak(utterance):
            return False
        announcement = utterance.announcement
        # Only one question is open at a time, so that a "yes" cannot be ambiguous.
        if announcement.is_question and self._awaits_an_answer():
            return False
        urgent = utterance.is_alarm or waited > COURTESY
        return not self.channel_is_busy() or (announcement.to == "command" and urgent)

    def _awaits_an_answer(self) -> bool:
        """Return whether Command still has time to answer the last question."""
        asked, now = self.question, self._runner.clock.now()
        is_recent = asked and asked.finished_at and now - asked.finished_at <= ANSWER_WITHIN
        return bool(asked and is_recent and not self._is_stale(asked))

    def _may_speak(self, utterance: Utterance) -> bool:
        """Return whether this server may speak, which normally only the leader does.

        The exception is the stall warning, which must sound even after a stall has cost the lead.
        """
        is_the_warning = (
            self._runner.watch.stalled and utterance.is_alarm and not utterance.incident
        )
        return is_the_warning or self._runner.writer.may_speak

    def _is_stale(self, utterance: Utterance) -> bool:
        """Return whether an utterance is out of date, and should no longer be said."""
        if utterance.incident is None:
            return utterance.must_give_way() or self._runner.clock.now() > utterance.begin_by
        live = self._runner.incidents.get(utterance.incident)
        return not live or is_stale(utterance.announcement, live.state) or utterance.must_give_way()

    def _speak(self, utterance: Utterance) -> None:
        """Synthesise and play an utterance. Queue it again if it is interrupted."""
        samples = self._render(utterance)
        is_radio = utterance.announcement.to == "radio"
        if is_radio and self.channel_is_busy():  # Someone keyed up while this was being rendered.
            self.say(utterance)
            return
        if samples is None:
            self._not_said(utterance, "the voice failed")
            return
        self.on_speak(utterance.text)
        live = self._runner.incidents.get(utterance.incident or "")
        is_exercise = live is not None and live.is_exercise
        now, loudspeaker = self._runner.clock.now(), None if self.is_on_air else self
        said = self._echoes.note(
            utterance.text, samples, now, is_exercise, loudspeaker, self.channel
        )
        try:
            finished = self._output.play(samples, partial(self._must_stop, utterance))
        except InputError as error:
            self._note_problem(str(error))
            self._not_said(utterance, f"the {self.part} failed")
            return
        self._note_problem(None)
        if finished:
            said.is_finished = True
            self.note_airing(utterance, self._runner.clock.now() - now)
            self.last, utterance.finished_at = utterance, self._runner.clock.now()
            self.question = utterance if utterance.announcement.is_question else self.question
        elif not self._stopping:
            self.say(utterance)

    def _must_stop(self, utterance: Utterance) -> bool:
        """Return whether playing must stop, as for a waiting alarm or an emergency on the air."""
        is_silenced = utterance.announcement.to == "radio" and self._off_air(utterance)
        is_outranked = not utterance.is_alarm and self._an_alarm_waits()
        return self._stopping or is_silenced or is_outranked or not self._may_speak(utterance)

    def _an_alarm_waits(self) -> bool:
        with self._changed:
            return any(utterance.is_alarm for utterance in self._queue)

    def _off_air(self, utterance: Utterance) -> bool:
        """Return whether the assistant must keep this utterance off the air now."""
        if utterance.incident is None:
            return utterance.must_give_way()
        live = self._runner.incidents.get(utterance.incident)
        return live is None or live.state.off_air or utterance.must_give_way()

    def _render(self, utterance: Utterance) -> Samples | None:
        """Return an utterance's sound, or None if the voice fails. An alarm always has its tone."""
        if utterance.samples is not None:
            return utterance.samples
        try:
            words = self._synthesiser.render(utterance.text, self.is_on_air)
        except EngineFailed:
            return alarm_tone() if utterance.is_alarm else None
        finally:
            self._runner.note_health("voice", self._synthesiser.problem)
        return np.concatenate([alarm_tone(), words]) if utterance.is_alarm else words

    def _note_problem(self, problem: str | None) -> None:
        """Report that the output has failed, or with None that it works.

        A browser's output has no `part` and raises no fault, since browsers come and go.
        """
        self._has_failed = problem is not None
        if self.part:
            self._runner.note_health(self.part, problem)

    def _not_said(self, utterance: Utterance, why: str) -> None:
        """Mark an utterance as dropped, and log the reason in its incident."""
        utterance.is_dropped = True
        if utterance.incident:
            self._runner.post(
                utterance.incident, not_said(utterance.announcement, why, self.channel)
            )

    def _check_voice_and_output(self) -> None:
        """Test the voice and the output, to find a fault or a recovery before either is needed."""
        self._synthesiser.mend(self.is_on_air)
        self._runner.note_health("voice", self._synthesiser.problem)
        try:
            self._output.check()
        except InputError as error:
            self._note_problem(str(error))
        else:
            self._note_problem(None)
