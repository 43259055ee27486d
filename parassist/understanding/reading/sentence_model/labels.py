"""This module lists the labels that the sentence model scores. Several may be true at once.

`training/sentence_model/labels.md` defines each.
"""

from enum import StrEnum, auto

from parassist.policy import Benchmark


class Label(StrEnum):
    """A label is one kind of thing that a transmission may say. Benchmarks have labels besides."""

    PAR = auto()
    MISSING = auto()
    MAYDAY = auto()
    LOW_AIR = auto()
    STANDBY = auto()
    RETRACT = auto()
    CALL_PAR = auto()

    RESPONDING = auto()
    ARRIVING = auto()
    STAGING = auto()
    WORKING = auto()
    IN = auto()
    OUT = auto()
    REHAB = auto()
    LEAVING = auto()
    TAKE_COMMAND = auto()
    END_COMMAND = auto()

    DISPATCH = auto()
    ORDER = auto()
    ORDER_LEAD = auto()
    ORDER_RIT = auto()
    ORDER_STAGING = auto()
    ORDER_REHAB = auto()
    ORDER_LEAVE = auto()
    ACK = auto()
    YES = auto()
    NO = auto()
    HAIL = auto()
    GO_AHEAD = auto()

    SPLITTING = auto()

    # These say what the words would mean during a rescue, and are used only during one.
    NEW_TROUBLE = auto()
    OF_VICTIM = auto()
    RIT_LAUNCH = auto()
    VICTIM_FOUND = auto()
    VICTIM_OUT = auto()


def denied(name: Benchmark) -> str:
    """Return the label for words that deny the benchmark."""
    return f"not:{name}"


def mentioned(name: Benchmark) -> str:
    """Return the label for words that talk about the benchmark without reporting it."""
    return f"about:{name}"


# In the order of the model's outputs.
LABELS: tuple[str, ...] = (*Label, *Benchmark, *map(denied, Benchmark), *map(mentioned, Benchmark))
