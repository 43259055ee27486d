"""This module defines what is read from a roster file before it is grouped into crews."""

from dataclasses import dataclass, field
from datetime import date, datetime
from pathlib import Path
from typing import Literal

from parassist.inputs import InputError
from parassist.roster.files.choices import Choices
from parassist.roster.riding_list import Hours, LeftOut


@dataclass(frozen=True)
class Entry:
    """An entry is one cell of people, with what its row and labels say about them.

    An entry with no text carries only facts about a unit, or a number of unnamed riders.
    """

    where: str  # For messages, such as "row 4".
    sheet: str | None
    text: str = ""
    holds: Literal["one", "seat", "several"] = "one"  # What its heading says the cell holds.
    unit: str | None = None
    second_unit: str | None = None  # From another column that names units.
    position: str | None = None
    off: str | None = None  # Why they are not riding.
    shift: str | None = None
    day: date | None = None
    hours: Hours | None = None
    facts: dict[str, str] = field(default_factory=dict)  # Of the unit: its sector, count and so on.
    unstruck: str | None = None  # The text that is not struck through. None if none is struck.
    is_hidden: bool = False
    is_pool: bool = False  # Its table has no units.
    is_visitor: bool = False  # Covering or detailed, and so perhaps listed twice.
    unnamed: int = 0  # Riders given only as a number: the 3 of "Ashby + 3".
    doubt: str | None = None  # A warning to give if the entry ends up on a crew.


@dataclass
class Findings:
    """Findings collect the warnings and left-out cells while one roster file is read.

    They also carry what every stage needs: the file's path, the time and the user's choices.
    """

    path: Path
    now: datetime
    choices: Choices
    warnings: dict[str, None] = field(default_factory=dict)
    left_out: dict[LeftOut, None] = field(default_factory=dict)
    unit_headings: tuple[str, str] = ("", "")  # Of the two columns, if two name units.

    def _with_location(self, where: str | None, message: str) -> str:
        """Prefix a message with the file's path and, if known, the row."""
        return f"{self.path}, {where}: {message}" if where else f"{self.path}: {message}"

    def error(self, where: str | None, message: str) -> InputError:
        return InputError(self._with_location(where, message))

    def warn(self, where: str | None, message: str) -> None:
        self.warnings[self._with_location(where, message)] = None

    def leave_out(self, where: str, what: str, why: str, is_doubtful: bool = False) -> None:
        """Record that something was left off the list, and also warn if that is doubtful."""
        self.left_out[LeftOut(what, why, where)] = None
        if is_doubtful:
            self.warn(where, f"{what!r} was left out: {why}.")

    def ask(self, key: str, where: str | None, cause: str, *options: str) -> str:
        """Return the user's answer to a question, or raise `NeedsChoice` if there is none yet.

        A remembered answer is used with a warning.
        """
        answer = self.choices.ask(key, self._with_location(where, cause), options)
        if day := self.choices.chosen_on(key):
            self.warn(where, f"{cause} Took {answer!r}, as was chosen on {day}.")
        return answer
