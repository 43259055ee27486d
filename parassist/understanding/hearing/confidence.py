"""This module estimates the probability that a report was heard right, by logistic regression.

The report's hypothesis is compared with rivals, which differ in a word that decides it: the call
sign, the phrase or the count. Hypotheses that mean the same are pooled. `training.calibrate` fits
the weights, in three sets: for a PAR, for a yes or no, and for everything else.
"""

import json
import math
from collections.abc import Callable
from functools import cache
from pathlib import Path

import numpy as np

from parassist.speech.ctc import as_said
from parassist.speech.hypotheses import OUT_OF_REACH, Hypothesis, total
from parassist.speech.whisper import TokenScore
from parassist.understanding.hearing import answers
from parassist.understanding.hearing.readings import Readings
from parassist.understanding.reading import Kind, Reading, Report
from parassist.understanding.reading.plain.parsing import COUNTS
from parassist.understanding.reading.plain.replies import ANSWERS, PARS
from parassist.understanding.reading.spans.span import Span
from parassist.understanding.reading.statements.turns import is_crew

WEIGHTS = Path(__file__).with_name("confidence.json")
TOSS_UP = 1.5  # In log probability: a smaller lead does not separate two texts that sound alike.
HEAD_START = 4.0  # In log probability: what a PAR is given against a harmless rival.
NOISY, CLEAR = 10, 20  # Decibels, as `speech.levels` measures them.

_SLURRED = {"a", "the", "as", "has", "had", "have", "is", "are"}  # No radio tells these apart.
_OFF_THE_ROLL = ("out", "rehab", "staging", "leaving", "command", "acknowledging", "entering")

Agrees = Callable[[Report, Reading], bool]  # Tells whether another reading supports a report.


def deciding_spans(report: Report, text: str, heard: Readings) -> list[Span]:
    """Return the spans that decide a report. If only the sentence model found it, all spans do."""
    spans, book = heard.spans(text), heard.book
    if report.sure and (report.accounts or report.is_answer):
        phrases = [
            span for span in heard.plain_spans(text) if span.kind in (*PARS, *ANSWERS, *COUNTS)
        ]
        return [*(span for span in spans if is_crew(span.sign)), *phrases]
    if report.kind is Kind.BENCHMARK:
        return [span for span in spans if span.section == "benchmarks"] or spans
    if report.kind is Kind.MAYDAY:
        return [span for span in spans if span.section == "alarms"] or spans
    if report.move:
        words = [span for kind in _OFF_THE_ROLL for span in book.mentions(kind, spans)]
    else:
        words = [span for span in spans if span.section in ("replies", "alarms")]
    named = {report.unit, report.stranger, report.sector, *report.crews} - {None}
    return [
        span
        for span in spans
        if span in words
        or (span.sign and {span.sign.name, span.sign.stranger} & named)
        or (report.count and not span.sign and str(report.count) in span.words)
    ] or spans


def evidence(report: Report, own: Hypothesis, heard: Readings, agrees: Agrees) -> dict[str, float]:
    """Return the regression's inputs for a report, by name. Greater means more likely right.

    `own` is the hypothesis that the report was read from. "lead" is its margin over its rivals,
    "following" scores the words just after the deciding ones, "rest" scores all the words but the
    call signs, and "quiet" is how free of noise the recording is.
    """
    model = model_of(report)
    if model == "answer":
        return _answer_evidence(own, heard)
    spans, key = heard.spans(own.text), deciding_spans(report, own.text, heard)
    end = max(span.tokens[-1].end for span in key)
    # The next few words could be a misheard exception, such as "minus one".
    following = [p for p in spans if p.tokens[0].start >= end][:3]
    words = [t for t in heard.token_scores(own.text) if _audible_words(own.text[t.start : t.end])]
    # Any long number is unlikely to the decoder, so a call sign is judged by its rivals alone.
    signs = _tokens_within([span for span in spans if span.sign], words)
    rest = [token for token in words if token not in signs]
    same = [each for each in heard.all if each is own or agrees(report, heard.reading(each))]
    shown = {
        "lead": _lead(same, _disagreeing(own, heard, same)),
        "following": _compressed(total(_tokens_within(following, words))),
        "rest": _compressed(4 * total(rest) / max(4, len(rest))),
        "quiet": float(np.interp(heard.signal_to_noise, (NOISY, CLEAR), (-1, 0))),
    }
    return shown | _par_evidence(report, own, heard, same) if model == "par" else shown


def _par_evidence(
    report: Report, own: Hypothesis, heard: Readings, same: list[Hypothesis]
) -> dict[str, float]:
    """Return a PAR's own inputs: its lead, with rivals weighed by harm, and the CTC evidence.

    A rival is harmless if it gives the same PAR in words that are not plain, or gives it for a unit
    that is not at the fire. It counts against the PAR only when it is well ahead.
    """
    whole = {None, *heard.scene.sizes(report.unit)}
    counts = whole if report.count in whole else {report.count}
    alike, strangers, contrary = list[Hypothesis](), list[Hypothesis](), list[Hypothesis]()
    for rival in _disagreeing(own, heard, same):
        reports = heard.reading(rival).reports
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
    without = (each.ctc_score for each in heard.all if as_said(each.text).count("par") < pars)
    return {
        "lead": min(_lead(ours, contrary), harmless),
        "ctc": _clipped(own.ctc_score - max(without, default=-math.inf)),
        "written": -float(max(0, heard.unwritten_letters(own.text))),
    }


def _answer_evidence(own: Hypothesis, heard: Readings) -> dict[str, float]:
    """Return the inputs for a yes or no: its CTC score against its opposite, and any other text."""
    ours, *theirs = answers.ctc_scores(heard, [own.text, *answers.opposites(own.text, heard)])
    return {
        "ctc": _clipped((ours - max(theirs)) / 2),
        "fit": _compressed(ours - heard.ctc.best_path_score),
        "written": -float(max(0, heard.unwritten_letters(own.text))),
    }


def model_of(report: Report) -> str:
    """Return which set of weights judges this report: "answer", "par" or "other"."""
    if report.sure and report.is_answer:
        return "answer"
    return "par" if report.accounts else "other"


def confidence(report: Report, own: Hypothesis, heard: Readings, agrees: Agrees) -> float:
    """Return the probability that a report, read from the hypothesis `own`, was heard right."""
    weights, shown = _weights()[model_of(report)], evidence(report, own, heard, agrees)
    odds = weights["base"] + sum(weights[name] * value for name, value in shown.items())
    chance = round(1 / (1 + math.exp(-odds)), 3)
    return min(chance, 0.5) if is_beyond_proof(report, own, heard) else chance


def is_beyond_proof(report: Report, own: Hypothesis, heard: Readings) -> bool:
    """Return whether the sound cannot prove a report, whatever its scores.

    That is so if a grave report's text leaves out speech, or if a yes or no is cut too short or may
    be another unit's.
    """
    if (report.needs_proof or (report.move and report.stranger)) and heard.leaves_out_speech(
        own.text
    ):
        return True
    return model_of(report) == "answer" and answers.is_unprovable(own, report.unit, heard)


@cache
def _weights() -> dict[str, dict[str, float]]:
    return dict(json.loads(WEIGHTS.read_text(encoding="utf-8")))


def _disagreeing(own: Hypothesis, heard: Readings, same: list[Hypothesis]) -> list[Hypothesis]:
    """Return the hypotheses that are not among `same`, and so count against `own`.

    One that differs only in punctuation or a slurred word counts only if it clearly beats `own`.
    """
    sound, clearly = _audible_words(own.text), own.score + TOSS_UP
    others = (each for each in heard.all if each not in same)
    return [each for each in others if _audible_words(each.text) != sound or each.score > clearly]


def _lead(ours: list[Hypothesis], theirs: list[Hypothesis]) -> float:
    """Return how far `ours` are ahead of `theirs`, each taken together, in log probability."""
    first, second = (np.logaddexp.reduce([w.score for w in each]) for each in (ours, theirs))
    return _clipped(first - second)


def _clipped(lead: float) -> float:
    return float(np.clip(lead, -OUT_OF_REACH, OUT_OF_REACH))


def _audible_words(text: str) -> list[str]:
    return [word for word in as_said(text) if word not in _SLURRED]


def _tokens_within(spans: list[Span], tokens: list[TokenScore]) -> list[TokenScore]:
    """Return the decoder's tokens that overlap any of these spans."""
    ranges = [(span.tokens[0].start, span.tokens[-1].end) for span in spans]
    return [t for t in tokens if any(t.start < end and t.end > start for start, end in ranges)]


def _compressed(score: float) -> float:
    """Put a score on a log scale, where the step from 0 to -1 equals the step from -3 to -7."""
    return -math.log1p(-min(0.0, score))
