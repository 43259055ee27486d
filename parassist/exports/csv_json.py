"""This module exports an incident as CSV, for spreadsheets, and as JSON, for other programs."""

import csv
import io
import json
import unicodedata
from collections.abc import Iterable, Iterator, Sequence

from parassist.exports.history import History, stamp, verdict
from parassist.incident import events as e
from parassist.incident import missing
from parassist.journal import codec
from parassist.saying.narration import narrate
from parassist.saying.wording import clock


def _escape_formula(cell: object) -> str:
    """Return a cell's text, with an apostrophe first if a spreadsheet would run it as a formula."""
    text = "" if cell is None else str(cell)
    first = unicodedata.normalize("NFKC", text).lstrip()[:1]
    return f"'{text}" if first and first in "=+-@" else text


def csv_of(rows: Iterable[Iterable[object]]) -> bytes:
    """Return rows as a CSV file that is safe to open in a spreadsheet."""
    file = io.StringIO()
    csv.writer(file, quoting=csv.QUOTE_ALL).writerows(map(_escape_formula, row) for row in rows)
    return file.getvalue().encode("utf-8-sig")  # Excel needs the mark to read it as UTF-8.


def as_csv(history: History) -> bytes:
    """Return the incident's log as a CSV file."""
    return csv_of(_rows(history))


def _rows(history: History) -> Iterator[Sequence[object]]:
    """Yield the header, each entry, the roll calls, the NERIS times and the verification."""
    yield "time", "elapsed", "event", "unit", "by", "words", "description"
    for entry in history.entries:
        event = entry.event
        unit = getattr(event, "unit", None) or ", ".join(getattr(event, "units", ()))
        words = event.text if isinstance(event, e.Transmission | e.HeardAgain | e.Said) else None
        yield (
            stamp(entry.utc),
            history.elapsed(event.at),
            event.event,
            unit,
            event.by,
            words,
            narrate(event),
        )
    yield from _roll_rows(history)
    for name, time in history.neris.items():
        if time:
            yield time, "", name, "", "", "", "NERIS benchmark time"
    checked = history.checked
    findings = " ".join([verdict(checked), *checked.faults, *checked.unchecked])
    yield "", "", "verification", "", "", checked.seal, findings


def _roll_rows(history: History) -> Iterator[Sequence[object]]:
    """Yield a row with each roll call's result, and then one for each crew that was on it."""
    for roll in history.rolls:
        when, name = (stamp(roll.called.utc), history.elapsed(roll.called.event.at)), roll.name
        yield *when, "roll_call", "", "", "", f"{name} ({roll.reason}): {roll.told}"
        for reply in roll.replies.values():
            delay = f" in {clock(reply.delay or 0)}" * reply.is_accounted
            stood = f"accounted for{delay}" if reply.is_accounted else "not accounted for"
            yield *when, "roll_call_crew", reply.unit, "", "", f"{name}: {stood} ({reply.story})"


def as_json(history: History) -> bytes:
    """Return the incident as a JSON file: its units, roll calls, missing people and whole log."""
    state = history.state
    document = {
        "id": history.id,
        "name": state.name,
        "policy": state.policy.name,
        "trial": bool(state.trial),
        "listen_only": state.listen_only,
        "opened": stamp(history.entries[0].utc),
        "ended": None if state.ended_at is None else stamp(history.entries[-1].utc),
        "seal": history.checked.seal,
        "verification": {
            "verified": history.checked.is_intact and history.checked.seal is not None,
            "verdict": verdict(history.checked),
            "faults": history.checked.faults,
            "unchecked": history.checked.unchecked,
        },
        "neris": history.neris,
        "units": [
            {
                "unit": name,
                "members": list(resource.people),
                "staffing": resource.most,
                "checked_in": resource.arrived and stamp(resource.arrived.utc),
                "assignments": resource.assignments,
            }
            for name, resource in history.resources.items()
        ],
        "roll_calls": [
            {
                "number": roll.number,
                "time": stamp(roll.called.utc),
                "clock": history.elapsed(roll.called.event.at),
                "reason": roll.reason,
                "result": roll.result,
                "superseded_by": roll.superseded_by,
                "answers": [
                    {
                        "unit": reply.unit,
                        "via": reply.via,
                        "answer": reply.answer,
                        "standing": reply.last,
                        "accounted": reply.is_accounted,
                        "called": bool(reply.calls),
                        "delay": reply.delay and round(reply.delay, 1),
                        "attempts": reply.attempts,
                    }
                    for reply in roll.replies.values()
                ],
            }
            for roll in history.rolls
        ],
        "missing": [
            {
                "name": search.person.name,
                "unit": search.unit,
                "reported": stamp(search.reported.utc),
                "place": missing.place(search.person),
                "outcome": search.outcome,
                "ended": search.ended and stamp(search.ended.utc),
            }
            for search in history.searches.values()
        ],
        "log": [
            {"time": stamp(x.utc), "clock": history.elapsed(x.event.at), **codec.log_line(x.event)}
            for x in history.entries
        ],
    }
    return json.dumps(document, ensure_ascii=False).encode() + b"\n"
