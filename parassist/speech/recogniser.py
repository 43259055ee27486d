"""Audio to a reading, by whichever engine was chosen, in a supervised process."""

from collections.abc import Callable, Sized
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from operator import methodcaller
from pathlib import Path
from typing import Literal, get_args

from parassist.inputs import InputError, did_you_mean
from parassist.reading import Context, Phrasebook, Reading, Scene
from parassist.speech import catalogue
from parassist.speech.engines import Engines
from parassist.speech.features import RATE, Samples
from parassist.speech.worker import EngineFailed, Worker

EngineName = Literal["whisper", "whisper-stock", "vosk", "both"]

TIME_LIMIT = 10.0  # Seconds, and as many again for each five of audio.
LARGER_MODEL_ALLOWANCE = 6
BATCH_ALLOWANCE = 6  # No alarm waits on a batch, so a busy computer may take its time.


@dataclass(frozen=True)
class EngineChoice:
    engine: str = "whisper"
    whisper: Path | None = None
    vosk: Path | None = None

    @property
    def caveat(self) -> str | None:
        return catalogue.caveat(self.vosk) if self.vosk else None

    @classmethod
    def of(cls, engine: str, model: str | None) -> "EngineChoice":
        names = get_args(EngineName)
        if engine not in names:
            raise InputError(
                f"The engine {engine!r} is not one of"
                f" {', '.join(names)}.{did_you_mean(engine, names)}"
            )
        if engine in ("vosk", "both"):
            return cls(engine, vosk=catalogue.find("vosk", model))
        return cls(engine, whisper=catalogue.find("whisper", model) if model else None)


class Recogniser:
    """The process starts when it is first needed."""

    def __init__(self, choice: EngineChoice, book: Phrasebook, is_live: bool = True) -> None:
        self.choice, self.book = choice, book
        self.worker = Worker("recogniser", self._engines())
        self._allowance = LARGER_MODEL_ALLOWANCE if choice.whisper else 1
        self._allowance *= 1 if is_live else BATCH_ALLOWANCE

    def _engines(self) -> Callable[[], Engines]:
        choice = self.choice
        return partial(Engines, self.book, choice.engine, choice.whisper, choice.vosk)

    def use(self, book: Phrasebook) -> None:
        """The process keeps its models. If it fails at this, its successor starts with the book."""
        self.book = book
        self.worker.build = self._engines()
        with suppress(EngineFailed):
            self.worker.call(methodcaller("use", book), self._limit(()))

    def hear(self, samples: Samples, scene: Scene, context: Context | None = None) -> Reading:
        job = methodcaller("hear", samples, scene, context or Context())
        reading: Reading = self.worker.call(job, self._limit(samples))
        return reading

    def transcribe(self, samples: Samples, scene: Scene, wake_word: str) -> str:
        """The words alone, for Command's headset."""
        job = methodcaller("transcribe", samples, scene, wake_word)
        text: str = self.worker.call(job, self._limit(samples))
        return text

    def _limit(self, samples: Sized) -> float:
        return TIME_LIMIT * self._allowance * (1 + len(samples) / RATE / 5)

    def check(self) -> str | None:
        """It raises if the process does not answer, and returns what is wrong within it."""
        problem: str | None = self.worker.call(methodcaller("problem"), self._limit(()) / 2)
        return problem

    def close(self) -> None:
        self.worker.stop()
