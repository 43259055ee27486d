"""The open incidents: one queue, and one thread that takes from it.

Nothing slow happens on that thread. Recognition, speech and the disk each have their own, and
answer through the queue.
"""

import logging
import queue
import secrets
import threading
from collections import deque
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Future, wait
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import UTC, datetime
from functools import partial
from typing import TypeVar

from parassist.assistant.running import overlaps, stalls
from parassist.assistant.running.journal_writer import JournalWriter
from parassist.assistant.running.machine import IncidentMachine, Outcome
from parassist.incident import Incident, Refused
from parassist.incident import actions as a
from parassist.incident import events as e
from parassist.incident.state import STALL
from parassist.inputs import InputError
from parassist.journal import Entry, Journal, JournalError
from parassist.journal.entries import NoSuchIncident
from parassist.schedule import Clock, Waker

RECENT = 200  # Entries kept in memory, for the screen. The rest are in the journal.
MAX_OPEN = 200
DISK_WAIT = 0.05  # Normally an event is on disk before it is shown. A slow disk is not waited for.
PULSE = 0.5

Intent = a.Action | Callable[[Incident, float], a.Action]
_Result = TypeVar("_Result")

log = logging.getLogger(__name__)


class NotLeading(InputError):
    pass


class Stalled(NotLeading):
    pass


@dataclass
class LiveIncident:
    id: str
    machine: IncidentMachine
    origin: float  # The steady clock at the incident's 0:00.
    length: int
    recent: deque[Entry] = field(default_factory=lambda: deque(maxlen=RECENT))
    is_practice: bool = False  # It has no channel, and is kept only in `recent`.

    @property
    def state(self) -> Incident:
        return self.machine.state


@dataclass(frozen=True)
class Update:
    live: LiveIncident
    entries: tuple[Entry, ...]
    outcome: Outcome


@dataclass(frozen=True)
class Receipt:
    incident: str
    events: tuple[e.Event, ...]
    saved: bool  # False: it was done, but is not on disk yet.


class IncidentRunner:
    def __init__(self, journal: Journal, clock: Clock) -> None:
        self.journal, self.clock = journal, clock
        # Both are replaced, never changed, so any thread may read them.
        self.incidents: Mapping[str, LiveIncident] = {}
        self.health: Mapping[str, str | None] = {}
        self.listeners: list[Callable[[Sequence[Update]], None]] = []
        self._jobs: queue.SimpleQueue[Callable[[], object] | None] = queue.SimpleQueue()
        self._updates: list[Update] = []
        self._ticket = 0
        self._resumed = False
        self.writer = JournalWriter(
            journal, clock, partial(self._jobs.put, self._drop_all), self._wake
        )
        self._waker = Waker(clock, self._wake, self._slept, self._stepped)
        self.watch = stalls.StallWatch()
        self.watch.listeners += [partial(log.error, stalls.WARNING), self.writer.give_way]
        self._on_scene: list[tuple[str, frozenset[str]]] = []
        self._thread = threading.Thread(target=self._run, name="runner", daemon=True)

    # For any thread

    def start(self) -> None:
        self.writer.start()
        self._waker.start()
        self.watch.start()
        self._thread.start()
        with suppress(Stalled):  # The console must come up, to say so.
            self._wait_for(self._submit(self._resume))

    def stop(self) -> None:
        self._jobs.put(None)
        while self._thread.is_alive() and not self.watch.stalled:
            self._thread.join(PULSE)
        self.watch.stop()
        self._waker.stop()
        self.writer.stop()

    @property
    def leading(self) -> bool:
        return self.writer.leading and self._resumed

    @property
    def real(self) -> Mapping[str, LiveIncident]:
        """The open incidents, less any practice."""
        return {id: live for id, live in self.incidents.items() if not live.is_practice}

    @property
    def faults(self) -> list[str]:
        """Each broken part, of the runner or of one incident."""
        parts = [part for part, problem in self.health.items() if problem]
        is_by_hand = any(live.state.stalled for live in self.incidents.values())
        return parts + [STALL] * is_by_hand + ["timekeeping"] * self.watch.stalled

    def live(self, incident: str) -> LiveIncident:
        self.check_leading()
        if live := self.incidents.get(incident):
            return live
        raise NoSuchIncident(f"There is no open incident {incident!r}.")

    def on_channel(self, channel: str | None) -> LiveIncident | None:
        owners = (live for live in self.incidents.values() if live.state.channel == channel)
        return next(owners, None) if channel else None

    def elapsed(self, live: LiveIncident) -> float:
        return self.clock.now() - live.origin

    def open(self, start: e.IncidentStarted, channel: str | None = None) -> Receipt:
        return self._ask(partial(self._open, start, channel))

    def open_practice(self, start: e.IncidentStarted) -> Receipt:
        return self._ask(partial(self._open_practice, start))

    def do(self, incident: str, intent: Intent) -> Receipt:
        """Wait until it is done and on disk. Not for the runner's own thread or its listeners."""
        return self._ask(lambda: self._do(self.live(incident), intent))

    def post(self, incident: str, action: a.Action) -> None:
        """Queue it and go on. If the incident has ended meanwhile, it is dropped."""
        self._jobs.put(lambda: incident in self.incidents and self._do(self.live(incident), action))

    def note_health(self, part: str, problem: str | None) -> None:
        if part not in self.health or bool(self.health[part]) != bool(problem):
            self._jobs.put(partial(self._set_health, part, problem))

    def entries(self, incident: str) -> list[Entry]:
        """The whole record, with whatever is still waiting for the disk."""
        live = self.incidents.get(incident)
        if live and live.is_practice:
            return list(live.recent)
        if live and (recent := list(live.recent)) and recent[0].number == 0 and self.writer.problem:
            return recent
        waiting = self.writer.unwritten(incident)
        stored = [] if waiting and waiting[0].number == 0 else self.journal.load(incident)
        return stored + [entry for entry in waiting if entry.number >= len(stored)]

    def _ask(self, job: Callable[[], Update]) -> Receipt:
        def run() -> tuple[Update, int]:
            update = job()
            self._guarded(self._note_overlaps)
            return update, self._ticket

        update, ticket = self._wait_for(self._submit(run))
        return Receipt(update.live.id, update.outcome.events, self.writer.wait(ticket))

    def _submit(self, job: Callable[[], _Result]) -> Future[_Result]:
        answer: Future[_Result] = Future()

        def run() -> None:
            try:
                answer.set_result(job())
            except Exception as error:
                answer.set_exception(error)

        self._jobs.put(run)
        return answer

    def _wait_for(self, answer: Future[_Result]) -> _Result:
        """In a stall the job stays in the queue, so that a mayday is not lost if it passes."""
        while not wait([answer], PULSE).done:
            if self.watch.stalled:
                raise Stalled(f"{stalls.WARNING} That entry waits, in case it recovers.")
            if not self._thread.is_alive():
                raise NotLeading("This server is stopping.")
        return answer.result()

    def _wake(self) -> None:
        self._jobs.put(lambda: None)

    def _slept(self, seconds: float) -> None:
        for incident in self.incidents:
            self.post(incident, a.Resume(round(seconds)))

    def _stepped(self, seconds: float) -> None:
        for incident in self.incidents:
            self.post(incident, a.NoteClockStep(round(seconds)))

    # On the runner's thread

    def _run(self) -> None:
        while True:
            try:
                job = self._jobs.get(timeout=PULSE)
            except queue.Empty:
                job = self._resume
            if job is None:
                return
            self._beat()
            self._guarded(job)
            self._guarded(self._resume)
            self._guarded(lambda: self._set_health("journal", self.writer.problem))
            for live in self.incidents.values():
                self._guarded(partial(self._catch_up, live))
            self._guarded(self._note_overlaps)
            dues = (
                live.origin + due
                for live in self.incidents.values()
                if (due := live.machine.due) is not None
            )
            self._waker.wake_at(min(dues, default=None))
            self._publish()

    def _beat(self) -> None:
        """A stall that has passed goes on record, as a fault and its mending."""
        self.writer.pulse()
        if self.watch.beat():
            self._jobs.put(partial(self._set_health, "timekeeping", "It stalled. Check the log."))
            self._jobs.put(partial(self._set_health, "timekeeping", None))

    def _note_overlaps(self) -> None:
        states = {incident: live.state for incident, live in self.real.items()}
        on_scene = [(id, state.board.companies_on_scene) for id, state in states.items()]
        if on_scene != self._on_scene:
            self._on_scene = on_scene
            for incident, units in overlaps.elsewhere(states).items():
                if units != states[incident].board.elsewhere:
                    self._do(self.incidents[incident], a.NoteElsewhere(units))

    def _guarded(self, job: Callable[[], object]) -> None:
        """A bug must not stop the clock, and must not pass unseen."""
        try:
            job()
        except (NotLeading, JournalError) as error:
            log.warning("%s", error)
        except Exception as error:
            log.exception("Internal error")
            self.note_health("assistant", f"Internal error: {error!r}. Keep time by hand too.")

    def _publish(self) -> None:
        updates, self._updates = self._updates, []
        if updates:
            self.writer.wait(self._ticket, DISK_WAIT)
            for listener in self.listeners:
                self._guarded(partial(listener, updates))

    def check_leading(self) -> None:
        if not self.leading and self.watch.stalled:
            raise Stalled(stalls.WARNING)
        if not self.leading:
            raise NotLeading("This server is the standby. Use the leader.")

    def _catch_up(self, live: LiveIncident) -> None:
        if (
            (due := live.machine.due) is not None
            and due <= self.elapsed(live)
            and self.writer.leading
        ):
            self._record(live, live.machine.do(a.Tick(), self.elapsed(live)))

    def _do(self, live: LiveIncident, intent: Intent) -> Update:
        now = self.elapsed(live)
        action = intent(live.state, now) if callable(intent) else intent
        if not isinstance(action, a.Resume):
            self._catch_up(live)
        for each in action.actions if isinstance(action, a.Together) else (action,):
            if isinstance(each, a.SetChannel):
                self._check_free(each.channel, live)
        return self._record(live, live.machine.do(action, self.elapsed(live)))

    def _check_free(self, channel: str | None, but: LiveIncident | None = None) -> None:
        if channel and but and but.is_practice:
            raise Refused("A practice has its own radio traffic, and cannot have a channel.")
        if (owner := self.on_channel(channel)) and owner is not but:
            raise Refused(f"The channel {channel} belongs to {owner.state.name}.")

    def _record(self, live: LiveIncident, outcome: Outcome) -> Update:
        utc = round(self.clock.wall(), 3)
        entries = tuple(
            Entry(live.id, live.length + i, utc, event) for i, event in enumerate(outcome.events)
        )
        live.length += len(entries)
        live.recent.extend(entries)
        self._ticket = self.writer.write(() if live.is_practice else entries)
        if live.state.ended_at is not None:
            self.incidents = {id: other for id, other in self.incidents.items() if id != live.id}
        self._updates.append(Update(live, entries, outcome))
        return self._updates[-1]

    def _open(self, start: e.IncidentStarted, channel: str | None) -> Update:
        self.check_leading()
        self._check_free(channel)
        if len(self.incidents) >= MAX_OPEN:
            raise Refused(f"{MAX_OPEN} incidents are open already. End one first.")
        day = datetime.fromtimestamp(self.clock.wall(), UTC).astimezone()
        id = f"{day:%Y%m%d-%H%M}-{secrets.token_hex(3)}"
        live = LiveIncident(id, IncidentMachine([start]), self.clock.now(), 0)
        return self._begin(live, start, channel)

    def _open_practice(self, start: e.IncidentStarted) -> Update:
        self.check_leading()
        if self.incidents:
            raise Refused("A practice can begin only when nothing else is open.")
        id = f"practice-{secrets.token_hex(3)}"
        live = LiveIncident(id, IncidentMachine([start]), self.clock.now(), 0, deque(), True)
        return self._begin(live, start, None)

    def _begin(self, live: LiveIncident, start: e.IncidentStarted, channel: str | None) -> Update:
        self.incidents = {**self.incidents, live.id: live}
        update = self._record(live, Outcome((start,)))
        if channel:
            self._do(live, a.SetChannel(channel))
        self._tell_health(live)
        return update

    def _resume(self) -> None:
        """Rebuild each open incident from its journal, and ask for its deadlines."""
        if self._resumed or not self.writer.leading:
            return
        loaded = {}
        for summary in reversed(self.journal.incidents(only_open=True)):
            try:
                self._beat()
                loaded[summary.id] = self.journal.load(summary.id)
            except JournalError:
                raise
            except InputError as error:  # One damaged incident must not keep the others waiting.
                self._set_health("record", str(error))
        self._resumed = True
        for entries in loaded.values():
            self._beat()
            try:
                self._take_up(entries)
            except Exception as error:
                log.exception("Internal error")
                self._set_health("record", f"{entries[0].incident} cannot be resumed: {error!r}.")

    def _take_up(self, entries: list[Entry]) -> None:
        last = entries[-1]
        gap = self.clock.wall() - last.utc
        origin = self.clock.now() - last.event.at - max(gap, 0)
        live = LiveIncident(
            last.incident, IncidentMachine([entry.event for entry in entries]), origin, len(entries)
        )
        live.recent.extend(entries[-RECENT:])
        self.incidents = {**self.incidents, live.id: live}
        self._do(live, a.Resume(round(max(gap, 0)) if gap > -1 else None))
        self._tell_health(live)

    def _drop_all(self) -> None:
        self.incidents, self._resumed, self._updates, self._on_scene = {}, False, [], []
        self.writer.forget()

    def _set_health(self, part: str, problem: str | None) -> None:
        if part in self.health and bool(self.health[part]) == bool(problem):
            return
        self.health = {**self.health, part: problem}
        for live in self.incidents.values():
            self._guarded(partial(self._do, live, a.NoteHealth(part, problem)))

    def _tell_health(self, live: LiveIncident) -> None:
        """Faults from before a restart are mended, unless this run has them too."""
        parts = {alarm.part for alarm in live.state.alarms.values() if alarm.part}
        for part in sorted(parts | {part for part, problem in self.health.items() if problem}):
            self._do(live, a.NoteHealth(part, self.health.get(part)))
