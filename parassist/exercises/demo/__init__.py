"""This package plays a short fictional fire through the live assistant, on a fast clock."""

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

PATIENCE = 90.0  # Real seconds, after which the demo stops waiting for speech, and hurries.
_PACE = 300.0  # Incident seconds to each real one, while someone is watching.
_STEP = 0.05


def policy() -> Policy:
    """Return the demo's policy, which is "sector-20" with reminders turned off."""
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
    """Return the default sound output, or None if there is no working one."""
    output = CardOutput(None)
    try:
        output.check()
    except InputError:
        return None
    return output


class Demo:
    """The demo plays fire.txt through an assistant. If `watched`, it goes at a readable pace."""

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
        """Return whether the demo can still afford to pause and to play sound."""
        return time.monotonic() < self._hurry_at

    def play(self) -> str:
        """Open the fictional incident, play its script to the end, and return its ID."""
        assistant = self._assistant
        incident = assistant.open(NAME, units=[]).incident
        for cue in read_scenario(FOLDER / "fire.txt"):
            try:
                self._advance_to(incident, cue.at)
                if isinstance(cue.what, Path):
                    self._play_and_recognise(incident, read_audio(cue.what))
                elif isinstance(cue.what, str):
                    assistant.enter(incident, cue.what, by="Dispatcher")
            except Refused:  # Someone at the console got there first.
                continue
            except NoSuchIncident:
                break
            self._pause()
        return incident

    def _play_and_recognise(self, incident: str, samples: Samples) -> None:
        """Play a clip aloud if there is time, and wait for the assistant to recognise it."""
        if self._speaker and self._has_time:
            try:
                self._speaker.play(samples, lambda: not self._has_time)
            except InputError:  # The assistant's own speaker reports it as a fault.
                self._speaker = None
        self._assistant.recognition.receive(
            Transmission(samples, self._clock.now()), incident
        ).result()

    def _advance_to(self, incident: str, at: float) -> None:
        """Advance the clock to incident time `at`, stopping at each deadline on the way."""
        runner = self._assistant.runner
        live = runner.live(incident)
        while (now := runner.elapsed(live)) < at:
            stop = min(at, live.machine.due or at)
            paced = self._watched and self._has_time
            self._clock.advance(min(stop - now, _PACE * _STEP) if paced else stop - now)
            if runner.do(incident, a.Tick()).events:
                self._pause()
            time.sleep(_STEP * paced)

    def _pause(self) -> None:
        """Pause so that a viewer can read the screen, and the loudspeakers can finish."""
        time.sleep(1.0 if self._watched and self._has_time and not self._speaker else 0.1)
        while self._has_time and not all(
            speech_queue.is_idle for speech_queue in self._assistant.devices.loudspeakers
        ):
            time.sleep(_STEP)
