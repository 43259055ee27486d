"""This module gives the one account of each roll call that the exports, trends and playback use.

The core has a single `RollCall`, into which a PAR of some crews merges if one is open. The record
keeps a `Roll` for each PAR that was called, and each watches the lines of its own crews.
"""

from dataclasses import dataclass, field, replace
from enum import StrEnum

from parassist.exports.calls import Calls
from parassist.exports.replies import Mark, Reply
from parassist.incident import Incident
from parassist.incident import events as e
from parassist.incident.state import Line, RollCall
from parassist.journal import Entry
from parassist.saying import wording


class Outcome(StrEnum):
    """An outcome is how a roll call ended, as the record words it."""

    OPEN = "open"
    COMPLETE = "complete"
    ALARM_OPEN = "answered, alarm open"
    ANSWERED = "answered"  # Its own crews answered, while another PAR still waited for others.
    NO_PAR = "No-PAR"
    WITHDRAWN = "an answer was withdrawn afterwards"
    SUPERSEDED = "called again"
    EMPTY = "nobody on the roll"
    NOT_CALLED = "not called on the radio"  # Only the assistant called it, while it only listened.
    HELD = "held up by an alarm that nobody judged"
    UNFINISHED = "not finished when the incident ended"


_ENDINGS: dict[type[e.Event], Outcome] = {
    e.ParComplete: Outcome.COMPLETE,
    e.RollAnswered: Outcome.ALARM_OPEN,
    e.RollEmpty: Outcome.EMPTY,
}


@dataclass(eq=False)
class Roll:
    """A roll is one PAR as the record shows it: its reason, replies and outcome."""

    number: int
    called: Entry
    reason: str
    everyone: bool
    replies: dict[str, Reply] = field(default_factory=dict)
    outcome: Outcome = Outcome.OPEN
    took: float | None = None  # Seconds until everyone had answered PAR, if that is the outcome.
    no_pars: list[Entry] = field(default_factory=list)  # Those that named its crews.
    superseded_by: int | None = None
    watched: set[str] = field(default_factory=set)  # The crews whose lines still bear on it.

    @property
    def name(self) -> str:
        return f"PAR {self.number}"

    @property
    def result(self) -> str:
        """Return the outcome with its time, such as "complete in 00:47"."""
        return self.outcome + ("" if self.took is None else f" in {wording.clock(self.took)}")

    @property
    def told(self) -> str:
        """Return the result for a person to read, naming any PAR that took over."""
        is_superseded = self.outcome is Outcome.SUPERSEDED
        return f"superseded by PAR {self.superseded_by}" if is_superseded else self.result

    def finish(self, outcome: Outcome) -> None:
        """Give the roll an outcome, unless it has one already."""
        self.outcome = outcome if self.outcome is Outcome.OPEN else self.outcome

    def watch(self, line: Line, state: Incident, event: e.Event) -> None:
        """Put a crew on this roll, or back on it."""
        self.watched.add(line.crew)
        if line.crew in self.replies:
            self.replies[line.crew].follow(line, state, event)
        else:
            self.replies[line.crew] = Reply.opened(line, state, self.called.event.at)


class RollCalls:
    """This collector follows an incident's entries, and builds a Roll for each PAR."""

    def __init__(self) -> None:
        self.all: list[Roll] = []
        self._current: list[Roll] = []  # Those that share the core's latest roll call.
        self._calls = Calls(self._replies_of)

    def note(self, before: Incident, state: Incident, entry: Entry) -> None:
        """Update the rolls for one entry, given the incident's state before and after it."""
        event = entry.event
        if isinstance(event, e.RollDropped):
            for roll in self._current:
                roll.finish(Outcome.HELD if event.why == "alarm" else Outcome.NOT_CALLED)
        if not state.roll:
            return
        if isinstance(event, e.ParCalled):
            self._begin(before, state, state.roll, entry, event)
        elif isinstance(event, e.SectorRenamed):
            self._rename(event)
        elif isinstance(event, e.AnswerWithdrawn) and not state.open_roll:
            self._withdraw_afterwards(before, state.roll, event)
        if state.open_roll or before.open_roll:
            self._note_questions(before, event)
            if state.roll is not before.roll or state.shortfalls is not before.shortfalls:
                self._follow(state, state.roll, entry)
                for roll in self._current:
                    self._judge(roll, event)
        self._calls.note(before, state, event)

    def finish(self, state: Incident) -> None:
        """Mark each roll call that is still open as unfinished, if the incident has ended."""
        for roll in self._current if state.ended_at is not None else ():
            roll.finish(Outcome.UNFINISHED)

    def _replies_of(self, crew: str) -> list[Reply]:
        return [roll.replies[crew] for roll in self._current if crew in roll.watched]

    def _begin(
        self, before: Incident, state: Incident, core: RollCall, entry: Entry, event: e.ParCalled
    ) -> None:
        """Start a new roll. It takes over from each open one whose crews it all calls again."""
        crews = [*core.lines] if event.everyone else event.crews
        number, going_on = len(self.all) + 1, []
        for old in self._current if before.open_roll else ():
            if not (event.everyone or old.watched <= {*crews}):
                going_on.append(old)
                continue
            for crew in old.watched:
                old.replies[crew].superseded_at = event.at
            if old.outcome is Outcome.OPEN:
                old.outcome, old.superseded_by = Outcome.SUPERSEDED, number
        everyone = core.everyone and not any(old.everyone for old in going_on)
        roll = Roll(number, entry, wording.words(event.reason), everyone)
        for crew in (each for each in crews if each in core.lines):
            roll.watch(core.lines[crew], state, event)
        self._current = [*going_on, roll]
        self.all.append(roll)

    def _follow(self, state: Incident, core: RollCall, entry: Entry) -> None:
        """Bring each reply up to date with its line, and give each new line a reply."""
        event = entry.event
        withdrawn = core.under(event.unit) if isinstance(event, e.AnswerWithdrawn) else []
        for roll in self._current:
            # A PAR that was done with a crew needs it again if its answer is withdrawn.
            roll.watched |= {line.crew for line in withdrawn} & roll.replies.keys()
            for crew in [*roll.watched]:
                reply, line = roll.replies[crew], core.lines.get(crew)
                if line is None:
                    roll.watched.remove(crew)
                    _note_leaving(reply, event)
                elif line.outstanding and self._is_done_with(roll, crew, event):
                    roll.watched.remove(crew)
                else:
                    if line.lapsed and not reply.line.lapsed and entry not in roll.no_pars:
                        roll.no_pars.append(entry)
                    reply.follow(line, state, event)
        for host in sorted(self._current, key=lambda roll: (roll.everyone, roll.number))[-1:]:
            for line in core.lines.values():
                if not self._replies_of(line.crew):
                    host.watch(line, state, event)

    def _is_done_with(self, roll: Roll, crew: str, event: e.Event) -> bool:
        """Return whether a PAR has been answered, and a crew's new trouble is another PAR's."""
        if roll.everyone or roll.outcome is not Outcome.ANSWERED:
            return False
        return len(self._replies_of(crew)) > 1 and not isinstance(event, e.AnswerWithdrawn)

    def _judge(self, roll: Roll, event: e.Event) -> None:
        """Set a roll's outcome. Only the core's own event can make it complete."""
        ending, took = _ENDINGS.get(type(event)), event.at - roll.called.event.at
        replies = [x for x in roll.replies.values() if x.ended_as is not Mark.EXCUSED]
        is_a_part = not roll.everyone and len(self._current) > 1
        if roll.no_pars:
            roll.outcome, roll.took = Outcome.NO_PAR, None
        elif ending is Outcome.EMPTY or (is_a_part and not replies):
            roll.outcome, roll.took = Outcome.EMPTY, None
        elif is_a_part and all(reply.is_accounted for reply in replies):
            roll.took = max(reply.delay or 0.0 for reply in replies)
            roll.outcome = ending if ending and roll.took == took else Outcome.ANSWERED
        else:
            roll.outcome, roll.took = (ending, took) if ending else (Outcome.OPEN, None)

    def _withdraw_afterwards(
        self, before: Incident, core: RollCall, event: e.AnswerWithdrawn
    ) -> None:
        """Mark a PAR that was taken back too late for its roll call to be reopened."""
        undo = before.undo.get(event.unit)
        is_later = undo and undo.shortfall and undo.at > (core.ended_at or 0)
        if event.unit in before.shortfalls or is_later:  # It was a report made since the roll.
            return
        for roll in self._current:
            for crew in roll.watched & {line.crew for line in core.under(event.unit)}:
                roll.replies[crew].withdraw()
                roll.replies[crew].ended_as = Mark.WITHDRAWN
                if roll.took is not None:
                    roll.outcome, roll.took = Outcome.WITHDRAWN, None

    def _rename(self, event: e.SectorRenamed) -> None:
        """Give the crew that bears a sector's name, its supervisor, the sector's new name."""
        old, new = event.sector, event.name
        for roll in (each for each in self.all if old in each.replies):
            reply = roll.replies[new] = roll.replies.pop(old)
            reply.line = replace(reply.line, crew=new)
            roll.watched = {new if crew == old else crew for crew in roll.watched}

    def _note_questions(self, before: Incident, event: e.Event) -> None:
        """Add a question to its unit, or the words that answered it, to that unit's replies."""
        if isinstance(event, e.QuestionAsked) and event.unit and not event.passed_on:
            unit, words = event.unit, f'asked "{wording.to_confirm(event.count)}"'
        elif isinstance(event, e.Transmission) and before.question:
            unit, words = before.question.unit, f'answered "{event.text}"'
            if not any(x.unit == unit and (x.accounts or x.is_trouble) for x in event.reports):
                return
        else:
            return
        for line in (each for each in before.lines_under(unit) if each.outstanding):
            for reply in self._replies_of(line.crew):
                reply.add(Mark.ASKED, words)


def _note_leaving(reply: Reply, event: e.Event) -> None:
    """Mark a crew whose line has gone from the roll, unless it had been accounted for."""
    if not reply.is_accounted:
        why = f"excused, as {event.why}" if isinstance(event, e.Excused) else "taken off the roll"
        reply.add(Mark.EXCUSED, why)
        reply.ended_as = Mark.EXCUSED
