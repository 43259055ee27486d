"""Times as the PDF prints them. The zone is given once."""

from parassist.exports.history import History, local
from parassist.journal import Entry


def time_of(entry: Entry | None) -> str:
    return f"{local(entry.utc):%H:%M:%S}" if entry else ""


def date_of(entry: Entry) -> str:
    moment = local(entry.utc)
    return f"{moment:%A} {moment.day} {moment:%B %Y}"


def zone_of(entry: Entry) -> str:
    moment = local(entry.utc)
    name, offset = moment.tzname(), f"UTC{moment.isoformat(timespec='seconds')[19:]}"
    return "UTC" if name == "UTC" else f"{name} ({offset})"


def period(history: History) -> str:
    first, last = history.entries[0], history.entries[-1]
    day = f"{date_of(last)}, " * (date_of(last) != date_of(first))
    still_open = ", and still open" * (history.state.ended_at is None)
    return f"{date_of(first)}, {time_of(first)} to {day}{time_of(last)}{still_open}"


def zones(history: History) -> str:
    """The clocks may go forward or back during a fire."""
    zone = zone_of(history.entries[0])
    changed = next((entry for entry in history.entries if zone_of(entry) != zone), None)
    return zone + (f"; from {time_of(changed)}, {zone_of(changed)}" if changed else "")
