"""This module writes the journal on its own thread, so that a dead disk cannot stop an alarm.

Entries that cannot be written wait here, in order, until they can. When servers share a database,
only the leader may write, so this thread also takes and renews the lead.
"""

import json
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress

from parassist.journal import Entry, Journal, JournalError, codec
from parassist.journal.database import LEASE_SECONDS
from parassist.journal.entries import Diverged
from parassist.private import keep_private
from parassist.schedule import Clock

BEAT = 0.5  # Seconds between retries, and between checks of the lead while idle.
STUCK_AFTER = 3.0  # Seconds that a caller waits for a write. Twice this is a fault.
# Seconds with no `pulse` that mean the process was frozen. After a freeze, the database is given
# as long again to say who leads.
FROZEN_AFTER = 2.0


class JournalWriter:
    """This queues entries and writes them in order. It calls back when the lead is won or lost."""

    def __init__(
        self,
        journal: Journal,
        clock: Clock,
        lost_lead: Callable[[], None],
        won_lead: Callable[[], None],
    ) -> None:
        self._journal, self._clock = journal, clock
        self._lost_lead, self._won_lead = lost_lead, won_lead
        self._changed = threading.Condition()
        self._waiting: list[Entry] = []
        self._handed = self._written = 0  # Running counts of entries. A ticket is such a count.
        self._lost = range(0)  # The tickets of the entries that were last set aside.
        self._stopping = False
        self._error: str | None = None
        self._checked_at = self._pulse_at = self._woke_at = clock.now()
        self._attempt_began: float | None = None
        self._heads: dict[str, int] = {}  # Each incident's last entry number, as this server knows.
        self._stale = self._giving_way = False  # Stale is from losing the lead until `forget`.
        self.leading = False
        self._thread = threading.Thread(target=self._run, name="journal writer", daemon=True)

    def start(self) -> None:
        self.leading = self._journal.database.lead()
        self._note_heads()
        self._checked_at = self._clock.now()
        self._thread.start()

    def stop(self) -> None:
        with self._changed:
            self._stopping = True
            self._changed.notify_all()
        self._thread.join(STUCK_AFTER * 2)
        self._set_aside()

    def write(self, entries: Sequence[Entry]) -> int:
        """Queue entries to be written, and return a ticket to pass to `wait`."""
        with self._changed:
            self._waiting += entries
            self._handed += len(entries)
            self._changed.notify_all()
            return self._handed

    def wait(self, ticket: int, limit: float = STUCK_AFTER) -> bool:
        """Wait up to `limit` seconds, and return whether the ticket's entries are on disk."""
        with self._changed:
            self._changed.wait_for(
                lambda: self._written >= ticket or self.problem or self._stale, limit
            )
            return self._written >= ticket and ticket not in self._lost

    def unwritten(self, incident: str) -> list[Entry]:
        with self._changed:
            return [entry for entry in self._waiting if entry.incident == incident]

    @property
    def problem(self) -> str | None:
        """Return why the journal cannot be written, or None if it can."""
        began = self._attempt_began
        is_stuck = began is not None and time.monotonic() - began > STUCK_AFTER * 2
        return self._error or ("The journal is not answering." if is_stuck else None)

    @property
    def may_speak(self) -> bool:
        """Return whether this server may speak, which needs recent proof that it is the leader.

        A leader that was frozen must first find out whether it still leads. If the database refuses
        or does not answer, nobody can tell, so it speaks: a doubled alarm is the lesser harm.
        """
        now = self._clock.now()
        is_fresh = now - self._checked_at < LEASE_SECONDS - 1
        is_unanswered = now - self._pulse_at < FROZEN_AFTER < now - self._woke_at
        cannot_ask = self._error is not None or is_unanswered
        return self.leading and (is_fresh or cannot_ask or not self._journal.database.is_shared)

    def pulse(self) -> None:
        """Record that the process is running, to tell a freeze from a dead database link.

        Call this often, from a thread that never waits on the database.
        """
        now = self._clock.now()
        if now - self._pulse_at >= FROZEN_AFTER:
            self._woke_at = now
        self._pulse_at = now

    def give_way(self) -> None:
        """Give up the lead to a standby because the runner has stalled.

        This server does not ask for the lead again until `forget` is called.
        """
        with self._changed:
            self._giving_way = self._journal.database.is_shared and not self._stale
            self._changed.notify_all()

    def forget(self) -> None:
        """Set aside unwritten entries, and start asking for the lead again.

        The runner calls this once it has dropped its incidents, after `lost_lead`.
        """
        self._set_aside()
        with self._changed:
            self._stale = False

    def _run(self) -> None:
        """Write the waiting entries and check the lead, until stopped."""
        while True:
            with self._changed:
                self._changed.wait_for(
                    lambda: (
                        self._stopping or (self._waiting and not self._error and not self._stale)
                    ),
                    BEAT,
                )
                batch, stopping = list(self._waiting), self._stopping
            if not self._stale:
                self._attempt(batch)
            if self._giving_way:
                self._giving_way = False
                self._step_down()
                self._journal.database.resign()
            if stopping:
                return

    def _attempt(self, batch: list[Entry]) -> None:
        """Try twice to write the entries, and record any failure as the journal's problem."""
        began, error = self._clock.now(), None
        self._attempt_began = time.monotonic()
        try:
            try:
                self._write(batch)
            except JournalError:  # Often only a connection that was dropped, so try a new one.
                self._write(batch)
        except JournalError as failure:
            error = f"{failure}. Entries are kept in memory until it is back."
        except Diverged:
            self._step_down()
        with self._changed:
            self._error, self._checked_at, self._attempt_began = error, began, None
            self._changed.notify_all()

    def _write(self, batch: list[Entry]) -> None:
        """Take or confirm the lead, and append the entries if this server already had it."""
        database = self._journal.database
        held = database.is_leading
        if not (held and batch) and not database.lead():
            if self.leading:
                self._step_down()
            return
        if not self.leading:
            self._note_heads()
            self.leading = True
            self._won_lead()
            return
        if not held and database.is_shared:
            self._check_nobody_else_led(batch)
        if batch:
            self._journal.append(batch)
            with self._changed:
                del self._waiting[: len(batch)]
                self._written += len(batch)
            self._heads |= {entry.incident: entry.number for entry in batch}

    def _note_heads(self) -> None:
        """Remember each incident's last entry number, to notice if another server adds to it."""
        self._heads = self._journal.last_entry_numbers() if self._journal.database.is_shared else {}

    def _check_nobody_else_led(self, batch: list[Entry]) -> None:
        """Raise `Diverged` if another server wrote while this one did not hold the lead.

        Incidents that have entries waiting are skipped, since `Journal.append` checks those. So
        are the fires of trials, which any process may write.
        """
        waiting, heads = {entry.incident for entry in batch}, self._journal.last_entry_numbers()
        changed = {x for x in heads if x not in waiting and heads[x] != self._heads.get(x)}
        for each in self._journal.incidents() if changed else ():
            if each.id in changed and not each.trial:
                raise Diverged(each.id)

    def _step_down(self) -> None:
        self.leading, self._stale = False, True
        self._lost_lead()

    def _set_aside(self) -> None:
        """Move entries that can never be written to unwritten.jsonl, for a person to read."""
        with self._changed:
            entries, self._waiting = self._waiting, []
            self._lost, self._written = range(self._written + 1, self._handed + 1), self._handed
        if entries:
            path = self._journal.database.folder / "unwritten.jsonl"
            with suppress(OSError), path.open("a", encoding="utf-8") as file:
                keep_private(path)
                for entry in entries:
                    line = {
                        "incident": entry.incident,
                        "utc": entry.utc,
                        **codec.log_line(entry.event),
                    }
                    print(json.dumps(line), file=file)
