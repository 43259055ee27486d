"""The tables. Times are seconds since 1970 in UTC, since SQLite drops time zones."""

import hashlib

from sqlalchemy import Double
from sqlmodel import Field, SQLModel


class FormatRow(SQLModel, table=True):
    __tablename__ = "format"

    version: int = Field(primary_key=True)


class EntryRow(SQLModel, table=True):
    __tablename__ = "entry"

    incident: str = Field(primary_key=True)
    number: int = Field(primary_key=True)
    utc: float = Field(sa_type=Double)
    event: str = Field(index=True)
    payload: str
    hash: str


class RidingListRow(SQLModel, table=True):
    """Every version is kept. The last is today's."""

    __tablename__ = "riding_list"

    id: int | None = Field(default=None, primary_key=True)
    utc: float = Field(sa_type=Double)
    payload: str
    hash: str = ""

    def chained_to(self, previous: str) -> str:
        return hashlib.sha256(f"{previous}\n{self.utc}\n{self.payload}".encode()).hexdigest()


class AccountRow(SQLModel, table=True):
    __tablename__ = "account"

    name: str = Field(primary_key=True)
    role: str
    password_hash: str


class TokenRow(SQLModel, table=True):
    """A sign-in or an API token. Only its digest is stored."""

    __tablename__ = "token"

    digest: str = Field(primary_key=True)
    name: str
    role: str
    expires: float | None = Field(default=None, sa_type=Double)
