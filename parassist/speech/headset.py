"""The words that Command said to the assistant. Anything that matters is read back, not proved."""

from parassist.reading import Kind, Phrasebook, Scene, headset_words, read
from parassist.speech.features import Samples
from parassist.speech.whisper import Whisper

_ANSWERS = ("confirm", "cancel", "yes")


def transcribe(
    whisper: Whisper, samples: Samples, scene: Scene, wake_word: str, book: Phrasebook
) -> str:
    """A "confirm" is taken only as the best guess, and is never prompted."""

    def kind_of(text: str) -> str | None:
        words = headset_words.after_wake_word(text, wake_word)
        piece = headset_words.command(text if words is None else words, scene, book)
        if words is None:
            return piece.kind if piece and piece.kind in _ANSWERS else None
        if piece:
            return piece.kind
        reports = read(words, scene, book=book).reports
        return "report" if any(r.sure and r.kind is not Kind.STATUS for r in reports) else None

    clip = whisper.encode(samples)
    best, *others = (guess.text for guess in whisper.decode(clip))
    if kind_of(best):
        return best
    prompt = f"{scene.call_signs} {wake_word}, call a PAR. {wake_word}, status."
    others += [guess.text for guess in whisper.decode(clip, prompt)[:2]]
    return next((text for text in others if kind_of(text) not in (None, *_ANSWERS)), best)
