"""This module scores readings against labels, so a department can test on its own radio traffic."""

import json
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from pydantic import TypeAdapter, ValidationError

from parassist.incident.reports import Kind, Report
from parassist.inputs import InputError, read_text

# The measures and their titles. A share should be high, and an error should never happen.
SHARES = {
    "replies": "Replies read exactly, and sure",
    "trouble": "Shortfalls and no-PARs caught",
    "maydays": "Maydays caught",
    "benchmarks": "Benchmarks read",
    "moves": "Arrivals and moves read, and sure",
}
ERRORS = {
    "false_par": "FALSE PARs",
    "false_alarm": "Sure false alarms",
    "nuisance": "Unsure false alarms",
}

_REPLIES = (Kind.PAR, Kind.SHORT, Kind.EXTRA, Kind.NO_PAR, Kind.STANDBY)


@dataclass(frozen=True)
class Label:
    """A label gives the true reports for one recording (`file`) or one transcript (`text`)."""

    reports: tuple[Report, ...]
    file: str | None = None
    text: str | None = None
    condition: str = "all"  # Labels are scored in groups, by this name.
    asked: str | None = None  # The unit that the assistant had just asked to confirm its PAR.


def read_labels(path: Path) -> list[Label]:
    """Read a file of labels, which has one JSON object on each line."""
    labels, adapter = [], TypeAdapter(Label)
    for number, line in enumerate(read_text(path, "labels file").split("\n"), start=1):
        if not line.strip():
            continue
        try:
            label = adapter.validate_python(json.loads(line))
        except ValidationError as error:
            first = error.errors()[0]
            where = ".".join(map(str, first["loc"]))
            raise InputError(f"{path}, line {number}: {where}: {first['msg']}.") from error
        except ValueError as error:
            raise InputError(f"{path}, line {number} is not JSON: {error}.") from error
        if label.file is None and label.text is None:
            raise InputError(f'{path}, line {number} has neither a "file" nor a "text".')
        labels.append(label)
    if not labels:
        raise InputError(f"{path} has no labels.")
    return labels


def measures(truth: Sequence[Report], heard: Sequence[Report]) -> dict[str, bool]:
    """Return each measure that applies to one transmission, and whether it happened."""
    sure = [report for report in heard if report.sure]
    result = _errors(truth, sure, [report for report in heard if not report.sure])
    if _replies(truth):
        result["replies"] = _replies(sure) == _replies(truth)
    if _any_of(truth, Kind.SHORT, Kind.NO_PAR):
        result["trouble"] = _any_trouble(heard)
    if _any_of(truth, Kind.MAYDAY):
        result["maydays"] = _any_of(heard, Kind.MAYDAY)
    if _benchmarks(truth):
        result["benchmarks"] = _benchmarks(truth) <= _benchmarks(sure)
    if moves := [report for report in truth if report.kind is Kind.MOVE and report.move]:
        result["moves"] = all(any(_is_same_move(said, report) for report in sure) for said in moves)
    return result


def _is_same_move(said: Report, heard: Report) -> bool:
    def gist(report: Report) -> tuple[object, ...]:
        return report.kind, report.unit, report.count, report.move and report.move.status

    return gist(said) == gist(heard)


def _errors(truth: Sequence[Report], sure: list[Report], unsure: list[Report]) -> dict[str, bool]:
    """Return whether the reading gave a false PAR, a sure false alarm, or an unsure one."""
    all_was_well = not _any_trouble(truth)
    invented_a_benchmark = bool(_benchmarks(sure) - _benchmarks(truth))
    return {
        "false_par": not all(_was_said(par, truth) for par in sure if par.accounts),
        "false_alarm": (all_was_well and _any_trouble(sure)) or invented_a_benchmark,
        "nuisance": all_was_well and _any_trouble(unsure),
    }


def _was_said(par: Report, truth: Sequence[Report]) -> bool:
    """Return whether the true reports bear out a PAR that was heard, in its unit and its count."""
    own = (report for report in truth if report.accounts and report.unit == par.unit)
    return any(report.kind is Kind.EXTRA or report.count in (None, par.count) for report in own)


def _replies(reports: Sequence[Report]) -> set[tuple[object, ...]]:
    return {(r.kind, r.unit, r.count) for r in reports if r.kind in _REPLIES}


def _benchmarks(reports: Sequence[Report]) -> set[str]:
    return {report.name for report in reports if report.name}


def _any_of(reports: Sequence[Report], *kinds: Kind) -> bool:
    return any(report.kind in kinds for report in reports)


def _any_trouble(reports: Sequence[Report]) -> bool:
    return any(report.is_trouble for report in reports)


class Tally:
    """A tally counts, for each condition, how often each measure applied and happened."""

    def __init__(self) -> None:
        self.happened: dict[str, Counter[str]] = defaultdict(Counter)
        self.applied: dict[str, Counter[str]] = defaultdict(Counter)

    def add(self, label: Label, heard: Sequence[Report]) -> list[str]:
        """Count one reading against its label, and return the measures on which it went wrong."""
        outcome = measures(label.reports, heard)
        self.applied[label.condition].update(outcome.keys())
        self.happened[label.condition].update(name for name in outcome if outcome[name])
        return [name for name, happened in outcome.items() if happened == (name in ERRORS)]

    def scores(self, condition: str) -> dict[str, tuple[int, int]]:
        """Return, for each measure that applied, the times that it happened and applied."""
        happened, applied = self.happened[condition], self.applied[condition]
        return {x: (happened[x], applied[x]) for x in (*SHARES, *ERRORS) if applied[x]}
