"""This module names what a transmission may be taken to say, so that hearings can be compared."""

from collections.abc import Iterable
from typing import NamedTuple

from parassist.incident.reports import Kind, Report
from parassist.policy import Benchmark
from parassist.roster import Status
from parassist.saying import wording

_MOVES = {
    "responding": "responding",
    "on_scene": "on scene",
    "going_in": "going in",
    "out": "out of the building",
    "rehab": "in rehab",
    "staging": "staging",
    "released": "released",
}
# Each meaning, with the words that a person reads for it.
MEANINGS = {
    "mayday": "mayday",
    "short": "missing someone, or no PAR",
    "par": "PAR",
    **_MOVES,
    **{name.value: wording.words(name) for name in Benchmark},
}
ALARMS = {"mayday", "short", *(name.value for name in Benchmark if name.is_hazard)}
# Someone loses protection if one of these is heard wrongly.
GRAVE = {"par", "out", "rehab", "staging", "released"}
GRAVE |= {name.value for name in Benchmark if name.lowers_guard}
OF_A_UNIT = {"short", "par", *_MOVES}

NOT_HEARD, UNSURE, SURE = range(3)

_STATUSES = {
    Status.DISPATCHED: "responding",
    Status.WORKING: "on_scene",
    Status.REHAB: "rehab",
    Status.STAGING: "staging",
    Status.RELEASED: "released",
}


class Claim(NamedTuple):
    """A claim is one of the `MEANINGS`, with its unit if it is among those `OF_A_UNIT`."""

    meaning: str
    unit: str | None = None

    def __str__(self) -> str:
        return ": ".join(filter(None, (self.unit, MEANINGS[self.meaning])))


def rules_out(known: Claim, is_true: bool, other: Claim) -> bool:
    """Return whether a person's word on one claim of a transmission makes another claim false.

    Words that held no PAR hold nobody's. Words of trouble hold nothing that takes protection away.
    """
    if is_true:
        return known.meaning in ("mayday", "short") and other.meaning in GRAVE
    return other == known or known.meaning == other.meaning == "par"


def of_status(status: Status | None, unit: str | None) -> list[Claim]:
    return [Claim(_STATUSES[status], unit)] if status in _STATUSES else []


def of_report(report: Report) -> list[Claim]:
    """Return the claims that a report makes. Most make one, and many make none."""
    unit, move = report.unit or report.stranger, report.move
    if report.kind is Kind.MAYDAY or report.name:
        return [Claim((report.name or report.kind).value)]
    if report.accounts or report.is_trouble:
        return [Claim("par" if report.accounts else "short", unit)]
    if report.kind is not Kind.MOVE or not move:
        return []
    door = [Claim("out" if move.door == "out" else "going_in", unit)] if move.door else []
    return door if door and move.status is Status.WORKING else door + of_status(move.status, unit)


def certainties(reports: Iterable[Report]) -> dict[Claim, int]:
    """Return each claim that the reports make, as `UNSURE` or `SURE`."""
    ordered = sorted(reports, key=lambda report: report.sure)
    return {claim: UNSURE + report.sure for report in ordered for claim in of_report(report)}
