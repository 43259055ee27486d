"""The drill that is under way. It borrows a channel with no incident, and gives way to any."""

import secrets
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from copy import deepcopy
from dataclasses import dataclass, replace

from parassist.exercises.drill.folders import Folders
from parassist.exercises.drill.progress import LIKE, Drill, Take, likeness, trouble_in
from parassist.exercises.drill.script import script
from parassist.exports.history import local
from parassist.incident import Incident, Refused, state_after
from parassist.incident import actions as a
from parassist.incident.evidence import Doubt
from parassist.incident.reports import Kind, Report
from parassist.incident.state import Question
from parassist.incident.transitions.questions import ANSWER_WITHIN
from parassist.inputs import InputError
from parassist.live.assistant import Assistant
from parassist.live.exercise import ChannelBorrower
from parassist.live.incidents.live_incident import Receipt, Update
from parassist.live.incidents.opening import opening
from parassist.live.speech_queue import Utterance
from parassist.radio.transmission import Transmission
from parassist.roster import Status
from parassist.speech.levels import first_word_to_last, levels_of

ABANDONED_AFTER = 900.0
READS_ON_FOR = 300.0  # A crew in masks may not hear that the drill was stopped.
ANNOUNCEMENT_WAITS = 10.0
BEGINS = "This is a radio drill. What follows is read from a script. Real traffic comes first."
ENDS = "The radio drill is over."


@dataclass
class _Running:
    drill: Drill
    board: Incident
    announcement: Utterance | None
    active_at: float
    held: str | None = None  # Why it waits for a person.
    is_over: bool = False
    why_over: str | None = None


class Drills(ChannelBorrower):
    def __init__(self, assistant: Assistant) -> None:
        self._assistant, self._runner = assistant, assistant.runner
        self.folders = Folders(assistant.setup.data)
        self._last: _Running | None = None
        self._lock = threading.RLock()  # It is held while writing, so never on the runner's thread.
        assistant.traffic.exercise = self
        assistant.runner.listeners.append(self._give_way)

    @property
    def _running(self) -> _Running | None:
        last = self._last
        if last and not last.is_over and self._now - last.active_at > ABANDONED_AFTER:
            last.is_over, last.why_over = True, "Nothing was heard for 15 minutes."
        return last if last and not last.is_over else None

    @property
    def _now(self) -> float:
        return self._runner.clock.now()

    @property
    def status(self) -> dict[str, object] | None:
        if not (running := self._running):
            return None
        return {"id": running.drill.id, "channel": running.drill.channel, "held": running.held}

    @property
    def went_unannounced(self) -> bool:
        """Though that was asked for."""
        running = self._running
        return bool(running and running.announcement and running.announcement.is_dropped)

    def look_at(self, id: str) -> tuple[Drill, str | None]:
        """With why it ended, if that was not meant."""
        with self._lock:
            if self._last and self._last.drill.id == id:
                return deepcopy(self._last.drill), self._last.why_over
        drill = self.folders.load(id)
        return drill, None if drill.was_finished else "It was cut short, as a restart does."

    def start(self, channel: str, by: str, is_announced: bool) -> str:
        assistant = self._assistant
        self._runner.check_leading()
        with self._lock:
            self._check_free(channel)
            units = tuple(replace(x, status=Status.WORKING) for x in assistant.roster.units)
            roster, wall = replace(assistant.roster, units=units), self._runner.clock.wall()
            id = f"drill-{local(wall):%Y%m%d-%H%M%S}-{secrets.token_hex(2)}"
            drill = Drill(id, channel, wall, by, script(roster))
            self.folders.create(drill, roster)
            announcement = None
            if is_announced:
                announcement = assistant.devices.transmit(channel, BEGINS, ANNOUNCEMENT_WAITS)
            board = state_after([opening("Drill", assistant.policy, roster)])
            self._last = _Running(drill, board, announcement, self._now)
        return id

    def _check_free(self, channel: str) -> None:
        if running := self._running:
            raise Refused(f"A drill is under way on {running.drill.channel}. Finish it first.")
        if channel not in self._assistant.channels:
            raise InputError(f"There is no channel {channel!r}.")
        if owner := self._runner.on_channel(channel):
            raise Refused(f"The channel {channel} belongs to {owner.state.name}.")
        self._check_no_alarm()

    def _check_no_alarm(self) -> None:
        alarms = (x for live in self._runner.real.values() for x in live.state.alarms.values())
        if any(alarm.kind != "fault" for alarm in alarms):
            raise Refused("An alarm is still open. Settle it first.")

    @contextmanager
    def _changing(self, id: str) -> Iterator[_Running]:
        with self._lock:
            if not (running := self._running) or running.drill.id != id:
                raise Refused("That drill is over.")
            running.active_at = self._now
            yield running
            if running.drill.is_complete:
                self._end(running)
            self.folders.save(running.drill)

    def go_to(self, id: str, index: int) -> None:
        with self._changing(id) as running:
            if not 0 <= index <= len(running.drill.lines):
                raise InputError(f"There is no line {index + 1}.")
            running.drill.go_to(index)

    def resume(self, id: str) -> None:
        with self._changing(id) as running:
            self._check_no_alarm()
            running.held = None

    def finish(self, id: str) -> None:
        with self._changing(id) as running:
            self._end(running)

    def _end(self, running: _Running) -> None:
        if running.announcement and not running.is_over:
            with suppress(InputError):  # An incident has the air.
                self._assistant.devices.transmit(running.drill.channel, ENDS, ANNOUNCEMENT_WAITS)
        running.is_over = running.drill.was_finished = True

    def _give_way(self, updates: Sequence[Update]) -> None:
        running = self._running
        if running and (owner := self._runner.on_channel(running.drill.channel)):
            running.is_over, running.active_at = True, self._now
            running.why_over = f"{owner.state.name} took its channel."
            note = "A radio drill on this channel was stopped. Tell its crew, who may read on."
            self._runner.post(owner.id, a.AddNote(note))

    # On the recognition queue's thread

    def has(self, channel: str) -> bool:
        return self._board_for(channel) is not None

    def intercept(
        self, sound: Transmission, hear: Callable[[Incident], a.Hear | None]
    ) -> list[Receipt] | None:
        """Take a transmission on the drill's channel. Unscripted trouble raises a real alarm."""
        channel = sound.channel or ""
        if not (board := self._board_for(channel)):
            return None
        if not (heard := hear(board)):
            return []
        trouble = replace(heard, reports=self._take(sound, heard))
        name = f"Trouble on {channel}, in a drill"
        return self._assistant.filing.raise_alarm(name, sound, trouble)

    def _board_for(self, channel: str) -> Incident | None:
        running = self._running
        if not running or running.drill.channel != channel:
            return None
        line = None if running.drill.is_complete else running.drill.lines[running.drill.next]
        if not (line and line.question):
            return running.board
        # That line answers a question, which stays open for as long as the line is due.
        return replace(running.board, question=Question(line.unit, None, 0, 0, ANSWER_WITHIN, 0))

    def _take(self, sound: Transmission, heard: a.Hear) -> tuple[Report, ...]:
        with self._lock:
            trouble, running = trouble_in(heard.reports), self._running
            if running and not running.held:
                if not sound.emergency:
                    trouble = running.drill.unscripted(heard.text, heard.reports)
                if trouble:
                    running.held = f'Trouble that is not in the script was heard: "{heard.text}"'
                self._keep(running, sound, heard, may_be_real=bool(trouble))
        # With no board to check it against, anything short of a mayday is for a person to judge.
        why = "it was heard in a radio drill, and is not in the script"
        return tuple(
            x if x.kind is Kind.MAYDAY else x.doubted(Doubt.ELSEWHERE, why) for x in trouble
        )

    def _keep(
        self, running: _Running, sound: Transmission, heard: a.Hear, may_be_real: bool
    ) -> None:
        """A disk that fails must not stop the alarm."""
        drill = running.drill
        if may_be_real and not drill.is_false_alarm(heard.text):
            return  # Its clip is in the incident, and the line is still to be said.
        try:
            with self._changing(drill.id):
                clip = self.folders.keep_clip(drill, sound.samples)
                # Outside the words, a closed squelch would hide the noise.
                levels = levels_of(first_word_to_last(sound.samples))
                drill.add(Take(clip, heard.text, heard.reports, levels, sound.flaw))
        except InputError as error:
            running.held = running.held or str(error)

    def doubted(self, heard: a.Hear) -> a.Hear:
        last = self._last
        if not last or last.drill.channel != heard.channel or last.drill.is_complete:
            return heard
        unsaid = last.drill.lines[max(0, last.drill.next - 1) :]
        is_recent = self._now - last.active_at < READS_ON_FOR
        if not (is_recent and any(likeness(heard.text, x.words) >= LIKE for x in unsaid)):
            return heard
        why, trouble = "it may be a line of the radio drill", trouble_in(heard.reports)
        reports = tuple(
            x if x in trouble else x.doubted(Doubt.ELSEWHERE, why) for x in heard.reports
        )
        return replace(heard, reports=reports)
