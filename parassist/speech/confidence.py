"""The chance that a report was heard right: a logistic model, over what the sound shows.

Rivals are sought only for the words that decide: the call sign, the phrase and the count. Wordings
that mean the same are pooled. `training.calibrate` fits the weights. A PAR and an answer each have
their own.
"""

import json
import math
from collections.abc import Callable
from functools import cache
from pathlib import Path

import numpy as np

from parassist.reading import Kind, Reading, Report
from parassist.reading.pieces.piece import Piece
from parassist.reading.plain.parsing import COUNTS
from parassist.reading.plain.replies import ANSWERS, PARS
from parassist.reading.statements.voices import is_crew
from parassist.speech import answers
from parassist.speech.letters import as_said
from parassist.speech.whisper import TokenScore
from parassist.speech.wordings import OUT_OF_REACH, Wording, Wordings, total

WEIGHTS = Path(__file__).with_name("confidence.json")
TOSS_UP = 1.5  # In log probability.
HEAD_START = 4.0  # In log probability: what a PAR is given against a harmless rival.
NOISY, CLEAR = 10, 20  # Decibels, as `features.clarity` measures them.

_SLURRED = {"a", "the", "as", "has", "had", "have", "is", "are"}  # No radio tells these apart.
_OFF_THE_ROLL = ("out", "rehab", "staging", "leaving", "command", "acknowledging", "entering")

Agrees = Callable[[Report, Reading], bool]


def deciding(report: Report, text: str, heard: Wordings) -> list[Piece]:
    """Return the pieces that decide a report. If only the sentence model found it, all do."""
    pieces, book = heard.pieces(text), heard.setting.book
    if report.sure and (report.accounts or report.is_answer):
        phrases = [piece for piece in heard.cover(text) if piece.kind in (*PARS, *ANSWERS, *COUNTS)]
        return [*(piece for piece in pieces if is_crew(piece.sign)), *phrases]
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
    """Return what the sound shows. Each value is greater when the report is more likely right."""
    model = model_of(report)
    if model == "answer":
        return _of_an_answer(own, heard)
    pieces, key = heard.pieces(own.text), deciding(report, own.text, heard)
    end = max(piece.tokens[-1].end for piece in key)
    following = [p for p in pieces if p.tokens[0].start >= end][:3]  # A misheard exception, maybe.
    words = [t for t in heard.tokens(own.text) if _sound(own.text[t.start : t.end])]
    # Any long number is unlikely to the decoder, so a call sign is judged by its rivals alone.
    signs = _within([piece for piece in pieces if piece.sign], words)
    rest = [token for token in words if token not in signs]
    same = [each for each in heard.all if each is own or agrees(report, each.reading)]
    shown = {
        "lead": _lead(same, _unlike(own, heard, same)),
        "following": _eased(total(_within(following, words))),
        "rest": _eased(4 * total(rest) / max(4, len(rest))),
        "quiet": float(np.interp(heard.clarity, (NOISY, CLEAR), (-1, 0))),
    }
    return shown | _of_a_par(report, own, heard, same) if model == "par" else shown


def _of_a_par(
    report: Report, own: Wording, heard: Wordings, same: list[Wording]
) -> dict[str, float]:
    """Return a PAR's lead, with each rival weighed by its harm, and what the letters show.

    A rival is harmless if it gives the same PAR in words that are not plain, or gives it for a
    unit that is not at the fire. It counts against the PAR only when it is well ahead.
    """
    whole = {None, *heard.setting.scene.sizes(report.unit)}
    counts = whole if report.count in whole else {report.count}
    alike, strangers, contrary = list[Wording](), list[Wording](), list[Wording]()
    for rival in _unlike(own, heard, same):
        reports = rival.reading.reports
        units = {each.unit for each in reports if each.kind is report.kind and each.count in counts}
        if any(each.is_trouble for each in reports):
            contrary.append(rival)
        elif report.unit in units:
            alike.append(rival)
        else:
            (strangers if units == {None} else contrary).append(rival)
    ours = [*same, *alike]
    harmless = min(_lead(same, alike), _lead(ours, strangers)) + HEAD_START
    pars = as_said(own.text).count("par")
    without = (each.by_letters for each in heard.all if as_said(each.text).count("par") < pars)
    return {
        "lead": min(_lead(ours, contrary), harmless),
        "letters": _within_reach(own.by_letters - max(without, default=-math.inf)),
        "written": -float(max(0, heard.unwritten(own.text))),
    }


def _of_an_answer(own: Wording, heard: Wordings) -> dict[str, float]:
    """Return how a yes or a no stands against its opposite, and against anything else."""
    ours, *theirs = answers.fits(heard, [own.text, *answers.opposites(own.text, heard)])
    return {
        "letters": _within_reach((ours - max(theirs)) / 2),
        "fit": _eased(ours - heard.letters.ceiling),
        "written": -float(max(0, heard.unwritten(own.text))),
    }


def model_of(report: Report) -> str:
    """Return the name of the weights that judge this report."""
    if report.sure and report.is_answer:
        return "answer"
    return "par" if report.accounts else "other"


def confidence(report: Report, own: Wording, heard: Wordings, agrees: Agrees) -> float:
    weights, shown = _weights()[model_of(report)], evidence(report, own, heard, agrees)
    odds = weights["base"] + sum(weights[name] * value for name, value in shown.items())
    chance = round(1 / (1 + math.exp(-odds)), 3)
    return min(chance, 0.5) if is_beyond_proof(report, own, heard) else chance


def is_beyond_proof(report: Report, own: Wording, heard: Wordings) -> bool:
    """Return whether what would decide it was lost, or was not written down."""
    if (report.needs_proof or (report.move and report.stranger)) and heard.leaves_out_speech(
        own.text
    ):
        return True
    return model_of(report) == "answer" and answers.is_unprovable(own, report.unit, heard)


@cache
def _weights() -> dict[str, dict[str, float]]:
    return dict(json.loads(WEIGHTS.read_text(encoding="utf-8")))


def _unlike(own: Wording, heard: Wordings, same: list[Wording]) -> list[Wording]:
    """Return the rivals. One that differs in just a comma or a slurred word must win clearly."""
    sound, clearly = _sound(own.text), own.score + TOSS_UP
    others = (each for each in heard.all if each not in same)
    return [each for each in others if _sound(each.text) != sound or each.score > clearly]


def _lead(ours: list[Wording], theirs: list[Wording]) -> float:
    """Return how far the first wordings are ahead of the second, in log probability."""
    first, second = (np.logaddexp.reduce([w.score for w in each]) for each in (ours, theirs))
    return _within_reach(first - second)


def _within_reach(lead: float) -> float:
    return float(np.clip(lead, -OUT_OF_REACH, OUT_OF_REACH))


def _sound(text: str) -> list[str]:
    return [word for word in as_said(text) if word not in _SLURRED]


def _within(pieces: list[Piece], tokens: list[TokenScore]) -> list[TokenScore]:
    spans = [(piece.tokens[0].start, piece.tokens[-1].end) for piece in pieces]
    return [t for t in tokens if any(t.start < end and t.end > start for start, end in spans)]


def _eased(score: float) -> float:
    """On a scale where the step from 0 to -1 counts as much as the step from -3 to -7."""
    return -math.log1p(-min(0.0, score))
