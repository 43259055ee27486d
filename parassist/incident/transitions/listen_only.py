"""This module tracks which crews know of a roll call, while the assistant only listens.

The crews cannot hear the assistant then. So a crew owes an answer only once the radio shows that a
person has called the roll.
"""

from collections.abc import Collection
from dataclasses import replace

from parassist.incident import events as e
from parassist.incident.reports import FOLLOWED, Kind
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
            kept = state.called_aloud - ({*event.crews} - owing) if state.open_roll else frozenset()
            is_aloud = event.spoken_at is not None or (event.by and event.reason == "requested")
            crews = event.crews if is_aloud else ()
            return _called(replace(state, called_aloud=kept), crews, event.at)
        case e.Transmission() | e.HeardAgain() if state.open_roll:
            return _called(state, _shown_to_be_called(state, event), event.at)
        case e.CrewRecalled() if state.called_aloud:
            return _called(state, [event.unit], event.at)
        case e.AnswerWithdrawn():
            return _called(state, [x.name for x in state.board.under(event.unit)], event.at)
        case e.RollDropped():
            unsure = {n: each for n, each in state.unsure.items() if not each.report.accounts}
            return replace(state, roll=None, called_aloud=frozenset(), unsure=unsure)
        case e.AlarmSetAside():
            return replace(state, alarms=without(state.alarms, event.number))
    return state


def _shown_to_be_called(state: Incident, heard: e.Transmission | e.HeardAgain) -> Collection[str]:
    """Return the crews of the open roll call that a transmission shows to have been called.

    A call for a PAR shows that. So does a reply that comes with no other news, since the call
    before it may have been missed. A crew also gives a PAR unasked, as it comes out or reports.
    """
    assert state.open_roll
    roll, kinds = state.open_roll, {report.kind for report in heard.reports}
    calls = [report.crews or roll.lines for report in heard.reports if report.kind is Kind.REQUEST]
    is_a_reply = kinds & {Kind.PAR, Kind.EXTRA, Kind.STANDBY}
    has_news = Kind.BENCHMARK in kinds or any(
        report.kind in FOLLOWED and report.move and report.move.door in ("in", "out")
        for report in heard.reports
    )
    if is_a_reply and not (has_news or calls or state.called_aloud):
        return roll.lines
    return [line.crew for names in calls for line in under(roll, names)]


def _called(state: Incident, crews: Collection[str], at: float) -> Incident:
    """Record that crews have been called aloud. The first such call opens a reply window."""
    if not (fresh := {*crews} - state.called_aloud):
        return state
    if roll := state.open_roll:
        closes = at + state.policy.reply_window
        lines = (x for x in roll.lines.values() if x.crew in fresh and x.silent)
        roll = changed(roll, lines, lambda line: replace(line, closes=max(line.closes, closes)))
        state = replace(state, roll=roll)
    return replace(state, called_aloud=state.called_aloud | fresh)
