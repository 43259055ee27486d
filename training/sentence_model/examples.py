"""This module turns labelled lines into examples, joined, garbled and given context at random."""

import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from parassist.policy import Benchmark
from parassist.understanding.reading import Scene, load_phrasebook
from parassist.understanding.reading.reader import stock_spans
from parassist.understanding.reading.sentence_model.labels import Label
from parassist.understanding.reading.sentence_model.model_words import (
    Word,
    model_words,
    preceding_text,
)
from parassist.understanding.reading.spans.span import Span
from training.sentence_model.corpus import ALL, RESCUE, TROUBLE, Line, as_in_a_rescue
from training.sentence_model.garble import garbled

_NEEDS_ITS_CONTEXT = {Label.YES, Label.NO, Label.ACK, Label.GO_AHEAD}
_ROUTINE = {Label.WORKING, Label.IN}
_NEWS = TROUBLE | {Label.PAR, Label.LOW_AIR, *Benchmark}
_FROM_A_CREW = _NEWS | _ROUTINE | {Label.OUT, Label.REHAB, Label.LEAVING, Label.STAGING}
_HAILS = ("{u}, ", "Command from {u}, ", "{u} to Command, ", "Command, {u}, ", "Command, ")
_UNITS = ("Engine 86", "Ladder 86", "Division 86", "Medic 86")
_PLAIN_PARS = ("has PAR", "PAR", "has PAR with 4", "we have PAR", "all accounted for", "PAR, 3")


@dataclass(frozen=True)
class Example:
    """An example is one input to the model: earlier words, the words to label, and the truth."""

    before: tuple[Word, ...]
    words: tuple[Word, ...]
    parts: list[tuple[range, Line]]  # Each stretch of the words, and what is true of it.


def _spans(text: str) -> list[Span]:
    return stock_spans(text, Scene(), load_phrasebook())


def example(before: str, lines: Sequence[Line]) -> Example:
    """Join lines into one transmission, and return an example that marks each line's words."""
    text, starts = "", []
    for line in lines:
        starts.append(len(text))
        text += f"{line.text} "
    earlier, words = model_words(_spans(before), _spans(text), book=load_phrasebook())
    parts = []
    for line, start in zip(lines, starts, strict=True):
        own = [i for i, word in enumerate(words) if start <= word.start < start + len(line.text)]
        if own and line.known:
            parts.append((range(own[0], own[-1] + 1), line))
    return Example(earlier, words, parts)


class Lessons:
    """This generator varies the lines afresh in each epoch, drawing on the corpus for context."""

    def __init__(self, lines: Sequence[Line], rng: random.Random) -> None:
        self._rng = rng
        alone = [line for line in lines if not line.before and len(line.text) < 160]
        self._of_victim = [line for line in alone if Label.OF_VICTIM in line.labels]
        alone = [line for line in alone if not line.known & RESCUE]
        self._short = [line for line in alone if line.labels in ({Label.HAIL}, {Label.ACK})]
        self._unsigned = {line for line in lines if not any(p.sign for p in _spans(line.text))}
        self._signed = [line for line in alone if line not in self._unsigned]
        bodies = [line for line in alone if line in self._unsigned]
        self._trouble = [line for line in bodies if line.labels & TROUBLE]
        self._routine = [line for line in bodies if _is_routine(line)]
        self._signed_routine = [x for x in self._signed if _is_routine(x)]
        self._pars = [line for line in self._signed if Label.PAR in line.labels]
        self._anything = [line for line in alone if Label.CALL_PAR not in line.labels]
        self._anything = [x for x in self._anything if Label.CALL_PAR in x.known]
        self._calls = [line for line in alone if Label.CALL_PAR in line.labels]

    def of(self, lines: Sequence[Line]) -> Iterator[Example]:
        """Yield a randomly varied and garbled example for each line."""
        for line in lines:
            before, parts = self._varied(line)
            style = self._rng.random()  # One recogniser writes all of an exchange.
            before, *texts = (
                garbled(text, random.Random(style)) for text in (before, *(p.text for p in parts))
            )
            taught = zip(map(as_in_a_rescue, parts), texts, strict=True)
            made = example(before, [replace(part, text=text) for part, text in taught])
            if made.parts:
                yield made

    def _varied(self, line: Line) -> tuple[str, list[Line]]:
        """Return earlier talk for a line, and the line alone, after a hail or joined to another."""
        rng = self._rng
        if line.known & RESCUE and not line.before:
            return self._in_a_rescue(line)
        if line.before:
            return self._with_its_own_context(line)
        draw, is_unsigned = rng.random(), line in self._unsigned
        before = self._some_context(line) if is_unsigned and rng.random() < 0.4 else ""
        if is_unsigned and line.labels & TROUBLE and draw < 0.3:
            return before, self._after_a_par(line)
        if is_unsigned and line.labels & _NEWS and draw < 0.4:
            return before, [self._joined(line, rng.choice(self._signed_routine), line)]
        if is_unsigned and line.labels and line.labels <= _FROM_A_CREW and draw < 0.6:
            hail = rng.choice(_HAILS).format(u=rng.choice(_UNITS))
            return before, [replace(line, text=hail + line.text)]
        if line.labels & _NEWS and draw < 0.12:
            return before, [self._joined(line, line, rng.choice(self._routine))]
        if not is_unsigned and draw > 0.88:  # Two transmissions in one recording.
            return before, rng.sample([line, rng.choice(self._signed)], 2)
        return before, [line]

    def _in_a_rescue(self, line: Line) -> tuple[str, list[Line]]:
        """Return a rescue's line, sometimes after talk of the victim or joined to it.

        Such talk must not hide new trouble.
        """
        draw, talk = self._rng.random(), self._rng.choice(self._of_victim)
        if line.labels & TROUBLE and draw < 0.15:
            joined = f"{talk.text.rstrip('.')}. {line.text}"
            return "", [replace(line, text=joined, known=frozenset({Label.NEW_TROUBLE}))]
        return talk.text * (draw > 0.7), [line]

    def _with_its_own_context(self, line: Line) -> tuple[str, list[Line]]:
        """Return a line with its written context: as earlier talk, joined to it, or left out."""
        draw = self._rng.random()
        if draw < 0.2:  # Both sides in one recording.
            return "", [Line(line.before, frozenset(), frozenset()), line]
        is_needed = line.labels & _NEEDS_ITS_CONTEXT or len(line.text) < 40
        return line.before if is_needed or draw < 0.7 else "", [line]

    def _some_context(self, line: Line) -> str:
        """Return random earlier talk. For a reply, that is often a roll call or another PAR."""
        is_a_reply = line.labels & {Label.PAR, Label.MISSING, Label.STANDBY}
        if is_a_reply and self._rng.random() < 0.6:
            return self._rng.choice(self._rng.choice((self._calls, self._pars))).text
        text = self._rng.choice(self._anything).text
        is_two = self._rng.random() < 0.3
        return preceding_text(text, self._rng.choice(self._short).text) if is_two else text

    def _after_a_par(self, trouble: Line) -> list[Line]:
        """Return an unlabelled PAR followed by the trouble, so that a PAR cannot hide trouble."""
        plain = f"Engine 86 {self._rng.choice(_PLAIN_PARS)}{self._rng.choice('.,')}"
        text = self._rng.choice((plain, self._rng.choice(self._pars).text))
        return [Line(text, frozenset(), frozenset()), trouble]

    def _joined(self, news: Line, first: Line, second: Line) -> Line:
        """Join two lines into one with the labels of `news`, which other talk must not hide."""
        text = first.text.rstrip(".") + self._rng.choice((". ", ", ", ", and ")) + second.text
        return Line(text, news.labels & _NEWS, news.known & _NEWS)


def _is_routine(line: Line) -> bool:
    """Return whether a fully labelled line says only that a unit is working or inside."""
    return bool(line.labels) and line.labels <= _ROUTINE and line.known == ALL
