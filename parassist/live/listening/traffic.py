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
from parassist.live.listening.filing import Filing, mayday_rank
from parassist.live.listening.routing import Delivery, Router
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
    target: _Target
    first: FirstHearing
    held: tuple[Report, ...] | None  # Held for the second listener, or None if it is not asked.


class Traffic:
    """This recognises radio traffic and files it. The recognition queue's threads call it."""

    def __init__(
        self,
        runner: IncidentRunner,
        recogniser: Recogniser,
        filing: Filing,
        settings: Callable[[], Settings],
    ) -> None:
        self._runner, self._filing, self._settings = runner, filing, settings
        self.recogniser, self.second = recogniser, SecondQueue(runner, recogniser)
        self.echoes, self.router = Echoes(), Router(runner, lambda: recogniser.book)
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
        sound, owner = part.sound, self._owner(part.sound, arrival)
        target = self._target(sound, owner or self.router.likeliest(sound.channel))

        def hear_against(board: Incident) -> a.Hear | None:
            heard = self._recognise(part, arrival, _Target(None, board, 0.0), may_ask_again=False)
            return heard.action if heard else None

        if not (owner or part.is_ours):
            taken = self.exercise.intercept(sound, hear_against)
            if taken is not None:
                return taken
        if not (heard := self._recognise(part, arrival, target, may_ask_again=not part.is_ours)):
            return []
        heard, deliveries = self._routed(part, arrival, heard)
        receipts = self._file(sound, heard.action, deliveries, arrival)
        if heard.held is not None:
            revise = partial(self._revise, part, heard.target, arrival, receipts)
            job = SecondJob(sound.samples, heard.first, heard.held, revise, arrival.queued_at)
            self.second.add(job)
        return receipts

    def _routed(
        self, part: SoundPart, arrival: Arrival, heard: _Heard
    ) -> tuple[_Heard, list[Delivery]]:
        """Return a hearing with its deliveries. It is made again if it was on the wrong board."""
        deliveries = self._deliveries(part.sound, heard.action, arrival)
        if not deliveries or any(each.live is heard.target.live for each in deliveries):
            return heard, deliveries
        target = self._target(part.sound, deliveries[0].live)
        again = self._recognise(part, arrival, target, may_ask_again=not part.is_ours)
        if again and mayday_rank(again.action) >= mayday_rank(heard.action):
            anew = self._deliveries(part.sound, again.action, arrival)
            if anew and anew[0].live is target.live:
                return again, anew
        # What the other board made of "the RIT", or of a bare yes, proves nothing on this one.
        return heard, [each.unproved() for each in deliveries]

    def _recognise(
        self, part: SoundPart, arrival: Arrival, target: _Target, may_ask_again: bool
    ) -> _Heard | None:
        """Run the quick listener on a part. Return None for noise or an echo."""
        sound, (_, state, spoken_at) = part.sound, target
        first = to_action.first_hearing(self.recogniser, sound, state, spoken_at)
        asks_again = may_ask_again and self.recogniser.wants_second(first)
        held = self.second.to_hold(sound.samples, first) if asks_again else ()
        reading = second_opinion.without_held(first, held)
        overlap = self.echoes.overlap(part, reading.text, first.scene, self.recogniser.book)
        action = to_action.heard(reading, sound, state, spoken_at, overlap)
        # A short noise with no words in it is not logged, unless it is known to be a transmission.
        is_deliberate = arrival.by or sound.radio_id or sound.seconds > LONGEST_NOISE
        is_deliberate = is_deliberate or (asks_again and not first.is_settled)
        if not action.reports and (part.is_ours or not (action.text or is_deliberate)):
            return None
        action = replace(action, note="over the assistant's own voice" if part.is_ours else None)
        return _Heard(action, target, first, held if asks_again else None)

    def _revise(
        self,
        part: SoundPart,
        target: _Target,
        arrival: Arrival,
        first: list[Receipt],
        change: Revision,
    ) -> None:
        """Act on a second hearing, in each incident that logged the first.

        Any other incident is given it only if it holds danger.
        """
        sound, (_, state, spoken_at) = part.sound, target
        scene, book = Scene.of_incident(state), self.recogniser.book
        overlap = self.echoes.overlap(part, change.heard.text, scene, book)
        more = to_action.added(change, sound, state, spoken_at, overlap)
        more = replace(more, note="by the second listener")
        deliveries = {each.live.id: each for each in self._deliveries(sound, more, arrival)}
        maydays = tuple(report for report in more.reports if report.kind is Kind.MAYDAY)
        taken = 0  # The rank of the surest mayday that an incident has been given.
        for receipt in first:
            own = deliveries.get(receipt.incident)
            added = own.action if own else replace(more, reports=() if deliveries else maydays)
            with suppress(NoSuchIncident):
                if again := to_action.heard_again(receipt.events, change, added):
                    self._runner.do(receipt.incident, again)
                taken = max(taken, mayday_rank(added))
        logged = {receipt.incident for receipt in first}
        new = [x for id, x in deliveries.items() if id not in logged and _has_danger(x.action)]
        left = more if mayday_rank(more) > taken else replace(more, reports=())
        if new or left.reports:
            self._filing.file(sound, left, new, call=None)

    def _file_unheard(self, sound: Transmission, arrival: Arrival, why: str) -> list[Receipt]:
        """File a transmission with no words, and a note of why it was not recognised."""
        owner = self._owner(sound, arrival)
        _, state, spoken_at = self._target(sound, owner or self.router.likeliest(sound.channel))
        action = to_action.heard(Reading(""), sound, state, spoken_at)
        action = replace(action, note=f"not recognised: {why}")
        return self._file(sound, action, self._deliveries(sound, action, arrival), arrival)

    def _owner(self, sound: Transmission, arrival: Arrival) -> LiveIncident | None:
        """Return the incident that a transmission was sent to, or that has its channel."""
        # While it waited its turn, an incident may have opened, ended or been merged.
        sent_to = self._runner.incidents.get(arrival.incident or "")
        return sent_to or self.router.owner(sound.channel)

    def _target(self, sound: Transmission, live: LiveIncident | None) -> _Target:
        """Return an incident's board to hear against, or with no incident an empty board."""
        if live:
            return _Target(live, live.state, sound.spoken_at - live.origin)
        return _Target(None, state_after([self._filing.empty_incident("No incident")]), 0.0)

    def _deliveries(self, sound: Transmission, action: a.Hear, arrival: Arrival) -> list[Delivery]:
        """Route a hearing by the incidents that are open now, since one may just have merged."""
        owner = self._owner(sound, arrival)
        return self.router.deliveries(sound, self.exercise.doubted(action), owner)

    def _file(
        self, sound: Transmission, action: a.Hear, deliveries: list[Delivery], arrival: Arrival
    ) -> list[Receipt]:
        """File a first hearing, and show it on the Settings page."""
        self.lately.append((self._runner.clock.wall(), action))
        self.router.note(sound.channel, deliveries)
        may_open = self._settings().open_by_radio and not any(x.is_named for x in deliveries)
        signed = [each._replace(action=replace(each.action, by=arrival.by)) for each in deliveries]
        return self._filing.file(
            sound, self.exercise.doubted(action), signed, arrival.call, may_open
        )


def _has_danger(action: a.Hear) -> bool:
    return any(report.is_danger for report in action.reports)
