"""Reading a riding list as a department keeps it.

Every PAR is checked against its counts. So each cell that is not empty is read, or is listed as
left out with the reason, or stops the file with a question. In doubt a member is kept, with a
warning: one too many is a false alarm, and one too few is a false PAR.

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
    """With `data`, the path only names the file in messages."""
    path = newest_in(path) if data is None else path
    found = Findings(path, now, choices or Choices())
    entries = tables.entries(
        sheets(path, read_bytes(path, "roster") if data is None else data), found
    )
    entries, calendar = narrowing.narrowed(entries, found)
    return crews.riding_list(people.named(entries, found), calendar, found)


def newest_in(path: Path) -> Path:
    """Of a folder, the roster that was written last. A file is itself."""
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
    """As it is staffed now, with nothing to choose."""
    now = local_time()
    return read_riding_list(path, now, data=data).at(now)
