"""One drill: following a crew through its lines, and telling those from real trouble."""

import re
from dataclasses import dataclass, field
from difflib import SequenceMatcher

from parassist.exercises.drill.script import Line
from parassist.incident.evidence import Doubt
from parassist.incident.reports import Kind, Report
from parassist.speech.levels import Levels
from parassist.understanding.reading.words.spelling import tokenise

LIKE = 0.6  # How much of a line's words must be heard, in order, for it to be that line.
SKIPS = 2  # A line that is further on than this is not excused its trouble,
SURELY = 0.85  # and is followed only if it is this like.
MISHEARD = 0.4  # How alike in its letters a stretch must be, to be the same words.
SMALL_WORD = LETTERS_ADDED = 3

_MEANS_IT = {"real", "really", "actual", "actually", "duff", "emergency", "urgent", "help"}
_NOT_A_DRILL = re.compile(
    r"\b(not?|(stop|end|cancel|halt|forget)) (\w+ )?\w*rill\b|\b(for|is|its|s) real\b|\bno duff\b"
    r"|\b(real|actual) (emergency|world|life|mayday|trouble|injury)\b|\bemergency traffic\b"
)


@dataclass(frozen=True)
class Take:
    """One transmission."""

    clip: str
    heard: str
    reports: tuple[Report, ...]
    levels: Levels
    flaw: str | None = None


@dataclass
class Drill:
    """It is kept as `drill.json`. A field may be added, with a default."""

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
        """The line that it is most like: the next, the last again, or one a little further on."""
        near = (self.next, self.next - 1, *range(self.next + 1, self.next + 1 + SKIPS))
        scores = {i: likeness(heard, self.lines[i].words) for i in near if 0 <= i < len(self.lines)}
        best = max(scores, key=scores.__getitem__)
        return best if scores[best] >= LIKE else None

    def add(self, take: Take) -> None:
        """The first try at a line is the one that counts. Sound that is like no line counts as
        a miss of the next, unless that line then comes after all."""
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
        """To skip ahead; or to say a line again, which discards its take."""
        if take := self.takes.pop(index, None):
            self.asides.append(take)
        self.next = index

    def unscripted(self, heard: str, reports: tuple[Report, ...]) -> tuple[Report, ...]:
        """The trouble that is not surely the script's. In doubt, it is real (safety rule 2)."""
        index = self.match(heard)
        line = None if index is None else self.lines[index]
        real = tuple(x for x in trouble_in(reports) if not (line and _is_scripted(x, heard, line)))
        is_a_plea = _NOT_A_DRILL.search(" ".join(_words(heard))) and not real
        plea = Report(Kind.MAYDAY).doubted(Doubt.NOT_PLAIN, "it was said to be no drill")
        return (plea,) if is_a_plea else real

    def is_false_alarm(self, heard: str) -> bool:
        """Of words that raised one: whether they were only a harmless line."""
        index = self.match(heard)
        line = None if index is None else self.lines[index]
        return bool(
            line and not trouble_in(line.truth) and not _adds_to(_words(heard), _words(line.words))
        )


def trouble_in(reports: tuple[Report, ...]) -> tuple[Report, ...]:
    return tuple(x for x in reports if x.is_danger)


def _words(text: str) -> list[str]:
    return [token.word for token in tokenise(text)]


def likeness(heard: str, line: str) -> float:
    return SequenceMatcher(None, _words(heard), _words(line), autojunk=False).ratio()


def _is_scripted(report: Report, heard: str, line: Line) -> bool:
    words = _words(heard)
    if not trouble_in(line.truth) or _adds_to(words, _words(line.words)) or _MEANS_IT & {*words}:
        return False
    if report.name or report.members or report.unit not in (line.unit, None):
        return False
    if report.kind is Kind.MAYDAY:
        is_announced = words[-1].endswith("rill")  # P25 makes "grill" of it.
        return line.sort == "mayday" and is_announced and not {"not", "no"} & {*words}
    return report.count in (None, 1)


def _adds_to(heard: list[str], line: list[str]) -> bool:
    """Whether more was said than the line. A word that is misheard is still much like it."""
    added = 0
    for _, start, end, begins, ends in SequenceMatcher(None, line, heard, False).get_opcodes():
        meant, said = "".join(line[start:end]), "".join(heard[begins:ends])
        is_misheard = SequenceMatcher(None, meant, said, False).ratio() >= MISHEARD
        added += max(0, len(said) - len(meant) * is_misheard) * (len(said) > SMALL_WORD)
    return added > LETTERS_ADDED
