"""This module holds the open incidents, and applies every action to them on one thread.

Nothing slow happens on that thread. Recognition, speech and the disk each have their own, and
answer through its queue.
"""

import logging
import secrets
from collections import deque
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import UTC, datetime
from functools import partial

from parassist.incident import Incident, Refused
from parassist.incident import actions as a
from parassist.incident import events as e
from parassist.incident.state import STALL
from parassist.journal import Entry, Journal, JournalError
from parassist.journal.entries import NoSuchIncident
from parassist.live.incidents import recovery, stalls
from parassist.live.incidents.channel_plan import ChannelPlan
from parassist.live.incidents.health import Health
from parassist.live.incidents.jobs import Job, JobThread, NotLeading, Stalled
from parassist.live.incidents.journal_writer import JournalWriter
from parassist.live.incidents.live_incident import LiveIncident, Receipt, Update
from parassist.live.incidents.machine import IncidentMachine, Outcome
from parassist.live.incidents.shared_units import SharedUnits
from parassist.schedule import Clock, Waker

MAX_OPEN = 200
DISK_WAIT = 0.05  # Normally an event is on disk before it is shown. A slow disk is not waited for.

# An action, or a function that makes one from the incident's state and time when its turn comes.
Intent = a.Action | Callable[[Incident, float], a.Action]

log = logging.getLogger(__name__)


class IncidentRunner:
    """The runner does each action, fires each deadline, and tells its `listeners` what changed."""

    def __init__(self, journal: Journal, clock: Clock, channels: ChannelPlan) -> None:
        self.journal, self.clock, self.channels = journal, clock, channels
        # It is replaced and never changed, so any thread may read it.
        self.incidents: Mapping[str, LiveIncident] = {}
        self.listeners: list[Callable[[Sequence[Update]], None]] = []
        self._health, self._shared_units = Health(), SharedUnits()
        self._updates: list[Update] = []
        self._ticket = 0
        self._resumed = False
        jobs = self._jobs = JobThread(self._take_turn)
        self.writer = JournalWriter(journal, clock, partial(jobs.post, self._drop_all), jobs.wake)
        self._waker = Waker(clock, jobs.wake, self._note_sleep, self._note_clock_step)
        self.watch = jobs.watch
        self.watch.listeners += [partial(log.error, stalls.WARNING), self.writer.give_way]

    # For any thread

    def start(self) -> None:
        """Start the threads, and resume the incidents that the journal holds open."""
        self.writer.start()
        self._waker.start()
        self._jobs.start()
        with suppress(Stalled):  # The console must come up, to say so.
            self._jobs.ask(self._resume)

    def stop(self) -> None:
        self._jobs.stop()
        self._waker.stop()
        self.writer.stop()

    @property
    def leading(self) -> bool:
        """Return whether this server is the leader, and has resumed the journal's incidents."""
        return self.writer.leading and self._resumed

    def check_leading(self) -> None:
        """Raise unless this server may change incidents, which a standby may not."""
        if not self.leading and self.watch.stalled:
            raise Stalled(stalls.WARNING)
        if not self.leading:
            raise NotLeading("This server is the standby. Use the leader.")

    @property
    def real(self) -> Mapping[str, LiveIncident]:
        """Return the open incidents that are not exercises."""
        return {id: live for id, live in self.incidents.items() if not live.is_exercise}

    @property
    def health(self) -> Mapping[str, str | None]:
        """Return each part's problem by name, with None for a part that works."""
        return self._health.parts

    @property
    def faults(self) -> list[str]:
        """Return the name of each broken part, whether of the assistant or of one incident."""
        is_by_hand = any(live.state.stalled for live in self.incidents.values())
        return self._health.broken + [STALL] * is_by_hand + ["timekeeping"] * self.watch.stalled

    def live(self, incident: str) -> LiveIncident:
        """Return the open incident with that ID, or raise."""
        self.check_leading()
        if live := self.incidents.get(incident):
            return live
        raise NoSuchIncident(f"There is no open incident {incident!r}.")

    def on_channel(self, channel: str | None) -> LiveIncident | None:
        """Return an open incident that uses a channel, if any. All use a dispatch channel."""
        is_shared = channel in self.channels.dispatch
        return next(
            (x for x in self.real.values() if is_shared or channel in x.state.channels), None
        )

    def checked(self, action: a.Action, live: LiveIncident) -> a.Action:
        """Return the action, with any change of channels checked against the other incidents."""
        if isinstance(action, a.Together):
            return replace(action, actions=tuple(self.checked(x, live) for x in action.actions))
        if isinstance(action, a.ChangeChannels):
            return self.channels.checked(action, live, self.incidents.values())
        return action

    def elapsed(self, live: LiveIncident) -> float:
        """Return the seconds since an incident began."""
        return self.clock.now() - live.origin

    def open(self, start: e.IncidentStarted, channels: Sequence[str] = ()) -> Receipt:
        """Open an incident, and wait until it is on disk."""
        return self._ask(partial(self._open, start, channels))

    def open_exercise(self, id: str, start: e.IncidentStarted) -> Receipt:
        """Open a fictional incident, which the journal never sees."""

        def job() -> Update:
            self.check_leading()
            machine, now = IncidentMachine([start]), self.clock.now()
            live = LiveIncident(id, machine, now, recent=deque(), is_exercise=True)
            return self._begin(live, start, ())

        return self._ask(job)

    def do(self, incident: str, intent: Intent) -> Receipt:
        """Do an action, and wait until it is on disk. A listener must use `post` instead."""
        return self._ask(lambda: self._do(self.live(incident), intent))

    def do_in_turn(self, *steps: tuple[str, Intent]) -> Receipt:
        """Do an action in each of several incidents, with nothing in between.

        Return the first one's receipt. A refusal stops those that follow it.
        """

        def job() -> Update:
            lives = [(self.live(incident), intent) for incident, intent in steps]
            return [self._do(live, intent) for live, intent in lives][0]  # noqa: RUF015

        return self._ask(job)

    def post(self, incident: str, action: a.Action) -> None:
        """Queue an action without waiting. It is dropped if the incident ends first."""
        self._jobs.post(
            lambda: incident in self.incidents and self._do(self.live(incident), action)
        )

    def note_health(self, part: str, problem: str | None) -> None:
        """Report that a part has failed, or with None that it works. Every incident is told."""
        if self._health.is_news(part, problem):
            self._jobs.post(partial(self._set_health, part, problem))

    def entries(self, incident: str) -> list[Entry]:
        """Return an incident's whole record, with whatever is still waiting for the disk."""
        live = self.incidents.get(incident)
        if live and live.is_exercise:
            return list(live.recent)
        if live and (recent := list(live.recent)) and recent[0].number == 0 and self.writer.problem:
            return recent
        waiting = self.writer.unwritten(incident)
        stored = [] if waiting and waiting[0].number == 0 else self.journal.load(incident)
        return stored + [entry for entry in waiting if entry.number >= len(stored)]

    def _ask(self, job: Callable[[], Update]) -> Receipt:
        """Run a job on the runner's thread, and wait for its events to reach the disk."""

        def run() -> tuple[Update, int]:
            update = job()
            self._guarded(self._note_shared_units)
            return update, self._ticket

        update, ticket = self._jobs.ask(run)
        return Receipt(update.live.id, update.outcome.events, self.writer.wait(ticket))

    def _note_sleep(self, seconds: float) -> None:
        for incident in self.incidents:
            self.post(incident, a.Resume(round(seconds)))

    def _note_clock_step(self, seconds: float) -> None:
        for incident in self.incidents:
            self.post(incident, a.NoteClockStep(round(seconds)))

    # On the runner's thread

    def _take_turn(self, job: Job) -> None:
        """Do one job, fire whatever is due, set the next wake-up, and tell the listeners."""
        self._beat()
        self._guarded(job)
        self._guarded(self._resume)
        self._guarded(lambda: self._set_health("journal", self.writer.problem))
        for live in self.incidents.values():
            self._guarded(partial(self._fire_deadlines, live))
        self._guarded(self._note_shared_units)
        dues = (
            live.origin + due
            for live in self.incidents.values()
            if (due := live.machine.due) is not None
        )
        self._waker.wake_at(min(dues, default=None))
        self._publish()

    def _beat(self) -> None:
        """Show that this thread is alive. Log a stall that has passed as a fault, now cleared."""
        self.writer.pulse()
        if self.watch.beat():
            self._jobs.post(partial(self._set_health, "timekeeping", "It stalled. Check the log."))
            self._jobs.post(partial(self._set_health, "timekeeping", None))

    def _guarded(self, job: Job) -> None:
        """Run a job, and turn any bug in it into a fault, so that it cannot stop the clock."""
        try:
            job()
        except (NotLeading, JournalError) as error:
            log.warning("%s", error)
        except Exception as error:
            log.exception("Internal error")
            self.note_health("assistant", f"Internal error: {error!r}. Keep time by hand too.")

    def _publish(self) -> None:
        """Pass the pending updates to the listeners, after a brief wait for the disk."""
        updates, self._updates = self._updates, []
        if updates:
            self.writer.wait(self._ticket, DISK_WAIT)
            for listener in self.listeners:
                self._guarded(partial(listener, updates))

    def _fire_deadlines(self, live: LiveIncident) -> None:
        due = live.machine.due
        if due is not None and due <= self.elapsed(live) and self.writer.leading:
            self._record(live, live.machine.do(a.Tick(), self.elapsed(live)))

    def _do(self, live: LiveIncident, intent: Intent) -> Update:
        """Do an action. Overdue deadlines fire first, unless the action is a `Resume`."""
        now = self.elapsed(live)
        action = intent(live.state, now) if callable(intent) else intent
        if not isinstance(action, a.Resume):
            self._fire_deadlines(live)
        return self._record(live, live.machine.do(self.checked(action, live), self.elapsed(live)))

    def _record(self, live: LiveIncident, outcome: Outcome) -> Update:
        """Number an outcome's events, and hand them to the journal's writer."""
        utc = round(self.clock.wall(), 3)
        entries = tuple(
            Entry(live.id, live.length + i, utc, event) for i, event in enumerate(outcome.events)
        )
        live.length += len(entries)
        live.recent.extend(entries)
        self._ticket = self.writer.write(() if live.is_exercise else entries)
        if live.state.ended_at is not None:
            self.incidents = {id: other for id, other in self.incidents.items() if id != live.id}
        self._updates.append(Update(live, entries, outcome))
        return self._updates[-1]

    def _open(self, start: e.IncidentStarted, wanted: Sequence[str]) -> Update:
        self.check_leading()
        channels = self.channels.granted(wanted, self.incidents.values())
        if len(self.incidents) >= MAX_OPEN:
            raise Refused(f"{MAX_OPEN} incidents are open already. End one first.")
        start = replace(start, listen_only=self.channels.listen_only)
        day = datetime.fromtimestamp(self.clock.wall(), UTC).astimezone()
        id = f"{day:%Y%m%d-%H%M}-{secrets.token_hex(3)}"
        live = LiveIncident(id, IncidentMachine([start]), self.clock.now())
        return self._begin(live, start, channels)

    def _begin(self, live: LiveIncident, start: e.IncidentStarted, channels: e.Names) -> Update:
        self.incidents = {**self.incidents, live.id: live}
        update = self._record(live, Outcome((start,)))
        if channels:
            self._record(live, live.machine.do(a.ChangeChannels(channels), self.elapsed(live)))
        self._tell_health(live)
        return update

    def _resume(self) -> None:
        """Take up the journal's open incidents, if this server has just gained the lead."""
        if self._resumed or not self.writer.leading:
            return
        note_damage = partial(self._set_health, "record")
        loaded = recovery.load_open_incidents(self.journal, self._beat, note_damage)
        self._resumed = True
        for entries in loaded:
            self._beat()
            try:
                live, resume = recovery.rebuild(entries, self.clock)
                self.incidents = {**self.incidents, live.id: live}
                self._do(live, resume)
                self._tell_health(live)
            except Exception as error:
                log.exception("Internal error")
                note_damage(f"{entries[0].incident} cannot be resumed: {error!r}.")

    def _drop_all(self) -> None:
        """Forget every incident, since another server has taken the lead."""
        self.incidents, self._resumed, self._updates = {}, False, []
        self._shared_units = SharedUnits()
        self.writer.forget()

    def _note_shared_units(self) -> None:
        states = {incident: live.state for incident, live in self.real.items()}
        for incident, action in self._shared_units.changes(states):
            self._do(self.incidents[incident], action)

    def _set_health(self, part: str, problem: str | None) -> None:
        if self._health.is_news(part, problem):
            self._health.set(part, problem)
            for live in self.incidents.values():
                self._guarded(partial(self._do, live, a.NoteHealth(part, problem)))

    def _tell_health(self, live: LiveIncident) -> None:
        """Bring a new or resumed incident's faults up to date."""
        for action in self._health.actions_for(live.state):
            self._do(live, action)
