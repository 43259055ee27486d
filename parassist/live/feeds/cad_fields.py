"""This module cuts the text of a CAD page into fields, however its keys are laid out.

A colon does not always begin a field. Where a key could be part of an address or a narrative, it is
left there: a unit that is missed still shows in the log, but a wrong one would go on the board.
"""

import re
from dataclasses import dataclass
from itertools import pairwise

from parassist.inputs import tidy
from parassist.live.feeds.cad_keys import Key, keys_in

_MAIN = {"ID", "CALL", "ADDR", "UNIT"}
_WHERE = ("PLACE", "ADDR", "APT", "CITY")
_SEPARATORS = " /|;,*~-"
_APARTMENT = re.compile(r"#? ?([0-9]+-?[A-Z]?|[A-Z])", re.IGNORECASE)
# An incident number, and perhaps its agency. A type's code, such as "69D03", is not one.
_NUMBER = re.compile(r"(?![0-9]{1,2}-?[A-Z]-?[0-9])(?=\S*?[0-9]{2})\S++( \(.*\))?")
_PROSE = re.compile(
    r"\b(is|are|was|in|at|on|of|to|by|for|from|not?|the|out|oos|cancel\w*|clear\w*|disregard"
    r"|(un)?avail\w*)\b|(\b[a-z]+ ){3}[a-z]|^[0-9]+ [a-z]+ [a-z]",
    re.IGNORECASE,
)
_NOT_UNITS = re.compile(
    r"(\b[0-9]{1,4}[/-][0-9]{1,2}[/-][0-9]{1,4}[ T])?(?<![a-z0-9])[0-9]{1,2}(:[0-9]{2}){1,2}"
    r"\b( ?[ap]m\b)?|\b[0-9]{1,2}/[0-9]{1,2}/20[0-9]{2}\b|\b[a-z]{2,8}://\S+"
    r"|\b(dispatched|en ?route|responding|on scene|none|n/a)\b|[:~*]|(?<!\S)-(?!\S)",
    re.IGNORECASE,
)
_MOST_UNITS = 20  # A larger number that stands alone is a call sign, and not a count.


@dataclass
class Field:
    """A field is a key and its value, or some text that has no key."""

    role: str  # A role in `cad_keys`. Text with no key is "OTHER".
    value: str
    key: Key | None = None
    line: int = 0
    rest_of_line: str = ""  # All that follows the key on its line, other fields included.
    follows_notes: bool = False

    @property
    def name(self) -> str:
        return self.key.name if self.key else ""

    @property
    def label(self) -> str:
        return self.key.label if self.key else ""

    @property
    def starts_line(self) -> bool:
        return bool(self.key and self.key.starts_line)

    @property
    def text(self) -> str:
        """Return the field as the log shows it, with its key."""
        return f"{self.label}: {self.value}" if self.key else self.value


def fields_in(text: str) -> list[Field]:
    """Return a page's fields, in order."""
    lines = [(line, list(keys_in(line))) for line in map(tidy, text.splitlines()) if line]
    cutter = _Cutter([keys for _, keys in lines])
    for number, (line, keys) in enumerate(lines):
        cutter.read(number, line, keys)
    _settle_numbers(cutter.fields)
    _settle_units(cutter.fields)
    return cutter.fields


class _Cutter:
    """This goes through a page's lines, and decides which of their keys begin a field."""

    def __init__(self, keys: list[list[Key]]) -> None:
        self.fields: list[Field] = []
        self._leading = {x[0].role: n for n, x in enumerate(keys) if x and x[0].starts_line}
        # Whether the page runs its fields together, so that one may follow the narrative's words.
        self._is_packed = sum(map(bool, keys)) == 1 or any(
            x and x[0].role != "INFO" and {"CALL", "ADDR"} <= {key.role for key in x} for x in keys
        )
        self._given: set[str] = set()  # The roles that the page has filled so far.
        self._notes: Key | None = None  # The key of the narrative, once that has begun.

    def read(self, number: int, line: str, keys: list[Key]) -> None:
        """Add the fields of one line."""
        field, start = Field("OTHER", "", line=number), 0
        for index, key in enumerate(keys):
            before = line[start : key.start]
            after = line[key.end : keys[index + 1].start if index + 1 < len(keys) else None]
            if key.starts_line or self._cuts(field, before, key, after.strip(_SEPARATORS)):
                self._add(field, before.rstrip(_SEPARATORS), is_cut=True)
                rest = line[key.end :] if key.starts_line else ""
                field = Field(key.role, "", key, number, rest.strip(), bool(self._notes))
                start = key.end
                if key.role == "INFO" and not after.strip() and self._wraps_page(keys, index):
                    field.role = "OTHER"
                elif key.role == "INFO" and not self._notes:
                    self._notes = key
        self._add(field, line[start:], is_cut=False)

    def _wraps_page(self, keys: list[Key], index: int) -> bool:
        """Return whether the keys after a narrative's key are the page, as in "Msg: Call: FIRE"."""
        return index + 1 < len(keys) and not {"CALL", "ADDR"} & {*self._given, *self._leading}

    def _cuts(self, field: Field, value: str, key: Key, after: str) -> bool:
        """Return whether a key in the middle of a line ends `field`, whose `value` is before it."""
        has_value = bool(value.strip(_SEPARATORS))
        if field.role == "UNIT":
            return True
        if self._notes and (field.role == "INFO" or (field.role == "OTHER" and self._given)):
            return self._ends_notes(self._notes, key, after)
        if not key.name:
            is_in_other_case = value.isupper() and not key.label.isupper()
            is_time = re.match(r"[0-9]{1,4}([:/][0-9]{2}|/[0-9]/)", after)
            return has_value and bool(field.role in ("ID", "PRI") or is_in_other_case or is_time)
        if field.role == "CALL" and key.name in ("call", "incident", "event"):
            return bool(_NUMBER.fullmatch(after))  # "SERVICE CALL: WATER LEAK" is one type.
        has_own_line = self._leading.get(key.role, field.line) != field.line
        if has_own_line and key.name in ("unit", "id", "add", "type", "call"):
            return field.role in _WHERE and key.name == "unit"
        return True

    def _ends_notes(self, notes: Key, key: Key, value: str) -> bool:
        """Return whether a key in a narrative is the page's own, and not what someone typed."""
        if notes.starts_line and not self._is_packed:
            return False
        if key.role in self._given or key.role in self._leading or key.role == "OTHER":
            return False
        if key.label.isupper() != notes.label.isupper() and key.label != "ID":
            return False
        if key.role == "UNIT":
            return key.label[0].isupper() == notes.label[0].isupper() and _is_list(value)
        return key.role != "ID" or bool(_NUMBER.fullmatch(value))

    def _add(self, field: Field, value: str, is_cut: bool) -> None:
        """Add a field. A line with no key may go on with a list of units, or fill an empty key."""
        field.value = value.strip()
        last = self.fields[-1] if self.fields else None
        if is_cut and not field.key:  # Each unit's line may end in keys, as in "E6 Out: 04:10".
            leading = (x for x in reversed(self.fields) if x.starts_line or x.role in _MAIN)
            last = units if (units := next(leading, None)) and units.role == "UNIT" else last
        if not field.key and not any(map(str.isalnum, value)):
            return
        if not field.key and last and _goes_on(last, field.value):
            last.value += f"\n{field.value}"
        elif not field.key and last and _awaits_value(last) and not is_cut:
            last.value = field.value
        else:
            self.fields.append(field)
            if field.value and field.role != "OTHER" and field.name != "unit":
                self._given.add(field.role)


def _goes_on(field: Field, line: str) -> bool:
    """Return whether a line goes on with a field of units. Nothing goes on with an apartment."""
    if field.role != "UNIT":
        return False
    if field.name == "unit" and _APARTMENT.fullmatch(field.value) and not re.search("[0-9]", line):
        return False
    return _is_list(line)


def _awaits_value(field: Field) -> bool:
    """Return whether a field is a type or an address that has nothing after its key."""
    return field.role in ("CALL", "ADDR") and not field.value


def _is_list(text: str) -> bool:
    """Return whether text could be a list of units, and is not a sentence or an address."""
    return not _PROSE.search(tidy(_NOT_UNITS.sub(",", text)))


def _settle_numbers(fields: list[Field]) -> None:
    """Decide by its value whether a key such as "Incident" gives the ID or the type of call."""
    has_type = any(x.role == "CALL" and x.name != "call" and x.value for x in fields)
    for field in fields:
        if field.name == "call" and has_type and re.fullmatch(r"[0-9-]{3,}", field.value):
            field.role = "ID"
        elif field.role == "ID" and field.name != "id" and not re.search("[1-9]", field.value):
            field.role = "OTHER"  # "Run #: PENDING" must not join every call into one.
        is_either = field.name in ("incident", "inc", "event", "cad", "run")
        if is_either and not _NUMBER.fullmatch(field.value):
            field.role = "OTHER" if field.name in ("cad", "run") else "CALL"


def _settle_units(fields: list[Field]) -> None:
    """Decide whether each field of units is that, an apartment, or a part of the narrative."""
    is_one_line = len({x.line for x in fields if x.role in _MAIN}) == 1
    # The first few are enough to judge by, and keep a very long page quick.
    lists = [x for x in fields if x.role == "UNIT"][:_MOST_UNITS]
    for before, field in pairwise([Field("OTHER", ""), *fields]):
        if field.role != "UNIT":
            continue
        others = [x for x in lists if x is not field and x.role == "UNIT"]
        if field.follows_notes and before.role != "UNIT" and _is_narrative(field, others):
            field.role = "OTHER"
        elif field.name == "unit" and _is_apartment(field, before, others, is_one_line):
            field.role = "APT"


def _is_narrative(field: Field, others: list[Field]) -> bool:
    """Return whether a field of units that comes after the narrative's start is a part of it."""
    if field.name == "unit" and any(x.name != "unit" or not x.follows_notes for x in others):
        return True
    return not _is_list(field.value)


def _is_apartment(field: Field, before: Field, others: list[Field], is_one_line: bool) -> bool:
    """Return whether "Unit" is an apartment. `others` are the page's other fields of units."""
    is_in_address = before.role in _WHERE and len(field.value.split()) == 1
    if _APARTMENT.fullmatch(field.value):
        if not field.starts_line and (is_in_address or field.follows_notes):
            return True
        # Call signs may be numbers too, but then they are listed together under the one key.
        is_alone = not any(x.label == field.label and abs(x.line - field.line) < 2 for x in others)
        return bool(others) and is_alone
    if not is_in_address:
        return False
    if not field.starts_line:
        return not is_one_line or (before.role != "APT" and any(map(units_listed, others)))
    return any(x.name != "unit" and units_listed(x) for x in others)


def units_listed(field: Field) -> str:
    """Return the call signs in a field of units, without any count, time or status."""
    text = tidy(_NOT_UNITS.sub(",", field.value.replace("\n", " "))).strip(" ,")
    first = re.match(r"\(?([0-9]{1,2})\)?(?: (?![,/])|$|(?<=\)))", text)
    if not first or field.name == "unit":
        return text
    count, rest = int(first[1]), text[first.end() :]
    signs = len(re.findall(r"[0-9][^\s,;|/]*", rest))
    stands_alone = field.value.split("\n")[0].strip("() ") == first[1]
    is_count = stands_alone and count <= _MOST_UNITS and field.name != "units"
    return rest if is_count or count == signs or field.name == "unitssent" else text
