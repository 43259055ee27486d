"""This module holds the events of radio traffic: what was heard, said or left in doubt."""

from typing import Literal

from parassist.incident.events.base import Audience, Event, Names
from parassist.incident.reports import Report, TurnSummary
from parassist.policy import Benchmark as BenchmarkName


class Transmission(Event):
    """A radio transmission was heard or typed, with its words and the reports read from them."""

    number: int
    text: str
    reports: tuple[Report, ...]
    spoken_at: float
    clip: str | None = None
    channel: str | None = None
    radio_id: str | None = None
    note: str | None = None
    turns: tuple[TurnSummary, ...] = ()
    clip_digest: str | None = None  # The SHA-256 of the audio clip.


class HeardAgain(Event):
    """The second listener, a larger speech model, transcribed an earlier transmission again."""

    transmission: int
    text: str
    reports: tuple[Report, ...] = ()  # Only the reports that the second listener adds.
    is_better: bool = False  # Whether `text` replaces the first transcript.


class PatchHeard(Event):
    """One transmission arrived on these channels, which are therefore patched together."""

    transmission: int
    channels: Names


class Said(Event):
    """The assistant made an announcement, on the radio or to Command."""

    to: Audience
    text: str
    channels: Names = ()
    units: Names = ()  # The units that it calls by name, or asks.


class NotSaid(Event):
    """An announcement could not be spoken."""

    to: Audience
    text: str
    why: str
    units: Names = ()  # The units that it would have called by name. It counts as no attempt.
    channel: str | None = None
    attempt: int = 1  # Which attempt it would have been.


class CallPassedOn(Event):
    """A person was asked to call these units, or everyone, where the assistant cannot transmit."""

    channels: Names
    units: Names


class Benchmark(Event):
    """A benchmark such as "all clear", or a hazard such as a collapse, was reported."""

    name: BenchmarkName
    unit: str | None = None
    what: str | None = None  # For a hazard, the thing and the place, as in "ceiling kitchen".


class BenchmarkWithdrawn(Event):
    """A person took back a benchmark that was recorded by mistake."""

    name: BenchmarkName


class Unsure(Event):
    """An unsure reply or a suggestion was queued for a person to confirm, correct or dismiss."""

    number: int
    report: Report
    spoken_at: float
    transmission: int | None = None
    ask: bool = False  # Command is asked too, and a spoken yes or no settles it.


class SuggestionLapsed(Event):
    """A suggestion or possible alarm ended with no verdict: it expired or was overtaken."""

    number: int
    why: str


class Verdict(Event):
    """A person confirmed, corrected or dismissed an unsure report or a possible alarm."""

    number: int
    verdict: Literal["confirmed", "corrected", "dismissed"]
    reports: tuple[Report, ...] = ()
    transmission: int | None = None
