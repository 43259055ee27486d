"""This module takes one transmission from its sound to an entry in the right incident."""

from collections import deque
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

from parassist.incident import Incident, state_after
from parassist.incident import actions as a
from parassist.incident.reports import Kind, Report
from parassist.journal.entries import NoSuchIncident
from parassist.live.echoes import Echoes, SoundPart
from parassist.live.exercise import ChannelBorrower
from parassist.live.incidents.live_incident import LiveIncident, Receipt
from parassist.live.incidents.runner import IncidentRunner
from parassist.live.listening import to_action
from parassist.live.listening.copies import Copies
from parassist.live.listening.filing import Filing
from parassist.live.listening.second_queue import SecondJob, SecondQueue
from parassist.radio.signalling import split_by_radio
from parassist.radio.transmission import Transmission
from parassist.settings import Settings
from parassist.speech.worker import EngineFailed
from parassist.understanding.hearing import second_opinion
from parassist.understanding.hearing.quick_listener import FirstHearing
from parassist.understanding.hearing.recogniser import Recogniser
from parassist.understanding.hearing.second_opinion import Revision
from parassist.understanding.reading import Reading, Scene

LONGEST_NOISE = 2.0  # Seconds. A longer sound is logged even if it has no words.
LATELY = 40  # How many recent transmissions are kept for the console to show.


@dataclass(frozen=True)
class Arrival:
    """This says when a transmission arrived, who sent it in, and which incident it is for."""

    incident: str | None
    queued_at: float
    by: str | None = None
    call: object = None  # The upload that it is part of.


class _Target(NamedTuple):
    """This is the board to hear a transmission against, and its time on that board's clock."""

    live: LiveIncident | None
    state: Incident
    spoken_at: float


class _Heard(NamedTuple):
    """This is the quick listener's work on one transmission."""

    action: a.Hear
    first: FirstHearing
    held: tuple[Report, ...] | None  # Held for the second listener, or None if it is not asked.


class Traffic:
    """This recognises radio traffic and files it. The recognition queue's thread calls it."""

    def __init__(
        self,
        runner: IncidentRunner,
        recogniser: Recogniser,
        filing: Filing,
        settings: Callable[[], Settings],
    ) -> None:
        self._runner, self._filing, self._settings = runner, filing, settings
        self.recogniser, self.second = recogniser, SecondQueue(runner, recogniser)
        self.echoes, self._copies = Echoes(), Copies()
        self.exercise = ChannelBorrower()
        self.lately: deque[tuple[float, a.Hear]] = deque(maxlen=LATELY)  # With the time of day.

    def hear(self, sound: Transmission, arrival: Arrival) -> list[Receipt]:
        """Recognise and file each speaker's part of a transmission, trying twice if need be."""
        receipts = []
        for part in (x for each in split_by_radio(sound) for x in self.echoes.split(each)):
            try:
                receipts += self._hear_part(part, arrival)
            except EngineFailed as error:
                self._runner.note_health("recogniser", f"{error} It is being restarted.")
                try:
                    receipts += self._hear_part(part, arrival)
                except EngineFailed:
                    receipts += self._file_unheard(part.sound, arrival, "listen to the clip")
        return receipts

    def skip(self, sound: Transmission, arrival: Arrival) -> list[Receipt]:
        """File a transmission with its clip but no words, since there is no time to hear it."""
        parts = split_by_radio(sound)
        return [x for each in parts for x in self._file_unheard(each, arrival, "too far behind")]

    def _hear_part(self, part: SoundPart, arrival: Arrival) -> list[Receipt]:
        """Recognise and file one part, and queue it for the second listener if it needs that."""
        sound, target = part.sound, self._target(part.sound, arrival.incident)

        def hear_against(board: Incident) -> a.Hear | None:
            heard = self._recognise(
                part, arrival, target._replace(state=board), may_ask_again=False
            )
            return heard.action if heard else None

        if not (target.live or part.is_ours):
            taken = self.exercise.intercept(sound, hear_against)
            if taken is not None:
                return taken
        if not (heard := self._recognise(part, arrival, target, may_ask_again=not part.is_ours)):
            return []
        receipts = self._file(target.live, sound, self.exercise.doubted(heard.action), arrival.by)
        if heard.held is not None:
            revise = partial(self._revise, part, target, receipts)
            job = SecondJob(sound.samples, heard.first, heard.held, revise, arrival.queued_at)
            self.second.add(job)
        return receipts

    def _recognise(
        self, part: SoundPart, arrival: Arrival, target: _Target, may_ask_again: bool
    ) -> _Heard | None:
        """Run the quick listener on a part. Return None for noise, an echo or a mere copy."""
        sound, (_, state, spoken_at) = part.sound, target
        first = to_action.first_hearing(self.recogniser, sound, state, spoken_at)
        asks_again = may_ask_again and self.recogniser.wants_second(first)
        held = self.second.to_hold(sound.samples, first) if asks_again else ()
        reading = second_opinion.without_held(first, held)
        overlap = self.echoes.overlap(part, reading.text, first.scene, self.recogniser.book)
        action = to_action.heard(reading, sound, state, spoken_at, overlap)
        reports = action.reports
        if self._settings().upload_key:
            news = self._copies.news(sound, reports, arrival.call) if arrival.call else None
            self._copies.note(sound, reports, arrival.call)
            if news == ():
                return None
            reports = news or reports
        # A short noise with no words in it is not logged, unless it is known to be a transmission.
        is_deliberate = arrival.by or sound.radio_id or sound.seconds > LONGEST_NOISE
        is_deliberate = is_deliberate or (asks_again and not first.is_settled)
        if not reports and (part.is_ours or not (action.text or is_deliberate)):
            return None
        note = "over the assistant's own voice" if part.is_ours else None
        action = replace(action, reports=reports, note=note)
        self.lately.append((self._runner.clock.wall(), action))
        return _Heard(action, first, held if asks_again else None)

    def _revise(
        self, part: SoundPart, target: _Target, first: list[Receipt], change: Revision
    ) -> None:
        """Act on a second hearing. On a channel with no incident, only a mayday matters."""
        sound, (live, state, spoken_at) = part.sound, target
        scene, book = Scene.of_incident(state), self.recogniser.book
        overlap = self.echoes.overlap(part, change.heard.text, scene, book)
        more = self.exercise.doubted(to_action.added(change, sound, state, spoken_at, overlap))
        maydays = tuple(report for report in more.reports if report.kind is Kind.MAYDAY)
        if first:
            receipt = first[0]
            added = more if live and live.id == receipt.incident else replace(more, reports=maydays)
            with suppress(NoSuchIncident):
                if again := to_action.heard_again(receipt.events, change, added):
                    self._runner.do(receipt.incident, again)
        elif maydays:
            live, _, spoken_at = self._target(sound, None)
            alone = replace(more, reports=maydays, note="by the second listener")
            self._file(live, sound, replace(alone, spoken_at=max(0.0, spoken_at)), by=None)

    def _file_unheard(self, sound: Transmission, arrival: Arrival, why: str) -> list[Receipt]:
        """File a transmission with no words, and a note of why it was not recognised."""
        live, state, spoken_at = self._target(sound, arrival.incident)
        action = to_action.heard(Reading(""), sound, state, spoken_at)
        return self._file(live, sound, replace(action, note=f"not recognised: {why}"), arrival.by)

    def _target(self, sound: Transmission, incident: str | None) -> _Target:
        """Return the incident that a transmission is for, or an empty board to hear against."""
        # While it waited its turn, the transmission before may have opened an incident.
        owner = None if incident else self._runner.on_channel(sound.channel)
        if live := owner or self._runner.incidents.get(incident or ""):
            return _Target(live, live.state, sound.spoken_at - live.origin)
        return _Target(None, state_after([self._filing.empty_incident("No incident")]), 0.0)

    def _file(
        self, live: LiveIncident | None, sound: Transmission, action: a.Hear, by: str | None
    ) -> list[Receipt]:
        """File a transmission in its incident, or as one with no incident if that has ended."""
        if live:
            with suppress(NoSuchIncident):  # It ended while this was being recognised.
                return [self._filing.record(live.id, sound, replace(action, by=by))]
        return self._filing.without_incident(sound, action, self._settings().open_by_radio)
