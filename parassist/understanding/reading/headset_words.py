"""This module reads the commands that the Incident Commander speaks into the headset."""

from dataclasses import replace
from difflib import SequenceMatcher

from parassist.understanding.reading.phrasebook.book import Phrasebook
from parassist.understanding.reading.scene import Scene
from parassist.understanding.reading.spans.call_signs import signs_for
from parassist.understanding.reading.spans.span import Span
from parassist.understanding.reading.words.spelling import tokenise

_POLITE = ("hey", "okay", "uh", "um", "please")
_MIN_SIMILARITY = 0.8


def after_wake_word(text: str, wake_word: str) -> str | None:
    """Return the text after an opening wake word, or None if it does not open with one."""
    tokens, wake = tokenise(text), [token.word for token in tokenise(wake_word)]
    if tokens and tokens[0].word in _POLITE and tokens[0].word != wake[0]:
        tokens = tokens[1:]
    for length in (len(wake), len(wake) + 1):  # A recogniser may split the wake word in two.
        opening = tokens[:length]
        heard = "".join(token.word for token in opening)
        if opening and SequenceMatcher(None, heard, "".join(wake)).ratio() >= _MIN_SIMILARITY:
            return text[opening[-1].end :].lstrip(" ,.:;!-")
    return None


def command(text: str, scene: Scene, book: Phrasebook) -> Span | None:
    """Return the headset phrase that matches the whole text, or None if none does.

    Pauses and polite words, such as "please", are ignored.
    """
    tokens = [t for t in signs_for(scene, book).mark(text) if t.word not in _POLITE]
    phrases, matcher = book.headset
    found = matcher.longest([replace(token, pause="") for token in tokens], 0, len(tokens))
    if found is None or found[1] != len(tokens):
        return None
    return Span(phrases[found[0]].kind, tuple(tokens), "headset", found[2])
