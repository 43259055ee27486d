"""This module converts events and riding lists to and from JSON."""

import json
from functools import cache
from typing import Any

from pydantic import TypeAdapter

from parassist.incident import events as e
from parassist.roster import RidingList

_RIDING_LIST = TypeAdapter(RidingList)


@cache
def _adapter(name: str) -> TypeAdapter[e.Event]:
    return TypeAdapter(e.BY_NAME[name])


def encode(event: e.Event) -> str:
    """Return an event as JSON.

    Every field is written, so that a later change of default cannot change the record.
    """
    return _adapter(event.event).dump_json(event).decode()


def decode(name: str, payload: str) -> e.Event:
    """Rebuild an event from its stored name and JSON."""
    return _adapter(name).validate_json(payload)


def encode_riding_list(listed: RidingList) -> str:
    return _RIDING_LIST.dump_json(listed).decode()


def decode_riding_list(payload: str) -> RidingList:
    return _RIDING_LIST.validate_json(payload)


def facts_in(payload: str) -> tuple[str, str | None, str | None, bool]:
    """Return an incident's name, outside ID, trial and `listen_only`, from its first event's JSON.

    This avoids the cost of decoding the whole event, with its roster.
    """
    try:
        first = json.loads(payload)
        listen_only = bool(first.get("listen_only"))
        return str(first["name"]), first.get("outside_id"), first.get("trial"), listen_only
    except (ValueError, LookupError, TypeError, AttributeError):
        return "(damaged)", None, None, False


def log_line(event: e.Event) -> dict[str, Any]:
    """Return an event as other programs see it, in `replay --json` and the log route."""
    if isinstance(event, e.IncidentStarted):
        fields: dict[str, Any] = {"name": event.name, "policy": event.policy.name, "by": event.by}
        fields |= {"outside_id": event.outside_id} if event.outside_id else {}
        fields |= {"trial": True} if event.trial else {}
        fields |= {"listen_only": True} if event.listen_only else {}
    else:
        fields = _adapter(event.event).dump_python(event, mode="json", exclude={"at"})
    for name in ("by", "heard"):
        if fields.get(name) is None:
            fields.pop(name, None)
    at = round(event.at, 3)
    return {"at": int(at) if at == int(at) else at, "event": event.event, **fields}
