"""Reading what a crew says of itself: its place, its work, its air, and a CAN report."""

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


def added_to(report: Report, said: Statement) -> Report:
    """Where several units are spoken of, only what follows the report is that unit's."""
    if report.kind is Kind.BENCHMARK:
        return report
    topics = {hail.topic for hail in said.hails if hail.topic}
    start = said.hail.start if len(topics) < 2 else said.index
    spans = [*said.spans[start : said.index + 1], *said.tail]
    place = (places.of_trouble if report.is_trouble else places.of_crew)(said, spans)
    return replace(report, situation=_situation(said.text, spans, place) or None)


def status(said: Statement) -> list[Report]:
    """A crew that says where it is, or how its air is, without being asked."""
    unit = _speaking_of_itself(said)
    if unit is None or said.spans[0].kind == "readback":
        return []
    is_news = not any(p.kind in _NOT_ITS_OWN_NEWS or p.pause == "?" for p in said.spans)
    # Beside a question or a request, only a place after "we are" is kept.
    start = next(
        (i for i, p in enumerate(said.spans) if p.kind == "copula" and _turns_to_us(p)),
        len(said.spans),
    )
    place = places.of_crew(said, said.spans[0 if is_news else start :])
    situation = _situation(said.text, said.spans, place) if is_news else _situation("", [], place)
    return [Report(Kind.STATUS, unit, situation=situation)] if situation else []


def _speaking_of_itself(said: Statement) -> str | None:
    hail, speaker = said.hail, said.hail.speaker
    if not any(span.sign for span in said.spans):
        return said.context.unit_to_answer(said.scene)
    if speaker is None or speaker.rank is Rank.COMMAND or hail.talks_down:
        return None
    return speaker.name if hail.topic == speaker else None


def _situation(text: str, spans: list[Span], location: str | None) -> Situation:
    tasks, can = _tasks(spans), _can_report(text)
    return Situation(
        location=location,
        activity=can.get("a") or ", ".join(span.text(text) for span in tasks) or None,
        air_percent=_air_percent(spans),
        air_low=any(map(_is_low_air, spans)) or None,
        conditions=can.get("c") or None,
        needs=can.get("n") or None,
        hazard=_hazard(location) if location else None,
    )


def _hazard(location: str) -> int:
    """Over the fire, or under it, is worse than level with it."""
    if _OUTDOORS.search(location) and not _OVER_OR_UNDER.search(location):
        return 0
    return 2 if _OVER_OR_UNDER.search(location) else 1


def _tasks(spans: list[Span]) -> list[Span]:
    """Return the crew's own. "Engine 9 is searching" may be said by another."""
    tasks, about_us = list[Span](), True
    for index, span in enumerate(spans):
        if about_us and span.kind == "task":
            tasks.append(span)
        elif span.section != "details" and span.kind not in ("filler", "and", "copula"):
            about_us = _keeps_to_us(span, index)
        about_us |= _turns_to_us(span)
    return tasks


def _keeps_to_us(span: Span, index: int) -> bool:
    is_in_the_hail = span.kind == "sign" and index < 4
    return is_in_the_hail or span.section in ("replies", "alarms")


def _turns_to_us(span: Span) -> bool:
    """As in "we are", or a call sign by itself."""
    is_we_are = span.kind == "copula" and span.words[0] in ("we", "i")
    return is_we_are or (span.kind == "sign" and bool(span.pause))


def _is_low_air(span: Span) -> bool:
    is_low = span.kind == "air_other" and span.number("number") in LOW_PRESSURES
    return is_low or span.kind == "air_low"


def _air_percent(spans: list[Span]) -> int | None:
    percents = [_AIR.get(p.kind) or p.number("number") for p in spans if p.kind in ("air", *_AIR)]
    return min((each for each in percents if each is not None and each <= 100), default=None)


def _can_report(text: str) -> dict[str, str]:
    """Conditions, actions and needs, by their first letters. One heading alone is no report."""
    parts = _CAN.split(text)
    headed = zip(parts[1::2], parts[2::2], strict=True)
    can = {heading[0].lower(): words.strip(" ,.;") for heading, words in headed}
    return can if len(can) > 1 else {}
