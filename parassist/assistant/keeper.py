"""One incident with its voice. Live running, replay and the demo all go through this."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass, replace

from parassist.incident import Incident, apply_all, decide, fold, next_deadline
from parassist.incident import actions as a
from parassist.incident import events as e
from parassist.inputs import InputError, did_you_mean, tidy
from parassist.phrases.announcements import Announcement, Urgency, announce
from parassist.policy import Policy
from parassist.roster import Roster, Status
from parassist.roster.callsigns import Directory

MAX_NAME = 200

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Outcome:
    events: tuple[e.Event, ...] = ()
    announcements: tuple[Announcement, ...] = ()


class Keeper:
    def __init__(self, events: Sequence[e.Event]) -> None:
        self.state: Incident = fold(events)
        self.due = next_deadline(self.state)

    def do(self, action: a.Action, now: float) -> Outcome:
        events = decide(self.state, action, now)
        state = apply_all(self.state, events)
        try:
            announcements = announce(state, events)
        except Exception as error:  # What has happened stands, even if it cannot be put in words.
            log.exception("Internal error")
            problem = a.ReportHealth("announcer", f"Internal error: {error!r}. Read the board.")
            fault = decide(state, problem, now) if state.ended_at is None else []
            state, events = apply_all(state, fault), events + fault
            announcements = [Announcement("command", "Fault. Read the board.", Urgency.ALARM)]
        self.state, self.due = state, next_deadline(state)
        said = (e.Said(each.to, each.text, at=now) for each in announcements)
        return Outcome((*events, *said), tuple(announcements))


def opening(
    name: str, policy: Policy, roster: Roster, units: Sequence[str] | None = None
) -> e.IncidentStarted:
    """With `units`, the rest of the riding list is not on scene, and can be dispatched later."""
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
    return e.IncidentStarted(tidy(name), policy, Roster(tuple(present)))
