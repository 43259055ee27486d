"""This module holds the words, policy and model of a trial, and makes its recogniser."""

import hashlib
import json
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from parassist.inputs import read_toml
from parassist.policy import Policy
from parassist.private import create_private
from parassist.settings import Settings
from parassist.speech.features import Samples
from parassist.speech.transcript import Transcript
from parassist.speech.worker import EngineFailed
from parassist.understanding.hearing.quick_listener import FirstHearing
from parassist.understanding.hearing.recogniser import EngineChoice, Recogniser
from parassist.understanding.reading import Context, Phrasebook, Scene, load_phrasebook
from parassist.understanding.reading.phrasebook.book import Sections, extended


class Configuration(BaseModel, frozen=True):
    """A configuration is everything that a department chooses and that changes what is heard."""

    policy: Policy
    words: Sections = {}  # The department's own phrases.
    engine: str = "whisper"
    model: str | None = None
    gpu: bool = False

    @classmethod
    def of(cls, settings: Settings, policy: Policy) -> "Configuration":
        """Return the configuration that the settings name. Raise if its phrase file is invalid."""
        load_phrasebook(settings.phrases)
        words = read_toml(settings.phrases, "phrase file") if settings.phrases else {}
        model = settings.model
        model = str(Path(model).resolve()) if model and Path(model).is_dir() else model
        return cls(
            policy=policy, words=words, engine=settings.engine, model=model, gpu=settings.gpu
        )

    @property
    def choice(self) -> EngineChoice:
        return EngineChoice.of(self.engine, self.model, self.gpu)

    def book(self) -> Phrasebook:
        return extended(self.words, "The words") if self.words else load_phrasebook()


def digest(*parts: object, length: int = 16) -> str:
    """Return a short hash of the values, which is the same in every run."""
    text = json.dumps(parts, sort_keys=True, default=str)
    return hashlib.sha256(text.encode()).hexdigest()[:length]


class Cache:
    """A cache keeps the results of slow work in a file, so that a crash does not lose them."""

    def __init__(self, file: Path | None = None) -> None:
        self._file, self._known = file, dict[str, Any]()
        if file and not file.exists():
            create_private(file)
        for line in file.read_bytes().splitlines() if file else ():
            with suppress(ValueError, TypeError):  # A crash may have cut a line short.
                self._known.update([json.loads(line)])

    def get(self, key: str, work: Callable[[], Any]) -> Any:
        """Return the value for a key. If there is none, `work` makes it, and it must suit JSON."""
        if key not in self._known:
            self._known[key] = work()
            if self._file:
                with self._file.open("a", encoding="utf-8") as file:
                    file.write("\n" + json.dumps([key, self._known[key]]))
        return self._known[key]


class TrialRecogniser(Recogniser):
    """This recogniser remembers the second listener's words, which take most of a trial's time."""

    def __init__(self, configuration: Configuration) -> None:
        super().__init__(configuration.choice, configuration.book(), is_live=False)
        self.cache = Cache()
        # Whisper's words do not depend on the department's phrases. Vosk's grammar does.
        words = configuration.words if configuration.engine in ("vosk", "both") else None
        self._listener = digest(self.choice.folder, words)

    def hear_first(self, samples: Samples, scene: Scene, context: Context) -> FirstHearing:
        """Return the quick listener's hearing, trying twice as a live incident does."""
        with suppress(EngineFailed):
            return super().hear_first(samples, scene, context)
        return super().hear_first(samples, scene, context)

    def second_transcript(
        self, samples: Samples, scene: Scene, is_of_the_fire: bool = True
    ) -> Transcript:
        sound = hashlib.sha256(samples.tobytes()).hexdigest()
        key = digest(self._listener, sound, is_of_the_fire and scene.call_signs)
        hear = super().second_transcript
        return Transcript(*self.cache.get(key, lambda: hear(samples, scene, is_of_the_fire)))
