"""This module sends one address's messages in order, on a thread of its own, and retries them."""

import logging
import threading
import time
from collections import deque
from collections.abc import Callable

from pydantic import SecretStr

from parassist.live.notifying import sending
from parassist.live.notifying.messages import Message
from parassist.settings.addresses import masked

GIVE_UP_AFTER = 600.0  # Seconds from when a message is queued.
FIRST_PAUSE, LONGEST_PAUSE = 1.0, 30.0  # The pause between attempts doubles from one to the other.
FAULT_AFTER = 3  # Failed attempts in a row. Fewer are not worth a second alarm during a mayday.
MOST_WAITING = 500

log = logging.getLogger(__name__)


class Courier:
    """A courier serves one address. It calls `on_change` after each attempt."""

    def __init__(self, address: SecretStr, on_change: Callable[[], None]) -> None:
        self.name = masked(address)
        self.problem: str | None = None  # It stands until the address next takes a message.
        self._address, self._on_change = address, on_change
        self._changed = threading.Condition()
        self._waiting: deque[tuple[Message, float]] = deque()  # Each with its time to give up.
        self._failures = 0
        self._next_attempt = 0.0
        self._stopping = False
        threading.Thread(target=self._run, name="courier", daemon=True).start()

    @property
    def waiting(self) -> list[Message]:
        """Return the messages that the address has not taken yet, the oldest first."""
        with self._changed:
            return [message for message, _ in self._waiting]

    def add(self, message: Message) -> None:
        """Queue a message, and cut short any pause, since the address may be back."""
        with self._changed:
            if len(self._waiting) >= MOST_WAITING:
                self._give_up("Too many messages are waiting.")
            self._waiting.append((message, time.monotonic() + GIVE_UP_AFTER))
            self._next_attempt = 0.0
            self._changed.notify_all()

    def keep_only(self, is_wanted: Callable[[Message], bool]) -> None:
        with self._changed:
            self._waiting = deque(each for each in self._waiting if is_wanted(each[0]))

    def note_success(self) -> None:
        """Record that the address took a message, which ends its problem and any pause."""
        with self._changed:
            self.problem, self._failures, self._next_attempt = None, 0, 0.0
            self._changed.notify_all()

    def stop(self, by: float = 0.0) -> None:
        """Stop, giving an address that works until the monotonic time `by` to take the rest."""
        with self._changed:
            self._changed.wait_for(
                lambda: not self._waiting or self._failures, max(0.0, by - time.monotonic())
            )
            self._stopping = True
            self._changed.notify_all()

    def _run(self) -> None:
        while message := self._next():
            (problem,) = sending.problems(sending.begin(self._address, message))
            with self._changed:
                if problem:
                    self._note_failure(problem)
                else:
                    if self._waiting and self._waiting[0][0] is message:
                        self._waiting.popleft()
                    self.note_success()
            self._on_change()

    def _next(self) -> Message | None:
        """Wait until a message is due for an attempt, and return it. Return None once stopped."""
        with self._changed:
            while not self._stopping:
                pause = self._next_attempt - time.monotonic()
                if self._waiting and pause <= 0:
                    return self._waiting[0][0]
                self._changed.wait(pause if self._waiting else None)
        return None

    def _note_failure(self, problem: str) -> None:
        """Set the next attempt's time, and give up the messages whose own time has run out."""
        now, pause = time.monotonic(), FIRST_PAUSE * 2 ** min(self._failures, 10)
        self._failures += 1
        self._next_attempt = now + min(pause, LONGEST_PAUSE)
        if self._failures >= FAULT_AFTER:
            self.problem = problem
        while self._waiting and self._waiting[0][1] <= now:
            self._give_up(problem)
        self._changed.notify_all()

    def _give_up(self, problem: str) -> None:
        message, _ = self._waiting.popleft()
        self.problem = problem
        log.warning("Not sent to %s: %s. %s", self.name, message.title, problem)
