"""This module follows a crew through a drill, and tells scripted trouble from real trouble."""

import re
from dataclasses import dataclass, field
from difflib import SequenceMatcher

from parassist.exercises.drill.script import Line
from parassist.incident.evidence import Doubt
from parassist.incident.reports import Kind, Report
from parassist.speech.levels import Levels
from parassist.understanding.reading.words.spelling import tokenise

LIKE = 0.6  # The `likeness` at which a transmission counts as a given line.
SKIPS = 2  # Lines that a crew may skip. Trouble in a line further ahead is treated as real.
SURELY = 0.85  # The `likeness` needed to match a line that is not near the next one.
MISHEARD = 0.4  # Words whose letters are this similar to the script's count as misheard, not added.
# In letters: the longest added word that is ignored, and the most that may be added in all.
SMALL_WORD = LETTERS_ADDED = 3

_REAL_EMERGENCY_WORDS = {
    "real",
    "really",
    "actual",
    "actually",
    "duff",
    "emergency",
    "urgent",
    "help",
}
_NOT_A_DRILL = re.compile(
    r"\b(not?|(stop|end|cancel|halt|forget)) (\w+ )?\w*rill\b|\b(for|is|its|s) real\b|\bno duff\b"
    r"|\b(real|actual) (emergency|world|life|mayday|trouble|injury)\b|\bemergency traffic\b"
)


@dataclass(frozen=True)
class Take:
    """A take is one transmission in a drill, with what the assistant heard in it."""

    clip: str
    heard: str
    reports: tuple[Report, ...]
    levels: Levels
    flaw: str | None = None


@dataclass
class Drill:
    """A drill is a script, with the takes heard so far and the crew's place in it.

    It is stored as `drill.json`, so any new field must have a default.
    """

    id: str
    channel: str
    started: float
    by: str
    lines: list[Line]
    takes: dict[int, Take] = field(default_factory=dict)  # By the index of the line.
    asides: list[Take] = field(default_factory=list)  # Repeats, other talk, and discarded takes.
    next: int = 0
    was_finished: bool = False  # By its last line, or by a person.
    format: int = 1

    @property
    def is_complete(self) -> bool:
        return self.next >= len(self.lines)

    def match(self, heard: str) -> int | None:
        """Return the index of the nearby line that the words are most like, or None.

        The candidates are the next line, the previous one, and up to `SKIPS` lines further on.
        """
        near = (self.next, self.next - 1, *range(self.next + 1, self.next + 1 + SKIPS))
        scores = {i: likeness(heard, self.lines[i].words) for i in near if 0 <= i < len(self.lines)}
        best = max(scores, key=scores.__getitem__)
        return best if scores[best] >= LIKE else None

    def add(self, take: Take) -> None:
        """Assign a take to the line that it is most like, and move on to the next line.

        Only the first try at a line counts. A take that is like no line counts as a miss of the
        next line, unless that line is then read after all.
        """
        scores = [likeness(take.heard, line.words) for line in self.lines]
        best, near = scores.index(max(scores)), self.match(take.heard)
        index = self.next if near is None else near
        if scores[best] >= SURELY and (near is None or scores[near] < scores[best]):
            index = best
        first = self.takes.get(index)
        if index >= len(self.lines) or (first and self._is_like(first, index)):
            self.asides.append(take)
            return
        self.asides += [first] if first else []
        self.takes[index], self.next = take, max(self.next, index + 1)
        while self.next in self.takes:  # After a line that was said again.
            self.next += 1

    def _is_like(self, take: Take, index: int) -> bool:
        return likeness(take.heard, self.lines[index].words) >= LIKE

    def go_to(self, index: int) -> None:
        """Make the line at `index` the next to be read, and set aside any take that it has."""
        if take := self.takes.pop(index, None):
            self.asides.append(take)
        self.next = index

    def unscripted(self, heard: str, reports: tuple[Report, ...]) -> tuple[Report, ...]:
        """Return the reports of trouble that are not surely from the script.

        In doubt, trouble is real (safety rule 2). Words such as "this is not a drill" count as a
        possible mayday on their own.
        """
        index = self.match(heard)
        line = None if index is None else self.lines[index]
        real = tuple(x for x in trouble_in(reports) if not (line and _is_scripted(x, heard, line)))
        says_it_is_real = _NOT_A_DRILL.search(" ".join(_words(heard))) and not real
        possible_mayday = Report(Kind.MAYDAY).doubted(Doubt.NOT_PLAIN, "it was said to be no drill")
        return (possible_mayday,) if says_it_is_real else real

    def is_false_alarm(self, heard: str) -> bool:
        """Return whether words that raised an alarm were only a harmless line of the script."""
        index = self.match(heard)
        line = None if index is None else self.lines[index]
        return bool(
            line and not trouble_in(line.truth) and not _adds_to(_words(heard), _words(line.words))
        )


def trouble_in(reports: tuple[Report, ...]) -> tuple[Report, ...]:
    """Return the reports of a mayday, a shortfall, no PAR or a hazard."""
    return tuple(x for x in reports if x.is_danger)


def _words(text: str) -> list[str]:
    return [token.word for token in tokenise(text)]


def likeness(heard: str, line: str) -> float:
    """Return how closely the words heard match a line's words and their order, from 0 to 1."""
    return SequenceMatcher(None, _words(heard), _words(line), autojunk=False).ratio()


def _is_scripted(report: Report, heard: str, line: Line) -> bool:
    """Return whether a report of trouble is just what the line says, with nothing added."""
    words = _words(heard)
    if (
        not trouble_in(line.truth)
        or _adds_to(words, _words(line.words))
        or _REAL_EMERGENCY_WORDS & {*words}
    ):
        return False
    if report.name or report.members or report.unit not in (line.unit, None):
        return False
    if report.kind is Kind.MAYDAY:
        is_announced = words[-1].endswith("rill")  # On P25 radio, "drill" can sound like "grill".
        return line.sort == "mayday" and is_announced and not {"not", "no"} & {*words}
    return report.count in (None, 1)


def _adds_to(heard: list[str], line: list[str]) -> bool:
    """Return whether more was said than the line, not counting words that were only misheard."""
    added = 0
    for _, start, end, begins, ends in SequenceMatcher(None, line, heard, False).get_opcodes():
        meant, said = "".join(line[start:end]), "".join(heard[begins:ends])
        is_misheard = SequenceMatcher(None, meant, said, False).ratio() >= MISHEARD
        added += max(0, len(said) - len(meant) * is_misheard) * (len(said) > SMALL_WORD)
    return added > LETTERS_ADDED
