"""This module defines the options that several commands share, and opens what they name."""

import json
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import platformdirs
from typer import Option

from parassist.inputs import InputError
from parassist.roster import RidingList, Roster
from parassist.roster.files import Reading, read_file
from parassist.roster.files.choices import Choices
from parassist.roster.files.overrides import is_a_mark
from parassist.roster.riding_list import duty_day, local_time

if TYPE_CHECKING:
    from parassist.journal import Journal
    from parassist.settings import Settings

RosterFile = Annotated[Path, Option("--roster", metavar="FILE", help="A spreadsheet or an export.")]
MaybeRoster = Annotated[
    Path | None,
    Option(
        "--roster",
        metavar="FILE",
        help="A file or folder to watch, in place of the kept riding list.",
    ),
]
Shift = Annotated[str | None, Option("--shift", help="Which, if the roster holds several.")]
Date = Annotated[
    str | None, Option("--date", help="Which, if the roster holds several: a date, or today.")
]
Choose = Annotated[
    list[str] | None,
    Option(
        "--choose",
        metavar="KEY=ANSWER",
        help="Answer a question about the roster, or mark it, as in row:7=left-out.",
    ),
]
PolicyName = Annotated[str, Option("--policy", help="A built-in name or a TOML file.")]
MaybePolicy = Annotated[
    str | None, Option("--policy", help="A built-in name or a TOML file.  [default: sector-20]")
]
Overrides = Annotated[
    list[str] | None, Option("--set", metavar="KEY=VALUE", help="Override a policy key.")
]
Units = Annotated[
    str | None,
    Option(
        metavar="all|none|A,B",
        help="Who is on scene at the start. The rest may come by radio.  [default: all]",
    ),
]
Talkgroups = Annotated[
    str | None, Option(help="Only these talkgroups of a folder, with commas between.")
]
Phrases = Annotated[
    Path | None, Option("--phrases", metavar="FILE", help="The department's own words.")
]
Engine = Annotated[
    str | None, Option("--engine", help="whisper (the default), whisper-stock, vosk or both.")
]
Model = Annotated[
    str | None, Option("--model", help="The second listener: a model's name, a folder, or off.")
]
Data = Annotated[
    Path | None,
    Option(
        "--data",
        metavar="FOLDER",
        envvar="PARASSIST_DATA",
        help="In place of the user's data folder.",
    ),
]
DatabaseUrl = Annotated[
    str | None,
    Option("--database", metavar="URL", envvar="PARASSIST_DATABASE", help="A PostgreSQL journal."),
]
SettingsFile = Annotated[
    Path | None,
    Option("--settings", metavar="FILE", help="In place of settings.toml in the data folder."),
]
NoAudio = Annotated[bool, Option("--no-audio", help="Open no sound device.")]
Json = Annotated[bool, Option("--json", help="Print JSON lines only.")]


def warn(message: str) -> None:
    print(f"parassist: {message}", file=sys.stderr)


def print_json(value: object) -> None:
    print(json.dumps(value))


def roster_from(path: Path) -> Roster:
    """Read a roster file, and return who is riding now."""
    return riding_list_from(path).at(local_time())


def riding_list_from(
    path: Path,
    data: Path | None = None,
    given: dict[str, str] | None = None,
    show: Callable[[Reading], None] | None = None,
    warns: bool = True,
) -> RidingList:
    """Read a riding list from a file, and print its warnings for this shift if `warns`.

    `given` answers the file's questions, such as which shift. The answers are remembered for every
    file with the same headings. `show` is given the reading, even of a file that is refused.
    """
    choices, now = Choices.kept_in(data_folder(data), given), local_time()
    reading = read_file(path, now, choices)
    if show:
        show(reading)
    listed = reading.riding_list()
    choices.keep_in(data_folder(data), duty_day(now, listed.change))
    if warns:
        print_roster_warnings(listed)
    return listed


def roster_answers(shift: str | None, date: str | None, others: list[str] | None) -> dict[str, str]:
    """Return the answers that --shift, --date and --choose give to a roster file's questions."""
    if malformed := [each for each in others or () if "=" not in each]:
        raise InputError(f"--choose takes KEY=ANSWER, and not {malformed[0]!r}.")
    # A mark's key is the sheet's own text, which may have "=" in it.
    pairs = [(x.rpartition if is_a_mark(x) else x.partition)("=")[::2] for x in others or ()]
    return {key.strip(): x.strip() for key, x in [*pairs, ("shift", shift), ("date", date)] if x}


def print_roster_warnings(listed: RidingList) -> None:
    for warning in listed.warnings_at(local_time()):
        warn(f"warning: {warning}")


def data_folder(data: Path | None) -> Path:
    """Return the folder given by --data, or else by PARASSIST_DATA, or else the user's default."""
    data = data or (Path(named) if (named := os.environ.get("PARASSIST_DATA")) else None)
    return data or platformdirs.user_data_path("parassist", appauthor=False)


def settings_from(path: Path | None, data: Path | None, **flags: object) -> "Settings":
    """Load the settings file, and override it with the command line's flags."""
    from parassist.settings import load_settings

    return load_settings(path, data_folder(data)).overridden(**flags)


@contextmanager
def journal_in(
    data: Path | None, database: str | None, create: bool = False
) -> Iterator["Journal"]:
    """Open the journal and yield it. Refuse a missing or empty SQLite file, unless `create`."""
    from parassist.journal import Journal, open_database

    url, folder = settings_from(None, data, database=database).database, data_folder(data)
    if not (create or url or (folder / "journal.sqlite").exists()):
        raise InputError(f"There is no journal in {folder}.")
    if not (create or url or (folder / "journal.sqlite").stat().st_size):
        raise InputError(f"{folder / 'journal.sqlite'} is an empty file. Restore it from a backup.")
    opened = open_database(folder, url)
    try:
        yield Journal(opened)
    finally:
        opened.close()


def write_new(path: Path, content: bytes) -> None:
    """Write a new file, making its folder if necessary. Refuse to overwrite one that exists."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("xb") as file:
            file.write(content)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from error


def units_from(text: str | None) -> list[str] | None:
    """Parse --units into a list of names. Return None for "all", meaning the whole riding list."""
    word = (text or "all").strip().lower()
    return (
        None
        if word == "all"
        else []
        if word == "none"
        else [x.strip() for x in (text or "").split(",")]
    )
