"""The incident report, for a chief or an investigator."""

import tempfile
from collections.abc import Iterator

from parassist.exports import fonts, timeline
from parassist.exports.history import History, Resource, local
from parassist.exports.page import Pages, RedRow
from parassist.incident import events as e
from parassist.incident import missing
from parassist.journal import Entry
from parassist.saying import wording
from parassist.saying.narration import narrate, severity

_OFFICERS = ("officer", "captain", "lieutenant", "chief", "capt", "lt")


def render(history: History) -> bytes:
    pages = Pages(
        f"Incident {history.id}. parassist assists a department's accountability system, and"
        " replaces nobody."
    )
    pages.set_title(f"Accountability report: {history.state.name}")
    words = [f"{narrate(entry.event)} {entry.event.by}" for entry in history.entries]
    words += [f"{name} {r.people} {r.assignments}" for name, r in history.resources.items()]
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        pages.stand_ins = fonts.install(pages, "".join(words), scratch)
        pages.add_page()
        for section in (_summary, _missing, _timeline, _roll_calls, _ics_201, _ics_211, _ics_214):
            section(pages, history)
        return bytes(pages.output())


def _date(entry: Entry) -> str:
    return local(entry.utc).isoformat(" ", "seconds")


def _time(entry: Entry | None) -> str:
    return _date(entry).partition(" ")[2] if entry else ""


def _signed(entry: Entry | None, otherwise: str) -> str:
    return (
        _time(entry) + (f" by {entry.event.by}" if entry.event.by else "") if entry else otherwise
    )


def _period(history: History) -> str:
    is_open = history.state.ended_at is None
    return (
        f"{_date(history.entries[0])} to {_date(history.entries[-1])}" + " (still open)" * is_open
    )


def _summary(pages: Pages, history: History) -> None:
    state, last = history.state, history.entries[-1]
    came = [resource for resource in history.resources.values() if resource.arrived]
    people = {name for resource in came for name in resource.people}
    complete = sum(roll.result.startswith("complete") for roll in history.rolls)
    kinds = [type(emergency.raised.event) for emergency in history.emergencies.values()]
    alarms = ("Alarms", f"{kinds.count(e.Mayday)} mayday, {kinds.count(e.NoPar)} No-PAR")
    pages.paragraph("PERSONNEL ACCOUNTABILITY REPORT")
    pages.heading(state.name, 18)
    rows = [
        ("Period", f"{_period(history)}, {wording.duration(last.event.at)}"),
        ("Policy", state.policy.name),
        ("On scene", f"{wording.plural(len(came), 'unit')}, {len(people)} personnel"),
        ("Roll calls", f"{len(history.rolls)} called, {complete} complete"),
        RedRow(alarms) if kinds else alarms,
        *(
            (wording.sentence(wording.words(name))[:-1], _date(x))
            for name, x in history.benchmarks.items()
        ),
        *(("Role", f"{_time(entry)}  {narrate(entry.event)}") for entry in history.roles),
        *(
            ("Gap", f"{_time(x)}  {narrate(x.event)}")
            for x in history.entries
            if isinstance(x.event, e.IncidentResumed | e.Fault)
        ),
    ]
    if isinstance(last.event, e.IncidentEnded) and last.event.overridden:
        rows.append(RedRow(("Override", narrate(last.event))))
    rows.append(("Journal seal", history.seal or "None: some entries are not on disk yet."))
    pages.grid((1, 5), None, rows)
    if history.emergencies:
        pages.heading("Alarms")
        pages.grid(
            (2, 6, 2.4, 2.4),
            ("Raised", "What", "Acknowledged", "Cleared"),
            (
                (
                    _time(x.raised),
                    x.what,
                    _signed(x.acknowledged, "never"),
                    _signed(x.cleared, "NOT CLEARED"),
                )
                for x in history.emergencies.values()
            ),
        )


def _missing(pages: Pages, history: History) -> None:
    if not history.searches:
        return
    rows = []
    for search in history.searches.values():
        outcome = (
            f"{_signed(search.ended, '')}: {search.outcome}" if search.ended else "STILL MISSING"
        )
        where = missing.place(search.person) or "Not known"
        row = (
            _time(search.reported),
            search.who,
            search.unit or "Not known",
            where,
            outcome,
        )
        rows.append(row if search.ended else RedRow(row))
    pages.heading("Reported missing")
    pages.grid((2, 2.2, 1.8, 3.6, 3.2), ("Reported", "Who", "Unit", "Places", "Outcome"), rows)


def _timeline(pages: Pages, history: History) -> None:
    pages.make_room(timeline.height(history) + 18)
    pages.heading("Who was where")
    pages.paragraph(f"Time since the incident was opened at {_time(history.entries[0])}.")
    timeline.draw(pages, history)


def _roll_calls(pages: Pages, history: History) -> None:
    for number, roll in enumerate(history.rolls, start=1):
        pages.heading(f"PAR {number}, {_time(roll.called)}, {roll.reason}: {roll.result}", 10)
        rows = []
        for reply in roll.replies.values():
            delay = "" if reply.delay is None else f"{reply.delay:.0f} s"
            row = (
                reply.unit,
                reply.via * (reply.via != reply.unit),
                reply.answer,
                delay,
                str(reply.attempts or ""),
            )
            rows.append(
                row if reply.answer.endswith("PAR") and "late" not in reply.answer else RedRow(row)
            )
        pages.grid((3, 3, 5, 1.5, 2), ("Unit", "Through", "Answer", "Delay", "Calls by name"), rows)


def _ics_201(pages: Pages, history: History) -> None:
    pages.heading("Resource summary (ICS 201)")
    pages.grid(
        (2.2, 3, 2.2, 6),
        ("Resource", "Ordered or opened", "Arrived", "Assignments"),
        (
            (
                name,
                _date(r.ordered),
                _time(r.arrived) or "no",
                f"{', '.join(r.assignments) or 'None'} ({wording.words(r.crew.status)} at the end)",
            )
            for name, r in history.resources.items()
        ),
    )


def _leader(resource: Resource) -> str:
    people = resource.people
    return next((name for name, seat in people.items() if seat.lower().strip(".") in _OFFICERS), "")


def _ics_211(pages: Pages, history: History) -> None:
    pages.heading("Check-in list (ICS 211)")
    pages.grid(
        (2, 1.5, 2, 2.4, 2.2, 1.6, 2.6),
        ("Agency", "Kind", "Identifier", "Check-in", "Leader", "Personnel", "Assignment"),
        (
            (
                ", ".join(sorted(r.agencies)),
                name.rpartition(" ")[0],
                name,
                _time(r.arrived),
                _leader(r),
                str(r.most),
                ", ".join(r.assignments),
            )
            for name, r in history.resources.items()
            if r.arrived
        ),
    )


def _ics_214(pages: Pages, history: History) -> None:
    pages.add_page()
    pages.heading("Activity log (ICS 214)")
    officer = history.state.board.roles.get("accountability", "")
    facts = (
        ("Incident name", history.state.name),
        ("Operational period", _period(history)),
        ("Name", officer),
        ("ICS position", "Accountability"),
        ("Home agency", ""),
    )
    pages.grid((1, 4), None, facts)
    pages.heading("Resources assigned", 10)
    pages.grid(
        (1, 5),
        ("Unit", "Names and positions"),
        (
            (
                unit,
                "; ".join(f"{name} ({seat})" if seat else name for name, seat in r.people.items()),
            )
            for unit, r in history.resources.items()
        ),
    )
    pages.heading("Activities", 10)
    pages.grid((2.2, 1.2, 10.5), ("Time", "Elapsed", "Notable activity"), _activities(history))
    pages.heading("Prepared by", 10)
    pages.grid(
        (1, 4), None, ((label, "") for label in ("Name and position", "Signature", "Date and time"))
    )


def _activities(history: History) -> Iterator[tuple[str, ...]]:
    day = local(history.entries[0].utc).date()
    for entry in history.entries:
        event, today = entry.event, local(entry.utc).date()
        if today != day:
            day = today
            yield str(day), "", ""
        text = narrate(event) + (f" [{event.by}]" if event.by else "")
        row = (_time(entry), wording.clock(event.at), text)
        yield RedRow(row) if severity(event) == "alarm" else row
