"""A fictional fire on the real console, in real time. It is never transmitted and never journalled,
and a real incident ends it."""

import logging
import secrets
import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from parassist.exercises import demo
from parassist.incident import Refused, apply, state_after
from parassist.incident import actions as a
from parassist.incident import events as e
from parassist.inputs import InputError
from parassist.live.assistant import Assistant
from parassist.live.incidents.live_incident import LiveIncident, Update
from parassist.live.incidents.opening import opening
from parassist.live.listening import to_action
from parassist.live.speech_queue import Utterance
from parassist.offline.replay import read_scenario
from parassist.policy import Policy
from parassist.policy.files import overridden
from parassist.radio.files import read_audio
from parassist.radio.transmission import RATE, Transmission
from parassist.roster import read_roster
from parassist.saying import wording
from parassist.saying.announcements import Announcement, Urgency

NAME = "PRACTICE: a fictional house fire"
SCRIPT = demo.FOLDER / "practice.txt"
CLIPS = "practice"  # What the log calls the folder of the built-in clips.
SPEAKER_WAIT = 10.0

# The department's own triggers and checklist, on a clock that fits the script.
_SHORTENED = (
    "interval=55s",
    "event_par_restarts_clock=false",
    "clock_starts=opening",
    "warning=off",
    "reply_window=40s",
    "attempt_gap=30s",
    "one_at_a_time=off",
    "follow_radio=on",
    "command_calls_roll=false",
    "reminders.benchmarks={}",
    "reminders.no_rit=off",
)
_POLL = 0.05

log = logging.getLogger(__name__)


@dataclass
class Response:
    """One sounding of an alarm, and how it was silenced."""

    headline: str
    raised_at: float
    seconds: float | None = None
    how: str = "never acknowledged"
    by: str | None = None


class Practices:
    def __init__(self, assistant: Assistant) -> None:
        self._assistant, self._runner = assistant, assistant.runner
        self.last: LiveIncident | None = None
        self._starting, self._stopping = threading.Lock(), threading.Event()
        assistant.runner.listeners.append(self._give_way)

    def start(self, by: str) -> str:
        policy: Policy = overridden(self._assistant.policy, _SHORTENED)
        start = replace(opening(NAME, policy, read_roster(demo.ROSTER), units=[]), by=by)
        id = f"practice-{secrets.token_hex(3)}"
        with self._starting:
            self._runner.check_leading()
            if self._runner.incidents:
                raise Refused("A practice can begin only when nothing else is open.")
            live = self.last = self._runner.live(self._runner.open_exercise(id, start).incident)
        threading.Thread(target=self._run, args=[live], name="practice", daemon=True).start()
        return live.id

    def end(self, reason: str) -> None:
        for id in self._runner.incidents.keys() - self._runner.real.keys():
            self._runner.post(id, a.End(reason))

    def stop(self) -> None:
        self._stopping.set()

    def _give_way(self, updates: Sequence[Update]) -> None:
        if self._runner.real:
            self.end("a real incident began")

    def _run(self, live: LiveIncident) -> None:
        try:
            for cue in read_scenario(SCRIPT):
                if not self._wait(live, cue.at):
                    return
                if isinstance(cue.what, Path):
                    self._transmit(live, cue.what)
            reason = "the practice was played to its end"
        except Exception as error:
            if not isinstance(error, InputError):
                log.exception("Internal error")
            reason = f"the practice failed: {error}"
        self._runner.post(live.id, a.End(reason))

    def _wait(
        self, live: LiveIncident, until: float, is_done: Callable[[], bool] = lambda: False
    ) -> bool:
        """Whether the practice is still on."""
        while live.id in self._runner.incidents:
            if self._runner.elapsed(live) >= until or is_done():
                return True
            if self._stopping.wait(_POLL):
                break
        return False

    def _transmit(self, live: LiveIncident, clip: Path) -> None:
        """It is played as our own voice is, so a microphone in the room takes it for no radio.
        It skips the recognition queue, where a mayday would outlive its incident."""
        sound = Transmission(read_audio(clip), self._runner.clock.now())
        words = Announcement("command", clip.stem.replace("-", " "), Urgency.ANSWER)
        played = []
        for loudspeaker in list(self._assistant.devices.loudspeakers):
            played.append(Utterance(words, live.id, sound.spoken_at, samples=sound.samples))
            loudspeaker.say(played[-1])
        limit = self._runner.elapsed(live) + len(sound.samples) / RATE + SPEAKER_WAIT
        if self._wait(live, limit, lambda: all(x.finished_at is not None for x in played)):
            spoken_at = max(
                sound.spoken_at - live.origin, self._runner.elapsed(live) - sound.seconds
            )
            state, recogniser = live.state, self._assistant.recogniser
            first = to_action.first_hearing(recogniser, sound, state, spoken_at)
            heard = to_action.heard(first.reading, sound, state, spoken_at)
            self._runner.post(live.id, replace(heard, clip=f"{CLIPS}/{clip.name}"))


def clip(name: str) -> Path:
    with suppress(StopIteration):
        return next(path for path in (demo.FOLDER / "clips").iterdir() if path.name == name)
    raise InputError("That clip is not kept.")


def responses(events: Sequence[e.Event]) -> list[Response]:
    state, every = state_after(events[:1]), []
    sounding: dict[int, Response] = {}
    for event in events[1:]:
        state = apply(state, event)
        alarms = {n: x for n, x in state.alarms.items() if x.kind != "fault" and not x.acknowledged}
        for number in sorted(alarms.keys() - sounding.keys()):
            again = " (it sounded again)" * isinstance(event, e.AlarmRenewed)
            sounding[number] = Response(wording.headline(alarms[number]) + again, event.at)
            every.append(sounding[number])
        for number in sounding.keys() - alarms.keys():
            done = sounding.pop(number)
            if event.by is None:
                done.how = "overtaken by another alarm"
            else:
                done.how, done.seconds, done.by = _how(event), event.at - done.raised_at, event.by
    return every


def _how(event: e.Event) -> str:
    if isinstance(event, e.Verdict):
        return event.verdict
    return "acknowledged" if isinstance(event, e.AlarmAcknowledged) else "cleared"
