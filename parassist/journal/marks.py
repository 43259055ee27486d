"""This module keeps reviewers' marks, beside the record that they are about and never in it."""

import time
from collections import defaultdict
from collections.abc import Sequence

from sqlalchemy import delete
from sqlmodel import col, select

from parassist.journal.database import Database
from parassist.journal.tables import MarkRow


class Marks:
    """This store holds a value for each key of each subject, which is an incident or a trial.

    A change is a new row, so the table also shows who said what, and when.
    """

    def __init__(self, database: Database) -> None:
        self._database = database

    def set(self, subject: str, key: str, value: str, by: str | None) -> None:
        """Give a key a value. An empty one takes the mark back."""
        with self._database.session() as session:
            session.add(MarkRow(subject=subject, key=key, value=value, by=by, utc=time.time()))

    def all(self) -> dict[str, dict[str, str]]:
        """Return the marks that stand, by subject and key."""
        query = select(MarkRow.subject, MarkRow.key, MarkRow.value).order_by(col(MarkRow.id))
        with self._database.session() as session:
            latest = {(subject, key): value for subject, key, value in session.exec(query)}
        found: dict[str, dict[str, str]] = defaultdict(dict)
        for (subject, key), value in latest.items():
            if value:
                found[subject][key] = value
        return found

    def delete(self, subject: str, keys: Sequence[str] | None = None) -> None:
        """Delete every row of these keys of a subject, or with None of all its keys."""
        rows = delete(MarkRow).where(col(MarkRow.subject) == subject)
        with self._database.session() as session:
            session.exec(rows if keys is None else rows.where(col(MarkRow.key).in_(keys)))
