"""This module tracks which parts of the assistant are working, such as a radio or the journal."""

from collections.abc import Mapping

from parassist.incident import Incident
from parassist.incident import actions as a


class Health:
    """This holds each part's problem, or None for a part that is known to be working."""

    def __init__(self) -> None:
        # It is replaced and never changed, so any thread may read it.
        self.parts: Mapping[str, str | None] = {}

    @property
    def broken(self) -> list[str]:
        return [part for part, problem in self.parts.items() if problem]

    def is_news(self, part: str, problem: str | None) -> bool:
        """Return whether the part is new, has just failed, or has just recovered."""
        return part not in self.parts or bool(self.parts[part]) != bool(problem)

    def set(self, part: str, problem: str | None) -> None:
        self.parts = {**self.parts, part: problem}

    def actions_for(self, state: Incident) -> list[a.NoteHealth]:
        """Return the actions that bring a new or resumed incident's faults up to date.

        A fault from before a restart is cleared, unless this run has it too.
        """
        alarmed = {alarm.part for alarm in state.alarms.values() if alarm.part}
        return [a.NoteHealth(x, self.parts.get(x)) for x in sorted({*alarmed, *self.broken})]
