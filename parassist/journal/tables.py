"""This module defines the database's tables.

Times are seconds since 1970 in UTC, since SQLite drops time zones.
"""

import hashlib

from sqlalchemy import Double
from sqlmodel import Field, SQLModel


class FormatRow(SQLModel, table=True):
    """This row records a format version that the journal has been migrated to."""

    __tablename__ = "format"

    version: int = Field(primary_key=True)


class EntryRow(SQLModel, table=True):
    """This row stores one event of an incident as JSON, with a hash chained to the entry before."""

    __tablename__ = "entry"

    incident: str = Field(primary_key=True)
    number: int = Field(primary_key=True)
    utc: float = Field(sa_type=Double)
    event: str = Field(index=True)
    payload: str
    hash: str


class RidingListRow(SQLModel, table=True):
    """This row stores one version of the riding list. All are kept, and the last is current."""

    __tablename__ = "riding_list"

    id: int | None = Field(default=None, primary_key=True)
    utc: float = Field(sa_type=Double)
    payload: str
    hash: str = ""

    def chained_to(self, previous: str) -> str:
        """Return the hash that this row should have, given the hash of the row before it."""
        return hashlib.sha256(f"{previous}\n{self.utc}\n{self.payload}".encode()).hexdigest()


class MarkRow(SQLModel, table=True):
    """This row stores what a reviewer said of one thing at a fire. The latest for a key stands."""

    __tablename__ = "mark"

    id: int | None = Field(default=None, primary_key=True)
    subject: str = Field(index=True)  # The ID of an incident, or of a trial.
    key: str
    value: str
    by: str | None = None
    utc: float = Field(sa_type=Double)


class AccountRow(SQLModel, table=True):
    """This row stores one user of the console."""

    __tablename__ = "account"

    name: str = Field(primary_key=True)
    role: str
    password_hash: str


class TokenRow(SQLModel, table=True):
    """This row stores a sign-in or an API token. Only the digest of its secret is kept."""

    __tablename__ = "token"

    digest: str = Field(primary_key=True)
    name: str
    role: str
    expires: float | None = Field(default=None, sa_type=Double)
