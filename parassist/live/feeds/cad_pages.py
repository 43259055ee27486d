"""This module reads CAD pages, which are the text messages of computer-aided dispatch.

A page is fields of "KEY: value". The standard form, which Cadpage, Active911 and eDispatches
accept, has one on each line. `cad_fields` cuts up the other forms too.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from parassist.inputs import InputError
from parassist.live.feeds.cad_fields import Field, fields_in, units_listed
from parassist.live.feeds.cad_keys import RANKS
from parassist.roster.callsigns import Directory
from parassist.settings.model import DispatchSettings

LONGEST = 200  # Characters in an incident's name or ID.

_MEDICAL = re.compile(
    r"\b(medical|med|ems|als|bls|ambulance|sick|ill(ness)?|falls?|lift(ing)? assist|cardiac|cpr"
    r"|heart|arrest|chest|breath\w*|resp\w*ory|sob|asthma|stroke|cva|seizures?|convulsions?"
    r"|diabet\w+|overdose|od|poisoning|ingestion|uncons\w+|unresp\w*|syncope|faint\w*|allerg\w+"
    r"|anaphyl\w+|abd\w*|pains?|bleed\w*|hemorrhage|lacerations?|chok\w+|pregnan\w+|childbirth|ob"
    r"|psych\w*|suicid\w+|behavioral|injur\w+|trauma\w*|assault|stab(bing|bed)?|gunshot|gsw|headache|bite"
    r"|transfer|doa|patient|(person|man|woman|subject) down|altered|weakness|dizz\w+)\b",
    re.IGNORECASE,
)
# A Medical Priority Dispatch System code, except those for hazards and rescues. Box numbers and
# local codes have the same shape, so it counts only when it is the whole type of call.
_MEDICAL_CODE = re.compile(
    r"(?!0?[78]\D|1[45]|22|29)([012]?[0-9]|3[0-7])[- ]?[A-EO][- ]?[0-9]{1,2}([- ]?[A-Z])?",
    re.IGNORECASE,
)
_HAZARD = re.compile(
    r"(?<!medical )(?<!ems )\bfire\b(?!\W*(ems|med|assist|dept|department))|smoke|struct|explo"
    r"|collaps|hazmat|\bgas\b|\bco\b|monoxide|trapp|entrap|extricat|trench|confined|rescue"
    r"|\bmv[ac]\b|crash|collision|accident|wires?\b|mayday|\b(fir|stru?|bldg|haz)\b|burning"
    r"|odou?r|fumes|leak|spill|chemical|chlorine|ammonia|electr|manhole|\b(tank|silo|well|ice)\b"
    r"|(?<!broken )water(?! broke)|drown|river|lake|cliff|ravine|shaft|machine|pinned|rollover"
    r"|dwelling|chimney|\bbrush\b|\Bfire\b",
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
    other_types: str = ""  # Whatever else the page gives as a type, such as a "Nature".
    is_closed: bool = False  # CAD has finished with the call.

    @property
    def name(self) -> str:
        """Return a name for the page's incident, such as "12 Elm St, STRUCTURE FIRE"."""
        return (", ".join(filter(None, (self.where, self.call))) or f"CAD call {self.id}")[:LONGEST]


def read_page(text: str) -> Page:
    """Parse a page's text. Whatever is not its ID, type, place or units is kept as its details."""
    fields = [field for field in fields_in(text) if field.value]
    chosen: dict[str, Field] = {}
    for field in sorted(fields, key=_trust):
        if field.role in ("ID", "CALL", "PLACE", "ADDR", "APT", "CITY", "PRI"):
            chosen.setdefault(field.role, field)
    if not {"ID", "CALL", "ADDR", "PLACE"} & chosen.keys():
        raise InputError(
            'This is not a CAD page. It needs lines such as "ID: 26-1041" and "CALL: FIRE".'
        )
    values = {role: field.value for role, field in chosen.items()}
    if "APT" in chosen:
        values["APT"] = chosen["APT"].text.replace(":", "", 1)
    where = ", ".join(values[x] for x in ("PLACE", "ADDR", "APT", "CITY") if x in values)
    rest = [x for x in fields if x.role != "UNIT" and x is not chosen.get(x.role)]
    notes = " ".join(x.value if x.name == "info" else x.text for x in rest)
    priority = f"Priority {values['PRI']}" if "PRI" in values else None
    id, has_id = _identity(chosen, fields)
    return Page(
        id[:LONGEST],
        values.get("CALL", ""),
        where,
        units=", ".join(filter(None, (units_listed(x) for x in fields if x.role == "UNIT"))),
        details=". ".join(filter(None, (priority, notes))),
        has_id=has_id,
        other_types=", ".join(_other_types(chosen.get("CALL"), fields)),
    )


def _trust(field: Field) -> tuple[bool, bool, int]:
    """Return a field's order among those of its role. A note must not replace the real one."""
    is_standard = field.starts_line and field.name in (field.role.lower(), "address")
    return not is_standard, field.follows_notes, 0 if is_standard else RANKS.get(field.name, 0)


def _identity(chosen: dict[str, Field], fields: list[Field]) -> tuple[str, bool]:
    """Return what matches a page to its incident, and whether that is an ID.

    With no ID, pages for one place are for one incident. A page in the standard form goes by its
    standard lines alone, since any other number on it may come late, or differ for each agency.
    """

    def whole_line(role: str) -> str:
        """Return the line of a role's standard key, unless it has a field that may change."""
        field = chosen.get(role)
        if not field or not field.starts_line or field.name not in (role.lower(), "address"):
            return ""
        others = {x.role for x in fields if x.line == field.line and x is not field}
        return "" if others & {"ID", "CALL", "UNIT", "INFO", "TIME"} else field.rest_of_line

    place = [role for role in ("PLACE", "ADDR", "CITY") if role in chosen]
    is_standard = whole_line("ADDR") or (whole_line("PLACE") and whole_line("CALL"))
    if whole_line("ID"):
        return whole_line("ID"), True
    if "ID" in chosen and (chosen["ID"].name == "id" or not (is_standard and whole_line("CALL"))):
        return chosen["ID"].value, True
    parts = map(whole_line, place) if is_standard else (chosen[role].value for role in place)
    return ", ".join(filter(None, parts)) or chosen["CALL"].value, False


def _other_types(call: Field | None, fields: list[Field]) -> Iterator[str]:
    """Yield whatever else may be the type of call, so that no hazard is lost in a wrong cut."""
    yield from (x.value for x in fields if x.role == "CALL" and x is not call)
    beside = [x for x in fields if call and x.line == call.line]
    if call and not any(x.role in ("ID", "PLACE", "ADDR", "UNIT") for x in beside):
        yield from (x.text for x in beside if x.role != "CALL")


def opens_an_incident(
    call: str, settings: DispatchSettings, notes: str = "", other_types: str = ""
) -> bool:
    """Return whether a type of call should open an incident.

    The settings' `ignore` and `open` lists decide first. By default every call opens one, except a
    medical call that mentions no hazard. `other_types` can open an incident, but never stop one.
    """

    def has_any(phrases: tuple[str, ...], text: str) -> bool:
        return any(re.search(rf"(?i)(?<!\w){re.escape(each)}(?!\w)", text) for each in phrases)

    if has_any(settings.ignore, call):
        return False
    if settings.open is not None:
        return has_any(settings.open, f"{call}, {other_types}")
    if _HAZARD.search(call) or _HAZARD.search(other_types) or _FIRE_IN_NOTES.search(notes):
        return True
    kind = re.split(r"(?i)\bw/|\bwith\b", call)[0]  # Anything at all may come "with injuries".
    return not (_MEDICAL.search(kind) or _MEDICAL_CODE.fullmatch(call))


def units_in(text: str, directory: Directory) -> Iterator[tuple[str, str | None]]:
    """Yield each unit as a page spells it, with its name, or None if it matches no single unit.

    Units may be separated by punctuation or only by spaces, as in "E6 Ladder 2".
    """
    for group in re.split(r"[,;|]|(?<=[0-9]) ?/", text):
        words = group.split()
        while words:
            spellings = (" ".join(words[:size]) for size in (3, 2, 1))
            known = next((x for x in spellings if directory.find(x) and _is_one_sign(x)), None)
            if not known and "/" in words[0]:  # It is no part of a name, as in "Engine/Tanker 5".
                words[:1] = words[0].replace("/", " ").split()
                continue
            is_spelled_out = words[0].isalpha() and "".join(words[1:2]).isdecimal()
            spelling = known or " ".join(words[: 1 + is_spelled_out])
            found = directory.find(spelling)
            yield spelling, found[0] if len(found) == 1 else None
            words = words[len(spelling.split()) :]


def _is_one_sign(spelling: str) -> bool:
    """Return whether the words could be one call sign. "E4 1" is not Engine 41."""
    return not re.search(r"[0-9][ /]+[0-9]", spelling)
