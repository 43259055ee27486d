"""This module hears Command's spoken commands in a headset, and answers them off the air.

A command begins with the wake word. A risky one is read back, and is done only after "confirm".
"""

import logging
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import partial

from parassist.commands import questions, spoken_commands
from parassist.commands.alarm_choice import WhichOne
from parassist.incident import Incident, Refused, decide
from parassist.incident import actions as a
from parassist.inputs import InputError
from parassist.live.echoes import Echoes
from parassist.live.incidents.live_incident import LiveIncident
from parassist.live.incidents.runner import IncidentRunner
from parassist.live.speech_queue import ANSWER_WITHIN, SpeechQueue, Utterance
from parassist.radio import matching
from parassist.radio.transmission import RATE, Samples, Transmission
from parassist.saying import rationing
from parassist.saying.announcements import Announcement, Urgency
from parassist.understanding.hearing.recogniser import Recogniser
from parassist.understanding.reading import Scene, headset_words
from parassist.understanding.reading.spans.span import Span

PAUSE = 0.8  # Seconds of silence that end a command. It is short, since Command is waiting.
CONFIRM_WITHIN = 15.0  # Seconds after the read-back has been heard.
EARLY = 0.5  # Seconds that a reply may seem early, since playback returns after its last word.
WAKE_LASTS = 6.0  # The wake word alone keeps the headset listening this long.
RADIO_LEAD = 1.5  # Seconds by which our radio link may be ahead of a radio near the headset.
LONGEST_COMMAND = 10.0  # Seconds. Longer speech is ignored.

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class _Pending:
    """This is a command that has been read back, and waits for "confirm" or "cancel"."""

    incident: str
    request: spoken_commands.Request
    read_back: Utterance
    troubles: object  # The `_trouble_snapshot` at the time of the read-back.


@dataclass(frozen=True)
class _Question:
    """This is a question to Command about which of several alarms a command meant."""

    incident: str
    which_one: WhichOne
    asked: Utterance

    def is_open(self, incident: str, spoken_at: float) -> bool:
        """Return whether speech at that time, in that incident, can still answer this question."""
        heard_at = self.asked.finished_at or spoken_at
        return incident == self.incident and spoken_at <= heard_at + CONFIRM_WITHIN


def _trouble_snapshot(state: Incident) -> object:
    """Return a value that changes when the alarms, the shortfalls or the roll call do.

    If it has changed since a read-back, Command is confirming something that is no longer true.
    """
    alarms = {
        n: (x.units, x.members, x.renewals) for n, x in state.alarms.items() if x.kind != "fault"
    }
    return (
        alarms,
        {unit: (each.spoken_at, each.people) for unit, each in state.shortfalls.items()},
        state.roll and state.roll.called_at,
    )


@dataclass(frozen=True)
class Surroundings:
    """These are the parts of the assistant that every headset shares, and the wake word."""

    runner: IncidentRunner
    recogniser: Recogniser
    echoes: Echoes
    radio_sound: Callable[[], Iterable[Samples]]  # The last seconds of each radio channel.
    wake_word: str


class Headset:
    """A headset recognises one wearer's commands on its own thread, and speaks the answers."""

    def __init__(
        self,
        around: Surroundings,
        speech_queue: SpeechQueue,
        incident: Callable[[], LiveIncident | None],
        by: str,
    ) -> None:
        self._around, self._runner, self.speech_queue, self.incident, self._by = (
            around,
            around.runner,
            speech_queue,
            incident,
            by,
        )
        self._pending: _Pending | None = None
        self._question: _Question | None = None
        self._awake_until = 0.0
        self.on_heard: Callable[[str], None] = lambda text: None
        self._thread = ThreadPoolExecutor(1, "headset")

    def receive(self, sound: Transmission) -> None:
        """Queue sound from the headset's microphone to be recognised."""
        self._thread.submit(self._hear, sound)

    def close(self) -> None:
        self._thread.shutdown(wait=False, cancel_futures=True)

    def _hear(self, whole: Transmission) -> None:
        """Transcribe speech and act on it, skipping the assistant's voice and overheard radio."""
        try:
            for part in self._around.echoes.split(whole):
                sound, live = part.sound, self.incident()
                if (
                    live is None
                    or part.is_ours
                    or sound.seconds > LONGEST_COMMAND
                    or self._is_radio(sound)
                ):
                    continue
                scene = Scene.of_incident(live.state)
                text = self._around.recogniser.transcribe(
                    sound.samples, scene, self._around.wake_word
                )
                self.take(text, sound.spoken_at)
        except InputError as error:
            self._say(f"Not heard. {error}")
        except Exception as error:
            log.exception("Internal error")
            self._runner.note_health("assistant", f"Internal error in the headset: {error!r}.")

    def _is_radio(self, sound: Transmission) -> bool:
        """Return whether the sound was overheard from the radio, and so cannot be a command."""
        heard, ago = matching.pattern(sound.samples), self._runner.clock.now() - sound.spoken_at
        meanwhile = (
            radio[-int((ago + RADIO_LEAD) * RATE) :] for radio in self._around.radio_sound()
        )
        return any(matching.find(heard, matching.pattern(radio)) for radio in meanwhile)

    def take(self, text: str, spoken_at: float) -> None:
        """Act on words heard in the headset, if they have the wake word or are an awaited reply."""
        live, book = self.incident(), self._around.recogniser.book
        if live is None:
            return
        woken = headset_words.after_wake_word(text, self._around.wake_word)
        words = text if woken is None else woken
        said = headset_words.command(words, Scene.of_incident(live.state), book)
        if self._question and not self._question.is_open(live.id, spoken_at):
            self._question = None
        if said and (answer := self._request_from_answer(live, said, spoken_at)):
            self.on_heard(text)
            self._run_and_say_errors(partial(self._begin, live, answer), live)
            return
        if woken is None and not (said and self._is_expected(said, spoken_at)):
            return
        self.on_heard(text)
        self._awake_until = 0.0
        self._run_and_say_errors(partial(self._act, live, words, said, spoken_at), live)

    def _request_from_answer(
        self, live: LiveIncident, said: Span, spoken_at: float
    ) -> spoken_commands.Request | None:
        """Return the request that Command makes by answering the incident's last question.

        Return None if the words do not answer it in time, or if the headset is itself waiting for a
        "confirm" or a choice of alarm.
        """
        asked = self.speech_queue.question
        if not (asked and asked.finished_at and asked.incident == live.id):
            return None
        own = (self._pending and self._pending.read_back, self._question and self._question.asked)
        is_overtaken = any(
            each and (each.finished_at or spoken_at) + CONFIRM_WITHIN >= spoken_at for each in own
        )
        if is_overtaken or not -EARLY <= spoken_at - asked.finished_at <= ANSWER_WITHIN:
            return None
        return questions.answered(asked.announcement.cause, said, live.state)

    def _run_and_say_errors(self, work: Callable[[], None], live: LiveIncident) -> None:
        """Run `work`, and speak any refusal or "which one?" question that it raises."""
        try:
            work()
        except WhichOne as question:
            self._question = _Question(live.id, question, self._say(str(question)))
        except InputError as error:
            self._say(str(error))

    def _is_expected(self, said: Span, spoken_at: float) -> bool:
        """Return whether the words need no wake word, because the headset is waiting for them."""
        if self._pending and said.kind in ("confirm", "cancel"):
            return True
        if self._question and said.kind in ("which", "cancel"):
            return True
        return said.kind not in ("which", "yes", "head_count") and spoken_at < self._awake_until

    def _act(self, live: LiveIncident, words: str, said: Span | None, spoken_at: float) -> None:
        """Act on what Command said: "say again", "confirm", "cancel", a choice or a command."""
        kind, state, now = said and said.kind, live.state, self._runner.elapsed(live)
        if kind == "say_again":
            self._say_again()
        elif kind == "confirm":
            self._confirm(live, spoken_at)
        elif not words:
            self._awake_until = self._runner.clock.now() + WAKE_LASTS
            self._say("Go ahead.")
        else:
            question, self._question, self._pending = self._question, None, None
            if kind == "cancel":
                self._say("Cancelled.")
            elif question and said and kind == "which":
                self._begin(live, spoken_commands.narrowed(question.which_one, said, state, now))
            else:
                book, channels = self._around.recogniser.book, (*self._runner.channels.known,)
                self._begin(live, spoken_commands.request(words, state, now, book, channels))

    def _say_again(self) -> None:
        """Repeat the last thing said. A repeated read-back or question restarts its time limit."""
        last = self.speech_queue.last
        again = self._say(last.text if last else "Nothing has been said yet.")
        if self._pending and last is self._pending.read_back:
            self._pending = replace(self._pending, read_back=again)
        if self._question and last is self._question.asked:
            self._question = replace(self._question, asked=again)

    def _begin(self, live: LiveIncident, request: spoken_commands.Request) -> None:
        """Carry out a request at once, or if it is a risky one, read it back for confirmation."""
        if request.needs_confirmation:
            state, now = live.state, self._runner.elapsed(live)
            # Raise any refusal before the read-back.
            decide(state, self._runner.checked(request.actions[0], live), now)
            read_back = self._say(f"{request.words}. Say confirm, or cancel.")
            self._pending = _Pending(live.id, request, read_back, _trouble_snapshot(state))
            return
        for action in request.actions:
            self._runner.do(live.id, replace(action, by=self._by))
        for message in rationing.in_messages(request.words) if request.words else ():
            self._say(message)

    def _confirm(self, live: LiveIncident, spoken_at: float) -> None:
        """Carry out the command that was read back, unless "confirm" is early, late or outdated."""
        pending = self._pending
        if pending is None or pending.incident != live.id:
            raise Refused("Nothing is waiting for that.")
        heard_at = pending.read_back.finished_at
        if heard_at is None or spoken_at < heard_at - EARLY:
            raise Refused("Wait for the read-back.")
        self._pending = None
        if spoken_at > heard_at + CONFIRM_WITHIN:
            raise Refused("Too late. Give the order again.")

        def unless_changed(action: a.Action, state: Incident, _now: float) -> a.Action:
            if _trouble_snapshot(state) != pending.troubles:
                raise Refused("Not done: things have changed. Give the order again.")
            return replace(action, by=self._by)

        first, *others = pending.request.actions
        self._runner.do(live.id, partial(unless_changed, first))
        for action in others:
            self._runner.do(live.id, replace(action, by=self._by))
        self._say("Done.")

    def _say(self, text: str) -> Utterance:
        """Queue an answer to Command. It goes ahead of news and reminders, but behind alarms."""
        utterance = Utterance(
            Announcement("command", text, Urgency.ANSWER), None, self._runner.clock.now()
        )
        self.speech_queue.say(utterance)
        return utterance
