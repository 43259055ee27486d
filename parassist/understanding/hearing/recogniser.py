"""This module turns sound into a reading, with two listeners in supervised processes."""

import logging
import os
import threading
from collections.abc import Callable, Sized
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from functools import partial
from operator import methodcaller
from pathlib import Path
from typing import Literal, get_args

from parassist.inputs import InputError, did_you_mean
from parassist.speech.features import RATE, Samples
from parassist.speech.models import catalogue
from parassist.speech.models.catalogue import QUICK, SECOND, Offer
from parassist.speech.transcript import Transcript
from parassist.speech.worker import EngineFailed, Worker
from parassist.understanding.conversation import understand
from parassist.understanding.hearing import second_opinion
from parassist.understanding.hearing.headset import Commands
from parassist.understanding.hearing.quick_listener import FirstHearing, QuickListener
from parassist.understanding.hearing.second_listener import SecondListener, WhisperListener
from parassist.understanding.hearing.second_opinion import Revision
from parassist.understanding.hearing.vosk_listener import VoskListener
from parassist.understanding.reading import Context, Phrasebook, Reading, Report, Scene

EngineName = Literal["whisper", "whisper-stock", "vosk", "both"]

OFF = "off"
TIME_LIMIT = 10.0  # Seconds for one job, and as many again for each five seconds of audio.
# These multiply the time limit.
SECOND_ALLOWANCE = 6  # The second listener is larger, and runs at a low priority.
OFFLINE_ALLOWANCE = 6  # No alarm waits on offline work, so a busy computer may take its time.


@dataclass(frozen=True)
class EngineChoice:
    """An engine choice says which model, if any, is the second listener.

    The quick listener's model is always the same.
    """

    engine: str = "whisper"
    second: Path | Offer | None = None
    gpu: bool = False

    @classmethod
    def of(
        cls, engine: str = "whisper", model: str | None = None, gpu: bool = False
    ) -> "EngineChoice":
        """Return the choice for an engine and a model, as the settings or options name them."""
        names = get_args(EngineName)
        if engine not in names:
            raise InputError(
                f"The engine {engine!r} is not one of"
                f" {', '.join(names)}.{did_you_mean(engine, names)}"
            )
        if engine in ("vosk", "both"):
            return cls(engine, catalogue.find("vosk", model))
        usual = os.environ.get("PARASSIST_SECOND_LISTENER") or SECOND.name
        name = model or (QUICK.name if engine == "whisper-stock" else usual)
        if name == OFF:
            return cls(engine)
        offer = None if catalogue.engine_of(Path(name)) else catalogue.offer_named(name)
        is_whisper = offer and offer.engine == "whisper"
        return cls(engine, offer if is_whisper else catalogue.find("whisper", name), gpu)

    @property
    def folder(self) -> Path | None:
        """Return the second listener's model folder, or None if it is off or not installed."""
        return (
            catalogue.installed_folder(self.second)
            if isinstance(self.second, Offer)
            else self.second
        )

    @property
    def missing(self) -> list[Offer]:
        """Return the models that have yet to be downloaded, the quick listener's first."""
        offers = (each for each in (QUICK, self.second) if isinstance(each, Offer))
        return [offer for offer in dict.fromkeys(offers) if not catalogue.installed_folder(offer)]

    @property
    def caveat(self) -> str | None:
        """Return a warning about the second listener's model, if it needs one."""
        return catalogue.caveat(self.second) if isinstance(self.second, Path) else None

    def second_listener(self, book: Phrasebook) -> SecondListener:
        """Load the second listener. This runs in its own process."""
        if not (folder := self.folder):
            raise InputError("The second listener's model is not installed.")
        is_vosk = self.engine in ("vosk", "both")
        return VoskListener(folder, book) if is_vosk else WhisperListener(folder, self.gpu)


class Recogniser:
    """The recogniser turns sound into readings, with the quick listener and the second listener.

    Each listener's process starts when it is first needed, and neither waits for the other. If
    `spare` has been started, it is a second quick listener, for when the first is busy.
    """

    def __init__(self, choice: EngineChoice, book: Phrasebook, is_live: bool = True) -> None:
        self.choice, self.book = choice, book
        self.worker = Worker("recogniser", partial(QuickListener, book))
        self.spare = Worker("recogniser", partial(QuickListener, book))
        self._in_use = threading.Lock()  # It is held while `worker` hears a transmission.
        self.second = Worker("second listener", partial(choice.second_listener, book), is_live)
        self.warn: Callable[[str], None] = logging.getLogger(__name__).warning
        self._allowance = 1 if is_live else OFFLINE_ALLOWANCE

    def use(self, book: Phrasebook) -> None:
        """Switch to a new phrasebook, without reloading the models.

        If the quick listener's process fails at this, its replacement starts with the new book.
        """
        self.book = book
        self.worker.build = self.spare.build = partial(QuickListener, book)
        self.spare.stop()
        with suppress(EngineFailed):
            self.worker.call(methodcaller("use", book), self._time_limit(()))

    def hear(self, samples: Samples, scene: Scene, context: Context | None = None) -> Reading:
        """Return a recording's final reading, waiting for the second listener if it is wanted."""
        first = self.hear_first(samples, scene, context or Context())
        if not self.wants_second(first):
            return first.reading
        held = second_opinion.alarms_to_hold(first)
        change = self.hear_again_or_warn(samples, first, held)
        return second_opinion.revised(second_opinion.without_held(first, held), change)

    def hear_first(self, samples: Samples, scene: Scene, context: Context) -> FirstHearing:
        """Return the quick listener's hearing. Pure silence, as of an ID burst, reads as empty."""
        if not samples.any():
            return FirstHearing(Reading(""), scene, context)
        job = methodcaller("hear", samples, scene, context)
        with ExitStack() as stack:
            worker = self.spare
            if self._in_use.acquire(blocking=not self.spare.pid):
                worker = self.worker
                stack.callback(self._in_use.release)
            first: FirstHearing = worker.call(job, self._time_limit(samples))
        return first

    def wants_second(self, first: FirstHearing) -> bool:
        """Return whether a second listener is installed and should hear this transmission too."""
        hears_all = self.choice.engine != "whisper" and first.reading.text
        return bool((hears_all or not first.is_settled) and self.choice.folder)

    def hear_again(
        self, samples: Samples, first: FirstHearing, held: tuple[Report, ...]
    ) -> Revision:
        """Return what the second listener changes. `held` are the possible alarms that await it."""
        text, is_clear = self.second_transcript(samples, first.scene, first.is_of_the_fire)
        second = understand(text, first.scene, first.context, self.book)
        return second_opinion.revision(first, held, second, is_clear, self.choice.engine == "both")

    def hear_again_or_warn(
        self, samples: Samples, first: FirstHearing, held: tuple[Report, ...]
    ) -> Revision:
        """Call `hear_again`. If the second listener fails, warn, and release the held alarms."""
        try:
            return self.hear_again(samples, first, held)
        except EngineFailed as error:
            self.warn(f"warning: {error} The quick listener's reading stands.")
            return Revision(Reading("", held))

    def second_transcript(
        self, samples: Samples, scene: Scene, is_of_the_fire: bool = True
    ) -> Transcript:
        """Return the second listener's transcript of a recording."""
        job = methodcaller("transcribe", samples, scene, is_of_the_fire, self.book)
        transcript: Transcript = self.second.call(job, SECOND_ALLOWANCE * self._time_limit(samples))
        return transcript

    def transcribe(self, samples: Samples, scene: Scene, wake_word: str) -> str:
        """Transcribe speech in Command's headset. The second listener retries a garbled command."""
        job = methodcaller("transcribe", samples, scene, wake_word)
        text: str = self.worker.call(job, self._time_limit(samples))
        commands = Commands(scene, wake_word, self.book)
        if self.second.pid and commands.is_garbled(text):
            with suppress(EngineFailed):
                return commands.first_among([self.second_transcript(samples, scene).text]) or text
        return text

    def _time_limit(self, samples: Sized) -> float:
        return TIME_LIMIT * self._allowance * (1 + len(samples) / RATE / 5)

    def check(self) -> str | None:
        """Raise if the quick listener is down. Return the sentence model's problem, if any."""
        if not (self.worker.pid or catalogue.installed_folder(QUICK)):
            raise EngineFailed(catalogue.not_installed_message(QUICK))
        problem: str | None = self.worker.call(methodcaller("problem"), self._time_limit(()) / 2)
        return problem

    def check_second(self) -> bool:
        """Return whether the second listener is installed. Raise if it is, but does not answer."""
        limit = SECOND_ALLOWANCE * self._time_limit(())
        return bool(self.choice.folder and self.second.call(bool, limit))

    def close(self) -> None:
        self.worker.stop()
        self.spare.stop()
        self.second.stop()
