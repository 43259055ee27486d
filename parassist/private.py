"""The data folder holds recordings, names and password hashes, so it is its owner's alone.

Windows ignores these modes, except that newer Pythons give a new folder an owner-only access list.
"""

import os
import stat
from contextlib import suppress
from pathlib import Path

from parassist.inputs import InputError


def private_folder(folder: Path) -> None:
    """Make it, or mend it. One that everybody shares by design, as /tmp, is left as it is."""
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    if not folder.stat().st_mode & stat.S_ISVTX:
        keep_private(folder)


def keep_private(*paths: Path) -> None:
    for path in paths:
        with suppress(FileNotFoundError, PermissionError):  # Only its owner can change it.
            if (mode := path.stat().st_mode) & 0o077:
                path.chmod(stat.S_IMODE(mode) & ~0o077)


def create_private(path: Path, content: bytes = b"") -> None:
    """It is never readable by others, even for a moment, and never replaces a file."""
    with open(path, "xb", opener=lambda name, flags: os.open(name, flags, 0o600)) as file:
        file.write(content)


def write_private(path: Path, content: bytes) -> None:
    """All of it or none, in place of what was there."""
    draft = path.with_name(f"{path.name}.{os.getpid()}.new")
    try:
        private_folder(path.parent)
        draft.unlink(missing_ok=True)
        create_private(draft, content)
        draft.replace(path)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from error
