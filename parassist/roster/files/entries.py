"""What a file says, before it is made into crews."""

from dataclasses import dataclass, field
from datetime import date, datetime
from pathlib import Path
from typing import Literal

from parassist.inputs import InputError
from parassist.roster.files.choices import Choices
from parassist.roster.riding_list import Hours, LeftOut


@dataclass(frozen=True)
class Entry:
    """One cell of people, or with no text a unit's row that names nobody."""

    where: str
    sheet: str | None
    text: str = ""
    holds: Literal["one", "seat", "several"] = "one"  # By its heading.
    unit: str | None = None
    second_unit: str | None = None  # From another column that names units.
    position: str | None = None
    off: str | None = None  # Why they are not riding.
    shift: str | None = None
    day: date | None = None
    hours: Hours | None = None
    facts: dict[str, str] = field(default_factory=dict)  # Of the unit: its sector, count and so on.
    standing: str | None = None  # If any of the text is struck through, the rest.
    is_hidden: bool = False
    is_pool: bool = False  # Its table has no units.
    is_visitor: bool = False  # Covering or detailed, and so perhaps listed twice.
    unnamed: int = 0  # With no text: riders who are only a number, as in "Ashby + 3".
    doubt: str | None = None  # A warning, if it turns out to be a member.


@dataclass
class Findings:
    path: Path
    now: datetime
    choices: Choices
    warnings: dict[str, None] = field(default_factory=dict)
    left_out: dict[LeftOut, None] = field(default_factory=dict)
    unit_headings: tuple[str, str] = ("", "")

    def _at(self, where: str | None, message: str) -> str:
        return f"{self.path}, {where}: {message}" if where else f"{self.path}: {message}"

    def error(self, where: str | None, message: str) -> InputError:
        return InputError(self._at(where, message))

    def warn(self, where: str | None, message: str) -> None:
        self.warnings[self._at(where, message)] = None

    def leave_out(self, where: str, what: str, why: str, is_doubtful: bool = False) -> None:
        self.left_out[LeftOut(what, why, where)] = None
        if is_doubtful:
            self.warn(where, f"{what!r} was left out: {why}.")

    def ask(self, key: str, where: str | None, cause: str, *options: str) -> str:
        answer = self.choices.ask(key, self._at(where, cause), options)
        if day := self.choices.chosen_on(key):
            self.warn(where, f"{cause} Took {answer!r}, as was chosen on {day}.")
        return answer
