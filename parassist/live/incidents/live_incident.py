"""This module defines an open incident as the runner holds it, and what a change to one yields."""

from collections import deque
from dataclasses import dataclass, field

from parassist.incident import Incident
from parassist.incident import events as e
from parassist.journal import Entry
from parassist.live.incidents.machine import IncidentMachine, Outcome

RECENT = 200  # Entries kept in memory, for the screen. The rest are in the journal.


@dataclass(eq=False)
class LiveIncident:
    """This is one open incident, with its clock and its latest journal entries."""

    id: str
    machine: IncidentMachine
    origin: float  # The steady clock at the incident's 0:00.
    length: int = 0  # How many entries it has in all.
    recent: deque[Entry] = field(default_factory=lambda: deque(maxlen=RECENT))
    is_exercise: bool = False  # It is fictional, has no channel, and is kept only in `recent`.

    @property
    def state(self) -> Incident:
        return self.machine.state


@dataclass(frozen=True)
class Update:
    """An update tells the runner's listeners of one change to an incident."""

    live: LiveIncident
    entries: tuple[Entry, ...]
    outcome: Outcome


@dataclass(frozen=True)
class Receipt:
    """A receipt tells whoever asked for an action what came of it."""

    incident: str
    events: tuple[e.Event, ...]
    saved: bool  # False means that it was done, but is not on disk yet.
