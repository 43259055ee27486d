"""This module opens the database, and decides which process may write incidents to it.

Only one process, the leader, may write incidents. On SQLite a lock file decides which. On
PostgreSQL an advisory lock does, and entries go through the connection that holds it, so a leader
that has lost the lock cannot write.
"""

import sqlite3
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import Any

import filelock
from sqlalchemy import Connection, Engine, event, make_url, text
from sqlalchemy.exc import ArgumentError, SQLAlchemyError
from sqlmodel import Session, SQLModel, create_engine

from parassist.inputs import InputError
from parassist.journal import migrations
from parassist.private import create_private, keep_private, private_folder

# PostgreSQL hangs up on a leader that has been quiet this long, which frees the lock.
LEASE_SECONDS = 5

_PRIVATE = ("journal.sqlite*", "clips", "settings.toml", "unwritten.jsonl")
_LEADER_LOCK, _MIGRATION_LOCK = 0x50415231, 0x50415232


class JournalError(InputError):
    """This error means that the database cannot be read or written just now."""


@contextmanager
def _as_journal_error(what: str) -> Iterator[None]:
    """Turn any database or file error into a `JournalError` whose message begins with `what`."""
    try:
        yield
    except (SQLAlchemyError, sqlite3.Error, OSError) as error:
        cause = str(getattr(error, "orig", None) or error).strip().splitlines()[0]
        raise JournalError(f"{what}: {cause}") from error


class Database:
    """A database gives out sessions, and holds this process's right to write incidents."""

    def __init__(self, engine: Engine, folder: Path, name: str) -> None:
        self.engine, self.folder, self.name = engine, folder, name
        self.is_shared = engine.dialect.name == "postgresql"
        self._writer: Connection | None = None
        self._one_writer = threading.RLock()
        self._folder_lock = filelock.FileLock(folder / "parassist.lock", thread_local=False)

    def claim_folder(self) -> None:
        """Lock the data folder for this process, or raise `InputError` if another is using it."""
        try:
            with _as_journal_error(f"Cannot use the data folder {self.folder}"):
                self._folder_lock.acquire(timeout=0)
        except JournalError as error:
            if not isinstance(error.__cause__, filelock.Timeout):
                raise
            raise InputError(
                f"Another parassist is already using {self.folder}. Stop it, or give another"
                " --data."
            ) from error

    def lead(self) -> bool:
        """Take or renew the right to write incidents. Return False if another server has it."""
        with self._one_writer, self._writing():
            fresh = self._writer is None
            if self._writer is None:
                self._writer = self.engine.connect()
            if not self.is_shared:
                return True
            if not fresh:
                self._writer.execute(text("SELECT 1"))
                self._writer.commit()
                return True
            for setting in ("idle_session_timeout", "idle_in_transaction_session_timeout"):
                self._writer.execute(text(f"SET {setting} = '{LEASE_SECONDS}s'"))
            won = self._writer.scalar(text(f"SELECT pg_try_advisory_lock({_LEADER_LOCK})"))
            self._writer.commit()
            if not won:
                self._hang_up()
            return bool(won)

    def resign(self) -> None:
        """Give up the right to write incidents, so that a standby server can take it."""
        with self._one_writer:
            self._hang_up()

    @property
    def is_leading(self) -> bool:
        return self._writer is not None

    @contextmanager
    def _writing(self) -> Iterator[None]:
        """Guard a write: if it fails, give up the lead and raise `JournalError`."""
        try:
            with _as_journal_error(f"Cannot write to {self.name}"):
                yield
        except JournalError:
            self._hang_up()
            raise

    def _hang_up(self) -> None:
        """Close the leader's connection, which on PostgreSQL releases the advisory lock."""
        if writer := self._writer:
            self._writer = None
            with suppress(SQLAlchemyError):
                writer.invalidate()
                writer.close()

    @contextmanager
    def as_leader(self) -> Iterator[Session]:
        """Open a transaction on the leader's connection. Refuse if this server does not lead."""
        with self._one_writer, self._writing():
            if self._writer is None:
                raise JournalError(f"Cannot write to {self.name}: this server does not lead.")
            with Session(self._writer) as session, session.begin():
                yield session

    @contextmanager
    def session(self) -> Iterator[Session]:
        """Open a transaction for reading, or for the small tables that any process may change."""
        with (
            _as_journal_error(f"Cannot use {self.name}"),
            Session(self.engine, expire_on_commit=False) as session,
            session.begin(),
        ):
            yield session

    def erase_deleted(self) -> None:
        """Empty SQLite's write-ahead log, which still has the text of rows that were deleted."""
        if not self.is_shared:
            with _as_journal_error(f"Cannot use {self.name}"), self.engine.connect() as connection:
                connection.execute(text("PRAGMA wal_checkpoint(TRUNCATE)"))

    def backup(self, target: Path) -> None:
        """Copy the database to a new SQLite file. This is consistent even during an incident."""
        if target.exists():
            raise InputError(f"{target} exists already. A backup never overwrites.")
        with _as_journal_error(f"Cannot back up to {target}"):
            create_private(target)
            if not self.is_shared:
                with (
                    closing(sqlite3.connect(self.name)) as old,
                    closing(sqlite3.connect(target)) as new,
                ):
                    old.backup(new)
                return
            copy = create_engine(make_url("sqlite://").set(database=str(target)))
            snapshot = self.engine.execution_options(isolation_level="REPEATABLE READ")
            with snapshot.begin() as source, copy.begin() as destination:
                SQLModel.metadata.create_all(destination)
                for table in SQLModel.metadata.sorted_tables:
                    for rows in source.execute(table.select()).mappings().partitions(1000):
                        destination.execute(table.insert(), [dict(row) for row in rows])
            copy.dispose()

    def close(self) -> None:
        self.resign()
        self.engine.dispose()
        self._folder_lock.release(force=True)


def open_database(folder: Path, url: str | None = None) -> Database:
    """Open the PostgreSQL database at `url`, or else the folder's SQLite file, and migrate it.

    The data folder is created if need be, and its files are made private.
    """
    with _as_journal_error(f"Cannot use the data folder {folder}"):
        private_folder(folder)
        if not url:  # SQLite gives its other files the same permissions as this one.
            with suppress(FileExistsError):
                create_private(folder / "journal.sqlite")
        keep_private(*(path for pattern in _PRIVATE for path in folder.glob(pattern)))
    if url:
        engine = _postgres_engine(url)
        name = engine.url.set(drivername="postgresql", query={}).render_as_string(
            hide_password=True
        )
    else:
        name = str(folder / "journal.sqlite")
        engine = _sqlite_engine(name)
    with _as_journal_error(f"Cannot open {name}"), engine.begin() as connection:
        if url:
            connection.execute(text(f"SELECT pg_advisory_xact_lock({_MIGRATION_LOCK})"))
        migrations.migrate(connection)
    return Database(engine, folder, name)


def _sqlite_engine(path: str) -> Engine:
    """Create an SQLite engine whose commits survive a loss of power."""
    url = make_url("sqlite://").set(database=path)
    engine = create_engine(url, connect_args={"check_same_thread": False, "timeout": 5})

    @event.listens_for(engine, "connect")
    def _durable(connection: Any, _record: Any) -> None:
        # Vehicles lose power, so every commit waits for the disk. macOS also needs fullfsync.
        for pragma in ("journal_mode=WAL", "synchronous=FULL", "fullfsync=ON", "foreign_keys=ON"):
            connection.execute(f"PRAGMA {pragma}")
        connection.execute("PRAGMA secure_delete=ON")  # A deleted trial must not stay readable.

    return engine


def _postgres_engine(url: str) -> Engine:
    """Create a PostgreSQL engine with short timeouts, so that a dead server is soon noticed."""
    try:
        parsed = make_url(url)
    except (ArgumentError, ValueError):
        parsed = None
    if parsed is None or parsed.get_backend_name() not in ("postgres", "postgresql"):
        raise InputError("--database takes a URL like postgresql://user:password@host/name.")
    limits = {"connect_timeout": 2, "tcp_user_timeout": 3000, "options": "-c statement_timeout=30s"}
    # Only Linux has tcp_user_timeout. Elsewhere, keepalives end a connection that has gone dead.
    limits |= {"keepalives_idle": 2, "keepalives_interval": 1, "keepalives_count": 3}
    try:
        return create_engine(
            parsed.set(drivername="postgresql+psycopg"), connect_args=limits, pool_pre_ping=True
        )
    except ImportError as error:
        raise InputError('PostgreSQL needs an extra: install "parassist[postgres]".') from error
