"""This package turns an incident's journal into a file: PDF, CSV or JSON."""

from collections.abc import Sequence

from parassist.exports import csv_json
from parassist.exports.history import history_of, verdict
from parassist.inputs import InputError
from parassist.journal import Entry
from parassist.journal.verification import Verification

__all__ = ["MEDIA_TYPES", "export", "verdict"]

MEDIA_TYPES = {"pdf": "application/pdf", "csv": "text/csv", "json": "application/json"}


def export(entries: Sequence[Entry], kind: str, checked: Verification) -> bytes:
    """Return an incident as a "pdf", "csv" or "json" file, with the result of its verification."""
    if kind not in MEDIA_TYPES:
        raise InputError(f"The format {kind!r} is not one of {', '.join(MEDIA_TYPES)}.")
    history = history_of(entries, checked)
    if kind == "pdf":
        from parassist.exports import pdf

        return pdf.render(history)
    return csv_json.as_csv(history) if kind == "csv" else csv_json.as_json(history)
