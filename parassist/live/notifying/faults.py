"""This module decides which faults have lasted long enough to send, and when they have cleared."""

from collections.abc import Iterator, Mapping

from parassist.incident import events as e
from parassist.journal import Entry
from parassist.live.notifying import messages
from parassist.live.notifying.messages import Message, Subject

LASTS = 15.0  # Seconds that a fault must stand. Many parts restart themselves sooner.
MENDED_AFTER = 3.0  # Seconds that it must then stay away, so that a flicker is not a clearing.
# After a restart, a fault has this long to show itself again before it is called cleared.
FOUND_AGAIN_WITHIN = 60.0


def key_of(part: str, incident: str = "") -> str:
    """Return the key of a part's fault. `incident` is an ID, if the fault is that incident's."""
    return f"{incident}/{part}"


class FaultNews:
    """This turns the faults that stand from moment to moment into messages."""

    def __init__(self) -> None:
        self.reported: dict[str, Subject] = {}
        self._seen: set[str] = set()  # The reported faults that this run has seen for itself.
        # When each fault appeared or went, if that has not been reported yet.
        self._changed_at: dict[str, float] = {}

    def given(self, standing: Mapping[str, Subject], now: float, utc: float) -> Iterator[Message]:
        """Yield the news, given the faults that stand at the steady time `now`."""
        changed = sorted(standing.keys() ^ self.reported.keys())
        self._changed_at = {key: self._changed_at.get(key, now) for key in changed}
        self._seen = (self._seen | standing.keys()) & {*self.reported, *standing}
        for key, since in list(self._changed_at.items()):
            is_seen = key in self._seen
            wait = LASTS if key in standing else MENDED_AFTER if is_seen else FOUND_AGAIN_WITHIN
            if now - since < wait:
                continue
            del self._changed_at[key]
            if key in standing:
                self.reported[key] = standing[key]
                yield messages.raised(standing[key], utc - (now - since))
            else:
                remark = (
                    "The fault has gone." if is_seen else "It has not come back since a restart."
                )
                yield messages.cleared(self.reported.pop(key), utc - (now - since), remark)

    def endings(self, entry: Entry) -> Iterator[Message]:
        """Yield a message for each of an incident's own faults, if this entry ends the incident."""
        if isinstance(entry.event, e.IncidentEnded):
            for key in [x for x in self.reported if x.startswith(key_of("", entry.incident))]:
                yield messages.closed(self.reported.pop(key), entry.utc, entry.event)
