"""This module transcribes what Command says in the headset, preferring words that are a command.

That bias is safe because a risky command is read back before it is carried out.
"""

from dataclasses import dataclass

from parassist.speech.features import Samples
from parassist.speech.whisper import Whisper
from parassist.understanding.reading import Kind, Phrasebook, Scene, headset_words, read

_ANSWERS = ("confirm", "cancel", "yes")


@dataclass(frozen=True)
class Commands:
    """This class recognises spoken commands, for one board and one wake word."""

    scene: Scene
    wake_word: str
    book: Phrasebook

    def kind_of(self, text: str) -> str | None:
        """Return the kind of command in a text, "report" if it is a sure report, or else None.

        Only "confirm", "cancel" and "yes" count without the wake word.
        """
        words = headset_words.after_wake_word(text, self.wake_word)
        span = headset_words.command(text if words is None else words, self.scene, self.book)
        if words is None:
            return span.kind if span and span.kind in _ANSWERS else None
        if span:
            return span.kind
        reports = read(words, self.scene, book=self.book).reports
        return "report" if any(r.sure and r.kind is not Kind.STATUS for r in reports) else None

    def is_garbled(self, text: str) -> bool:
        """Return whether the wake word is followed by words that are not a command."""
        return bool(headset_words.after_wake_word(text, self.wake_word)) and not self.kind_of(text)

    def first_among(self, texts: list[str]) -> str | None:
        """Return the first text that is a command, other than "confirm", "cancel" or "yes".

        The texts are runner-up hypotheses, which must never confirm anything.
        """
        return next((text for text in texts if self.kind_of(text) not in (None, *_ANSWERS)), None)


def transcribe(whisper: Whisper, samples: Samples, commands: Commands) -> str:
    """Return Whisper's best text, unless only a runner-up or a prompted retry is a command."""
    clip, wake_word = whisper.encode(samples), commands.wake_word
    best, *others = (each.text for each in whisper.decode(clip))
    if commands.kind_of(best):
        return best
    prompt = f"{commands.scene.call_signs} {wake_word}, call a PAR. {wake_word}, status."
    others += [each.text for each in whisper.decode(clip, prompt)[:2]]
    return commands.first_among(others) or best
