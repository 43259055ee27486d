"""This module assembles the PDF incident report, for a chief or an investigator."""

from collections.abc import Iterator

from parassist.exports import fonts, roll_grid, summary, timeline, times
from parassist.exports.history import History, Resource, verdict
from parassist.exports.page import Pages, RedRow
from parassist.exports.times import time_of
from parassist.incident import events as e
from parassist.journal import Entry
from parassist.saying import wording
from parassist.saying.narration import narrate, severity

LOG_SIZE = 6.5

_OFFICERS = ("officer", "captain", "lieutenant", "chief", "capt", "lt")
_ASSISTS = "parassist assists a department's accountability system, and replaces nobody."


def render(history: History) -> bytes:
    """Return the PDF: the summary, roll calls, timeline, resources and full log."""
    warning = verdict(history.checked) if history.checked.faults else None
    kind = "Trial" if history.state.trial else "Incident"
    pages = Pages(f"{kind} {history.id}. {warning or _ASSISTS}")
    pages.set_title(f"Accountability report: {history.state.name}")
    words = [f"{narrate(entry.event)} {entry.event.by}" for entry in history.entries]
    words += [f"{name} {r.people} {r.assignments}" for name, r in history.resources.items()]
    words += [history.state.outside_id or "", times.zones(history), history.elapsed(0)]
    pages.stand_ins = fonts.install(pages, "".join(words))
    pages.add_page()
    for section in (summary.draw, roll_grid.draw, _draw_timeline, _draw_resources, _draw_log):
        section(pages, history)
    return bytes(pages.output())


def _draw_timeline(pages: Pages, history: History) -> None:
    pages.make_room(timeline.height(history) + 18)
    pages.heading("Who was where")
    opened = f"{history.elapsed(0)} when the incident was opened at {time_of(history.entries[0])}"
    pages.paragraph(f"Times are by the incident's clock, which reads {opened}.")
    timeline.draw(pages, history)


def _draw_resources(pages: Pages, history: History) -> None:
    """Draw the table of units, with their times, personnel and assignments."""
    pages.heading("Resources and check-in (ICS 201 and ICS 211)")
    header = (
        "Resource",
        "Ordered",
        "Arrived",
        "Count",
        "Personnel, the leader first",
        "Assignments",
    )
    rows = (
        (
            ", ".join([name, *sorted(r.agencies)]),
            time_of(r.ordered),
            time_of(r.arrived) or "no",
            str(r.most),
            _personnel(r),
            ", ".join(dict.fromkeys([*r.assignments, *_final_status(r)])),
        )
        for name, r in history.resources.items()
    )
    pages.grid((1.5, 1, 1, 0.75, 6, 2.3), header, rows, size=7)


def _final_status(resource: Resource) -> list[str]:
    """Return the unit's last status as a list of one, or nothing if it was still on scene."""
    status = resource.crew.status
    return [] if status.on_scene else [wording.words(status)]


def _personnel(resource: Resource) -> str:
    """List a unit's people and their seats, officers first, with when any of them left it."""
    people = sorted(resource.people.items(), key=lambda x: x[1].lower().strip(".") not in _OFFICERS)
    notes = {name: [seat, _leaving(resource.left.get(name))] for name, seat in people}
    told = ((name, ", ".join(filter(None, each))) for name, each in notes.items())
    return "; ".join(f"{name} ({note})" if note else name for name, note in told)


def _leaving(entry: Entry | None) -> str:
    """Return when a member left a unit, and for which other, or nothing if they did not."""
    if entry and isinstance(entry.event, e.MemberMoved):
        return f"to {entry.event.unit} at {time_of(entry)}"
    return f"left at {time_of(entry)}" if entry else ""


def _draw_log(pages: Pages, history: History) -> None:
    """Draw the appendix: the heading of an ICS 214 activity log, and then every entry."""
    pages.add_page()
    pages.heading("Appendix: the full log (ICS 214)")
    facts = (
        ("Incident name", history.state.name),
        ("Operational period", times.period(history)),
        ("Accountability officer", history.state.board.roles.get("accountability", "")),
        *((label, "") for label in ("Home agency", "Prepared by", "Signature and date")),
    )
    pages.grid((1, 4), None, facts)
    pages.set_y(pages.y + 3)
    pages.grid((1, 1, 13), ("Time", "Elapsed", "Entry"), _log_rows(history), LOG_SIZE)


def _log_rows(history: History) -> Iterator[tuple[str, ...]]:
    """Yield a row for each entry, red for an alarm, and a row with the date when it changes."""
    day = times.date_of(history.entries[0])
    for entry in history.entries:
        event = entry.event
        if times.date_of(entry) != day:
            yield "", "", (day := times.date_of(entry))
        text = narrate(event) + (f" [{event.by}]" if event.by else "")
        row = (time_of(entry), history.elapsed(event.at), text)
        yield RedRow(row) if severity(event) == "alarm" else row
