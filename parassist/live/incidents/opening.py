"""This module builds an incident's first event, which has its name, policy and roster."""

from collections.abc import Sequence
from dataclasses import replace

from parassist.incident import events as e
from parassist.inputs import InputError, did_you_mean, tidy
from parassist.policy import Policy
from parassist.roster import Roster, Status
from parassist.roster.callsigns import Directory

MAX_NAME = 200


def opening(
    name: str, policy: Policy, roster: Roster, units: Sequence[str] | None = None
) -> e.IncidentStarted:
    """Return the event that starts an incident.

    If `units` is given, only those are on scene, and the rest of the roster can be dispatched
    later.
    """
    if not 0 < len(tidy(name)) <= MAX_NAME:
        raise InputError(f"An incident needs a name of up to {MAX_NAME} characters.")
    if units is None:
        return e.IncidentStarted(tidy(name), policy, roster)
    directory = Directory((text, u.name) for u in roster.units for text in (u.name, *u.aliases))
    chosen = set()
    for spelling in units:
        found = directory.find(spelling)
        if len(found) != 1:
            nearest = did_you_mean(spelling, (unit.name for unit in roster.units))
            raise InputError(f"{spelling!r} is not one unit on the roster.{nearest}")
        chosen.add(found[0])
    present = (
        replace(unit, status=unit.status if unit.status.on_scene else Status.WORKING)
        if unit.name in chosen
        else replace(unit, status=Status.AVAILABLE)
        for unit in roster.units
    )
    return e.IncidentStarted(tidy(name), policy, replace(roster, units=tuple(present)))
