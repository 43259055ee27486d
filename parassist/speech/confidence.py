"""The chance that a report was heard right: one logistic model, over what the sound shows.

Rivals are sought only for the words that decide: the call sign, the phrase and the count. Wordings
that mean the same are pooled. `training.calibrate` fits the weights.
"""

import json
import math
from collections.abc import Callable
from functools import cache
from pathlib import Path

import numpy as np

from parassist.reading import Kind, Reading, Report
from parassist.reading.phrasebook.book import Phrasebook
from parassist.reading.pieces.piece import Piece
from parassist.speech.letters import as_said
from parassist.speech.whisper import TokenScore
from parassist.speech.wordings import OUT_OF_REACH, Wording, Wordings, total

WEIGHTS = Path(__file__).with_name("confidence.json")
TOSS_UP = 1.5  # In log probability.
NOISY, CLEAR = 10, 20  # Decibels, as `features.clarity` measures them.

_SLURRED = {"a", "the", "has", "had", "have", "is", "are"}  # No radio tells these apart.
_OFF_THE_ROLL = ("out", "rehab", "staging", "leaving", "command", "acknowledging", "entering")

Agrees = Callable[[Report, Reading], bool]


def deciding(report: Report, pieces: list[Piece], book: Phrasebook) -> list[Piece]:
    """Or every word, if the sentence model alone found the meaning."""
    if report.kind is Kind.BENCHMARK:
        return [piece for piece in pieces if piece.section == "benchmarks"] or pieces
    if report.kind is Kind.MAYDAY:
        return [piece for piece in pieces if piece.section == "alarms"] or pieces
    if report.move:
        words = [piece for kind in _OFF_THE_ROLL for piece in book.mentions(kind, pieces)]
    else:
        words = [piece for piece in pieces if piece.section in ("replies", "alarms")]
    named = {report.unit, report.stranger, report.sector, *report.crews} - {None}
    return [
        piece
        for piece in pieces
        if piece in words
        or (piece.sign and {piece.sign.name, piece.sign.stranger} & named)
        or (report.count and not piece.sign and str(report.count) in piece.words)
    ] or pieces


def evidence(report: Report, own: Wording, heard: Wordings, agrees: Agrees) -> dict[str, float]:
    """Each value is greater when the report is more likely to be right."""
    pieces = heard.pieces(own.text)
    key = deciding(report, pieces, heard.setting.book)
    following = pieces[pieces.index(key[-1]) + 1 :][:3]  # They may be a misheard exception.
    words = [t for t in heard.tokens(own.text) if _sound(own.text[t.start : t.end])]
    # Any long number is unlikely to the decoder, so a call sign is judged by its rivals alone.
    signs = _within([piece for piece in pieces if piece.sign], words)
    rest = [token for token in words if token not in signs]
    return {
        "lead": _lead(report, own, heard, agrees),
        "following": _eased(total(_within(following, words))),
        "rest": _eased(4 * total(rest) / max(4, len(rest))),
        "quiet": float(np.interp(heard.clarity, (NOISY, CLEAR), (-1, 0))),
    }


def confidence(report: Report, own: Wording, heard: Wordings, agrees: Agrees) -> float:
    weights, shown = _weights(), evidence(report, own, heard, agrees)
    odds = weights["base"] + sum(weights[name] * value for name, value in shown.items())
    return 1 / (1 + math.exp(-odds))


@cache
def _weights() -> dict[str, float]:
    return dict(json.loads(WEIGHTS.read_text(encoding="utf-8")))


def _lead(report: Report, own: Wording, heard: Wordings, agrees: Agrees) -> float:
    """The wordings that give this report, against those that do not, in log probability."""
    same = [each for each in heard.all if each is own or agrees(report, each.reading)]
    # One that differs only in a comma or a slurred word is a rival only if it won clearly.
    sound, clearly = _sound(own.text), own.score + TOSS_UP
    unlike = [each for each in heard.all if _sound(each.text) != sound or each.score > clearly]
    others = [each for each in unlike if each not in same]
    ours, theirs = (np.logaddexp.reduce([w.score for w in each]) for each in (same, others))
    return float(np.clip(ours - theirs, -OUT_OF_REACH, OUT_OF_REACH))


def _sound(text: str) -> list[str]:
    return [word for word in as_said(text) if word not in _SLURRED]


def _within(pieces: list[Piece], tokens: list[TokenScore]) -> list[TokenScore]:
    spans = [(piece.tokens[0].start, piece.tokens[-1].end) for piece in pieces]
    return [t for t in tokens if any(t.start < end and t.end > start for start, end in spans)]


def _eased(score: float) -> float:
    """On a scale where the step from 0 to -1 counts as much as the step from -3 to -7."""
    return -math.log1p(-min(0.0, score))
