"""This module works out what each crew answered to each roll call, from its line on the roll."""

import re
from dataclasses import dataclass, field
from enum import StrEnum

from parassist.incident import Incident, missing
from parassist.incident import events as e
from parassist.incident.state import Answer, Line
from parassist.journal import Entry
from parassist.saying import wording


class Mark(StrEnum):
    """A mark is one thing that happened to a crew during a roll call, as the report words it."""

    PAR = "PAR"
    LATE = "late PAR"
    SHORT = "short"
    STANDBY = "stand by"
    UNSURE = "unsure"
    ASKED = "asked"
    NOT_UNDERSTOOD = "not understood"
    AGAIN = "asked again"
    WITHDRAWN = "withdrawn"
    EXCUSED = "excused"
    # The last three are outcomes for a crew that gave no final answer.
    SILENT = "no answer"
    SUPERSEDED = "superseded"  # Another roll call took over before its time was up.
    AWAITED = "awaited"  # The record ends before its time was up.


@dataclass(eq=False)
class Reply:
    """A reply is everything that one crew answered, or failed to answer, in one roll call."""

    unit: str
    via: str  # The name that it was called by: its own, or its sector's.
    marks: list[tuple[Mark, str]] = field(default_factory=list)  # Each with its words.
    delay: float | None = None  # Seconds from the roll call to its last answer.
    attempts: int = 0  # Calls by name that were made.
    was_left_uncalled: bool = False  # A call by name fell due, and was not made.
    is_overdue: bool = False
    was_heard: bool = False  # It spoke, but was not understood before its time ran out.
    unanswered: Mark = Mark.AWAITED
    superseded_after: float = 0.0  # Seconds from this roll call to the one that took over.

    @property
    def last(self) -> Mark:
        """Return the mark for how the crew stood at the end of the roll call."""
        mark = self.marks[-1][0] if self.marks else None
        if mark in (Mark.PAR, Mark.LATE, Mark.SHORT, Mark.EXCUSED):
            return Mark(mark)
        if self.is_overdue:
            return Mark.NOT_UNDERSTOOD if self.was_heard else Mark.SILENT
        return self.unanswered

    @property
    def answer(self) -> str:
        """Return the crew's answers in order, such as "stand by, then PAR"."""
        return ", then ".join(words for _, words in self.marks) or self.last.value

    def add(self, mark: Mark, words: str | None, delay: float) -> None:
        """Add a mark, unless it repeats the last one. A crew's own answer also sets the delay."""
        if self.marks[-1:] != [(mark, words or mark.value)]:
            self.marks.append((mark, words or mark.value))
            self.delay = self.delay if mark in (Mark.AGAIN, Mark.ASKED) else delay


@dataclass(eq=False)
class Roll:
    """A roll is one roll call as the report shows it: its reason, replies and result."""

    called: Entry
    reason: str
    replies: dict[str, Reply]
    result: str = "open"
    took: float | None = None  # Seconds until everyone had answered PAR, if there was no No-PAR.


class RollCalls:
    """This collector follows an incident's entries, and builds a Roll for each roll call."""

    def __init__(self) -> None:
        self.all: list[Roll] = []
        self._open: list[Roll] = []  # A roll call of some crews may be called within another.
        self._latest: dict[str, tuple[Roll, Reply]] = {}  # Where each crew's next answer belongs.
        self._calls: list[Reply] = []  # The crews that the next words on the air will call.
        self._on_air: dict[str, list[Reply]] = {}  # The crews that each announcement called.

    def note(self, before: Incident, state: Incident, entry: Entry) -> None:
        """Update the rolls for one entry, given the incident's state before and after it."""
        event = entry.event
        if isinstance(event, e.SectorRenamed) and event.sector in self._latest:
            self._latest[event.name] = self._latest.pop(event.sector)
        if isinstance(event, e.ParCalled):
            self._begin(state, entry, event)
        elif self.all and state.roll and before.roll:
            self._note_calls(before, event)
            self._note_questions(before, event)
            if isinstance(event, e.Excused) and event.unit in self._latest:
                self._latest[event.unit][1].marks.append((Mark.EXCUSED, f"excused, as {event.why}"))
            if state.roll.lines is not before.roll.lines or isinstance(event, e.Shortfall):
                for crew, line in state.roll.lines.items():
                    self._note_line(before.roll.lines.get(crew), line, state, event)
            self._note_result(event)

    def finish(self, state: Incident) -> None:
        """Mark each roll call that is still open as unfinished, if the incident has ended."""
        for roll in self._open if state.ended_at is not None else ():
            if roll.result == "open":
                roll.result = "not finished when the incident ended"

    def _begin(self, state: Incident, entry: Entry, event: e.ParCalled) -> None:
        """Start a new roll, which takes its crews over from any roll that is still open."""
        lines = state.roll.lines if state.roll else {}
        roll = Roll(entry, wording.words(event.reason), {})
        for crew in (each for each in event.crews if each in lines):
            if crew in self._latest and self._latest[crew][0] in self._open:
                before, reply = self._latest[crew]
                reply.unanswered = Mark.SUPERSEDED
                reply.superseded_after = event.at - before.called.event.at
            self._add_to_roll(roll, lines[crew])
        self._latest = {crew: each for crew, each in self._latest.items() if crew in lines}
        for old in self._open:
            if old.result == "open" and not any(x is old for x, _ in self._latest.values()):
                old.result = "called again"
        self._open = [x for x in self._open if any(x is each for each, _ in self._latest.values())]
        self._open.append(roll)
        self.all.append(roll)

    def _add_to_roll(self, roll: Roll, line: Line) -> None:
        reply = roll.replies[line.crew] = Reply(line.crew, line.via)
        self._latest[line.crew] = roll, reply
        if line.answer is Answer.SHORT:
            reply.marks.append((Mark.SHORT, "still short"))

    def _note_line(self, was: Line | None, line: Line, state: Incident, event: e.Event) -> None:
        """Add to a crew's reply whatever the change in its line shows: an answer, or a lapse."""
        if was is None or line.crew not in self._latest:
            self._add_to_roll(self.all[-1], line)
            return
        roll, reply = self._latest[line.crew]
        delay, short = event.at - roll.called.event.at, getattr(event, "unit", None)
        if isinstance(event, e.Shortfall | e.ShortfallRestored) and line.answers_to(event.unit):
            if line.answer is Answer.SHORT and short:
                words = f"{short} {wording.short_by(missing.count(state, short))}"
                reply.add(Mark.SHORT, words, delay)
        elif line.answer is not was.answer and (mark := _mark_for_change(was, line, reply, event)):
            extra = state.roll.surpluses if state.roll and mark is Mark.PAR else {}
            plus = f"PAR, {short} plus {extra[short] or 1}" if short in extra and short else None
            reply.add(mark, plus, delay)
        if line.lapsed and not was.lapsed and was.outstanding:
            reason = getattr(event, "reason", "no_answer")
            reply.is_overdue = reason in ("no_answer", "window_closed", "not_understood")
            reply.was_heard = reason == "not_understood"
        if isinstance(event, e.NoPar | e.AlarmRenewed) and line.lapsed and not was.lapsed:
            roll.result = "No-PAR"

    def _note_calls(self, before: Incident, event: e.Event) -> None:
        """Count the calls by name to each crew, less any that never went on the air."""
        match event:
            case e.Attempt():
                silent = (x for x in before.lines_under(event.unit) if x.silent)
                due = (x.crew for x in silent if event.unit in (x.via, x.crew))
                called = [self._latest[crew][1] for crew in due if crew in self._latest]
                for reply in called:
                    reply.attempts += not event.off_air
                    reply.was_left_uncalled |= event.off_air
                is_ours = event.by is None and event.heard is None and not event.off_air
                self._calls += called if is_ours else []
            case e.Said(to="radio") if self._calls:
                named = [reply for reply in self._calls if _is_named_in(event.text, reply)]
                self._on_air[event.text] = named
                self._calls = [
                    reply for reply in self._calls if not _is_named_in(event.text, reply)
                ]
            case e.NotSaid():
                for reply in self._on_air.pop(event.text, []):
                    reply.attempts, reply.was_left_uncalled = reply.attempts - 1, True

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
        for line in before.lines_under(unit):
            if line.outstanding and line.crew in self._latest:
                self._latest[line.crew][1].add(Mark.ASKED, words, 0)

    def _note_result(self, event: e.Event) -> None:
        """Set the result of each open roll that this event completes or reopens."""
        if isinstance(event, e.AnswerWithdrawn) and event.reopens:
            self._open = self._open or self.all[-1:]
            for roll in (each for each in self._open if each.result != "No-PAR"):
                roll.result, roll.took = "open", None
        for roll in (each for each in self._open if each.result == "open"):
            took = wording.clock(event.at - roll.called.event.at)
            outcomes: dict[type[e.Event], str] = {
                e.ParComplete: f"complete in {took}",
                e.RollAnswered: f"answered, alarm open in {took}",
                e.RollEmpty: "nobody on the roll",
            }
            roll.result = outcomes.get(type(event), "open")
            if isinstance(event, e.ParComplete | e.RollAnswered):
                roll.took = event.at - roll.called.event.at
        if isinstance(event, e.ParComplete | e.RollAnswered | e.RollEmpty):
            self._open = []


def _is_named_in(text: str, reply: Reply) -> bool:
    """Return whether the text names the reply's crew, or the sector that it is called by."""
    return any(re.search(rf"{re.escape(name)}(?!\w)", text) for name in (reply.via, reply.unit))


def _mark_for_change(was: Line, line: Line, reply: Reply, event: e.Event) -> Mark | None:
    """Return the mark for a line whose answer has changed, or None if it needs no mark."""
    if line.answer is Answer.ACCOUNTED:
        return Mark.LATE if reply.is_overdue or was.answer is Answer.LATE else Mark.PAR
    if line.answer is Answer.WAITING:
        if isinstance(event, e.AnswerWithdrawn):
            return Mark.WITHDRAWN
        # A sector's No-PAR reopens all of its crews, and those that had answered still did.
        is_reopened = isinstance(event, e.NoPar | e.AlarmRenewed)
        return None if was.outstanding or is_reopened else Mark.AGAIN
    return {
        Answer.LATE: Mark.LATE,
        Answer.SHORT: Mark.SHORT,
        Answer.STANDBY: Mark.STANDBY,
        Answer.UNSURE: Mark.UNSURE,
    }[line.answer]
