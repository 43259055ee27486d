"""Sentences that sound like a PAR or a move and mean something else, to weigh against it."""

import re
from collections.abc import Iterator
from difflib import get_close_matches

from parassist.reading import Scene
from parassist.reading.pieces.piece import Piece

MOST_MEMBERS = 4
MOST_TWINS = 4  # Units on the board that a stranger might really be.


def rivals(text: str, pieces: list[Piece], scene: Scene) -> Iterator[str]:
    unit, names = None, [party.name for party in scene.parties]
    for index, piece in enumerate(pieces):
        start, end = piece.tokens[-1].start, piece.tokens[-1].end
        if piece.sign and (piece.sign.name or piece.sign.stranger):
            unit = piece.sign.name
            kind, _, digits = text[start:end].rpartition(" ")
            for other in _blurred(digits) if digits.isdecimal() else ():
                yield f"{text[:start]}{kind} {other}".strip() + text[end:]
            for name in get_close_matches(piece.sign.stranger or "", names, MOST_TWINS, 0.5):
                yield text[:start] + name + text[end:]
        elif piece.words[0] == "out" and piece.kind != "tally":
            start = piece.tokens[0].start
            yield from (f"{text[:start]}{word} {text[start:]}" for word in ("not", "coming"))
        elif piece.kind.startswith("extra"):
            yield re.sub(r"(?i)\bextra\b", "short", re.sub(r"(?i)\bplus\b", "minus", text))
        elif piece.kind in ("par", "bare_par"):
            if piece.words[-1] == "par":
                yield f"{text[:start]}no PAR{text[end:]}"
                if hail := text[: piece.tokens[0].start].rstrip(" ,."):
                    yield f"{hail}, no PAR{text[end:]}"
                    yield f"{hail}, do you have PAR?"
            # Whatever follows might be a name that was misheard.
            if any(later.kind in ("word", "member") for later in pieces[index + 1 :]):
                but = "but" if piece.words[-1] == "everyone" else "except for"
                members = [name for party in scene.under(unit or "") for name in party.members]
                yield from (
                    f"{text[:end]} {but} {name.split()[-1]}." for name in members[:MOST_MEMBERS]
                )


def _blurred(digits: str) -> set[str]:
    """Numbers that a radio makes of this one: 6, 16, 60 and 66 for one another, or 5 for 9."""
    stem, last = digits[:-1], digits[-1]
    if len(digits) == 1:
        near = {
            f"1{last}",
            f"{last}0",
            last * 2,
            *{"5": "9", "9": "5", "2": "3", "3": "2"}.get(last, ""),
        }
    elif last == "0":
        near = {f"{digits[:-2]}1{digits[-2]}", stem, f"{stem}8"}
    elif digits[-2] == "1":
        near = {f"{digits[:-2]}{last}0", f"{digits[:-2]}{last}"}
    else:
        near = {f"{stem}0", stem}
    return near - {digits}
