"""Where a phone can reach this server. The settings may open a second listener, for the network."""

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
    fingerprint: str | None

    @property
    def network_addresses(self) -> list[str]: ...


class Phones:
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
        return (self._second or self._first).network_addresses

    @property
    def fingerprint(self) -> str | None:
        return (self._second or self._first).fingerprint

    def check(self, port: int) -> None:
        if port != self._port:
            Listener(EVERYWHERE, port).close()

    def follow_settings(self) -> None:
        with self._lock:
            if self._assistant.settings.network_port != self._port:
                self.close()
            if time.monotonic() >= self._retry_at:
                self.open_if_wanted()

    def open_if_wanted(self) -> None:
        """It closes nothing, so a request on the second listener may ask for it."""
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
