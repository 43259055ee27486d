"""This module upgrades a journal to the current format.

Step N takes a journal of version N to version N + 1. An empty database is version 0.
"""

from collections.abc import Callable

from sqlalchemy import Connection, inspect, text
from sqlmodel import Session, SQLModel, col, func, select

from parassist.inputs import InputError
from parassist.journal.tables import FormatRow, RidingListRow


def _create(connection: Connection) -> None:
    SQLModel.metadata.create_all(connection)


def _new_events(connection: Connection) -> None:
    """Change no tables. The new version only keeps out releases that cannot read newer events."""


def _chain_riding_lists(connection: Connection) -> None:
    """Add the hash column to the riding lists, and chain the stored lists as they stand."""
    if "hash" not in {each["name"] for each in inspect(connection).get_columns("riding_list")}:
        connection.execute(text("ALTER TABLE riding_list ADD hash VARCHAR NOT NULL DEFAULT ''"))
    session, previous = Session(connection), ""
    for row in session.exec(select(RidingListRow).order_by(col(RidingListRow.id))).all():
        previous = row.hash = row.chained_to(previous)
    session.flush()


_STEPS: tuple[Callable[[Connection], None], ...] = (
    _create,
    *[_new_events] * 3,
    _chain_riding_lists,
    *[_new_events] * 3,
    _create,  # It adds the table of reviewers' marks.
)
VERSION = len(_STEPS)


def version(connection: Connection) -> int:
    """Return the journal's format version, which is 0 for an empty database."""
    if not inspect(connection).has_table("format"):
        return 0
    return Session(connection).exec(select(func.max(FormatRow.version))).one() or 0


def migrate(connection: Connection) -> None:
    """Run each step that the journal has not had. Refuse a journal from a newer release."""
    found = version(connection)
    if found > VERSION:
        raise InputError(
            f"The journal is format {found}, and this parassist reads up to {VERSION}. Upgrade it."
        )
    session = Session(connection)
    for number, step in enumerate(_STEPS[found:], start=found + 1):
        step(connection)
        session.add(FormatRow(version=number))
        session.flush()
