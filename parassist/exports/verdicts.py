"""This module exports people's verdicts on unsure transmissions, for `parassist evaluate`."""

import json
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path

from parassist.exports.csv_json import csv_of
from parassist.incident import events as e
from parassist.incident import state_after
from parassist.inputs import InputError
from parassist.journal import Entry


def labelled_files(entries: Sequence[Entry], clips: Path) -> Iterator[tuple[str, bytes]]:
    """Yield the name and content of each file in a folder for `parassist evaluate`.

    The files are the clip of each transmission that has a verdict, their labels, and the roster.
    """
    events = [entry.event for entry in entries]
    verdicts = defaultdict(list)
    for event in events:
        if isinstance(event, e.Verdict):
            verdicts[event.transmission].append(event)
    labels = []
    for event in events:
        if not (isinstance(event, e.Transmission) and event.number in verdicts and event.clip):
            continue
        if (clips / event.clip).is_file():
            name = f"{event.number:04}.flac"
            truth = [r for r in event.reports if r.sure] + [
                r for v in verdicts[event.number] for r in v.reports
            ]
            reports = [
                {"kind": r.kind, "unit": r.unit, "count": r.count, "name": r.name} for r in truth
            ]
            labels.append(
                json.dumps({"file": name, "heard": event.text, "reports": reports}) + "\n"
            )
            yield name, (clips / event.clip).read_bytes()
    if not labels:
        raise InputError("No recorded transmission of this incident has a verdict.")
    yield "labels.jsonl", "".join(labels).encode()

    people = state_after(events).board.people()
    rows = ((crew.name, x.name, crew.sector, ";".join(crew.aliases)) for crew, x in people)
    yield "roster.csv", csv_of([("unit", "name", "sector", "aliases"), *rows])
