"""This module accepts paths in the settings as people paste them on Windows.

In TOML, "D:\\fire\\today.xlsx" holds a form feed and a tab, and "C:\\Users" is an error. Explorer's
"Copy as path" adds quotes of its own.
"""

import json
import os
import re
import tomllib
from contextlib import suppress
from pathlib import Path

_LINE = re.compile(
    r"""^(?P<key>[ \t]*(?:roster|policy|phrases|model|serial_port)[ \t]*=[ \t]*)
    (?P<value>"+[^"\n]*"+ | '"[^"\n]*"' | (?:[A-Za-z]:|\\\\|%\w+%)[^#"\n]*?)
    (?P<rest>[ \t]*(?:\#.*)?)$""",
    re.MULTILINE | re.VERBOSE,
)
_VARIABLE = re.compile(r"%(\w+)%")


def requote_paths(text: str) -> str:
    """Return TOML text with each pasted path requoted, so that its backslashes are literal."""
    return _LINE.sub(lambda line: line["key"] + _quoted(line["value"]) + line["rest"], text)


def _quoted(value: str) -> str:
    """Return a path as a TOML string, leaving it alone if it already parses to a sensible path."""
    with suppress(tomllib.TOMLDecodeError):
        meant = tomllib.loads(f"path = {value}")["path"]
        is_share = value.startswith('"\\\\') and not meant.startswith("\\\\")
        if meant.isprintable() and '"' not in meant and not is_share:
            return value
    return json.dumps(value.strip("'\""), ensure_ascii=False)


def located(path: Path | str, beside: Path) -> Path:
    """Resolve a path against the folder `beside`, with ~ and %VARIABLES% expanded."""
    text = _VARIABLE.sub(lambda name: os.environ.get(name[1], name[0]), str(path))
    return beside / os.path.expanduser(text)  # noqa: PTH111 - Path's raises for "~$locked.xlsx".
