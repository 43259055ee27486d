"""Events as JSON."""

import json
from functools import cache
from typing import Any

from pydantic import TypeAdapter

from parassist.incident import events as e


@cache
def _adapter(name: str) -> TypeAdapter[e.Event]:
    return TypeAdapter(e.BY_NAME[name])


def encode(event: e.Event) -> str:
    """Every field is written, so that a later change of default cannot change the record."""
    return _adapter(event.event).dump_json(event).decode()


def decode(name: str, payload: str) -> e.Event:
    return _adapter(name).validate_json(payload)


def name_in(payload: str) -> str:
    """An incident's name from its first entry, without the cost of building its roster."""
    try:
        return str(json.loads(payload)["name"])
    except (ValueError, KeyError, TypeError):
        return "(damaged)"


def log_line(event: e.Event) -> dict[str, Any]:
    """The event as other programs see it, in `replay --json` and the log route."""
    if isinstance(event, e.IncidentStarted):
        fields = {"name": event.name, "policy": event.policy.name, "by": event.by}
    else:
        fields = _adapter(event.event).dump_python(event, mode="json", exclude={"at"})
    for name in ("by", "heard"):
        if fields.get(name) is None:
            fields.pop(name, None)
    at = round(event.at, 3)
    return {"at": int(at) if at == int(at) else at, "event": event.event, **fields}
