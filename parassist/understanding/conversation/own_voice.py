"""This module is the one filter for the assistant's own voice, which a radio may bring back.

Its words must never count as a crew's. There are two kinds of evidence: the sound overlapped
something that the assistant was playing, or the words resemble what it has just said. Only live
sound has the first kind, which `live.echoes` supplies.
"""

from dataclasses import dataclass, replace
from difflib import SequenceMatcher

from parassist.incident import Incident
from parassist.incident import events as e
from parassist.incident.evidence import Doubt
from parassist.incident.reports import FOLLOWED, Kind, Report
from parassist.understanding.reading import Reading
from parassist.understanding.reading.words.spelling import tokenise

ON_THE_AIR_WITHIN = 60  # Seconds from deciding to say something until it has been said.
ALIKE = 0.7  # The share of a transmission's words that must be ours, in our order.
MISHEARD_WORDS = 1  # How many words of an echo may differ from ours.
TELLING_WORDS = 4  # A crew would not use this many of our words and no others.


@dataclass(frozen=True)
class Overlap:
    """An overlap is what the assistant was playing aloud while a transmission was spoken."""

    said: tuple[Reading, ...]  # Each thing that it was saying, read as if a crew had said it.
    is_echo: bool  # The transmission's sound matches ours.
    is_out_of_earshot: bool  # The channel has not been picking up that loudspeaker.
    is_of_an_exercise: bool  # Some of what was being said belongs to an exercise.

    def has_the_words(self, text: str) -> bool:
        """Return whether the text uses only the assistant's words, allowing for one misheard."""
        return len({*_words(text)} - self._vocabulary) <= MISHEARD_WORDS

    def is_repeated_in(self, text: str) -> bool:
        """Return whether the text is so nearly the assistant's own words that it is an echo."""
        return self.has_the_words(text) and len({*_words(text)} & self._vocabulary) >= TELLING_WORDS

    @property
    def _vocabulary(self) -> set[str]:
        return {*_words(" ".join(each.text for each in self.said))}


def without_own_voice(
    heard: Reading, state: Incident, spoken_at: float, overlap: Overlap | None
) -> Reading:
    """Return a reading without the reports that may be only the assistant's own words."""
    if may_be_ours(heard.text, state, spoken_at):
        heard = Reading(heard.text, tuple(filter(_cannot_be_ours, heard.reports)))
    return replace(heard, reports=_kept_despite(overlap, heard)) if overlap else heard


def may_be_ours(text: str, state: Incident, spoken_at: float) -> bool:
    """Return whether the text resembles something that the assistant has just said, or its end."""
    heard = _words(text)
    for said in state.recent:
        if isinstance(said, e.Said) and 0 <= spoken_at - said.at <= ON_THE_AIR_WITHIN:
            ours = _words(said.text)
            blocks = SequenceMatcher(None, heard, ours, autojunk=False).get_matching_blocks()
            is_its_end = bool(heard) and ours[-len(heard) :] == heard and said.text.endswith("?")
            if is_its_end or sum(block.size for block in blocks) >= max(3, ALIKE * len(heard)):
                return True
    return False


def _cannot_be_ours(report: Report) -> bool:
    """Return whether nothing that the assistant says could be read as this report.

    None of its announcements is in plain words, so none gives a sure reply.
    """
    if report.sure:
        return report.kind not in FOLLOWED
    return report.is_danger and report.reason is not Doubt.GUESS and not report.is_answer


def _kept_despite(overlap: Overlap, heard: Reading) -> tuple[Report, ...]:
    """Return the reports that count, though the assistant was speaking at the time.

    In an echo, only a sure mayday counts. A report that the assistant was itself saying is dropped,
    since a real alarm that it speaks of is open already. An exercise's alarm is not, so in an
    exercise the report is dropped only if the words match too. Outside an echo, danger always
    counts on a channel that cannot hear the loudspeaker.
    """
    is_someone_else = overlap.is_of_an_exercise and not overlap.has_the_words(heard.text)
    ours = [] if is_someone_else else [report for each in overlap.said for report in each.reports]
    if overlap.is_echo:
        if any(report.kind is Kind.MAYDAY for report in ours):
            return ()
        return tuple(x for x in heard.reports if x.kind is Kind.MAYDAY and x.sure)
    return tuple(
        report.doubted(Doubt.OUT_OF_TURN if report.kind in FOLLOWED else None)
        for report in heard.reports
        if (report.is_danger and overlap.is_out_of_earshot) or not _is_among(report, ours)
    )


def _is_among(report: Report, others: list[Report]) -> bool:
    """Return whether `others` hold the same kind of report, of the same unit if it names one."""
    return any(
        (x.kind, x.name) == (report.kind, report.name) and report.unit in (x.unit, None)
        for x in others
    )


def _words(text: str) -> list[str]:
    return [token.word for token in tokenise(text)]
