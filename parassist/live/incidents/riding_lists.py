"""Today's riding list: the one that the journal keeps, or a file as it changes."""

import logging
import threading
from collections.abc import Callable, Mapping
from contextlib import suppress
from datetime import datetime
from pathlib import Path

from parassist.inputs import InputError
from parassist.journal import JournalError, codec
from parassist.live.incidents.late_comers import LateComers
from parassist.live.incidents.runner import IncidentRunner
from parassist.private import write_private
from parassist.roster import RidingList, Roster, read_riding_list
from parassist.roster.files import newest_in
from parassist.roster.files.choices import FILE_NAME, Choices
from parassist.roster.riding_list import duty_day, local_time

PART = "riding list"
LOOK_EVERY = 1.0
LAST_GOOD = "last-good-roster.json"

log = logging.getLogger(__name__)


class RidingLists:
    def __init__(
        self,
        runner: IncidentRunner,
        check: Callable[[Roster], object],
        source: Roster | Path | None,
        chosen: Mapping[str, str],
    ) -> None:
        """`check` raises for a roster that cannot be used. `chosen` answers a file's questions."""
        self._runner, self._check, self._data = runner, check, runner.journal.database.folder
        self.watched = source.absolute() if isinstance(source, Path) else None
        self.problem: str | None = None
        self._shrunk: tuple[RidingList, str] | None = None
        self._late_comers, self._one_change = LateComers(runner), threading.Lock()
        self._follows_journal = source is None
        self._seen = self._read_as = self._signature()
        if self.watched:
            self.current = self._first(self.watched, chosen)
        elif isinstance(source, Roster):
            self.current = RidingList(source.units, source.pool)
        else:
            self.current = RidingList(())
            self.latest()
        check(self.current.at(self.now))
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._run, name="riding list", daemon=True)

    def start(self) -> None:
        self._runner.note_health(PART, self.problem)
        self._thread.start()

    def stop(self) -> None:
        self._stopping.set()

    @property
    def now(self) -> datetime:
        return local_time(self._runner.clock.wall())

    @property
    def warning(self) -> str | None:
        """It stays in view, whether or not an incident is open."""
        unread = "The new riding list cannot be read. Open Roster." if self.problem else None
        return " ".join(filter(None, (unread, self.doubt, *self._late_comers.warnings))) or None

    @property
    def doubt(self) -> str | None:
        """Why the list in use may not be who is on duty."""
        shrunk = self._shrunk[1] if self._shrunk and self._shrunk[0] == self.current else None
        return " ".join(filter(None, (shrunk, self.current.stale_warning(self.now)))) or None

    def latest(self) -> RidingList:
        """If the journal cannot be read, the one last read from it."""
        if self._follows_journal and not self._runner.writer.problem:
            try:
                self.current = self._runner.journal.riding_list() or self.current
            except JournalError:  # That is a fault of its own.
                pass
            except InputError as error:
                self._note(error)
            else:
                self._note(None)
        return self.current

    def choices(self, given: Mapping[str, str]) -> Choices:
        return Choices.kept_in(self._data, given)

    def preview(self, path: Path, chosen: Choices, data: bytes | None = None) -> RidingList:
        listed = read_riding_list(path, self.now, chosen, data)
        self._check(Roster(listed.units))
        return listed

    def keep(self, listed: RidingList, chosen: Choices | None = None) -> None:
        """It stands until another is kept, or the watched file changes."""
        self._check(Roster(listed.units))
        self._runner.journal.keep_riding_list(listed, self._runner.clock.wall())
        if chosen:
            chosen.keep_in(self._data, duty_day(self.now, listed.change))
        self.current, self._follows_journal, self._read_as = listed, True, self._signature()
        self._shrunk = None

    def change(self, edit: Callable[[RidingList], RidingList]) -> tuple[RidingList, RidingList]:
        """As it was, and as it is kept."""
        with self._one_change:
            self.keep(after := edit(before := self.latest()))
        return before, after

    def choose(self, chosen: Choices) -> None:
        """Answer the questions of the watched file."""
        if self.watched:
            before, listed = self.current, self._read(self.watched, chosen)
            was, now = (sum(x.count for x in each.at(self.now).units) for each in (before, listed))
            if now * 2 < was:  # An export that was cut off at the end of a row still reads well.
                self._shrunk = listed, f"The riding list has shrunk from {was} members to {now}."
            self.current, self._follows_journal = listed, False
            self._note(None)

    def _first(self, path: Path, given: Mapping[str, str]) -> RidingList:
        """A restart in the midst of a fire must not fail on a file that has gone bad meanwhile."""
        try:
            return self._read(path, self.choices(given))
        except InputError as error:
            with suppress(OSError, ValueError):
                source, _, stored = (self._data / LAST_GOOD).read_text("utf-8").partition("\n")
                if source == str(path) and not given:
                    self.current = codec.decode_riding_list(stored)
                    self._note(error)
                    return self.current
            raise

    def _read(self, path: Path, chosen: Choices) -> RidingList:
        listed = self.preview(path, chosen)
        chosen.keep_in(self._data, duty_day(self.now, listed.change))
        with suppress(InputError):  # The journal reports a disk that is full.
            stored = f"{path}\n{codec.encode_riding_list(listed)}"
            write_private(self._data / LAST_GOOD, stored.encode(errors="replace"))
        return listed

    def _signature(self) -> object:
        """It changes with the file, or with what has been chosen for it."""
        stamps: list[object] = []
        with suppress(OSError, InputError):
            paths = [newest_in(self.watched), self._data / FILE_NAME] if self.watched else []
            for path in paths:
                facts = path.stat()
                stamps.append((path, facts.st_mtime_ns, facts.st_size))
        return stamps

    def _run(self) -> None:
        while not self._stopping.wait(LOOK_EVERY):
            try:
                self._look()
            except InputError as error:
                self._note(error)
            except Exception as error:
                log.exception("Internal error")
                self._note(InputError(f"Internal error: {error!r}."))

    def _look(self) -> None:
        """A file is read once it has been still between two looks, so not while it is written."""
        self._late_comers.look(self.latest().at(self.now))
        before, self._seen = self._seen, self._signature()
        is_unreadable = self.problem is not None and self.problem.startswith("Cannot read")
        if self.watched and self._seen == before and (self._seen != self._read_as or is_unreadable):
            self._read_as, self._follows_journal = self._seen, False
            self.choose(self.choices({}))

    def _note(self, error: InputError | None) -> None:
        kept = " The last good list is still in use." * bool(self.current.units)
        self.problem = f"{error}{kept}" if error else None
        self._runner.note_health(PART, self.problem)
