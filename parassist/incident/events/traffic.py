"""This module holds the events of radio traffic: what was heard, said or left in doubt."""

from typing import Literal

from parassist.incident.events.base import Audience, Event, Names
from parassist.incident.reports import Report, TurnSummary
from parassist.policy import Benchmark as BenchmarkName


class Transmission(Event):
    number: int
    text: str
    reports: tuple[Report, ...]
    spoken_at: float
    clip: str | None = None
    channel: str | None = None
    radio_id: str | None = None
    note: str | None = None
    turns: tuple[TurnSummary, ...] = ()
    clip_digest: str | None = None  # SHA-256.


class HeardAgain(Event):
    """The second listener has written down a transmission, and may have found more in it."""

    transmission: int
    text: str
    reports: tuple[Report, ...] = ()  # Only those that it adds.
    is_better: bool = False  # Its words now stand as the transcript.


class Said(Event):
    to: Audience
    text: str


class NotSaid(Event):
    to: Audience
    text: str
    why: str
    units: Names = ()  # Those whom it would have called by name. It was no attempt.


class Benchmark(Event):
    name: BenchmarkName
    unit: str | None = None
    what: str | None = None  # Of a hazard: the thing and the place.


class BenchmarkWithdrawn(Event):
    name: BenchmarkName


class Unsure(Event):
    """A reply or suggestion that waits for a person."""

    number: int
    report: Report
    spoken_at: float
    transmission: int | None = None
    ask: bool = False  # Command is asked too, and a spoken yes or no settles it.


class SuggestionLapsed(Event):
    number: int
    why: str


class Verdict(Event):
    """A person's word on something unsure, or on a possible alarm."""

    number: int
    verdict: Literal["confirmed", "corrected", "dismissed"]
    reports: tuple[Report, ...] = ()
    transmission: int | None = None
