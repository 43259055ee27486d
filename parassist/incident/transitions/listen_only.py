"""This module tracks which crews know of a roll call, while the assistant only listens.

The crews cannot hear the assistant then. So a crew owes an answer only once the radio shows that a
person has called the roll.
"""

from collections.abc import Collection
from dataclasses import replace

from parassist.incident import events as e
from parassist.incident.reports import Kind, Report
from parassist.incident.state import Incident
from parassist.incident.transitions.lines import changed, under
from parassist.incident.transitions.mappings import without


def apply(state: Incident, event: e.Event) -> Incident:
    """Apply an event to `called_aloud`. This runs first, and sees the roll as it stood before."""
    if not state.listen_only:
        return state
    match event:
        case e.ParCalled():
            owing = {line.crew for line in state.lines() if line.running}
            kept = without(state.called_aloud, *({*event.crews} - owing)) if state.open_roll else {}
            return _called(replace(state, called_aloud=kept), _called_with(state, event), event.at)
        case e.Transmission() | e.HeardAgain() if state.open_roll:
            return _after_traffic(state, event)
        case e.Attempt():  # Only a person makes one.
            return _called(state, [x.crew for x in state.lines_under(event.unit)], event.at)
        case e.Accounted() | e.PartlyAccounted() if event.by and not _just_heard(state, event):
            return _after_reply(state, event.unit, event.at)
        case e.CrewRecalled() if state.called_aloud:
            return _called(state, [event.unit], event.at, is_heard=False)
        case e.AnswerWithdrawn():
            crews = [crew.name for crew in state.board.under(event.unit)]
            return _called(state, crews, event.at, is_heard=False)
        case e.RollDropped():
            unsure = {n: each for n, each in state.unsure.items() if not each.report.accounts}
            return replace(state, roll=None, called_aloud={}, unsure=unsure)
        case e.AlarmSetAside():
            return replace(state, alarms=without(state.alarms, event.number))
    return state


def _just_heard(state: Incident, event: e.Event) -> list[Report]:
    """Return the reports of the transmission that caused an event, if one did."""
    heard = (x for x in state.recent if isinstance(x, e.Transmission) and x.at == event.at)
    return [report for each in heard for report in each.reports]


def _called_with(state: Incident, event: e.ParCalled) -> Collection[str]:
    """Return the crews of a new roll call that a person has called aloud.

    In "we had a collapse, give me a PAR", the collapse opens the roll, and the words call it.
    """
    if event.spoken_at is not None or (event.by and event.reason == "requested"):
        return event.crews
    calls = [report for report in _just_heard(state, event) if report.kind is Kind.REQUEST]
    named = {crew.name for x in calls for name in x.crews for crew in state.board.under(name)}
    return event.crews if any(not call.crews for call in calls) else named & {*event.crews}


def _after_traffic(state: Incident, heard: e.Transmission | e.HeardAgain) -> Incident:
    """Record the crews of the open roll call that a transmission shows to have been called.

    A call for a PAR shows that. So does a PAR that comes with no other news, since the call before
    it may have been missed. A crew also gives a PAR unasked, as it moves or reports.
    """
    assert state.open_roll
    roll, reports = state.open_roll, heard.reports
    if calls := [report.crews or roll.lines for report in reports if report.kind is Kind.REQUEST]:
        return _called(state, [x.crew for names in calls for x in under(roll, names)], heard.at)
    has_news = any(x.name or x.takes_off_roll or (x.move and x.move.door == "in") for x in reports)
    for reply in (report for report in reports if report.accounts and not has_news):
        state = _after_reply(state, reply.unit or "", heard.at)
    return state


def _after_reply(state: Incident, unit: str, at: float) -> Incident:
    """Take the whole roll as called, if a unit on it replies and no known call explains that."""
    if all(line.crew in state.called_aloud for line in state.lines_under(unit)):
        return state
    return _called(state, [line.crew for line in state.lines()], at, is_heard=False)


def _called(state: Incident, crews: Collection[str], at: float, is_heard: bool = True) -> Incident:
    """Record that crews have been called aloud. `is_heard` is false if that is only inferred.

    A crew's reply window opens anew at the first sign of a call, and at the first that is heard.
    """
    known = state.called_aloud
    if not (fresh := {crew for crew in crews if crew not in known or is_heard > known[crew]}):
        return state
    if roll := state.open_roll:
        closes = at + state.policy.reply_window
        lines = (x for x in roll.lines.values() if x.crew in fresh and x.silent)
        roll = changed(roll, lines, lambda line: replace(line, closes=max(line.closes, closes)))
        state = replace(state, roll=roll)
    return replace(state, called_aloud={**known, **dict.fromkeys(fresh, is_heard)})
