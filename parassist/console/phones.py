"""This module lets phones reach the server, by a second listener on the network if that is set."""

import threading
import time
from collections.abc import Callable
from contextlib import AbstractContextManager, ExitStack
from typing import Protocol

from parassist.console.listener import Listener
from parassist.inputs import InputError
from parassist.live.assistant import Assistant

PART = "phone access"
EVERYWHERE = "0.0.0.0"
RETRY_EVERY = 10.0


class Listening(Protocol):
    """This is a running web server, as `Phones` sees it: its addresses and its certificate."""

    fingerprint: str | None

    @property
    def network_addresses(self) -> list[str]:
        """Return the URLs at which other devices can reach the server."""


class Phones:
    """This class opens and closes the network listener, to match the `network_port` setting."""

    def __init__(
        self,
        assistant: Assistant,
        first: Listening,
        serve: Callable[[str, int], AbstractContextManager[Listening]],
    ) -> None:
        self._assistant, self._first, self._serve = assistant, first, serve
        self._second: Listening | None = None
        self._port: int | None = None
        self._retry_at = 0.0
        self._stack, self._lock = ExitStack(), threading.RLock()

    @property
    def addresses(self) -> list[str]:
        """Return the URLs that a phone can use: the second listener's, or else the first's."""
        return (self._second or self._first).network_addresses

    @property
    def fingerprint(self) -> str | None:
        return (self._second or self._first).fingerprint

    def check_port(self, port: int) -> None:
        """Raise `InputError` if the port cannot be listened on, unless it is already ours."""
        if port != self._port:
            Listener(EVERYWHERE, port).close()

    def follow_settings(self) -> None:
        """Close, open or move the second listener to match the settings. Retry one that failed."""
        with self._lock:
            if self._assistant.settings.network_port != self._port:
                self.close()
            if time.monotonic() >= self._retry_at:
                self.open_if_wanted()

    def open_if_wanted(self) -> None:
        """Open the second listener if the settings name a port, and raise a fault if that fails.

        This closes nothing, so it is safe to call from a request on the second listener itself.
        """
        runner, problem = self._assistant.runner, None
        with self._lock:
            if not self._second and (port := self._assistant.settings.network_port):
                try:
                    self._second = self._stack.enter_context(self._serve(EVERYWHERE, port))
                    self._port = port
                except InputError as error:
                    problem, self._retry_at = str(error), time.monotonic() + RETRY_EVERY
            if problem or runner.health.get(PART):
                runner.note_health(PART, problem)

    def close(self) -> None:
        with self._lock:
            self._second = self._port = None
            self._stack.close()
