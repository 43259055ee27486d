"""The thread that recognises transmissions, in the order that they came, and drops none unsaid."""

import logging
import queue
import threading
from collections import deque
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Protocol

from parassist.assistant.running.runner import IncidentRunner, LiveIncident, Receipt
from parassist.assistant.sound import echoed_words, to_action
from parassist.assistant.sound.clips import Clips
from parassist.assistant.sound.copies import Copies
from parassist.assistant.sound.downloads import Downloads
from parassist.assistant.sound.echo_filter import EchoFilter, SoundPart
from parassist.assistant.sound.filing import Filing
from parassist.assistant.sound.second_queue import SecondJob, SecondQueue
from parassist.incident import Incident, state_after
from parassist.incident import actions as a
from parassist.incident.reports import Kind, Report
from parassist.inputs import InputError
from parassist.journal.entries import NoSuchIncident
from parassist.policy import Policy
from parassist.radio.signalling import voices_in
from parassist.radio.transmission import Transmission
from parassist.reading import Reading, Scene
from parassist.roster import Roster
from parassist.settings import Settings
from parassist.speech import second_opinion
from parassist.speech.recogniser import Recogniser
from parassist.speech.second_opinion import Revision
from parassist.speech.worker import EngineFailed

MAX_BACKLOG_SECONDS = 900  # Of audio: about 60 MB.
FAR_BEHIND = 15.0
LONGEST_NOISE = 2.0
CHECK_EVERY = 1.0
LATELY = 40

log = logging.getLogger(__name__)


class Drills(Protocol):
    """A radio drill borrows a channel that has no incident."""

    def board_for(self, channel: str) -> Incident | None:
        """What to hear that channel against, if a drill is on it."""

    def take(self, sound: Transmission, heard: a.Hear) -> tuple[Report, ...]:
        """Return any trouble that is not in its script."""

    def doubted(self, heard: a.Hear) -> a.Hear:
        """A crew may read on after a real incident has taken the channel."""


@dataclass
class _Job:
    sound: Transmission
    incident: str | None
    queued_at: float
    by: str | None = None
    call: object = None  # The upload that it is part of.
    done: Future[list[Receipt]] = field(default_factory=Future)


class RecognitionQueue:
    def __init__(
        self,
        runner: IncidentRunner,
        recogniser: Recogniser,
        defaults: Callable[[], tuple[Policy, Roster]],
        settings: Callable[[], Settings],
    ) -> None:
        self._runner, self.recogniser, self._settings = runner, recogniser, settings
        self.echo_filter, self._copies = EchoFilter(), Copies()
        self.clips = Clips(runner.journal.database.folder)
        self._filing = Filing(runner, self.clips, defaults)
        self.downloads, self.second = Downloads(recogniser.choice), SecondQueue(runner, recogniser)
        self.drills: Drills | None = None
        self.lately: deque[tuple[float, a.Hear]] = deque(maxlen=LATELY)  # With the time of day.
        self._jobs: queue.Queue[_Job | None] = queue.Queue()
        self._current: _Job | None = None
        self._thread = threading.Thread(target=self._run, name="recognition", daemon=True)

    def start(self) -> None:
        self.downloads.start()
        self._thread.start()

    def stop(self) -> None:
        self.downloads.stop()
        self._jobs.put(None)
        self._thread.join(10)
        self.second.stop()

    @property
    def waiting(self) -> list[_Job]:
        with self._jobs.mutex:
            return [job for job in (self._current, *self._jobs.queue) if job]

    @property
    def delay(self) -> float:
        """How long the oldest unrecognised transmission has waited."""
        return max((self._runner.clock.now() - job.queued_at for job in self.waiting), default=0.0)

    def is_drilling(self, channel: str) -> bool:
        return bool(self.drills and self.drills.board_for(channel))

    def receive(
        self,
        sound: Transmission,
        incident: str | None = None,
        by: str | None = None,
        call: object = None,
    ) -> Future[list[Receipt]]:
        """For that incident, or else for whichever has the transmission's channel now."""
        owner = self._runner.on_channel(sound.channel)
        incident = incident or (owner.id if owner else None)
        job = _Job(sound, incident, self._runner.clock.now(), by, call)
        if sound.radio_id and any(
            sound.radio_id == x.own_radio_id for x in self._settings().channels
        ):
            job.done.set_result([])
        elif sum(each.sound.seconds for each in self.waiting) < MAX_BACKLOG_SECONDS:
            self._jobs.put(job)
        else:
            self._runner.note_health("recogniser", "It is too far behind. Listen to the clips.")
            self._finish(job, partial(self._pass_over, job))
        return job.done

    def _run(self) -> None:
        self.downloads.wait_for_the_quick_listener(partial(self._runner.note_health, "recogniser"))
        self._check()
        self.second.start()
        while True:
            try:
                job = self._jobs.get(timeout=CHECK_EVERY)
            except queue.Empty:
                self._check()
                continue
            if job is None:
                return
            self._current = job
            if self.delay > FAR_BEHIND:
                self._runner.note_health(
                    "recogniser", f"It is {self.delay:.0f} s behind the radio."
                )
            self._finish(job, partial(self._hear, job))
            self._current = None

    def _finish(self, job: _Job, work: Callable[[], list[Receipt]]) -> None:
        try:
            job.done.set_result(work())
        except InputError as error:
            job.done.set_exception(error)
        except Exception as error:
            log.exception("Internal error")
            self._runner.note_health("assistant", f"Internal error in hearing: {error!r}.")
            job.done.set_exception(error)

    def _check(self) -> None:
        """Find a dead or hung recogniser before a transmission does."""
        try:
            if problem := self.recogniser.check():
                self._runner.note_health("sentence model", problem)
        except EngineFailed as error:
            self._runner.note_health("recogniser", str(error))
        else:
            self._runner.note_health("recogniser", None)

    def _pass_over(self, job: _Job) -> list[Receipt]:
        note = "not recognised: too far behind"
        return [x for voice in voices_in(job.sound) for x in self._unheard(job, voice, note)]

    def _hear(self, job: _Job) -> list[Receipt]:
        receipts = []
        for part in (x for voice in voices_in(job.sound) for x in self.echo_filter.split(voice)):
            try:
                receipts += self._hear_part(job, part)
            except EngineFailed as error:
                self._runner.note_health("recogniser", f"{error} It is being restarted.")
                try:
                    receipts += self._hear_part(job, part)
                except EngineFailed:
                    receipts += self._unheard(job, part.sound, "not recognised: listen to the clip")
        return receipts

    def _hear_part(self, job: _Job, part: SoundPart) -> list[Receipt]:
        live, state, spoken_at = self._setting(job, part.sound)
        drills, channel = self.drills, part.sound.channel or ""
        drilled = drills.board_for(channel) if drills and not (live or part.is_ours) else None
        first = to_action.first_hearing(self.recogniser, part.sound, drilled or state, spoken_at)
        is_wanted = self.recogniser.wants_second(first) and not (drilled or part.is_ours)
        held = self.second.to_hold(part.sound.samples, first) if is_wanted else ()
        reading = second_opinion.without(first, held)
        action = to_action.heard(reading, part.sound, drilled or state, spoken_at)
        reports = self._not_ours(action, part, first.scene)
        if self._settings().upload_key:
            news = self._copies.news(part.sound, reports, job.call) if job.call else None
            self._copies.note(part.sound, reports, job.call)
            if news == ():
                return []
            reports = news or reports
        # A short noise with no words in it is not logged, unless it is known to be a transmission.
        is_deliberate = job.by or part.sound.radio_id or part.sound.seconds > LONGEST_NOISE
        is_deliberate = is_deliberate or (is_wanted and not first.is_settled)
        if not reports and (part.is_ours or not (action.text or is_deliberate)):
            return []
        note = "over the assistant's own voice" if part.is_ours else None
        action = replace(action, reports=reports, note=note)
        self.lately.append((self._runner.clock.wall(), action))
        if drills and drilled:
            trouble = replace(action, reports=drills.take(part.sound, action))
            return self._filing.raise_alarm(
                f"Trouble on {channel}, in a drill", part.sound, trouble
            )
        receipts = self._deliver(
            job, live, part.sound, drills.doubted(action) if drills else action
        )
        if is_wanted:
            deliver = partial(self._revise, part, live, state, spoken_at, receipts)
            self.second.add(SecondJob(part.sound.samples, first, held, deliver, job.queued_at))
        return receipts

    def _not_ours(self, action: a.Hear, part: SoundPart, scene: Scene) -> tuple[Report, ...]:
        heard = Reading(action.text, action.reports)
        return echoed_words.not_ours(heard, part, self.echo_filter, scene, self.recogniser.book)

    def _revise(
        self,
        part: SoundPart,
        live: LiveIncident | None,
        state: Incident,
        spoken_at: float,
        first: list[Receipt],
        change: Revision,
    ) -> None:
        """Act on a second hearing. On a channel with no incident, only a mayday matters."""
        more = to_action.added(change, part.sound, state, spoken_at)
        more = replace(more, reports=self._not_ours(more, part, Scene.of_incident(state)))
        more = self.drills.doubted(more) if self.drills else more
        maydays = tuple(report for report in more.reports if report.kind is Kind.MAYDAY)
        for receipt in first:
            is_its_own = live and live.id == receipt.incident
            added = more if is_its_own else replace(more, reports=maydays)
            with suppress(NoSuchIncident):
                if again := to_action.heard_again(receipt.events, change, added):
                    self._runner.do(receipt.incident, again)
                return
        if maydays:
            alone = replace(more, reports=maydays, note="by the second listener")
            job = _Job(part.sound, None, self._runner.clock.now())
            live, _, spoken_at = self._setting(job, part.sound)
            self._deliver(job, live, part.sound, replace(alone, spoken_at=max(0.0, spoken_at)))

    def _unheard(self, job: _Job, sound: Transmission, note: str) -> list[Receipt]:
        live, state, spoken_at = self._setting(job, sound)
        action = to_action.heard(Reading(""), sound, state, spoken_at)
        return self._deliver(job, live, sound, replace(action, note=note))

    def _setting(
        self, job: _Job, sound: Transmission
    ) -> tuple[LiveIncident | None, Incident, float]:
        # While it waited its turn, the transmission before may have opened an incident.
        owner = None if job.incident else self._runner.on_channel(sound.channel)
        if live := owner or self._runner.incidents.get(job.incident or ""):
            return live, live.state, sound.spoken_at - live.origin
        return None, state_after([self._filing.empty_incident("No incident")]), 0.0

    def _deliver(
        self, job: _Job, live: LiveIncident | None, sound: Transmission, action: a.Hear
    ) -> list[Receipt]:
        if live:
            with suppress(NoSuchIncident):  # It ended while this was being recognised.
                return [self._filing.record(live.id, sound, replace(action, by=job.by))]
        return self._filing.without_incident(sound, action, self._settings().open_by_radio)
