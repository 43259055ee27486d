"""Format versions. Step N takes a journal of version N to version N + 1; an empty one is 0."""

from collections.abc import Callable

from sqlalchemy import Connection, inspect
from sqlmodel import Session, SQLModel, func, select

from parassist.inputs import InputError
from parassist.journal.tables import FormatRow


def _create(connection: Connection) -> None:
    SQLModel.metadata.create_all(connection)


def _new_events(connection: Connection) -> None:
    """The tables stay as they are. The number keeps out a release that could not read them all."""


_STEPS: tuple[Callable[[Connection], None], ...] = (_create, *[_new_events] * 3)
VERSION = len(_STEPS)


def version(connection: Connection) -> int:
    if not inspect(connection).has_table("format"):
        return 0
    return Session(connection).exec(select(func.max(FormatRow.version))).one() or 0


def migrate(connection: Connection) -> None:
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
