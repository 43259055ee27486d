"""This module lets the Settings page add and remove addresses, and choose which alarms are sent."""

from collections.abc import Iterable

from pydantic import SecretStr

from parassist.incident import Refused
from parassist.settings.addresses import masked
from parassist.settings.notify import Kind, address_from
from parassist.station.changes import Changes


def add(changes: Changes, text: str) -> str:
    """Check an address, add it to the settings file, and return its masked name."""
    address = address_from(text, "Not added")
    with changes.lock:
        _keep(changes, changes.written().notify.adding([address]).urls)
    return masked(address)


def remove(changes: Changes, name: str) -> None:
    """Remove the address with this masked name from the settings file."""
    if name in map(masked, changes.origin.notify):
        raise Refused("parassist was started with --notify and this address, so it stays.")
    with changes.lock:
        _keep(changes, (each for each in changes.written().notify.urls if masked(each) != name))


def choose(changes: Changes, events: Iterable[Kind]) -> None:
    """Save the kinds of alarm that are sent."""
    changes.save({"notify": {"events": list(dict.fromkeys(events))}})


def _keep(changes: Changes, addresses: Iterable[SecretStr]) -> None:
    changes.save({"notify": {"urls": [each.get_secret_value() for each in addresses]}})
