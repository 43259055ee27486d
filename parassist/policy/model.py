"""This module defines every key of a policy file.

The fields' descriptions become the comments that `parassist policy new` writes.
"""

import re
from enum import StrEnum
from typing import Annotated, Literal

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainSerializer,
    StrictBool,
    StrictInt,
)

from parassist.inputs import did_you_mean, tidy
from parassist.policy import durations


class Benchmark(StrEnum):
    """A benchmark is a milestone or hazard announced at a fire, such as "under control"."""

    ALL_CLEAR = "all_clear"
    WATER_ON_FIRE = "water_on_fire"
    UNDER_CONTROL = "under_control"
    LOSS_STOPPED = "loss_stopped"
    DEFENSIVE = "defensive"
    EVACUATION = "evacuation"
    COLLAPSE = "collapse"
    FLASHOVER = "flashover"
    BACKDRAFT = "backdraft"
    EXPLOSION = "explosion"
    CONDITIONS_WORSENING = "conditions_worsening"
    SUDDEN_HAZARD = "sudden_hazard"

    @classmethod
    def names(cls) -> list[str]:
        return [benchmark.value for benchmark in cls]

    @property
    def is_hazard(self) -> bool:
        return self not in ("all_clear", "water_on_fire", "under_control", "loss_stopped")

    @property
    def lowers_guard(self) -> bool:
        """Return whether this benchmark ends a search or a reminder, and so needs plain words."""
        return self in ("all_clear", "under_control", "loss_stopped")


TRANSFER = "command_transfer"
TRIGGERS = ("missing_member", "mayday", *Benchmark.names(), TRANSFER)
LONGEST_CALL = 10  # Words.
# The assistant hears its own call over the radio, and could take these words for an alarm, an
# answer or a question.
_NOT_IN_A_CALL = re.compile(
    r"(?i)\b(may ?day|emergency|urgent|evac|abandon|withdraw|collaps|flash|backdraft|explo"
    r"|defensive|missing|minus|short|trapped|down|no\b|not\b|negative|affirm|yes|has|have"
    r"|accounted|clear|control|confirm|say again|call for|check for)\w*"
)
PLACEHOLDERS = ("next_alarm", "who", "place")


def _checked_trigger(name: str) -> str:
    if name not in TRIGGERS:
        raise ValueError(f"{name!r} is not an event.{did_you_mean(name, TRIGGERS)}")
    return name


def _checked_call(text: str) -> str:
    """Validate the words that open a roll call, and return them ending in a full stop."""
    text = tidy(text).rstrip(".") + "."
    if not re.fullmatch(r"(?i)(attention,? )?all [a-z ,.'-]+", text):
        raise ValueError('the call must begin like "All crews" and have no digits')
    if len(text.split()) > LONGEST_CALL:
        raise ValueError(f"the call has at most {LONGEST_CALL} words")
    if found := _NOT_IN_A_CALL.search(text):
        raise ValueError(f"{found[0]!r} could be taken for a crew's words when the call is heard")
    return text


def _checked_emergency(name: str) -> str:
    if name == TRANSFER:
        raise ValueError("a transfer of command is no emergency")
    return name


def _checked_step_text(text: str) -> str:
    """Validate a checklist step's text: it must not be empty, or use an unknown placeholder."""
    rest = text
    for name in PLACEHOLDERS:
        rest = rest.replace(f"{{{name}}}", "")
    if "{" in rest or "}" in rest or not text.strip():
        raise ValueError("a step needs words, and may fill in only {next_alarm}, {who} and {place}")
    return tidy(text)


def _duration_or_off(value: object) -> float | None:
    """Parse a duration into seconds, or return None for "off" or false."""
    return None if value is False or value == "off" else durations.parse(value)


def _checked_roll(statuses: tuple[str, ...]) -> tuple[str, ...]:
    if "working" not in statuses:
        raise ValueError('the roll must include "working"')
    return statuses


Duration = Annotated[float, BeforeValidator(durations.parse), PlainSerializer(durations.write)]
DurationOrOff = Annotated[
    float | None,
    BeforeValidator(_duration_or_off),
    PlainSerializer(lambda seconds: "off" if seconds is None else durations.write(seconds)),
]
Trigger = Annotated[str, AfterValidator(_checked_trigger)]
Text = Annotated[str, AfterValidator(tidy)]
RollStatus = Literal["dispatched", "staging", "resource_area", "working", "rehab"]


class _Section(BaseModel):
    """This base class makes each section of a policy immutable, and refuses unknown keys."""

    model_config = ConfigDict(frozen=True, extra="forbid")


class Step(_Section):
    """A step is one line of the emergency checklist. A person does it and ticks it."""

    say: Annotated[str, AfterValidator(_checked_step_text)] = Field(
        description="The step. {who}, {place} and {next_alarm} are filled in."
    )
    on: tuple[Literal["no_par", "mayday"], ...] = Field(
        ("no_par", "mayday"), description="The alarms that it belongs to."
    )
    due: DurationOrOff = Field(None, description="Prompt if it is not ticked this long after.")
    lasts: DurationOrOff = Field(None, description="Ticking it starts a timer of this length.")
    upgrades_alarm: StrictBool = Field(False, description="Ticking it raises the alarm level.")


class Reminders(_Section):
    """This section of a policy sets when Command is reminded of things, such as a missing RIT."""

    elapsed: DurationOrOff = Field(
        600, description="Say the elapsed time this often, until the fire is under control."
    )
    repeat: Duration = Field(300, description="Repeat a reminder this often while it holds.")
    snooze: Duration = Field(600, description="How long a snooze lasts unless a time is given.")
    no_rit: DurationOrOff = Field(120, description="Crews inside this long with no RIT.")
    crew_of_one: DurationOrOff = Field(30, description="One member of a crew inside this long.")
    work_cycle: DurationOrOff = Field(1200, description="A crew inside this long.")
    rehab: DurationOrOff = Field(1200, description="A crew in rehab this long.")
    all_clear_without_par: DurationOrOff = Field(
        60, description='No PAR from a crew this long after its "all clear".'
    )
    low_air_percent: StrictInt = Field(
        33, ge=0, le=100, description="A working crew reports this much air or less. 0 is off."
    )
    officer_from_units: StrictInt = Field(
        0, ge=0, description="This many units on scene and no accountability officer. 0 is off."
    )
    benchmarks: dict[Benchmark, DurationOrOff] = Field(
        {Benchmark.WATER_ON_FIRE: 600, Benchmark.ALL_CLEAR: 900, Benchmark.UNDER_CONTROL: 1800},
        description="Benchmarks expected by these times on the incident clock.",
    )


class Policy(_Section):
    """A policy is a department's rules for when and how to call a PAR, and what follows."""

    name: Text = Field("custom", description="Shown on the board and kept in the journal.")
    summary: Text = Field("", description="One line about this policy.")
    interval: DurationOrOff = Field(1200, description='Time between periodic PARs, or "off".')
    clock_starts: Literal["opening", "first_entry"] = Field(
        "opening",
        description='With "first_entry", the interval is counted anew when the first crew goes in.',
    )
    warning: DurationOrOff = Field(
        None, description='Warn on the radio this long before a periodic PAR, or "off".'
    )
    reply_window: Duration = Field(
        180, description="Anyone still outstanding this long after the call is No-PAR."
    )
    attempts: StrictInt = Field(
        3, ge=1, le=9, description="Unanswered calls by name that make a No-PAR."
    )
    attempt_gap: Duration = Field(30, description="Time allowed to answer each call.")
    par_on: tuple[Trigger, ...] = Field(
        ("missing_member", "mayday", "defensive", "collapse", "flashover", "backdraft"),
        description=f"Events that call a PAR of everyone. Choose from: {', '.join(TRIGGERS)}.",
    )
    crew_par_on: tuple[Benchmark, ...] = Field(
        (), description="Benchmarks that call a PAR of the reporting crew alone."
    )
    no_par_on: tuple[Annotated[Trigger, AfterValidator(_checked_emergency)], ...] = Field(
        (),
        description='Events that are No-PAR at once. Without "missing_member" here, a shortfall '
        "becomes No-PAR when the reply window closes.",
    )
    event_par_restarts_clock: StrictBool = Field(
        False, description="Count the interval anew from every PAR of everyone."
    )
    roll_includes: Annotated[tuple[RollStatus, ...], AfterValidator(_checked_roll)] = Field(
        ("working",),
        description="Who is on the roll. Add any of: dispatched, staging, resource_area, rehab.",
    )
    one_at_a_time: DurationOrOff = Field(
        None,
        description="Call one by one, highest hazard first, moving on after an answer or after "
        'this long. "off" calls everyone at once.',
    )
    call_wording: Annotated[str, AfterValidator(_checked_call)] = Field(
        "All units, PAR check.", description="The words that open a roll call of everyone."
    )
    reply_with: tuple[Literal["location", "activity", "air"], ...] = Field(
        (), description="What the call asks crews to add: location, activity, air."
    )
    plus_means_extra: StrictBool = Field(
        False,
        description='"Plus 1" means one extra person. Otherwise it may mean the officer plus one, '
        "and the crew is asked to confirm.",
    )
    follow_radio: Literal["on", "suggest", "off"] = Field(
        "on",
        description='Arrivals, orders, entries and spoken PARs move the board. With "suggest" '
        "they are only offered to a person.",
    )
    drivers_stay_outside: StrictBool = Field(
        False, description="A head count may leave out the driver, unless the driver was entered."
    )
    radio_silence: StrictBool = Field(
        False, description="The call asks for other traffic to be held."
    )
    command_calls_roll: StrictBool = Field(
        False,
        description="Command calls the roll in person. The assistant says nothing on the radio: "
        "it listens, tallies and prompts Command.",
    )
    read_back: StrictBool = Field(False, description="Confirm each accepted reply on the radio.")
    alarm_repeat: Duration = Field(30, description="Repeat an alarm until it is acknowledged.")
    reminders: Reminders = Field(Reminders(), description='Any time below can be "off".')
    checklist: tuple[Step, ...] = Field((), description="The steps after a No-PAR or mayday.")
