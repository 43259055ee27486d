"""This module holds the base class of all events, and the type aliases that their fields use."""

import re
from dataclasses import field
from typing import ClassVar, Literal

from parassist.incident.frozen import Frozen

Duty = Literal["crew", "outside", "ems"]
Role = Literal["command", "accountability", "rit", "backup_rit"]
Audience = Literal["radio", "command"]
Names = tuple[str, ...]

BY_NAME: dict[str, type["Event"]] = {}  # Each event class, by its name in the journal.


class Event(Frozen):
    """An event is something that has happened. Each subclass adds itself to `BY_NAME`."""

    event: ClassVar[str]  # The class's name in snake case, such as "par_called".
    at: float = field(default=0.0, kw_only=True)  # Seconds since the incident was opened.
    # Who asked for the action that caused the event.
    by: str | None = field(default=None, kw_only=True)
    # The number of the transmission that caused the event, if the rules followed radio traffic.
    heard: int | None = field(default=None, kw_only=True)

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        cls.event = re.sub(r"(?<!^)(?=[A-Z])", "_", cls.__name__).lower()
        BY_NAME[cls.event] = cls
