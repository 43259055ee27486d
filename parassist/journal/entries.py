"""This module appends events and riding lists to the journal, and reads them back."""

import hashlib
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass

from pydantic import ValidationError
from sqlalchemy import delete, insert
from sqlalchemy.orm import aliased
from sqlmodel import Session, col, func, select

from parassist.incident import events as e
from parassist.inputs import InputError
from parassist.journal import codec
from parassist.journal.database import Database
from parassist.journal.tables import EntryRow, RidingListRow
from parassist.roster import RidingList


class NoSuchIncident(InputError):
    """This error means that the journal has no incident with the given ID."""


class Diverged(Exception):
    """This error means that another server has written to the incident since this one last did."""


@dataclass(frozen=True, slots=True)
class Entry:
    """An entry is an event with its incident, its number (from 0) and its wall-clock time."""

    incident: str
    number: int
    utc: float
    event: e.Event


@dataclass(frozen=True)
class Summary:
    """A summary identifies an incident in a list, with the times that it opened and ended."""

    id: str
    name: str
    outside_id: str | None
    trial: str | None  # The ID of the trial that it is a fire of, if it is one.
    listen_only: bool
    opened: float
    ended: float | None


def _hash(previous: str, incident: str, number: int, utc: float, event: str, payload: str) -> str:
    """Return an entry's hash, which covers the `previous` entry's and so forms a chain."""
    text = "\n".join((previous, incident, str(number), f"{utc:.3f}", event, payload))
    return hashlib.sha256(text.encode()).hexdigest()


def _append(session: Session, entries: Sequence[Entry]) -> None:
    """Add the entries that are not stored yet, or raise `Diverged` if the stored ones differ."""
    rows = []
    for incident in dict.fromkeys(entry.incident for entry in entries):
        mine = [entry for entry in entries if entry.incident == incident]
        query = select(EntryRow.number, EntryRow.hash).where(
            EntryRow.incident == incident, EntryRow.number >= mine[0].number - 1
        )
        stored = dict(session.exec(query).all())
        previous = stored.pop(mine[0].number - 1, "")
        for entry in mine:
            fields = incident, entry.number, entry.utc, entry.event.event, codec.encode(entry.event)
            previous = _hash(previous, *fields)
            if entry.number not in stored:
                names = "incident", "number", "utc", "event", "payload", "hash"
                rows.append(dict(zip(names, (*fields, previous), strict=True)))
            elif stored.pop(entry.number) != previous:
                raise Diverged(incident)
        if stored:
            raise Diverged(incident)
    if rows:
        session.connection().execute(insert(EntryRow), rows)


class Journal:
    """The journal stores each incident's entries, and each riding list, in hash chains."""

    def __init__(self, database: Database) -> None:
        self.database = database

    def append(self, entries: Sequence[Entry]) -> None:
        """Write all of the entries or none. They are on disk when this returns.

        Retrying the same entries is safe. Raise `Diverged` if the stored entries differ from these,
        or go beyond them.
        """
        with self.database.as_leader() as session:
            _append(session, entries)

    def keep_trial(self, entries: Sequence[Entry]) -> None:
        """Write a whole fire of a trial, from its start to its end.

        Any process may do that, since no server will ever take the fire up as an open incident.
        """
        first, last = entries[0].event, entries[-1].event
        assert isinstance(first, e.IncidentStarted) and first.trial
        assert isinstance(last, e.IncidentEnded)
        with self.database.session() as session:
            _append(session, entries)

    def delete_trial(self, incident: str) -> None:
        """Delete a fire of a trial, if it is there. Refuse a real incident (safety rule 10)."""
        with self.database.session() as session:
            first = session.get(EntryRow, (incident, 0))
            if first and not codec.facts_in(first.payload)[2]:
                raise InputError(f"{incident} is a real incident, and those are never deleted.")
            if first:
                session.exec(delete(EntryRow).where(col(EntryRow.incident) == incident))

    def _rows(self, incident: str) -> Sequence[tuple[int, float, str, str, str]]:
        row = EntryRow
        columns = col(row.number), col(row.utc), col(row.event), col(row.payload), col(row.hash)
        query = select(row).with_only_columns(*columns).where(col(row.incident) == incident)
        with self.database.session() as session:
            return session.connection().execute(query.order_by(col(row.number))).all()

    def load(self, incident: str) -> list[Entry]:
        """Return an incident's entries in order. Refuse an unknown incident or unreadable entry."""
        entries = []
        for number, utc, event, payload, _ in self._rows(incident):
            try:
                entries.append(Entry(incident, number, utc, codec.decode(event, payload)))
            except (KeyError, ValidationError) as error:
                raise InputError(
                    f"Entry {number} of incident {incident} cannot be read. It is damaged, or was "
                    "written by a newer parassist. Run `parassist journal verify`."
                ) from error
        if not entries:
            raise NoSuchIncident(
                f"There is no incident {incident!r}. See `parassist journal list`."
            )
        return entries

    def incidents(self, only_open: bool = False, ended_since: float | None = None) -> list[Summary]:
        """Return a summary of each incident that passes the filters, newest first."""
        first, last = aliased(EntryRow), aliased(EntryRow)
        ending = (col(last.incident) == first.incident) & (col(last.event) == e.IncidentEnded.event)
        query = (
            select(first.incident, first.payload, first.utc, last.utc)
            .outerjoin(last, ending)
            .where(first.event == e.IncidentStarted.event)
            .order_by(col(first.utc).desc())
        )
        if only_open:
            query = query.where(col(last.utc).is_(None))
        if ended_since is not None:
            query = query.where(last.utc >= ended_since)
        with self.database.session() as session:
            rows = session.exec(query).all()
        return [
            Summary(id, *codec.facts_in(payload), opened, ended)
            for id, payload, opened, ended in rows
        ]

    def events_containing(self, incident: str, word: str) -> Iterator[e.Event]:
        """Yield the incident's events whose name or JSON contains `word`, ignoring ASCII case."""
        stored = col(EntryRow.event).concat(col(EntryRow.payload))
        query = (
            select(EntryRow.event, EntryRow.payload)
            .where(EntryRow.incident == incident, stored.icontains(word, autoescape=True))
            .order_by(col(EntryRow.number))
        )
        with self.database.session() as session:
            rows = session.exec(query).all()
        for event, payload in rows:
            with suppress(KeyError, ValidationError):  # `faults` reports a damaged entry.
                yield codec.decode(event, payload)

    def last_entry_numbers(self) -> dict[str, int]:
        """Return the number of each incident's last entry, by incident ID."""
        query = select(EntryRow.incident, func.max(EntryRow.number)).group_by(EntryRow.incident)
        with self.database.session() as session:
            return dict(session.exec(query).all())

    def seal(self, incident: str, length: int) -> str | None:
        """Return the hash that covers an incident's first `length` entries, if they are on disk."""
        with self.database.session() as session:
            row = session.get(EntryRow, (incident, length - 1))
        return row.hash if row else None

    def faults(self, incident: str) -> Iterator[str]:
        """Yield a message for each place where an incident's hash chain is broken."""
        previous, expected = "", 0
        for number, utc, event, payload, stored in self._rows(incident):
            if number != expected:
                yield f"Incident {incident}: entries {expected} to {number - 1} are missing."
            elif not isinstance(utc, float) or stored != _hash(
                previous, incident, number, utc, event, payload
            ):
                yield f"Incident {incident}: entry {number} ({event}) was changed."
            previous, expected = stored, number + 1

    def riding_list(self) -> RidingList | None:
        """Return the newest riding list, if there is one. Refuse one that is damaged or altered."""
        newest = select(RidingListRow).order_by(col(RidingListRow.id).desc())
        with self.database.session() as session:
            if not (rows := session.exec(newest.limit(2)).all()):
                return None
            payload, before = rows[0].payload, rows[1].hash if rows[1:] else ""
            is_intact = rows[0].hash == rows[0].chained_to(before)
        with suppress(ValidationError):
            if is_intact:
                return codec.decode_riding_list(payload)
        raise InputError("The kept riding list is damaged, or was changed. Load it again.")

    def keep_riding_list(self, listed: RidingList, utc: float) -> None:
        """Store a riding list as the newest version, chained by hash to the one before."""
        row = RidingListRow(utc=float(utc), payload=codec.encode_riding_list(listed))
        newest = select(RidingListRow.hash).order_by(col(RidingListRow.id).desc())
        with self.database.session() as session:
            row.hash = row.chained_to(session.exec(newest.limit(1)).first() or "")
            session.add(row)

    def riding_list_faults(self) -> Iterator[str]:
        """Yield a message for each place where the riding lists' hash chain is broken."""
        previous = ""
        with self.database.session() as session:
            for row in session.exec(select(RidingListRow).order_by(col(RidingListRow.id))):
                if row.hash != row.chained_to(previous):
                    yield f"Riding list {row.id} was changed, or the one before it was removed."
                previous = row.hash
