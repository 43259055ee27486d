"""Sentences that differ from a wording in one deciding word, to weigh against it."""

import re
from collections.abc import Iterator
from difflib import get_close_matches

from parassist.understanding.reading import Scene
from parassist.understanding.reading.spans.span import Span

MOST_TWINS = 4  # Call signs on the board that are written much like the one that was heard.
LARGEST_COUNT = 9

_LIKE_PAR = (
    "power,bar,the bar,barred,car,the car,card,tar,far,heart,spark,part,parts,parked,parks,paused,"
    "Paul,pot,popped,pump,pad,pair,fire,water"
)
_DENIED = {"out": ("not", "coming", "almost"), "par": ("no", "no a"), "accounted": ("not",)}
_DENIED |= dict.fromkeys(("all", "everyone"), ("not",))
_TWINS = {"plus": "minus", "extra": "short", "can": "can't"}


def rivals(text: str, span: Span, scene: Scene) -> Iterator[str]:
    start, end = span.tokens[0].start, span.tokens[-1].end
    if span.sign:
        said = (span.tokens[-1].written or text[start:end]).title()
        others = _on_the_board(said, scene)
        if digits := re.search("[0-9]+", said):
            others += [said.replace(digits[0], other, 1) for other in _blurred(digits[0])]
        yield from (text[:start] + other + text[end:] for other in others)
        return
    for token in span.tokens:
        before, word, after = text[: token.start], text[token.start : token.end], text[token.end :]
        others = [f"{denial} {word}" for denial in _DENIED.get(token.word, ())]
        others += [_TWINS[token.word]] if token.word in _TWINS else []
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
    """With a call sign from the board in place of one that is not, or of a garbled one."""
    for before, span in zip([None, *spans], spans, strict=False):
        start, end = span.tokens[0].start, span.tokens[-1].end
        if span.tokens[0].number and before and before.kind == "word" and not before.pause:
            start, end = before.tokens[0].start, span.tokens[0].end
        elif not (span.sign and span.sign.stranger):
            continue
        yield from (
            text[:start] + name + text[end:] for name in _on_the_board(text[start:end], scene)
        )


def _on_the_board(said: str, scene: Scene) -> list[str]:
    names = {name for party in scene.parties for name in (party.name, *party.aliases)} - {said}
    return get_close_matches(said.title(), sorted(names), MOST_TWINS, 0.5)


def _blurred(digits: str) -> list[str]:
    """Numbers that a radio makes of this one: 6, 16, 60 and 66 for one another, or 5 for 9."""
    stem, last = digits[:-1], digits[-1]
    near = {f"{stem}{other}" for other in range(10)} | {stem}
    if not stem:
        near |= {f"1{last}", f"{last}0", f"2{last}", last * 2}
    else:
        head, tens = stem[:-1], stem[-1]
        near |= {f"{head}1{tens}", f"{head}{last}0", f"{head}{last}", f"{head}{last}{tens}"}
        near |= {f"{head}{other}{last}" for other in range(1, 10)}
    return sorted(other for other in near - {digits} if other[:1] not in ("", "0"))
