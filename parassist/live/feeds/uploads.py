"""This module queues the radio calls that trunked recorders upload, and has them recognised.

Calls may come late, twice, out of order or all at once, so each keeps the time when it was spoken.
Two threads each take a transmission at a time, from each talkgroup in turn and its oldest call
first. So neither a backlog nor a half-hour call holds up a live channel or another talkgroup.
"""

import hashlib
import logging
import threading
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from dataclasses import dataclass, field, replace

from parassist.inputs import InputError
from parassist.live.feeds.call_channels import CallChannels
from parassist.live.feeds.watch import FeedWatch
from parassist.live.incidents.jobs import NotLeading
from parassist.live.incidents.runner import IncidentRunner
from parassist.live.listening.recognition_queue import RecognitionQueue
from parassist.radio.decimal_ids import DecimalIds
from parassist.radio.files import TRACK_STEP, Recording, Track
from parassist.radio.transmission import Transmission
from parassist.radio.trunked import LONGEST_CALL, NO_SOUND, Call
from parassist.settings import Settings

PART = "call upload"
REMEMBERED = 2000  # The most calls that are remembered to spot repeats, and the most problems.
AHEAD = 3.0  # Seconds by which a call may seem to begin in the future.
BEHIND, BEHIND_FOR = 60.0, 5  # Five calls in a row over 60 s late mean a slow clock or link.
# A refusal's fault is cleared by that sender's next good call, or after this long by anyone's.
FORGIVEN_AFTER = 300.0
MAY_BE_A_RADIO = "it may have been patched to a radio with this talkgroup's number"

log = logging.getLogger(__name__)


@dataclass(eq=False)
class _Upload:
    """This is one uploaded call that is waiting to be recognised, or is partly done."""

    call: Call
    audio: bytes
    wall: float  # When it arrived, by the wall clock.
    now: float  # When it arrived, by the steady clock.
    done: Future[None] = field(default_factory=Future)
    rest: Iterator[Transmission] | None = None  # Its remaining transmissions, once it is begun.


class Uploads:
    """This is the queue of uploaded calls, and the threads that feed them to recognition."""

    def __init__(
        self,
        runner: IncidentRunner,
        recognition: RecognitionQueue,
        feeds: FeedWatch,
        settings: Callable[[], Settings],
    ) -> None:
        self._runner, self._recognition, self._feeds = runner, recognition, feeds
        self._channels, self._ids = CallChannels(runner, settings), DecimalIds()
        self._seen: dict[object, Future[None]] = {}
        self._waiting: dict[str, list[_Upload]] = {}  # By talkgroup, in the order of their turns.
        self._lateness: deque[float] = deque(maxlen=BEHIND_FOR)
        self._problems: dict[object, tuple[str, float]] = {}
        self._changed = threading.Condition()
        self._stopping = False
        self._busy: set[str] = set()  # The talkgroups that a thread is working on.
        self._threads = [
            threading.Thread(target=self._run, name="uploads", daemon=True) for _ in range(2)
        ]

    def start(self) -> None:
        for thread in self._threads:
            thread.start()

    def stop(self) -> None:
        with self._changed:
            self._stopping = True
            self._changed.notify_all()
        for thread in self._threads:
            thread.join(10)
        with self._changed:
            for upload in (each for uploads in self._waiting.values() for each in uploads):
                upload.done.set_exception(NotLeading("This server is stopping."))

    def take(self, call: Call, audio: bytes) -> Future[None]:
        """Queue an uploaded call, unless it repeats one that has not failed.

        The future is done only once the call is in the journal, so that a sender retries a lost
        one.
        """
        self._runner.check_leading()
        # One recorder may send the same bytes by two protocols, of which one has the emergency.
        digest = hashlib.sha256(audio).digest()
        identity = call.talkgroup, call.origin, call.started, call.has_emergency, digest
        upload = _Upload(call, audio, self._runner.clock.wall(), self._runner.clock.now())
        upload.done.set_running_or_notify_cancel()  # A sender that stops waiting cancels nothing.
        self._feeds.note_speech(self._channel(call)[0])
        with self._changed:
            if (earlier := self._seen.get(identity)) and not (
                earlier.done() and earlier.exception()
            ):
                return earlier
            self._seen[identity] = upload.done
            if len(self._seen) > REMEMBERED:
                del self._seen[next(iter(self._seen))]
            self._waiting.setdefault(call.talkgroup, []).append(upload)
            self._changed.notify_all()
        return upload.done

    def note_refusal(self, sender: str, system: str | None, why: str) -> None:
        """Raise a fault because a sender's call was refused.

        Otherwise nobody would know: SDRTrunk never resends a call, and no sender tells its
        operator.
        """
        self._set_problem((sender, system), f"Calls from {sender} are being refused: {why}")

    def note_success(self, sender: str, system: str | None) -> None:
        """Clear the fault for this sender's refused calls, and for any refusal that is old."""
        with self._changed:
            now = self._runner.clock.now()
            for key, (_, at) in list(self._problems.items()):
                is_old = isinstance(key, tuple) and now - at > FORGIVEN_AFTER
                if key in ((sender, system), (sender, None)) or is_old:
                    self._set_problem(key, None)

    def _set_problem(self, key: object, problem: str | None) -> None:
        """Set or clear one problem, and report the oldest that remains as the uploads' fault."""
        with self._changed:
            self._problems.pop(key, None)
            if problem and len(self._problems) < REMEMBERED:
                self._problems[key] = problem, self._runner.clock.now()
            self._runner.note_health(PART, next((x for x, _ in self._problems.values()), None))

    def _channel(self, call: Call) -> tuple[str, str]:
        """Return a call's channel and that channel's talkgroup, preferring one with an incident.

        Of one incident's patched channels it is always the first, to make them one conversation.
        """
        talkgroups = call.talkgroup, *call.patches
        choices = [(self._channels.name(each, call.origin), each) for each in talkgroups]
        owners = filter(None, (self._recognition.traffic.router.owner(name) for name, _ in choices))
        own = owner.state.channels if (owner := next(owners, None)) else ()
        wanted = (*own, *self._runner.channels.dispatch)
        return next((each for name in wanted for each in choices if each[0] == name), choices[0])

    def _run(self) -> None:
        """Recognise one transmission at a time, until stopped."""
        while upload := self._next():
            problem, sound = None, None
            try:
                upload.rest = upload.rest or self._transmissions(upload)
                if sound := next(upload.rest, None):
                    self._recognition.receive(sound, call=upload.done).result()
            except Exception as error:
                if not isinstance(error, InputError):
                    log.exception("Internal error")
                problem = error
            with self._changed:
                self._busy.remove(upload.call.talkgroup)
                self._changed.notify_all()
                if (problem or not sound) and not upload.done.done():
                    self._waiting[upload.call.talkgroup].remove(upload)
                    if problem:
                        upload.done.set_exception(problem)
                    else:
                        upload.done.set_result(None)

    def _next(self) -> _Upload | None:
        """Wait for the next talkgroup's call: the one begun, or its oldest. Return None to stop."""

        def free() -> list[str]:
            return [x for x, calls in self._waiting.items() if calls and x not in self._busy]

        with self._changed:
            self._changed.wait_for(lambda: self._stopping or free())
            self._waiting = {group: calls for group, calls in self._waiting.items() if calls}
            if self._stopping:
                return None
            talkgroup = free()[0]
            self._busy.add(talkgroup)
            calls = self._waiting[talkgroup] = self._waiting.pop(talkgroup)
            return min(calls, key=lambda upload: (upload.rest is None, upload.call.started))

    def _transmissions(self, upload: _Upload) -> Iterator[Transmission]:
        """Yield each transmission of an uploaded call. If it cannot be read, only its emergency."""
        try:
            tracks = Recording(upload.audio).tracks(LONGEST_CALL) if upload.audio else [NO_SOUND]
        except InputError:
            if upload.call.has_emergency:
                yield from self._timed(upload, [NO_SOUND])
            raise
        yield from self._timed(upload, tracks)

    def _timed(self, upload: _Upload, tracks: list[Track]) -> Iterator[Transmission]:
        """Yield the transmissions in a call's tracks, timed by this computer's steady clock."""
        call, last = upload.call, upload.call.overs[-1]
        age = self._runner.clock.wall() - last.started
        self._check_sender_clock(
            upload.wall - last.started, age - tracks[0].seconds + last.position
        )
        channel, talkgroup = self._channel(call)
        radios, flaw = self._radios(channel), self._channels.note(talkgroup, call.origin)
        # SDRTrunk lists a patch's radios after its talkgroups, and does not say which are which.
        if talkgroup != call.talkgroup and talkgroup in radios | {x.radio_id for x in call.overs}:
            flaw = MAY_BE_A_RADIO
        if upload.wall - last.started < -AHEAD:
            flaw = "the sender's clock is ahead"
        for number, track in enumerate(tracks):
            for sound in call.transmissions(track, channel):
                # A timestamp in whole seconds was rounded down, so a second is added. That is safe,
                # because no reply is over within a second.
                ago = max(0.0, upload.wall - sound.spoken_at - call.started.is_integer())
                spoken_at = upload.now - ago - number * TRACK_STEP
                timed = replace(sound, spoken_at=spoken_at, flaw=flaw or sound.flaw)
                yield self._ids.as_on_roster(timed, radios)

    def _radios(self, channel: str) -> set[str]:
        """Return the IDs of the radios at the incident that has a channel, or else at any."""
        owner = self._recognition.traffic.router.owner(channel)
        incidents = [owner] if owner else self._runner.real.values()
        people = (pair for live in incidents for pair in live.state.board.people())
        return {x for crew, person in people for x in (person.radio_id, *crew.radio_ids) if x}

    def _check_sender_clock(self, age: float, lateness: float) -> None:
        """Raise a fault if a call is stamped in the future, or if calls keep being heard late."""
        self._lateness.append(lateness)
        latest, problem = self._lateness.copy(), None
        if age < -AHEAD:
            problem = f"The sender's clock is {-age:.0f} s ahead, so its PARs need confirming."
        elif len(latest) == BEHIND_FOR and (late := min(latest)) > BEHIND:
            problem = f"Calls are heard {late:.0f} s late, or the sender's clock is slow."
        self._set_problem("clock", problem)
