"""This module rebuilds the open incidents from the journal, after a restart or a takeover."""

from collections.abc import Callable

from parassist.incident import actions as a
from parassist.inputs import InputError
from parassist.journal import Entry, Journal, JournalError
from parassist.live.incidents.live_incident import LiveIncident
from parassist.live.incidents.machine import IncidentMachine
from parassist.schedule import Clock


def load_open_incidents(
    journal: Journal, beat: Callable[[], None], note_damage: Callable[[str], None]
) -> list[list[Entry]]:
    """Return the entries of each open incident, oldest first. `beat` is called before each.

    A damaged incident is reported and left out, so that it cannot keep the others waiting.
    """
    loaded = []
    for summary in reversed(journal.incidents(only_open=True)):
        try:
            beat()
            loaded.append(journal.load(summary.id))
        except JournalError:
            raise
        except InputError as error:
            note_damage(str(error))
    return loaded


def rebuild(entries: list[Entry], clock: Clock) -> tuple[LiveIncident, a.Resume]:
    """Return the incident with its clock moved on by the outage, and the action that resumes it.

    If the wall clock has gone backwards, the length of the outage is unknown.
    """
    last = entries[-1]
    gap = clock.wall() - last.utc
    origin = clock.now() - last.event.at - max(gap, 0)
    machine = IncidentMachine([entry.event for entry in entries])
    live = LiveIncident(last.incident, machine, origin, len(entries))
    live.recent.extend(entries)
    return live, a.Resume(round(max(gap, 0)) if gap > -1 else None)
