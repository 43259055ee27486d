"""What runs in the recogniser's process: the tuned Whisper, and any other engine beside it."""

from dataclasses import replace
from pathlib import Path

from parassist.conversation import understand
from parassist.reading import Context, Doubt, Phrasebook, Reading, Scene
from parassist.reading.sentence_model import network
from parassist.speech import catalogue, headset, opinions
from parassist.speech.features import Samples
from parassist.speech.hearing import Hearing
from parassist.speech.vosk import Vosk
from parassist.speech.whisper import Whisper, stretches

# A stock model has hardly met the word. The near miss keeps it from forcing that on the sound.
_VOCABULARY = "Command, we have PAR. It has power."


class Engines:
    """Only the tuned model's confidence is measured, so no other accounts for anyone alone."""

    def __init__(
        self, book: Phrasebook, engine: str, whisper: Path | None, vosk: Path | None
    ) -> None:
        self._both, self._vosk_model = engine == "both", vosk
        is_other = whisper or engine == "whisper-stock"
        self._other = Whisper(whisper or catalogue.embedded()) if is_other else None
        self._hearing = Hearing(book)
        self.use(book)
        self.problem()

    def use(self, book: Phrasebook) -> None:
        self._book = self._hearing.book = book
        self._vosk = Vosk(self._vosk_model, book) if self._vosk_model else None

    def problem(self) -> str | None:
        return network.problem()

    def hear(self, samples: Samples, scene: Scene, context: Context) -> Reading:
        if self._vosk:
            heard = self._with_vosk(self._vosk, samples, scene, context)
        elif self._other:
            heard = self._with_whisper(self._other, samples, scene, context)
        else:
            return self._hearing.hear(samples, scene, context)
        return replace(heard, turns=understand(heard.text, scene, context, self._book).turns)

    def _with_vosk(self, vosk: Vosk, samples: Samples, scene: Scene, context: Context) -> Reading:
        by_vosk = vosk.hear(samples, scene, context)
        if self._both:
            return opinions.combined(self._hearing.hear(samples, scene, context), by_vosk)
        if any(report.accounts or report.move for report in by_vosk.reports):
            return opinions.combined(by_vosk, self._hearing.hear(samples, scene, context))
        return by_vosk

    def _with_whisper(
        self, other: Whisper, samples: Samples, scene: Scene, context: Context
    ) -> Reading:
        prompt = f"{scene.call_signs} {_VOCABULARY}"
        text = " ".join(other.decode(other.encode(s), prompt)[0].text for s in stretches(samples))
        first = understand(text, scene, context, self._book)
        second = self._hearing.hear(samples, scene, context)
        alone = [r for r in first.reports if r.is_danger and not opinions.agrees(r, second)]
        reports = (r.doubted(Doubt.OTHER_HEARING if r in alone else None) for r in first.reports)
        return opinions.combined(Reading(text, tuple(reports)), second)

    def transcribe(self, samples: Samples, scene: Scene, wake_word: str) -> str:
        models = [self._other] if self._other else [self._hearing.radio, self._hearing.plain]
        return headset.transcribe(models, samples, scene, wake_word, self._book)
