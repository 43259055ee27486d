"""This module takes a new trial's files from a browser, and starts the trial once all have come."""

import os
import re
import secrets
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from parassist.incident import Refused
from parassist.inputs import InputError, tidy
from parassist.private import create_private, private_folder
from parassist.trial import recordings
from parassist.trial.store import Plan, Trial

MAX_BYTES = 4 * 10**9  # For one file. That is 35 hours of WAV at 16 kHz.
MOST_FOLDERS = 8

_UNSAFE = re.compile(r'[<>:"|?*\\]|^\.|[. ]$|^(?=(?:con|prn|aux|nul|com\d|lpt\d)(?:\.|$))', re.I)


def begin(data: Path, plan: Plan) -> Trial:
    """Make a trial that waits for its files."""
    trial = Trial(data, f"trial-{secrets.token_hex(4)}")
    trial.save(plan.model_copy(update={"stage": "uploading", "is_upload": True}))
    return trial


def _uploading(trial: Trial) -> Plan:
    if (plan := trial.plan()).stage != "uploading":
        raise Refused("That trial has begun, and takes no more files.")
    return plan


@contextmanager
def receiving(trial: Trial, name: str, size: int, written: float | None) -> Iterator[BinaryIO]:
    """Open a file of the trial for writing, and keep it only if it comes whole.

    `name` may have folders in it. `written` is when the user's file was last changed.
    """
    _uploading(trial)
    parts = [_UNSAFE.sub("_", tidy(part)) for part in name.split("/") if part]
    if not (0 < len(parts) <= MOST_FOLDERS and all(0 < len(x.encode()) < 240 for x in parts)):
        raise InputError(f"The name {name[:100]!r} is empty or too long.")
    trial.check_room(size)
    path, partial = trial.uploads.joinpath(*parts), trial.folder / f"{secrets.token_hex(4)}.part"
    try:
        create_private(partial)
        with partial.open("wb") as file:
            yield file
        private_folder(path.parent)
        if written is not None:
            os.utime(partial, (min(written, time.time()),) * 2)
        if path.exists():
            raise InputError(f"Another file called {name} has been uploaded. Rename one of them.")
        partial.replace(path)
    except OSError as error:
        raise InputError(f"Cannot keep {name}: {error.strerror}.") from error
    finally:
        with suppress(OSError):
            partial.unlink()


def finish(trial: Trial, left_out: list[str]) -> None:
    """Queue a trial whose files have come. `left_out` says why any others have not."""
    with trial.locked():
        plan = _uploading(trial)
        if not trial.uploads.is_dir():
            raise InputError(" ".join([*left_out[:3], "No recording was uploaded."]))
        plan.sources = recordings.sources_in([trial.uploads])
        plan.left_out, plan.stage = [*map(tidy, left_out)], "waiting"
        trial.save(plan)
