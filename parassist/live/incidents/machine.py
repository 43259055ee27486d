"""This module runs one incident as a state machine, from actions to events and announcements.

It has no thread or clock of its own, so live running, replay and the demo all go through it.
"""

import logging
from collections.abc import Sequence
from dataclasses import dataclass

from parassist.incident import Incident, apply_all, decide, next_deadline, state_after
from parassist.incident import actions as a
from parassist.incident import events as e
from parassist.saying.announcements import Announcement, Urgency, announce

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Outcome:
    """An outcome is the events and announcements that one action caused."""

    events: tuple[e.Event, ...] = ()
    announcements: tuple[Announcement, ...] = ()


class IncidentMachine:
    """This holds one incident's `state`, and the time when its next deadline is `due`."""

    def __init__(self, events: Sequence[e.Event]) -> None:
        self.state: Incident = state_after(events)
        self.due = next_deadline(self.state)

    def do(self, action: a.Action, now: float) -> Outcome:
        """Apply an action at incident time `now`, and return its events and announcements."""
        events = decide(self.state, action, now)
        state = apply_all(self.state, events)
        try:
            announcements = announce(state, events)
        except Exception as error:  # What has happened stands, even if it cannot be put in words.
            log.exception("Internal error")
            problem = a.NoteHealth("announcer", f"Internal error: {error!r}. Read the board.")
            fault = decide(state, problem, now) if state.ended_at is None else []
            state, events = apply_all(state, fault), events + fault
            announcements = [Announcement("command", "Fault. Read the board.", Urgency.ALARM)]
        said = [e.Said(x.to, x.text, x.channels, x.units, at=now) for x in announcements]
        self.state, self.due = apply_all(state, said), next_deadline(state)
        return Outcome((*events, *said), tuple(announcements))
