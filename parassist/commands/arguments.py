"""This module parses the arguments of a typed command, by its usage line.

In a usage line such as "accounted UNIT [with COUNT]", capitals stand for the user's words, and
lower case for keywords. Double quotes protect a name that has a keyword or a comma in it.
"""

import re
from collections.abc import Callable
from typing import TypeVar, get_args

from parassist.incident import Incident
from parassist.incident import actions as a
from parassist.incident.events import Duty
from parassist.incident.reports import Report
from parassist.inputs import InputError
from parassist.policy import durations
from parassist.understanding.reading import Phrasebook, Scene, read

_Value = TypeVar("_Value")
# This lookahead matches only outside double quotes.
_UNQUOTED = r'(?=(?:[^"]*"[^"]*")*[^"]*$)'


class Arguments:
    """This class holds the words that were typed for each capitalised part of a usage line."""

    def __init__(
        self, usage: str, given: str, state: Incident, now: float, book: Phrasebook
    ) -> None:
        self._parts, self.state, self.now, self.book = _parts(usage, given), state, now, book

    def read(self, text: str) -> tuple[Report, ...]:
        """Return the reports in a text, read as radio traffic."""
        return read(text, Scene.of_incident(self.state), book=self.book).reports

    def as_typed(self, part: str) -> str:
        """Return the words that were typed for an argument, keeping any double quotes."""
        return self._parts[part].strip()

    def for_each_unit(self, build: Callable[[str], a.Action]) -> a.Action:
        """Build an action for each unit in UNITS, and return them as one action.

        An "and" separates two units only if both are on the board, since a name may hold one.
        """
        units, find = list[str](), self.state.board.directory.find
        for item in re.split(f",{_UNQUOTED}", self._parts["UNITS"]):
            whole = re.sub("^ *and ", "", item).replace('"', "").strip()
            halves = whole.split(" and ")
            units += halves if all(map(find, halves)) and not find(whole) else [whole]
        actions = tuple(map(build, dict.fromkeys(filter(None, units))))
        if not actions:
            raise InputError("Name a unit.")
        return actions[0] if len(actions) == 1 else a.Together(actions)

    def __getitem__(self, part: str) -> str:
        return self._parts.get(part, "").replace('"', "").strip()

    def get(self, part: str) -> str | None:
        return self[part] or None

    def names(self, part: str) -> tuple[str, ...]:
        """Return the names in an argument, split at each comma or "and" outside quotes."""
        items = re.split(rf"(?:,| and ){_UNQUOTED}", self._parts.get(part, ""))
        return tuple(name for item in items if (name := item.replace('"', "").strip()))

    def number(self, part: str) -> int:
        if not re.fullmatch(r"#?[0-9]{1,6}%?", self[part]):
            raise InputError(f"{self[part]!r} is not a whole number.")
        return int(self[part].strip("#%"))

    def seconds(self, part: str) -> float:
        try:
            return durations.parse(self[part])
        except ValueError as error:
            raise InputError(f"{error}.") from error

    def choice(self, part: str, choices: list[_Value]) -> _Value:
        """Return the choice that an argument names, ignoring case. A space matches "_"."""
        wanted = self[part].lower().replace(" ", "_")
        for choice in choices:
            if choice == wanted:
                return choice
        raise InputError(f"{self[part]!r} is not one of: {', '.join(map(str, choices))}.")

    def maybe(self, part: str, how: Callable[[str], _Value]) -> _Value | None:
        """Return an optional argument converted by `how`, or None if it was not given."""
        return how(part) if self[part] else None

    def duty(self) -> Duty:
        """Return the DUTY argument, which defaults to "crew"."""
        duties: list[Duty] = list(get_args(Duty))
        return self.choice("DUTY", duties) if self["DUTY"] else "crew"


def _parts(usage: str, given: str) -> dict[str, str]:
    """Split the typed words among a usage line's parts. Raise with the usage if they do not fit."""
    grammar = re.findall(r"(\[?)(?:([a-z]+) )?([A-Z]+)", usage.partition(" ")[2])
    part = next((name for _, keyword, name in grammar if not keyword), "")
    unused = {keyword: name for _, keyword, name in grammar if keyword}
    parts: dict[str, str] = {}
    for word in re.findall(r'"[^"]*"\S*|\S+', given.replace("\u201c", '"').replace("\u201d", '"')):
        if word.lower() in unused:
            part = unused.pop(word.lower())
            parts[part] = ""
        else:
            parts[part] = f"{parts.get(part, '')} {word}"
    required = [name for optional, _, name in grammar if not optional]
    if "" in parts or not all(parts.get(name, "").strip(' "') for name in (*required, *parts)):
        raise InputError(f"Write it as /{usage}")
    return parts
