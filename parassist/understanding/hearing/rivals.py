"""This module makes up rivals: texts that differ from a hypothesis in one deciding word.

A report is believed only if the sound fits its own text better than these near misses.
"""

import re
from collections.abc import Iterator
from difflib import get_close_matches

from parassist.understanding.reading import Scene
from parassist.understanding.reading.spans.span import Span

MOST_SIMILAR_SIGNS = 4  # How many call signs on the board are tried in place of the one heard.
LARGEST_COUNT = 9

_LIKE_PAR = (
    "power,bar,the bar,barred,car,the car,card,tar,far,heart,spark,part,parts,parked,parks,paused,"
    "Paul,pot,popped,pump,pad,pair,fire,water"
)
_NEGATIONS = {"out": ("not", "coming", "almost"), "par": ("no", "no a"), "accounted": ("not",)}
_NEGATIONS |= dict.fromkeys(("all", "everyone"), ("not",))
_OPPOSITES = {"plus": "minus", "extra": "short", "can": "can't"}


def rivals(text: str, span: Span, scene: Scene) -> Iterator[str]:
    """Yield the text with one span changed: to another call sign, count, negation or near miss.

    For "Engine 6 has PAR", they include "Engine 16 has PAR" and "Engine 6 has no PAR".
    """
    start, end = span.tokens[0].start, span.tokens[-1].end
    if span.sign:
        said = (span.tokens[-1].written or text[start:end]).title()
        others = _similar_call_signs(said, scene)
        if digits := re.search("[0-9]+", said):
            others += [
                said.replace(digits[0], other, 1) for other in _confusable_numbers(digits[0])
            ]
        yield from (text[:start] + other + text[end:] for other in others)
        return
    for token in span.tokens:
        before, word, after = text[: token.start], text[token.start : token.end], text[token.end :]
        others = [f"{denial} {word}" for denial in _NEGATIONS.get(token.word, ())]
        others += [_OPPOSITES[token.word]] if token.word in _OPPOSITES else []
        if token.word in ("are", "is", "have", "has"):
            others.append(f"{word}n't")
        if token.number is not None:
            others += [str(count) for count in range(1, LARGEST_COUNT + 1) if count != token.number]
        if token.word == "par":
            others += [*_LIKE_PAR.split(","), f"{word} minus 1"]
        yield from (before + other + after for other in others)
    if span.words[-1] == "par":
        hail = text[:start].rstrip(" ,.")
        forms = ("no PAR", "do you have PAR", "your PAR", "don't have PAR")
        yield from (f"{hail}, {form}{text[end:]}" for form in forms if hail)


def repairs(text: str, spans: list[Span], scene: Scene) -> Iterator[str]:
    """Yield the text with an unknown or garbled call sign replaced by each like it on the board."""
    for before, span in zip([None, *spans], spans, strict=False):
        start, end = span.tokens[0].start, span.tokens[-1].end
        if span.tokens[0].number and before and before.kind == "word" and not before.pause:
            start, end = before.tokens[0].start, span.tokens[0].end
        elif not (span.sign and span.sign.stranger):
            continue
        yield from (
            text[:start] + name + text[end:] for name in _similar_call_signs(text[start:end], scene)
        )


def _similar_call_signs(said: str, scene: Scene) -> list[str]:
    names = {name for party in scene.parties for name in (party.name, *party.aliases)} - {said}
    return get_close_matches(said.title(), sorted(names), MOST_SIMILAR_SIGNS, 0.5)


def _confusable_numbers(digits: str) -> list[str]:
    """Return the numbers that this one may be misheard for: for 6, such as 16, 60, 66 and 5."""
    stem, last = digits[:-1], digits[-1]
    near = {f"{stem}{other}" for other in range(10)} | {stem}
    if not stem:
        near |= {f"1{last}", f"{last}0", f"2{last}", last * 2}
    else:
        head, tens = stem[:-1], stem[-1]
        near |= {f"{head}1{tens}", f"{head}{last}0", f"{head}{last}", f"{head}{last}{tens}"}
        near |= {f"{head}{other}{last}" for other in range(1, 10)}
    return sorted(other for other in near - {digits} if other[:1] not in ("", "0"))
