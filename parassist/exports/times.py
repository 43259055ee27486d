"""This module formats times for the PDF, which states its time zone only once."""

from parassist.exports.history import History, local
from parassist.journal import Entry


def time_of(entry: Entry | None) -> str:
    """Return an entry's local time, such as "14:05:09", or "" if there is no entry."""
    return f"{local(entry.utc):%H:%M:%S}" if entry else ""


def date_of(entry: Entry) -> str:
    """Return an entry's local date, such as "Sunday 8 March 2026"."""
    moment = local(entry.utc)
    return f"{moment:%A} {moment.day} {moment:%B %Y}"


def zone_of(entry: Entry) -> str:
    """Return the time zone in force at an entry, such as "EST (UTC-05:00)"."""
    moment = local(entry.utc)
    name, offset = moment.tzname(), f"UTC{moment.isoformat(timespec='seconds')[19:]}"
    return "UTC" if name == "UTC" else f"{name} ({offset})"


def period(history: History) -> str:
    """Return the dates and times that the record covers, and say if the incident is still open."""
    first, last = history.entries[0], history.entries[-1]
    day = f"{date_of(last)}, " * (date_of(last) != date_of(first))
    still_open = ", and still open" * (history.state.ended_at is None)
    return f"{date_of(first)}, {time_of(first)} to {day}{time_of(last)}{still_open}"


def zones(history: History) -> str:
    """Return the incident's time zone, and the new one if the clocks changed during it."""
    zone = zone_of(history.entries[0])
    changed = next((entry for entry in history.entries if zone_of(entry) != zone), None)
    return zone + (f"; from {time_of(changed)}, {zone_of(changed)}" if changed else "")
