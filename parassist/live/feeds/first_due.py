"""This module reads dispatches in the JSON of First Due's Fire Department REST API as CAD pages."""

import json
import re

from parassist.inputs import InputError, tidy
from parassist.live.feeds.cad_pages import LONGEST, Page

_EXTRAS = {
    "cross_streets": "Cross streets",
    "alarm_level": "Alarm level",
    "radio_channel": "Radio channel",
}


def is_json(text: str) -> bool:
    """Return whether text is meant as JSON. A page may begin with a bracket too, as in "[CAD]"."""
    return bool(re.match(r'\s*(\{\s*["}]|\[\s*[{\]])', text))


def load(text: str) -> object:
    """Parse JSON that holds one dispatch, or a list of them."""
    try:
        return json.loads(text, strict=False)  # A template may leave raw line breaks in a message.
    except (ValueError, RecursionError) as error:
        raise InputError(f"The body is not valid JSON: {error}.") from error


def read_dispatch(dispatch: object) -> Page:
    """Return the page for one dispatch. A field that is missing or of a strange kind is empty."""
    fields = dispatch if isinstance(dispatch, dict) else {}

    def text(*names: str, between: str = ", ") -> str:
        values = (fields.get(name) for name in names)
        parts = (part for x in values for part in (x if isinstance(x, list) else [x]))
        return between.join(filter(None, (tidy(str(x)) for x in parts if type(x) in (str, int))))

    call = text("type") or text("incident_type_code")
    if not (call or text("xref_id", "address")):
        raise InputError(
            'This is not a First Due dispatch. It needs "type", "address" or "xref_id".'
        )
    where = text("place_name", "address", "address2", "city")
    # "xref_id" is the CAD's own ID, as its pages give it. First Due's must not be taken for one.
    id = text("xref_id") or (text("id") and f"First Due {text('id')}")
    extras = (f"{label}: {text(name)}" for name, label in _EXTRAS.items() if text(name))
    return Page(
        (id or where or call)[:LONGEST],
        call,
        where,
        units=text("unit_codes"),
        details=". ".join(filter(None, (text("message", "call_notes", between=". "), *extras))),
        has_id=bool(id),
        other_types=text("incident_type_code"),
        is_closed=text("status_code").lower() == "closed",
    )
