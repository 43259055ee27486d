"""Audio to a reading, by whichever engine was chosen, in a supervised process."""

from dataclasses import dataclass, replace
from functools import partial
from operator import methodcaller
from pathlib import Path
from typing import Literal, get_args

from parassist.conversation import understand
from parassist.inputs import InputError, did_you_mean
from parassist.reading import Context, Phrasebook, Reading, Scene
from parassist.speech import catalogue, opinions
from parassist.speech.features import RATE, Samples
from parassist.speech.hearing import Hearing
from parassist.speech.vosk import Vosk
from parassist.speech.whisper import FOR_REPLIES, FOR_SPEECH, Whisper
from parassist.speech.worker import Worker

EngineName = Literal["whisper", "whisper-stock", "vosk", "both"]

TIME_LIMIT = 10.0  # Seconds, and as many again for each five of audio.
LARGER_MODEL_ALLOWANCE = 6


@dataclass(frozen=True)
class EngineChoice:
    engine: str = "whisper"
    whisper: Path | None = None
    vosk: Path | None = None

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


class Engines:
    def __init__(self, choice: EngineChoice, book: Phrasebook) -> None:
        self._vosk = Vosk(choice.vosk, book) if choice.vosk else None
        self._book, self._both = book, choice.engine == "both"
        if choice.whisper or choice.engine == "whisper-stock":
            self._whisper = Hearing(Whisper(folder=choice.whisper), None, book)
        else:
            self._whisper = Hearing(Whisper(FOR_SPEECH), Whisper(FOR_REPLIES), book)

    def hear(self, samples: Samples, scene: Scene, context: Context) -> Reading:
        heard = self._hear(samples, scene, context)
        return replace(heard, turns=understand(heard.text, scene, context, self._book).turns)

    def _hear(self, samples: Samples, scene: Scene, context: Context) -> Reading:
        if self._vosk is None:
            return self._whisper.hear(samples, scene, context)
        by_vosk = self._vosk.hear(samples, scene, context)
        if self._both:
            return opinions.combined(self._whisper.hear(samples, scene, context), by_vosk)
        if any(r.accounts or r.move for r in by_vosk.reports):  # Vosk cannot prove those.
            return opinions.combined(by_vosk, self._whisper.hear(samples, scene, context))
        return by_vosk

    def transcribe(self, samples: Samples, scene: Scene, wake_word: str) -> str:
        return self._whisper.command(samples, scene, wake_word)


class Recogniser:
    """The process starts when it is first needed."""

    def __init__(self, choice: EngineChoice, book: Phrasebook) -> None:
        self.choice, self.book = choice, book
        self.worker = Worker("recogniser", partial(Engines, choice, book))
        self._allowance = LARGER_MODEL_ALLOWANCE if choice.whisper else 1

    def hear(self, samples: Samples, scene: Scene, context: Context | None = None) -> Reading:
        job = methodcaller("hear", samples, scene, context or Context())
        reading: Reading = self.worker.call(job, self._limit(samples))
        return reading

    def transcribe(self, samples: Samples, scene: Scene, wake_word: str) -> str:
        """The words alone, for Command's headset."""
        job = methodcaller("transcribe", samples, scene, wake_word)
        text: str = self.worker.call(job, self._limit(samples))
        return text

    def _limit(self, samples: Samples) -> float:
        return TIME_LIMIT * self._allowance * (1 + len(samples) / RATE / 5)

    def check(self) -> None:
        self.worker.call(bool, TIME_LIMIT / 2)

    def close(self) -> None:
        self.worker.stop()
