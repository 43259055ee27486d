"""The thread that recognises transmissions, in the order that they came, and drops none unsaid."""

import logging
import queue
import re
import threading
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass, field, replace
from functools import partial

from parassist.assistant.running.opening import opening
from parassist.assistant.running.runner import IncidentRunner, LiveIncident, Receipt
from parassist.assistant.sound import to_action
from parassist.assistant.sound.clips import Clips
from parassist.assistant.sound.copies import Copies
from parassist.assistant.sound.echo_filter import EchoFilter, SoundPart
from parassist.incident import Incident, state_after
from parassist.incident import actions as a
from parassist.incident import events as e
from parassist.incident.reports import FOLLOWED, Kind, Report
from parassist.inputs import InputError
from parassist.journal.entries import NoSuchIncident
from parassist.policy import Policy
from parassist.radio.signalling import voices_in
from parassist.radio.transmission import Transmission
from parassist.reading import Scene, read
from parassist.roster import Roster
from parassist.settings import Settings
from parassist.speech.recogniser import Recogniser
from parassist.speech.worker import EngineFailed

MAX_BACKLOG_SECONDS = 900  # Of audio: about 60 MB.
FAR_BEHIND = 15.0
LONGEST_NOISE = 2.0
CHECK_EVERY = 1.0

_COMMAND_OF = re.compile(r"\b((?:(?![A-Z][a-z]+ing )[A-Z][a-z]+ ){1,2})(?:[Cc]ommand|IC)\b")

log = logging.getLogger(__name__)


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
        echo_filter: EchoFilter,
        defaults: Callable[[], tuple[Policy, Roster]],
        settings: Settings,
    ) -> None:
        self._runner, self._recogniser, self._echo_filter = runner, recogniser, echo_filter
        self._defaults, self._opens_incidents = defaults, settings.open_by_radio
        self._own_radios = {each.own_radio_id for each in settings.channels} - {None}
        self._copies = Copies() if settings.upload_key else None
        self.clips = Clips(runner.journal.database.folder)
        self._jobs: queue.Queue[_Job | None] = queue.Queue()
        self._current: _Job | None = None
        self._thread = threading.Thread(target=self._run, name="recognition", daemon=True)

    def start(self) -> None:
        self._thread.start()

    def stop(self) -> None:
        self._jobs.put(None)
        self._thread.join(10)

    @property
    def waiting(self) -> list[_Job]:
        with self._jobs.mutex:
            return [job for job in (self._current, *self._jobs.queue) if job]

    @property
    def delay(self) -> float:
        """How long the oldest unrecognised transmission has waited."""
        return max((self._runner.clock.now() - job.queued_at for job in self.waiting), default=0.0)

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
        if sound.radio_id in self._own_radios:
            job.done.set_result([])
        elif sum(each.sound.seconds for each in self.waiting) < MAX_BACKLOG_SECONDS:
            self._jobs.put(job)
        else:
            self._runner.note_health("recogniser", "It is too far behind. Listen to the clips.")
            self._finish(job, partial(self._pass_over, job))
        return job.done

    def _run(self) -> None:
        self._check()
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
            if problem := self._recogniser.check():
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
        for part in (x for voice in voices_in(job.sound) for x in self._echo_filter.split(voice)):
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
        action = to_action.heard(self._recogniser, part.sound, state, spoken_at)
        reports = tuple(self._not_ours(action.reports, part, state))
        if self._copies:
            news = self._copies.news(part.sound, reports, job.call) if job.call else None
            self._copies.note(part.sound, reports, job.call)
            if news == ():
                return []
            reports = news or reports
        # A short noise with no words in it is not logged, unless it is known to be a transmission.
        is_deliberate = job.by or part.sound.radio_id or part.sound.seconds > LONGEST_NOISE
        if not reports and (part.is_ours or not (action.text or is_deliberate)):
            return []
        note = "over the assistant's own voice" if part.is_ours else None
        return self._deliver(job, live, part.sound, replace(action, reports=reports, note=note))

    def _not_ours(
        self, reports: tuple[Report, ...], part: SoundPart, state: Incident
    ) -> list[Report]:
        """Under our own voice only a mayday counts, and nothing counts that we were saying."""
        scene = Scene.of_incident(state)
        said = [
            r for text in part.over for r in read(text, scene, book=self._recogniser.book).reports
        ]
        ours = {(report.kind, report.name) for report in said}
        if part.is_ours:
            return [
                r
                for r in reports
                if r.kind is Kind.MAYDAY and r.sure and (r.kind, None) not in ours
            ]
        overlap = "it was spoken over the assistant" if part.over else None
        return [
            report.doubted(overlap if report.kind in FOLLOWED else None)
            for report in reports
            if not any(
                (r.kind, r.name) == (report.kind, report.name) and report.unit in (r.unit, None)
                for r in said
            )
        ]

    def _unheard(self, job: _Job, sound: Transmission, note: str) -> list[Receipt]:
        live, state, spoken_at = self._setting(job, sound)
        action = to_action.unheard(sound, state, spoken_at)
        return self._deliver(job, live, sound, replace(action, note=note))

    def _setting(
        self, job: _Job, sound: Transmission
    ) -> tuple[LiveIncident | None, Incident, float]:
        # While it waited its turn, the transmission before may have opened an incident.
        owner = None if job.incident else self._runner.on_channel(sound.channel)
        if live := owner or self._runner.incidents.get(job.incident or ""):
            return live, live.state, sound.spoken_at - live.origin
        return None, state_after([self._stray_incident(sound)]), 0.0

    def _stray_incident(self, sound: Transmission) -> e.IncidentStarted:
        name = f"Mayday on {sound.channel or 'the radio'}, no incident"
        return opening(name, *self._defaults(), units=[])

    def _deliver(
        self, job: _Job, live: LiveIncident | None, sound: Transmission, action: a.Hear
    ) -> list[Receipt]:
        if live:
            try:
                return [self._record(live.id, sound, replace(action, by=job.by))]
            except NoSuchIncident:  # It ended while this was being recognised.
                pass
        if self._opens_incidents and (name := _takes_command(action)) and self._runner.leading:
            start = opening(name, *self._defaults(), units=[])
            incident = self._runner.open(start, sound.channel).incident
            return [self._record(incident, sound, replace(action, spoken_at=0.0))]
        maydays = tuple(report for report in action.reports if report.kind is Kind.MAYDAY)
        if not maydays or not self._runner.leading:
            return []
        # A mayday that no incident owns gets one, and with it an alarm that latches.
        start = self._stray_incident(sound)
        same = (id for id, each in self._runner.incidents.items() if each.state.name == start.name)
        incident = next(same, None) or self._runner.open(start).incident
        spoken_at = sound.spoken_at - self._runner.live(incident).origin
        return [
            self._record(incident, sound, replace(action, reports=maydays, spoken_at=spoken_at))
        ]

    def _record(self, incident: str, sound: Transmission, action: a.Hear) -> Receipt:
        try:
            clip, digest = self.clips.save(incident, sound.samples)
            action = replace(action, clip=clip, clip_digest=digest)
        except OSError as error:
            self._runner.note_health("clip store", f"Clips cannot be kept: {error.strerror}.")
        else:
            self._runner.note_health("clip store", None)
        return self._runner.do(incident, action)


def _takes_command(action: a.Hear) -> str | None:
    """A name for the incident, if a unit of the riding list has surely taken Command of one."""
    for report in action.reports:
        if report.sure and report.unit and report.move and report.move.role == "command":
            street = _COMMAND_OF.findall(action.text)
            return f"{street[-1]}Command" if street else f"{report.unit} in Command"
    return None
