"""One turn of the rules: the events that follow from one action, in order."""

import re
from collections.abc import Callable
from dataclasses import replace
from enum import IntEnum
from typing import NamedTuple

from parassist.incident.board import Crew, Person
from parassist.incident.events import Event
from parassist.incident.state import Incident
from parassist.incident.transitions import apply_all
from parassist.inputs import InputError, did_you_mean


class Refused(InputError):
    """The action cannot be done as things stand. Nothing was changed."""


class Batch:
    """Each emitted event takes effect at once, so the next rule sees it."""

    def __init__(self, state: Incident, now: float) -> None:
        self.state, self.now = state, now
        self.by: str | None = None
        self.heard: int | None = None
        self.events: list[Event] = []

    def emit(self, *events: Event) -> None:
        stamped = [replace(event, at=self.now, by=self.by, heard=self.heard) for event in events]
        self.state = apply_all(self.state, stamped)
        self.events += stamped

    def trial(self, transmission: int) -> "Batch":
        """A turn that follows a transmission. It comes to nothing unless it is adopted."""
        trial = Batch(self.state, self.now)
        trial.by, trial.heard = self.by, transmission
        return trial

    def adopt(self, trial: "Batch") -> None:
        self.state = apply_all(self.state, trial.events)
        self.events += trial.events

    @property
    def next_number(self) -> int:
        return self.state.last_number + 1

    def known(self, spelling: str) -> str | None:
        """The unit or sector that a spelling means, if there is one."""
        board = self.state.board
        if spelling in board.crews or spelling in board.sectors:
            return spelling
        names = board.directory.find(spelling)
        if len(names) > 1:
            raise Refused(f"{spelling!r} could be {' or '.join(names)}.")
        return names[0] if names else None

    def call_sign(self, spelling: str) -> str:
        if name := self.known(spelling):
            return name
        names = [*self.state.board.crews, *self.state.board.sectors]
        raise Refused(f"There is no unit or sector {spelling!r}.{did_you_mean(spelling, names)}")

    def crew(self, spelling: str) -> Crew:
        name = self.call_sign(spelling)
        if name not in self.state.board.crews:
            raise Refused(f"{name} is a sector. Name one of its units.")
        return self.state.board.crews[name]

    def named(self, name: str) -> list[tuple[Crew, Person]]:
        """Members by full name, or failing that by one word of it."""
        wanted = _words(name)
        people = list(self.state.board.people())
        exact = [pair for pair in people if _words(pair[1].name) == wanted]
        return exact or [pair for pair in people if is_called(pair[1].name, name)]

    def person(self, name: str) -> tuple[Crew, Person]:
        found = self.named(name)
        if len(found) > 1:
            raise Refused(f"{name!r} could be {' or '.join(p.name for _, p in found[:5])}.")
        if not found:
            names = (person.name for _, person in self.state.board.people())
            raise Refused(f"Nobody on the board is called {name!r}.{did_you_mean(name, names)}")
        return found[0]


def is_called(member: str, spelling: str) -> bool:
    """By their full name, or by one word of it."""
    words = _words(member)
    return _words(spelling) in (words, *([word] for word in words))


def _words(name: str) -> list[str]:
    return re.findall(r"[\w'-]+", name.casefold())


class Priority(IntEnum):
    """The order in which deadlines that are due together fire. An earlier one may cancel a later:
    after a long sleep there is a No-PAR, and no attempt or warning that has lost its point."""

    NO_PAR = 1
    PERIODIC = 2
    WARNING = 3
    CALL = 4  # Of a unit that has had its chance and is silent.
    QUESTION = 5
    FIRST_TURN = 6
    ALARM = 7
    REMINDER = 8


class Deadline(NamedTuple):
    at: float
    priority: Priority
    name: str  # No other deadline of the incident has the same.
    fire: Callable[[Batch], None]


def just(event: Event) -> Callable[[Batch], None]:
    return lambda batch: batch.emit(event)
