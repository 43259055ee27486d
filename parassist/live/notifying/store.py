"""This module keeps what has been reported, and what is still to be sent, across a restart.

The file is written on a thread of its own, so that a dead disk cannot hold up a message. If it is
lost, an open alarm is at worst sent again, marked as still open.
"""

import threading
from contextlib import suppress
from pathlib import Path

from pydantic import BaseModel

from parassist.inputs import InputError
from parassist.live.notifying.alarms import Reported
from parassist.live.notifying.messages import Message, Subject
from parassist.private import write_private

FILE_NAME = "notifications.json"


class Progress(BaseModel):
    """This is what the notifier needs to carry on where it left off. It holds no address."""

    alarms: dict[str, dict[int, Reported]] = {}
    faults: dict[str, Subject] = {}
    waiting: dict[str, list[Message]] = {}  # By the digest of the address.


class Store:
    """The store writes the latest progress to the data folder. With none, there is no file."""

    def __init__(self, folder: Path) -> None:
        self._path = folder / FILE_NAME
        self._latest = self._written = Progress()
        self._changed = threading.Event()
        self._stopping = False
        self._thread = threading.Thread(target=self._run, name="notifier's store", daemon=True)

    def start(self) -> Progress:
        """Start the thread, and return the last run's progress."""
        with suppress(OSError, ValueError):
            self._latest = self._written = Progress.model_validate_json(self._path.read_bytes())
        self._thread.start()
        return self._latest.model_copy(deep=True)

    def keep(self, progress: Progress) -> None:
        self._latest = progress
        self._changed.set()

    def stop(self) -> None:
        self._stopping = True
        self._changed.set()
        self._thread.join(1)

    def _run(self) -> None:
        while self._changed.wait():
            self._changed.clear()
            stopping, progress = self._stopping, self._latest
            if progress != self._written:
                with suppress(OSError, ValueError, InputError):  # The journal reports a bad disk.
                    if progress == Progress():
                        self._path.unlink(missing_ok=True)
                    else:
                        write_private(self._path, progress.model_dump_json().encode())
                    self._written = progress
            if stopping:
                return
