"""A short fictional fire, through the live assistant, on a clock that the demo winds on."""

import time
from pathlib import Path

from parassist.incident import Refused
from parassist.incident import actions as a
from parassist.inputs import InputError
from parassist.journal.entries import NoSuchIncident
from parassist.live.assistant import Assistant
from parassist.offline.replay import read_scenario
from parassist.policy import Policy, load_policy
from parassist.radio.files import read_audio
from parassist.radio.soundcard import CardOutput
from parassist.radio.transmission import Output, Samples, Transmission
from parassist.schedule import VirtualClock

FOLDER = Path(__file__).parent
ROSTER = FOLDER / "roster.csv"
NAME = "Fictional fire at 12 Elm Street"

PATIENCE = 90.0  # Real seconds, after which it stops waiting for speech and hurries to its end.
_PACE = 300.0  # Incident seconds to each real one, while someone is watching.
_STEP = 0.05


def policy() -> Policy:
    return load_policy(
        "sector-20",
        [
            "reminders.benchmarks={}",
            "reminders.work_cycle=off",
            "reminders.elapsed=off",
            "reminders.no_rit=off",
        ],
    )


def speaker() -> Output | None:
    output = CardOutput(None)
    try:
        output.check()
    except InputError:
        return None
    return output


class Demo:
    def __init__(
        self, assistant: Assistant, clock: VirtualClock, speaker: Output | None, watched: bool
    ) -> None:
        self._assistant, self._clock, self._speaker, self._watched = (
            assistant,
            clock,
            speaker,
            watched,
        )
        self._hurry_at = time.monotonic() + PATIENCE

    @property
    def _has_time(self) -> bool:
        return time.monotonic() < self._hurry_at

    def play(self) -> str:
        assistant = self._assistant
        incident = assistant.open(NAME, units=[]).incident
        for cue in read_scenario(FOLDER / "fire.txt"):
            try:
                self._wind_to(incident, cue.at)
                if isinstance(cue.what, Path):
                    self._transmit(incident, read_audio(cue.what))
                elif isinstance(cue.what, str):
                    assistant.enter(incident, cue.what, by="Dispatcher")
            except Refused:  # Someone at the console got there first.
                continue
            except NoSuchIncident:
                break
            self._linger()
        return incident

    def _transmit(self, incident: str, samples: Samples) -> None:
        if self._speaker and self._has_time:
            try:
                self._speaker.play(samples, lambda: not self._has_time)
            except InputError:  # The assistant's own speaker reports it as a fault.
                self._speaker = None
        self._assistant.recognition.receive(
            Transmission(samples, self._clock.now()), incident
        ).result()

    def _wind_to(self, incident: str, at: float) -> None:
        runner = self._assistant.runner
        live = runner.live(incident)
        while (now := runner.elapsed(live)) < at:
            stop = min(at, live.machine.due or at)
            paced = self._watched and self._has_time
            self._clock.advance(min(stop - now, _PACE * _STEP) if paced else stop - now)
            if runner.do(incident, a.Tick()).events:
                self._linger()
            time.sleep(_STEP * paced)

    def _linger(self) -> None:
        """Let it be read, and heard to the end."""
        time.sleep(1.0 if self._watched and self._has_time and not self._speaker else 0.1)
        while self._has_time and not all(
            speech_queue.is_idle for speech_queue in self._assistant.devices.loudspeakers
        ):
            time.sleep(_STEP)
