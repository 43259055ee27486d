"""This module downloads missing speech models, while the PAR clock and typed entry keep working."""

import threading
import time
from collections.abc import Callable
from typing import Any

from parassist.speech.models import catalogue, install
from parassist.speech.models.catalogue import QUICK, Offer
from parassist.understanding.hearing.recogniser import EngineChoice

FIRST_PAUSE, LONGEST_PAUSE = 15.0, 3600.0  # Seconds between tries.
GRACE = 10.0  # Seconds. A quick download is part of starting, and a slower one is a fault.


class Downloads:
    """This thread fetches each missing model, retries after a failure, and reports progress."""

    def __init__(self, choice: EngineChoice) -> None:
        self._choice = choice
        self.status: dict[str, Any] | None = None  # A sentence and a percentage, for the pages.
        self.listeners: list[Callable[[str], None]] = []  # Told of each 10%, and of failures.
        self._first_try_is_over, self._stopping = threading.Event(), threading.Event()
        self._told: object = None

    def start(self) -> None:
        if QUICK not in (missing := self._choice.missing):
            self._first_try_is_over.set()
        if missing:
            threading.Thread(target=self._run, name="downloads", daemon=True).start()

    def stop(self) -> None:
        self._stopping.set()
        self._first_try_is_over.set()

    def wait_for_the_quick_listener(self, while_deaf: Callable[[str], None]) -> None:
        """Wait until the quick listener's model is installed, or its first download has failed.

        If that takes more than `GRACE` seconds, `while_deaf` is called with a warning.
        """
        if not self._first_try_is_over.wait(GRACE):
            while_deaf(
                "Its model is not on this computer yet. Until it is, the radio is not heard:"
                " listen, and type what is said."
            )
            self._first_try_is_over.wait()

    def _run(self) -> None:
        """Fetch each missing model, waiting twice as long after each failure."""
        pause = FIRST_PAUSE
        while not self._stopping.is_set() and (missing := self._choice.missing):
            offer = missing[0]
            try:
                install.fetch(offer, self._note_progress)
            except Exception as error:  # Whatever it was, someone must be told.
                if not self._stopping.is_set():
                    self._show(offer, f"{error} {catalogue.not_installed_message(offer)}", "failed")
                self._first_try_is_over.set()
                self._wait_for(offer, pause)
                pause = min(2 * pause, LONGEST_PAUSE)
            else:
                self._show(offer, f"{offer.name} is installed.", "installed")
                self._first_try_is_over.set()
        self.status = None

    def _wait_for(self, offer: Offer, seconds: float) -> None:
        """Wait until it is time to try again, or until someone installs the model by hand."""
        ends = time.monotonic() + seconds
        while time.monotonic() < ends and not catalogue.installed_folder(offer):
            if self._stopping.wait(1):
                return

    def _note_progress(self, offer: Offer, done: int) -> None:
        """Show that `done` bytes have been fetched, or abort the download if stopping."""
        if self._stopping.is_set():
            raise InterruptedError
        role = "the speech model" if offer == QUICK else "the second listener"
        if offer.megabytes is None:
            text = f"Downloading {role}, {offer.name}: {done // 10**6} MB so far."
            self._show(offer, text, done // 10**8)
        else:
            percent = min(100, done // (offer.megabytes * 10**4))
            text = f"Downloading {role}, {offer.name} ({offer.megabytes} MB)."
            self._show(offer, text, percent // 10, percent)

    def _show(self, offer: Offer, text: str, stage: object, percent: int | None = None) -> None:
        """Set the status that the pages show, and tell the listeners if the stage has changed."""
        self.status = {"text": text, "percent": percent, "is_needed": offer == QUICK}
        if (offer, stage) != self._told:
            self._told = offer, stage
            bar = "" if percent is None else f"[{'#' * (percent // 5):<20}] {percent:>3}% "
            for listener in self.listeners:
                listener(bar + text)
