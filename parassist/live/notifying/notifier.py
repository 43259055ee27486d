"""This module sends each alarm, and its clearing, to the addresses in the settings."""

import logging
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace

from pydantic import SecretStr

from parassist.incident import Incident
from parassist.inputs import InputError
from parassist.journal import Entry
from parassist.live.incidents import stalls
from parassist.live.incidents.live_incident import Update
from parassist.live.incidents.runner import IncidentRunner
from parassist.live.notifying import messages, sending
from parassist.live.notifying.alarms import AlarmNews
from parassist.live.notifying.courier import Courier
from parassist.live.notifying.faults import FaultNews, key_of
from parassist.live.notifying.messages import Message, Subject
from parassist.live.notifying.store import Progress, Store
from parassist.settings import Settings
from parassist.settings.addresses import digest, masked

PART = "notifications"  # An address's fault is under "notifications to" and its masked name.
LOOK_EVERY = 0.5
LAST_CHANCE = 2.0  # Seconds that stopping waits for messages to go. The rest go after a restart.
STALE_AFTER = 3600.0  # Seconds after which a message left by the last run would only mislead.
STANDBY_AFTER = 10.0  # Seconds from the start without the lead, which mean that another has it.
MOST_CHANGES = 10_000

log = logging.getLogger(__name__)


class Notifier:
    """The notifier listens to the runner, and sends alarms on threads of its own."""

    def __init__(self, runner: IncidentRunner, settings: Callable[[], Settings]) -> None:
        self._runner, self._settings = runner, settings
        self._alarms, self._faults = AlarmNews(), FaultNews()
        self._store = Store(runner.journal.database.folder)
        self._changes: deque[tuple[Incident, list[Entry]]] = deque(maxlen=MOST_CHANGES)
        self._states: dict[str, Incident] = {}  # Each open incident, as of the changes taken.
        # It is replaced and never changed, so any thread may read it.
        self._couriers: dict[SecretStr, Courier] = {}
        self._left_over: dict[str, list[Message]] = {}  # The last run's, until this one leads.
        self._has_led = self._stopping = False
        self._wake = threading.Event()
        self._thread = threading.Thread(target=self._run, name="notifier", daemon=True)
        runner.listeners.append(self._note)

    def start(self) -> None:
        """Take up where the last run left off. Call this before the runner starts."""
        progress, now = self._store.start(), self._runner.clock.wall()
        self._alarms.reported, self._faults.reported = progress.alarms, progress.faults
        missed: list[Message] = []  # Endings that reached the journal just before a crash.
        for incident in list(progress.alarms):
            with suppress(InputError):  # The runner reports a journal that cannot be read.
                missed += self._alarms.endings(self._runner.journal.load(incident))
        for key in map(digest, self._settings().notify.urls):
            unsent = [*progress.waiting.get(key, ()), *missed]
            self._left_over[key] = [x for x in unsent if x.ends or now - x.utc < STALE_AFTER]
        self._standby_at = time.monotonic() + STANDBY_AFTER
        self._thread.start()

    def stop(self) -> None:
        self._stopping = True
        self._wake.set()
        self._thread.join(LAST_CHANCE + 1)
        self._store.stop()

    def test(self) -> dict[str, str | None]:
        """Send a test to every address at once, and return each one's problem by masked name."""
        self._runner.check_leading()
        addresses = list(dict.fromkeys(self._settings().notify.urls))
        message = messages.trial(self._runner.clock.wall())
        found = sending.problems(*(sending.begin(each, message) for each in addresses))
        for address, problem in zip(addresses, found, strict=True):
            if not problem and (courier := self._couriers.get(address)):
                courier.note_success()
        self._wake.set()
        return dict(zip(map(masked, addresses), found, strict=True))

    @property
    def problems(self) -> dict[str, str]:
        """Return the problem of each address that is failing, by masked name."""
        return {x.name: problem for x in self._couriers.values() if (problem := x.problem)}

    def _note(self, updates: Sequence[Update]) -> None:
        """Queue the changes to incidents in service. This alone runs on the runner's thread."""
        changes: dict[str, tuple[Incident, list[Entry]]] = {}
        for update in updates:
            if update.entries and not (update.live.is_exercise or update.live.state.listen_only):
                _, entries = changes.setdefault(update.live.id, (update.live.state, []))
                entries += update.entries
        self._changes += changes.values()
        self._wake.set()

    # On the notifier's thread

    def _run(self) -> None:
        stopping = False
        while not stopping:
            self._wake.wait(LOOK_EVERY)
            self._wake.clear()
            stopping = self._stopping
            try:
                self._take_turn()
            except Exception as error:
                log.exception("Internal error")
                problem = (
                    f"Internal error: {type(error).__name__}. An alarm may not have been sent."
                )
                self._runner.note_health(PART, problem)
        by = time.monotonic() + LAST_CHANCE
        for courier in self._couriers.values():
            courier.stop(by)
        self._keep_progress()

    def _take_turn(self) -> None:
        """Follow the settings, send the news, report the addresses that fail, and keep progress."""
        writer = self._runner.writer
        self._follow_settings()
        if writer.may_speak:
            self._lead()
        elif not writer.leading and (self._has_led or time.monotonic() > self._standby_at):
            self._stand_by()
        if self._has_led:
            clock = self._runner.clock
            self._send(self._faults.given(self._standing_faults(), time.monotonic(), clock.wall()))
        self._report_addresses()
        self._keep_progress()

    def _follow_settings(self) -> None:
        """Give each address in the settings a courier, and stop those of any that were removed."""
        old, wanted = self._couriers, dict.fromkeys(self._settings().notify.urls)
        self._couriers = {x: old.get(x) or Courier(x, self._wake.set) for x in wanted}
        for address in old.keys() - wanted:
            old[address].stop()

    def _lead(self) -> None:
        """Send what the last run left, and then the news in each queued change."""
        self._has_led = True
        left_over, self._left_over = self._left_over, {}
        for address, courier in self._couriers.items():
            for message in left_over.get(digest(address), ()):
                courier.add(replace(message, remark=f"{message.remark} Sent after a restart."))
        while self._changes:
            state, entries = self._changes.popleft()
            self._states[entries[0].incident] = state
            if state.ended_at is not None:
                del self._states[entries[0].incident]
            self._send(self._alarms.after(state, entries))
            self._send(message for entry in entries for message in self._faults.endings(entry))

    def _stand_by(self) -> None:
        """Leave the open alarms to the leader, or a late one from here could follow its clearing.

        Only this server knows of its own faults and of the endings that it has queued, so those go.
        """
        self._alarms.reported, self._states, self._left_over = {}, {}, {}
        self._faults.reported = {
            key: each for key, each in self._faults.reported.items() if not each.incident
        }
        while self._changes and not self._runner.writer.leading:
            self._changes.popleft()
        for courier in self._couriers.values():
            courier.keep_only(lambda message: message.ends or not message.subject.incident)

    def _standing_faults(self) -> dict[str, Subject]:
        """Return the faults that may be sent. An address's own is not, lest it start a loop."""
        runner, notify = self._runner, self._settings().notify
        health = runner.health
        parts = {part: problem for part, problem in health.items() if not part.startswith(PART)}
        if runner.watch.stalled:
            parts["timekeeping"] = stalls.WARNING
        standing = {key_of(x): messages.of_fault(x, why) for x, why in parts.items() if why}
        for incident, state in self._states.items():
            for alarm in state.alarms.values():
                if alarm.part and alarm.part not in health:  # It is this incident's alone.
                    subject = messages.of_fault(alarm.part, alarm.reason, state.name)
                    standing[key_of(alarm.part, incident)] = subject
        # A leader that stalls gives up the lead at once, and must still say why.
        may_raise = runner.writer.leading or runner.watch.stalled
        if may_raise and notify.urls and "fault" in notify.events:
            return standing
        return {key: each for key, each in standing.items() if key in self._faults.reported}

    def _send(self, news: Iterable[Message]) -> None:
        for message in news:
            if message.subject.kind in self._settings().notify.events:
                for courier in self._couriers.values():
                    courier.add(message)

    def _report_addresses(self) -> None:
        """Make a fault of each address that fails, and end it once that works or is removed."""
        failing = {f"{PART} to {name}": problem for name, problem in self.problems.items()}
        for part, problem in failing.items():
            advice = "Tell people another way, and send a test from Settings once it is mended."
            self._runner.note_health(part, f"Alarms are not getting there. {problem} {advice}")
        for part in self._runner.health.keys() - failing:
            if part.startswith(f"{PART} to "):
                self._runner.note_health(part, None)

    def _keep_progress(self) -> None:
        waiting = self._left_over or {digest(x): c.waiting for x, c in self._couriers.items()}
        progress = Progress(
            alarms={incident: each for incident, each in self._alarms.reported.items() if each},
            faults=self._faults.reported,
            waiting={key: queued for key, queued in waiting.items() if queued},
        )
        self._store.keep(progress if self._couriers else Progress())
