"""This module turns text into audio, with two voices that are each the other's fallback."""

from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache
from operator import methodcaller

from parassist.speech.features import Samples
from parassist.speech.voices.for_radio import for_radio
from parassist.speech.voices.neural_voice import NeuralVoice
from parassist.speech.voices.pronunciation import spoken
from parassist.speech.voices.system_voice import SystemVoice
from parassist.speech.worker import EngineFailed, Worker

RENDER_LIMIT = 10.0  # Seconds.

_VOICES: dict[str, Callable[[], NeuralVoice | SystemVoice]] = {
    "neural": NeuralVoice,
    "pyttsx3": SystemVoice,
}


class Synthesiser:
    """The synthesiser renders speech. Each voice has a process, started when it is first needed."""

    def __init__(self, radio: str = "neural", local: str = "neural") -> None:
        self.choose(radio, local)
        self.workers = {name: Worker(f"{name} voice", build) for name, build in _VOICES.items()}
        self._problems: dict[str, str | None] = {}  # By voice. An untried voice has no entry.
        self._speak_cached = lru_cache(maxsize=16)(self._speak)

    def choose(self, radio: str, local: str) -> None:
        """Choose which voice speaks on the radio, and which on local outputs."""
        self._chosen = {True: radio, False: local}

    @property
    def problem(self) -> str | None:
        """Return a message about the voices that have failed, or None if none has."""
        failed = [problem for problem in list(self._problems.values()) if problem]
        if len(failed) == 1:
            failed.append("The other voice speaks until it is restarted.")
        return " ".join(failed) or None

    def render(self, text: str, on_air: bool = False) -> Samples:
        """Return the text as audio, in the chosen voice or, if that fails, in the other.

        A voice that has failed goes last until `mend` restores it, so that no alarm waits for it.
        """
        first, second = sorted(
            _VOICES, key=lambda name: (bool(self._problems.get(name)), name != self._chosen[on_air])
        )
        try:
            samples = self._speak_cached(first, text)
        except EngineFailed:
            samples = self._speak_cached(second, text)
        return for_radio(samples) if on_air else samples

    def mend(self, on_air: bool = False) -> None:
        """Retry every voice that has failed, and try this output's voice if it is untried."""
        for name in _VOICES:
            if self._problems.get(name, name == self._chosen[on_air]):
                with suppress(EngineFailed):
                    self._speak(name, "Check.")

    def _speak(self, name: str, text: str) -> Samples:
        """Render text in the named voice, and record whether that voice worked."""
        worker = self.workers[name]
        try:
            samples: Samples = worker.call(methodcaller("render", spoken(text)), RENDER_LIMIT)
        except EngineFailed as error:
            self._problems[name] = str(error)
            raise
        self._problems[name] = None
        return samples

    def close(self) -> None:
        for worker in self.workers.values():
            worker.stop()
