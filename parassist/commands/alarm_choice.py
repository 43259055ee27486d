"""This module works out which alarm a spoken command means, and what to ask if several fit."""

from collections.abc import Sequence

from parassist.incident import Incident, missing
from parassist.incident.reports import Kind
from parassist.incident.state import Alarm
from parassist.inputs import InputError
from parassist.saying import wording
from parassist.understanding.reading.spans.span import Span

MOST_OFFERED = 4

_KINDS = {"mayday", "nopar", "shortfall", "fault", "possible", "hazard"}
_KINDS |= {"collapse", "flashover", "backdraft", "explosion", "evacuation"}
_POSSIBLE = {Kind.MAYDAY: "mayday", Kind.NO_PAR: "nopar", Kind.SHORT: "shortfall"}


class WhichOne(InputError):
    """This error means that several alarms fit a command. Its message is the question to ask."""

    def __init__(self, state: Incident, order: Span, alarms: Sequence[Alarm]) -> None:
        offers = [f"Number {alarm.number}, {described(state, alarm)}." for alarm in alarms]
        more = [f"Or {len(offers) - MOST_OFFERED} more."] * (len(offers) > MOST_OFFERED)
        super().__init__(" ".join(["Which one?", *offers[:MOST_OFFERED], *more]))
        self.order, self.numbers = order, [alarm.number for alarm in alarms]


def described(state: Incident, alarm: Alarm) -> str:
    """Return an alarm's title, with the names or place that set it apart from similar alarms."""
    members, place = missing.sought(state, alarm)
    title = wording.headline(alarm)
    title = title if alarm.kind == "fault" else title.partition(":")[0]
    detail = wording.listed(members) or (place if alarm.kind != "no_par" else None)
    return f"{title}, {detail}" if detail else title


def means_all(span: Span) -> bool:
    """Return whether the words refer to every alarm that fits, as "all" and "both" do."""
    return bool({"all", "both", "alarms", "maydays"} & {*span.words})


def fitting(state: Incident, span: Span, alarms: Sequence[Alarm]) -> list[Alarm]:
    """Return the alarms that match every kind, number, call sign and name in the span."""
    spoken = "".join(token.word for token in span.tokens if not token.members and not token.sign)
    kinds = {kind for kind in _KINDS if kind in spoken}
    # A department's own phrases may give an alarm's number as {count}.
    number = span.number("number") or (span.number() if span.kind != "step_done" else None)
    signs = {token.sign.name or token.sign.stranger for token in span.slots("sign") if token.sign}
    return [
        alarm
        for alarm in alarms
        if kinds <= _kinds_of(alarm)
        and number in (None, alarm.number)
        and signs <= {*alarm.units, alarm.stranger}
        and all({*token.members} & _members_of(state, alarm) for token in span.slots("member"))
    ]


def _kinds_of(alarm: Alarm) -> set[str]:
    """Return the words for an alarm's kind, such as "possible" and "mayday"."""
    if alarm.doubt is None:
        return {alarm.kind.replace("_", "")}
    report = alarm.doubt.report
    return {"possible", *([report.name, "hazard"] if report.name else [_POSSIBLE[report.kind]])}


def _members_of(state: Incident, alarm: Alarm) -> set[str]:
    return {*alarm.members, *missing.sought(state, alarm)[0]}
