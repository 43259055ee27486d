"""This module gives each hypothesis of a transmission its reading, in the current conversation."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

from parassist.speech.features import Samples
from parassist.speech.hypotheses import Hypotheses, Hypothesis
from parassist.speech.whisper import RadioWhisper
from parassist.understanding.conversation import understand
from parassist.understanding.reading import Context, Phrasebook, Reading, Scene
from parassist.understanding.reading.plain.parsing import parse
from parassist.understanding.reading.reader import spans_of
from parassist.understanding.reading.spans.span import Span


@dataclass(frozen=True)
class Reader:
    """A reader reads any text against one board, one conversation and one phrasebook."""

    scene: Scene
    context: Context
    book: Phrasebook

    def read(self, text: str) -> Reading:
        return understand(text, self.scene, self.context, self.book)

    def spans(self, text: str) -> list[Span]:
        return spans_of(text, self.scene, self.context, self.book)


class Readings(Hypotheses):
    """This class holds a transmission's hypotheses, and reads each once, when first needed."""

    def __init__(self, whisper: RadioWhisper, samples: Samples, reader: Reader) -> None:
        super().__init__(whisper, samples)
        self.scene, self.context, self.book = reader.scene, reader.context, reader.book
        self.spans: Callable[[str], list[Span]] = cache(reader.spans)
        self._read = cache(reader.read)

    def reading(self, hypothesis: Hypothesis) -> Reading:
        return self._read(hypothesis.text)

    def plain_spans(self, text: str) -> list[Span]:
        """Return a text cut into the phrases of the plain grammar of replies."""
        return parse([token for span in self.spans(text) for token in span.tokens], self.book.plain)
