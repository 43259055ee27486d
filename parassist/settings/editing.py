"""This module edits a TOML file that people also edit by hand, keeping its comments and order."""

import os
import shutil
from collections.abc import Mapping, MutableMapping
from pathlib import Path
from typing import Any

import tomlkit
from tomlkit.container import Container
from tomlkit.exceptions import TOMLKitError
from tomlkit.items import AoT, Comment, Table, Whitespace

from parassist.inputs import InputError
from parassist.private import create_private

Values = Mapping[str, Any]


def edited(text: str, changes: Values) -> str:
    """Return TOML text with the changes made.

    A value of None removes its key. A table is merged, and a list of tables replaces the old list.
    """
    try:
        document = tomlkit.parse(text)
    except TOMLKitError as error:
        raise InputError(f"The file is not valid TOML: {error}.") from error
    orphans: list[str] = []
    _merge(document, changes, orphans)
    return "".join([tomlkit.dumps(document), *orphans])


def differences(old: Values, new: Values) -> dict[str, Any]:
    """Return the changes that turn `old` into `new`, in the form that `edited` takes."""
    changes: dict[str, Any] = dict.fromkeys(old.keys() - new.keys())
    for key, value in new.items():
        if value != old.get(key):
            is_table = isinstance(value, Mapping) and isinstance(old.get(key), Mapping)
            changes[key] = differences(old[key], value) if is_table else value
    return changes


def _merge(table: MutableMapping[str, Any], changes: Values, orphans: list[str]) -> None:
    """Apply changes to a table in place. Comments after a removed table go in `orphans`."""
    for key, value in changes.items():
        present = table.get(key)
        if isinstance(present, AoT) and isinstance(value, list | None):
            _replace_tables(present, value or [], orphans)
        elif value is None:
            if isinstance(present, Table):
                orphans.append(_comments_after(present))
            table.pop(key, None)
        elif isinstance(value, Mapping):
            _merge(table.setdefault(key, {}), value, orphans)
        elif present != value:
            table[key] = value


def _replace_tables(tables: AoT, wanted: list[Values], orphans: list[str]) -> None:
    """Replace an array of tables in place, reusing the old table most like each wanted one.

    A table thus keeps its comments, even if it has moved or one of its keys has changed.
    """
    unclaimed = list(tables)
    claimed: dict[int, Table] = {}
    likeness = [(_similarity(x, new), i, x) for i, new in enumerate(wanted) for x in unclaimed]
    for shared, index, old in sorted(likeness, key=lambda each: -each[0]):
        is_free = index not in claimed and any(old is each for each in unclaimed)
        if is_free and (shared or len(wanted) == len(tables)):
            claimed[index], unclaimed = old, [each for each in unclaimed if each is not old]
    orphans += map(_comments_after, unclaimed)
    tables.clear()
    for index, new in enumerate(wanted):
        table = claimed.get(index) or tomlkit.table()
        _merge(table, differences(table.unwrap(), new), orphans)
        tables.append(table)


def _similarity(old: Table, new: Values) -> float:
    """Score how much of a new table an old one has. The first key names it, so counts most."""
    same = [key for key, value in new.items() if old.unwrap().get(key) == value]
    return (next(iter(new), None) in same) + len(same) / (len(new) + 1)


def _comments_after(table: Table) -> str:
    """Return the comments below a table's last key, which belong to whatever comes next."""
    body: Container = table.value
    trailing: list[str] = []
    for _, item in body.body:
        trailing = [*trailing, item.as_string()] if isinstance(item, Comment | Whitespace) else []
    return "".join(trailing) if "#" in "".join(trailing) else ""


def rewrite(path: Path, text: str) -> None:
    """Replace a file's text atomically. A symbolic link is followed, and permissions are kept."""
    target = path.resolve()
    draft = target.with_name(f"{target.name}.{os.getpid()}.new")
    try:
        draft.unlink(missing_ok=True)
        create_private(draft, text.encode())
        with draft.open("r+b") as file:  # A vehicle may lose power, and an empty file is refused.
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}. Nothing was changed.") from error
