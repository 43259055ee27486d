"""This package keeps the journal: an append-only, hash-chained record in SQLite or PostgreSQL."""

from parassist.journal.database import Database, JournalError, open_database
from parassist.journal.entries import Entry, Journal

__all__ = ["Database", "Entry", "Journal", "JournalError", "open_database"]
