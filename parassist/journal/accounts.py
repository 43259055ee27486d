"""Who may use the console. Passwords and tokens are stored only as digests."""

import hashlib
import hmac
import re
import secrets

from sqlalchemy import ColumnElement
from sqlmodel import Session, col, select

from parassist.inputs import InputError
from parassist.journal.database import Database
from parassist.journal.tables import AccountRow, TokenRow

ROLES = ("dispatcher", "command", "viewer")
CAD = "cad"
SHORTEST_PASSWORD = 8

_SCRYPT = (2**15, 8, 3)  # 32 MB and about a fifth of a second for each guess.


def _scrypt(password: str, salt: bytes, n: int, r: int, p: int) -> str:
    secret = password.encode(errors="replace")
    digest = hashlib.scrypt(secret, salt=salt, n=n, r=r, p=p, maxmem=2**27)
    return f"scrypt${n}${r}${p}${salt.hex()}${digest.hex()}"


def _stored(password: str) -> str:
    if len(password) < SHORTEST_PASSWORD:
        raise InputError(f"A password needs at least {SHORTEST_PASSWORD} characters.")
    return _scrypt(password, secrets.token_bytes(16), *_SCRYPT)


def digest_of(token: str) -> str:
    return hashlib.sha256(token.encode(errors="replace")).hexdigest()


def _checked(name: str) -> str:
    if not re.fullmatch(r"\w[\w .@'-]{0,59}", name):
        raise InputError("A name is up to 60 letters, digits, spaces and the marks . @ ' -")
    return name


class Accounts:
    def __init__(self, database: Database) -> None:
        self._database = database

    def users(self) -> list[AccountRow]:
        with self._database.session() as session:
            return list(session.exec(select(AccountRow).order_by(AccountRow.name)))

    def tokens(self) -> list[TokenRow]:
        with self._database.session() as session:
            return list(session.exec(select(TokenRow).order_by(TokenRow.name)))

    def add_user(self, name: str, role: str, password: str) -> None:
        if role not in ROLES:
            raise InputError(f"The role {role!r} is not one of {', '.join(ROLES)}.")
        stored = _stored(password)
        with self._database.session() as session:
            if session.get(AccountRow, name):
                raise InputError(f"There is a user {name!r} already. Remove it first.")
            session.add(AccountRow(name=_checked(name), role=role, password_hash=stored))

    def set_password(self, name: str, password: str) -> None:
        """It signs that user out everywhere."""
        stored = _stored(password)
        with self._database.session() as session:
            if not (user := session.get(AccountRow, name)):
                raise InputError(f"There is no user {name!r}.")
            user.password_hash = stored
            _delete(session, col(TokenRow.name) == name, col(TokenRow.role) != CAD)

    def remove_user(self, name: str) -> None:
        with self._database.session() as session:
            if not (user := session.get(AccountRow, name)):
                raise InputError(f"There is no user {name!r}.")
            session.delete(user)
            _delete(session, col(TokenRow.name) == name, col(TokenRow.role) != CAD)

    def authenticate(self, name: str, password: str) -> AccountRow | None:
        with self._database.session() as session:
            user = session.get(AccountRow, name)
        if user is None:  # Take as long, so that the time does not tell which names exist.
            _scrypt(password, b"", *_SCRYPT)
            return None
        _, n, r, p, salt, _ = user.password_hash.split("$")
        offered = _scrypt(password, bytes.fromhex(salt), int(n), int(r), int(p))
        return user if hmac.compare_digest(offered, user.password_hash) else None

    def issue(self, name: str, role: str, expires: float | None = None) -> str:
        if role == CAD and any(row.name == name and row.role == CAD for row in self.tokens()):
            raise InputError(f"There is a token {name!r} already. Remove it first.")
        token = secrets.token_urlsafe(32)
        with self._database.session() as session:
            session.add(
                TokenRow(digest=digest_of(token), name=_checked(name), role=role, expires=expires)
            )
        return token

    def extend(self, digest: str, expires: float) -> None:
        with self._database.session() as session:
            if row := session.get(TokenRow, digest):
                row.expires = expires

    def sign_out(self, digest: str) -> None:
        with self._database.session() as session:
            _delete(session, col(TokenRow.digest) == digest, col(TokenRow.role) != CAD)

    def remove_token(self, name: str) -> None:
        with self._database.session() as session:
            if not _delete(session, col(TokenRow.name) == name, col(TokenRow.role) == CAD):
                raise InputError(f"There is no token {name!r}.")


def _delete(session: Session, *conditions: ColumnElement[bool]) -> bool:
    rows = session.exec(select(TokenRow).where(*conditions)).all()
    for row in rows:
        session.delete(row)
    return bool(rows)
