"""This module reads what a crew says of itself: its place, work and air, and any CAN report.

A CAN report gives conditions, actions and needs.
"""

import re
from dataclasses import replace

from parassist.incident.reports import Kind, Report, Situation
from parassist.understanding.reading.meanings import places
from parassist.understanding.reading.spans.span import Span
from parassist.understanding.reading.statements.statement import Statement
from parassist.understanding.reading.words.tokens import Rank

_AIR = {
    "air_quarter": 25,
    "air_third": 33,
    "air_half": 50,
    "air_three_quarters": 75,
    "air_full": 100,
}
LOW_PRESSURES = range(300, 1501)  # A third of a 4,500 psi cylinder. Less is a pump's.
_CAN = re.compile(r"\b(conditions|actions?|needs)\b(?: are| is)?[:, ]*", re.IGNORECASE)
_OVER_OR_UNDER = re.compile(
    r"(?i)(?<!off the )\b(roof|basement|cellar|attic|cockloft|crawl space|upstairs|top floor"
    r"|(second|third|fourth|fifth|sixth|seventh|eighth|ninth|tenth|[2-9](nd|rd|th)) floor"
    r"|floor [2-9])"
)
_OUTDOORS = re.compile(
    r"(?i)\b(out|outside|exterior|off|yard|street|alley|driveway|hydrant|rig|truck|engine|pump|panel"
    r"|post|rehab|staging|side|corner|porch)\b"
)
_NOT_ITS_OWN_NEWS = (
    "question",
    "request",
    "expectation",
    "negation",
    "readback",
    "assignment",
    "en_route",
)


def with_situation(report: Report, statement: Statement) -> Report:
    """Return the report with the place, work and air that were said along with it.

    Where several units are spoken of, only what follows the report's phrase is that unit's.
    """
    if report.kind is Kind.BENCHMARK:
        return report
    topics = {hail.topic for hail in statement.hails if hail.topic}
    start = statement.hail.start if len(topics) < 2 else statement.index
    spans = [*statement.spans[start : statement.index + 1], *statement.tail]
    place = (places.trouble_location if report.is_trouble else places.crew_location)(
        statement, spans
    )
    return replace(report, situation=_situation(statement.text, spans, place) or None)


def read_status(statement: Statement) -> list[Report]:
    """Return a status report if a crew gives its own place, work or air, and otherwise none."""
    unit = _unit_speaking_of_itself(statement)
    if unit is None or statement.spans[0].kind == "readback":
        return []
    is_news = not any(
        span.kind in _NOT_ITS_OWN_NEWS or span.pause == "?" for span in statement.spans
    )
    # Beside a question or a request, only a place after "we are" is kept.
    start = next(
        (
            i
            for i, span in enumerate(statement.spans)
            if span.kind == "copula" and _returns_to_speaker(span)
        ),
        len(statement.spans),
    )
    place = places.crew_location(statement, statement.spans[0 if is_news else start :])
    situation = (
        _situation(statement.text, statement.spans, place) if is_news else _situation("", [], place)
    )
    return [Report(Kind.STATUS, unit, situation=situation)] if situation else []


def _unit_speaking_of_itself(statement: Statement) -> str | None:
    """Return the speaker's unit if it is talking about itself, and otherwise None.

    With no call sign at all, the speaker is taken to be the unit whose turn it is.
    """
    hail, speaker = statement.hail, statement.hail.speaker
    if not any(span.sign for span in statement.spans):
        return statement.context.unit_to_answer(statement.scene)
    if speaker is None or speaker.rank is Rank.COMMAND or hail.talks_down:
        return None
    return speaker.name if hail.topic == speaker else None


def _situation(text: str, spans: list[Span], location: str | None) -> Situation:
    """Return the situation at `location`, with the work, air and CAN report in the words."""
    tasks, can = _tasks(spans), _can_report(text)
    return Situation(
        location=location,
        activity=can.get("a") or ", ".join(span.text(text) for span in tasks) or None,
        air_percent=_air_percent(spans),
        air_low=any(map(_is_low_air, spans)) or None,
        conditions=can.get("c") or None,
        needs=can.get("n") or None,
        hazard=_hazard_level(location) if location else None,
    )


def _hazard_level(location: str) -> int:
    """Return a place's danger: 0 outside, 1 inside, or 2 above or below the fire."""
    if _OUTDOORS.search(location) and not _OVER_OR_UNDER.search(location):
        return 0
    return 2 if _OVER_OR_UNDER.search(location) else 1


def _tasks(spans: list[Span]) -> list[Span]:
    """Return the tasks of the speaker's own crew, and not another's: "Engine 9 is searching"."""
    tasks, about_us = list[Span](), True
    for index, span in enumerate(spans):
        if about_us and span.kind == "task":
            tasks.append(span)
        elif span.section != "details" and span.kind not in ("filler", "and", "copula"):
            about_us = _keeps_own_subject(span, index)
        about_us |= _returns_to_speaker(span)
    return tasks


def _keeps_own_subject(span: Span, index: int) -> bool:
    """Return whether the speaker is still the subject after this span: a hail, reply or alarm."""
    is_in_the_hail = span.kind == "sign" and index < 4
    return is_in_the_hail or span.section in ("replies", "alarms")


def _returns_to_speaker(span: Span) -> bool:
    """Return whether the span makes the speaker the subject: "we are", or a call sign alone."""
    is_we_are = span.kind == "copula" and span.words[0] in ("we", "i")
    return is_we_are or (span.kind == "sign" and bool(span.pause))


def _is_low_air(span: Span) -> bool:
    is_low = span.kind == "air_other" and span.number("number") in LOW_PRESSURES
    return is_low or span.kind == "air_low"


def _air_percent(spans: list[Span]) -> int | None:
    """Return the lowest air level in the spans, as a percentage, or None if none is given."""
    percents = [
        _AIR.get(span.kind) or span.number("number")
        for span in spans
        if span.kind in ("air", *_AIR)
    ]
    return min((each for each in percents if each is not None and each <= 100), default=None)


def _can_report(text: str) -> dict[str, str]:
    """Return the conditions, actions and needs in the text, keyed by "c", "a" and "n".

    One heading alone is not a CAN report, and gives an empty result.
    """
    parts = _CAN.split(text)
    headed = zip(parts[1::2], parts[2::2], strict=True)
    can = {heading[0].lower(): words.strip(" ,.;") for heading, words in headed}
    return can if len(can) > 1 else {}
