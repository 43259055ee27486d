"""This module decides whether to act on a report, ask about it, offer it or ignore it.

The more a mistake would cost, the more probability a report needs. A report that carries any
doubt is never acted on, whatever its probability.
"""

from enum import Enum, auto
from typing import NamedTuple

from parassist.incident.evidence import Doubt
from parassist.incident.reports import Kind, Report


class Decision(Enum):
    """A decision is what the assistant does about a report."""

    ACT = auto()
    ASK = auto()  # The unit is asked one question.
    OFFER = auto()  # A person decides. Trouble is sounded as a possible alarm meanwhile.
    IGNORE = auto()


class Needs(NamedTuple):
    """A row of `NEEDS` says how likely a kind of report must be, and what to do if it is not."""

    to_act: float  # The least probability of having been heard right that is acted on.
    otherwise: Decision
    to_notice: float = 0.0  # Below this probability, the report is ignored.


NEEDS = {
    "par": Needs(0.97, Decision.ASK),  # A yes to a question needs the same.
    "par, twice": Needs(0.9, Decision.ASK),  # Each of two PARs doubted only for their sound.
    "leaving": Needs(0.95, Decision.OFFER),  # Leaving the roll or the building.
    "good news": Needs(0.95, Decision.OFFER, 0.1),  # All clear, under control, loss stopped.
    # A misheard unit causes false No-PARs, but a crew that is left off the board is never called.
    "new unit": Needs(0.9, Decision.OFFER),
    "alarm": Needs(0.8, Decision.OFFER, 0.1),  # Trouble, or another benchmark.
    # The sentence model finds trouble in nonsense, so the words must be likely.
    "guessed alarm": Needs(1.0, Decision.OFFER, 0.4),
    "order": Needs(0.8, Decision.OFFER),  # A bare "copy" will carry it out.
    "standby": Needs(0.5, Decision.IGNORE),
    "status": Needs(0.0, Decision.IGNORE),
    "rescue": Needs(0.0, Decision.IGNORE),  # Its words are shown, for a person to judge.
    "other": Needs(0.5, Decision.OFFER),
}


def needs(report: Report) -> Needs:
    """Return the row of `NEEDS` that governs a report."""
    if report.accounts:
        return NEEDS["par"]
    if report.name and report.name.lowers_guard:
        return NEEDS["good news"]
    if report.is_trouble or report.kind is Kind.BENCHMARK:
        is_a_guess = report.is_trouble and report.reason is Doubt.GUESS
        return NEEDS["guessed alarm" if is_a_guess else "alarm"]
    if report.takes_off_roll:
        return NEEDS["leaving"]
    if report.kind is Kind.MOVE and report.stranger:
        return NEEDS["new unit"]
    return NEEDS.get("order" if report.kind is Kind.ASSIGNMENT else report.kind, NEEDS["other"])


def decision(report: Report) -> Decision:
    """Return what to do about a report, given its probability and any doubt of it."""
    row, probability = needs(report), 1.0 if report.probability is None else report.probability
    if report.sure and probability >= row.to_act:
        return Decision.ACT
    return row.otherwise if probability >= row.to_notice else Decision.IGNORE
