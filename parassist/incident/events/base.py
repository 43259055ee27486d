"""This module holds the base class of all events, and the type aliases that their fields use."""

import re
from dataclasses import field
from typing import ClassVar, Literal

from parassist.incident.frozen import Frozen

Duty = Literal["crew", "outside", "ems"]
Role = Literal["command", "accountability", "rit", "backup_rit"]
Audience = Literal["radio", "command"]
Names = tuple[str, ...]

BY_NAME: dict[str, type["Event"]] = {}


class Event(Frozen):
    event: ClassVar[str]
    at: float = field(default=0.0, kw_only=True)
    by: str | None = field(default=None, kw_only=True)
    heard: int | None = field(default=None, kw_only=True)  # The transmission that it follows.

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        cls.event = re.sub(r"(?<!^)(?=[A-Z])", "_", cls.__name__).lower()
        BY_NAME[cls.event] = cls
