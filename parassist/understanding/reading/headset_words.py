"""Reading what Command says into the headset."""

from dataclasses import replace
from difflib import SequenceMatcher

from parassist.understanding.reading.phrasebook.book import Phrasebook
from parassist.understanding.reading.scene import Scene
from parassist.understanding.reading.spans.call_signs import signs_for
from parassist.understanding.reading.spans.span import Span
from parassist.understanding.reading.words.spelling import tokenise

_POLITE = ("hey", "okay", "uh", "um", "please")
_NEAR_ENOUGH = 0.8


def after_wake_word(text: str, wake_word: str) -> str | None:
    """The rest of the text, if the wake word is the first thing in it."""
    tokens, wake = tokenise(text), [token.word for token in tokenise(wake_word)]
    if tokens and tokens[0].word in _POLITE and tokens[0].word != wake[0]:
        tokens = tokens[1:]
    for length in (len(wake), len(wake) + 1):  # A recogniser may split it in two.
        said = tokens[:length]
        heard = "".join(token.word for token in said)
        if said and SequenceMatcher(None, heard, "".join(wake)).ratio() >= _NEAR_ENOUGH:
            return text[said[-1].end :].lstrip(" ,.:;!-")
    return None


def command(text: str, scene: Scene, book: Phrasebook) -> Span | None:
    tokens = [t for t in signs_for(scene, book).mark(text) if t.word not in _POLITE]
    phrases, matcher = book.headset
    found = matcher.longest([replace(token, pause="") for token in tokens], 0, len(tokens))
    if found is None or found[1] != len(tokens):
        return None
    return Span(phrases[found[0]].kind, tuple(tokens), "headset", found[2])
