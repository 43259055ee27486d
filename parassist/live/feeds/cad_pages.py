"""This module reads CAD pages, which are the text messages of computer-aided dispatch.

A page is lines of "KEY: value", in the format that Cadpage, Active911 and eDispatches accept.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from parassist.inputs import InputError, tidy
from parassist.roster.callsigns import Directory
from parassist.settings.model import DispatchSettings

LONGEST = 200  # Characters in an incident's name or ID.

_KEYS = {key: key for key in ("ID", "CALL", "PLACE", "ADDR", "CITY", "UNIT", "PRI", "INFO")}
_KEYS |= {"UNITS": "UNIT", "ADDRESS": "ADDR"}
_LINE = re.compile(r"\s*([A-Za-z]{1,10})\s*:(.*)")
_MEDICAL = re.compile(
    r"\b(medical|med|ems|als|bls|ambulance|sick|ill(ness)?|falls?|lift(ing)? assist|cardiac|cpr"
    r"|heart|arrest|chest|breath\w*|resp\w*ory|sob|asthma|stroke|cva|seizures?|convulsions?"
    r"|diabet\w+|overdose|od|poisoning|ingestion|uncons\w+|unresp\w*|syncope|faint\w*|allerg\w+"
    r"|anaphyl\w+|abd\w*|pains?|bleed\w*|hemorrhage|lacerations?|chok\w+|pregnan\w+|childbirth|ob"
    r"|psych\w*|suicid\w+|behavioral|injur\w+|trauma\w*|assault|stab(bing|bed)?|gunshot|gsw|headache|bite"
    r"|transfer|doa|patient|(person|man|woman|subject) down|altered|weakness|dizz\w+)\b"
    # A Medical Priority Dispatch System code, except those for hazards and rescues.
    r"|^(?!0?[78]\D|1[45]|22|29)([012]?[0-9]|3[0-7])[- ]?[A-EO][- ]?[0-9]",
    re.IGNORECASE,
)
_HAZARD = re.compile(
    r"(?<!medical )(?<!ems )\bfire\b(?!\W*(ems|med|assist|dept|department))|smoke|struct|explo"
    r"|collaps|hazmat|\bgas\b|\bco\b|monoxide|trapp|entrap|extricat|trench|confined|rescue"
    r"|\bmv[ac]\b|crash|collision|accident|wires?\b|mayday|\b(fir|stru?|bldg|haz)\b|burning"
    r"|odou?r|fumes|leak|spill|chemical|chlorine|ammonia|electr|manhole|\b(tank|silo|well|ice)\b"
    r"|(?<!broken )water(?! broke)|drown|river|lake|cliff|ravine|shaft|machine|pinned|rollover",
    re.IGNORECASE,
)
# In a page's notes, "fire" alone may mean the fire department, so a clearer phrase is needed.
_FIRE_IN_NOTES = re.compile(
    r"\b(on fire|flames|smoke (showing|in|from|coming)|(house|structure|building) fire|explosion"
    r"|gas leak|monoxide|trapped)\b",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Page:
    """A page is one message from CAD about a call."""

    id: str
    call: str  # The type of call, such as "STRUCTURE FIRE".
    where: str
    units: str
    details: str
    has_id: bool  # If False, `id` is the place, or failing that the type of call.

    @property
    def name(self) -> str:
        """Return a name for the page's incident, such as "12 Elm St, STRUCTURE FIRE"."""
        return (", ".join(filter(None, (self.where, self.call))) or f"CAD call {self.id}")[:LONGEST]


def read_page(text: str) -> Page:
    """Parse a page's text. Lines with no known key are kept as its details."""
    fields: dict[str, str] = {}
    key = "INFO"
    for line in text.splitlines():
        if keyed := _LINE.match(line):
            key = _KEYS.get(keyed[1].upper(), "INFO")
            line = keyed[2] if keyed[1].upper() in _KEYS else line
        elif key not in ("INFO", "UNIT"):  # Only these two continue onto further lines.
            key = "INFO"
        if (value := tidy(line)) and (key not in fields or key in ("INFO", "UNIT")):
            fields[key] = f"{fields.get(key, '')} {value}".strip()
        elif value:  # A note that looks like a key must not replace the real one.
            fields["INFO"] = f"{fields.get('INFO', '')} {key}: {value}".strip()
    if not {"ID", "CALL", "ADDR", "PLACE"} & fields.keys():
        raise InputError(
            'This is not a CAD page. It needs lines such as "ID: 26-1041" and "CALL: FIRE".'
        )
    where = ", ".join(fields[key] for key in ("PLACE", "ADDR", "CITY") if key in fields)
    priority = f"Priority {fields['PRI']}" if "PRI" in fields else None
    details = ". ".join(filter(None, (priority, fields.get("INFO"))))
    # With no ID, pages for one place are for one incident.
    id = fields.get("ID") or where or fields["CALL"]
    call, units = fields.get("CALL", ""), fields.get("UNIT", "")
    return Page(id[:LONGEST], call, where, units, details, "ID" in fields)


def opens_an_incident(call: str, settings: DispatchSettings, notes: str = "") -> bool:
    """Return whether a type of call should open an incident.

    The settings' `ignore` and `open` lists decide first. By default every call opens one, except a
    medical call that mentions no hazard.
    """

    def has_any(phrases: tuple[str, ...]) -> bool:
        return any(re.search(rf"(?i)(?<!\w){re.escape(each)}(?!\w)", call) for each in phrases)

    if has_any(settings.ignore):
        return False
    if settings.open is not None:
        return has_any(settings.open)
    kind = re.split(r"(?i)\bw/|\bwith\b", call)[0]  # Anything at all may come "with injuries".
    return bool(_HAZARD.search(call) or _FIRE_IN_NOTES.search(notes)) or not _MEDICAL.search(kind)


def units_in(text: str, directory: Directory) -> Iterator[tuple[str, str | None]]:
    """Yield each unit as a page spells it, with its name, or None if it matches no single unit.

    Units may be separated by punctuation or only by spaces, as in "E6 Ladder 2".
    """
    for group in re.split(r"[,;|]", text):
        words = group.split()
        while words:
            spellings = (" ".join(words[:size]) for size in (3, 2, 1))
            known = next((x for x in spellings if directory.find(x) and _is_one_sign(x)), None)
            is_spelled_out = words[0].isalpha() and "".join(words[1:2]).isdecimal()
            spelling = known or " ".join(words[: 1 + is_spelled_out])
            found = directory.find(spelling)
            yield spelling, found[0] if len(found) == 1 else None
            words = words[len(spelling.split()) :]


def _is_one_sign(spelling: str) -> bool:
    """Return whether the words could be one call sign. "E4 1" is not Engine 41."""
    return not re.search(r"[0-9] [0-9]", spelling)
