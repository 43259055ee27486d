"""This module runs a radio drill on a free channel, until an incident needs that channel."""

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

ABANDONED_AFTER = 900.0  # Seconds with no activity, after which a drill ends.
READS_ON_FOR = 300.0  # Seconds that a crew in masks may read on, unaware that the drill ended.
ANNOUNCEMENT_WAITS = 10.0  # Seconds for a clear channel.
BEGINS = "This is a radio drill. What follows is read from a script. Real traffic comes first."
ENDS = "The radio drill is over."


@dataclass
class _Running:
    """This is a drill with the state that it has only while it runs, which is not stored."""

    drill: Drill
    board: Incident
    announcement: Utterance | None
    active_at: float
    held: str | None = None  # Why the drill is paused, until a person resumes it.
    is_over: bool = False
    why_over: str | None = None


class Drills(ChannelBorrower):
    """This runs one drill at a time, and takes the transmissions on that drill's channel."""

    def __init__(self, assistant: Assistant) -> None:
        self._assistant, self._runner = assistant, assistant.runner
        self.folders = Folders(assistant.setup.data)
        self._last: _Running | None = None
        # This is held during disk writes, so the runner's thread must never take it.
        self._lock = threading.RLock()
        assistant.traffic.exercise = self
        assistant.runner.listeners.append(self._end_if_channel_taken)

    @property
    def _running(self) -> _Running | None:
        """Return the drill that is under way, if any, first ending one that was abandoned."""
        last = self._last
        if last and not last.is_over and self._now - last.active_at > ABANDONED_AFTER:
            last.is_over, last.why_over = True, "Nothing was heard for 15 minutes."
        return last if last and not last.is_over else None

    @property
    def _now(self) -> float:
        return self._runner.clock.now()

    @property
    def status(self) -> dict[str, object] | None:
        """Return the running drill's ID, channel and reason for a pause, for the console."""
        if not (running := self._running):
            return None
        return {"id": running.drill.id, "channel": running.drill.channel, "held": running.held}

    @property
    def went_unannounced(self) -> bool:
        """Return whether the drill was to be announced on the air, but that was never said."""
        running = self._running
        return bool(running and running.announcement and running.announcement.is_dropped)

    def look_at(self, id: str) -> tuple[Drill, str | None]:
        """Return a copy of a drill, with the reason if it was ended unintentionally."""
        with self._lock:
            if self._last and self._last.drill.id == id:
                return deepcopy(self._last.drill), self._last.why_over
        drill = self.folders.load(id)
        return drill, None if drill.was_finished else "It was interrupted, perhaps by a restart."

    def start(self, channel: str, by: str, is_announced: bool) -> str:
        """Start a drill on a channel, announce it on the air if asked to, and return its ID."""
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
        """Raise unless the channel exists and is free, with no drill running and no alarm open."""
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
        """Yield the running drill to be changed, and then save it. Refuse if that drill is over."""
        with self._lock:
            if not (running := self._running) or running.drill.id != id:
                raise Refused("That drill is over.")
            running.active_at = self._now
            yield running
            if running.drill.is_complete:
                self._end(running)
            self.folders.save(running.drill)

    def go_to(self, id: str, index: int) -> None:
        """Make the line at `index` the next to be read, to skip ahead or to repeat it."""
        with self._changing(id) as running:
            if not 0 <= index <= len(running.drill.lines):
                raise InputError(f"There is no line {index + 1}.")
            running.drill.go_to(index)

    def resume(self, id: str) -> None:
        """Continue a paused drill. Refuse while a real alarm is open."""
        with self._changing(id) as running:
            self._check_no_alarm()
            running.held = None

    def finish(self, id: str) -> None:
        with self._changing(id) as running:
            self._end(running)

    def _end(self, running: _Running) -> None:
        """Mark a drill as finished, and say so on the air if its start was announced."""
        if running.announcement and not running.is_over:
            with suppress(InputError):  # The channel may be needed for an incident.
                self._assistant.devices.transmit(running.drill.channel, ENDS, ANNOUNCEMENT_WAITS)
        running.is_over = running.drill.was_finished = True

    def _end_if_channel_taken(self, updates: Sequence[Update]) -> None:
        """End the drill if an incident has taken its channel, and note that in the incident."""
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
        trouble = replace(heard, reports=self._record_and_find_trouble(sound, heard))
        name = f"Trouble on {channel}, in a drill"
        return self._assistant.filing.raise_alarm(name, sound, trouble)

    def _board_for(self, channel: str) -> Incident | None:
        """Return the board to recognise a drill's line against, or None if the channel has none."""
        running = self._running
        if not running or running.drill.channel != channel:
            return None
        line = None if running.drill.is_complete else running.drill.lines[running.drill.next]
        if not (line and line.question):
            return running.board
        # That line answers a question, which stays open for as long as the line is due.
        question = Question(line.unit, None, 0, 0, ANSWER_WITHIN, 0, channel)
        return replace(running.board, question=question)

    def _record_and_find_trouble(self, sound: Transmission, heard: a.Hear) -> tuple[Report, ...]:
        """Record a transmission in the drill, and return any trouble that may be real.

        Such trouble pauses the drill. While it is paused, all trouble is treated as real.
        """
        with self._lock:
            trouble, running = trouble_in(heard.reports), self._running
            if running and not running.held:
                if not sound.emergency:
                    trouble = running.drill.unscripted(heard.text, heard.reports)
                if trouble:
                    running.held = f'Trouble that is not in the script was heard: "{heard.text}"'
                self._save_take(running, sound, heard, may_be_real=bool(trouble))
        # With no board to check it against, anything short of a mayday is for a person to judge.
        why = "it was heard in a radio drill, and is not in the script"
        return tuple(
            x if x.kind is Kind.MAYDAY else x.doubted(Doubt.ELSEWHERE, why) for x in trouble
        )

    def _save_take(
        self, running: _Running, sound: Transmission, heard: a.Hear, may_be_real: bool
    ) -> None:
        """Save a transmission and its clip in the drill, unless it may be real trouble.

        A disk failure pauses the drill instead of raising, since it must not stop an alarm.
        """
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
        """Make a transmission's reports unsure if it resembles a recent drill's unread lines.

        The crew may read on after an incident takes the channel. Reports of trouble are left alone.
        """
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
