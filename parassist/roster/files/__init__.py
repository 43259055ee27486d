"""This package reads a riding list from a file, in whatever layout the department keeps it.

Every PAR is checked against the list's head counts. So each cell that is not empty is read, or is
listed as left out with the reason, or stops the reading with a question. In doubt a member is kept,
with a warning: one too many is a false alarm, and one too few is a false PAR.

The modules run in this order:

    sheets -> tables -> rows (headed, cards) -> narrowing -> people -> crews
"""

from datetime import datetime
from pathlib import Path

from parassist.inputs import InputError, read_bytes
from parassist.roster.files import crews, narrowing, people, tables
from parassist.roster.files.choices import Choices
from parassist.roster.files.entries import Findings
from parassist.roster.files.sheets import sheets
from parassist.roster.model import Roster
from parassist.roster.riding_list import RidingList, local_time

_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods", ".xml", ".htm", ".html")


def read_riding_list(
    path: Path, now: datetime, choices: Choices | None = None, data: bytes | None = None
) -> RidingList:
    """Read a riding list from a file, or from the newest roster file in a folder.

    If `data` is given it is read instead, and `path` only names the file in messages. Raise
    `NeedsChoice` if the file is ambiguous and `choices` does not settle it.
    """
    path = newest_in(path) if data is None else path
    found = Findings(path, now, choices or Choices())
    entries = tables.entries(
        sheets(path, read_bytes(path, "roster") if data is None else data), found
    )
    entries, calendar = narrowing.narrowed(entries, found)
    return crews.riding_list(people.split_into_people(entries, found), calendar, found)


def newest_in(path: Path) -> Path:
    """Return the most recently written roster file in a folder, or `path` if it is no folder."""
    try:
        if not path.is_dir():
            return path
        files = [
            x for x in path.iterdir() if x.suffix.lower() in _SUFFIXES and x.name[0] not in ".~"
        ]
        if files:
            return max(files, key=lambda each: (each.stat().st_mtime_ns, each.name))
    except OSError as error:
        raise InputError(f"Cannot read the folder {path}: {error.strerror}.") from error
    raise InputError(f"The folder {path} holds no roster file.")


def read_roster(path: Path, data: bytes | None = None) -> Roster:
    """Read a roster file and return who is riding now. No saved choices are applied."""
    now = local_time()
    return read_riding_list(path, now, data=data).at(now)
