"""This module merges an incident that stray trouble opened into the fire that it belongs to."""

from parassist.incident import Incident, Refused
from parassist.incident import actions as a
from parassist.incident import events as e
from parassist.live.incidents.live_incident import Receipt
from parassist.live.incidents.runner import IncidentRunner


def merge(runner: IncidentRunner, incident: str, into: str, by: str | None) -> Receipt:
    """Give the fire `into` an incident's traffic, alarms and channels, and end that incident.

    The fire is written first, so that a crash in between leaves the alarm open in both.
    """
    stray, fire = runner.live(incident), runner.live(into)
    if stray is fire or stray.is_exercise or fire.is_exercise:
        raise Refused("An incident can be merged only into another, and neither may be a practice.")
    stored = runner.entries(incident)

    def take_over(state: Incident, now: float) -> a.Action:
        entries = [*stored, *(each for each in stray.recent if each.number >= len(stored))]
        heard = tuple(x.event for x in entries if isinstance(x.event, e.Transmission))
        tactical = tuple(x for x in stray.state.channels if x not in runner.channels.dispatch)
        return a.Merge(incident, stray.state, heard, tactical, stray.origin - fire.origin, by=by)

    ending = a.EndAsMerged(into, fire.state.name, by=by)
    return runner.do_in_turn((into, take_over), (incident, ending))
