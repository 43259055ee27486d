"""This module suggests a department's nicknames, codes and phrases, from people's corrections.

Words that recur in transmissions with the same true meaning are a candidate. A candidate is tried:
it is suggested only if adding it makes those transmissions read rightly. Only a person adds it.
"""

import re
import threading
import time
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, pairwise
from typing import NamedTuple

from parassist.inputs import InputError
from parassist.review.claims import GRAVE, MEANINGS, Claim
from parassist.review.lessons import Lesson, danger, fitted
from parassist.understanding.reading import Phrasebook, Scene
from parassist.understanding.reading.phrasebook.book import Sections, extended
from parassist.understanding.reading.reader import stock_spans
from parassist.understanding.reading.spans.call_signs import signs_for
from parassist.understanding.reading.spans.span import Span
from parassist.understanding.reading.words.codes import CODES
from parassist.understanding.reading.words.spelling import tokenise

FEWEST = 2  # Words that were corrected only once may have been misheard.
LONGEST = 8  # Words in a phrase.
MOST_TRIED = 40  # Each candidate takes about half a second to try.
MOST_ALIKE = 2  # Candidates that are tried for one list from the very same transmissions.
DECLINED = "words"  # The subject under which declined suggestions are marked.

_PHRASE_LISTS = {
    "par": ("replies", "par"),
    "mayday": ("alarms", "mayday"),
    "short": ("alarms", "short"),
}
# No phrase holds one of these spans. They name someone, count someone, or qualify the meaning.
_NEVER_IN_A_PHRASE = (
    *("sign", "member", "from", "head_count", "tally", "count_of", "one_and_others"),
    *("hedge", "negation", "but", "exception", "unease", "expectation", "past", "readback"),
)
_FILLING = {"i", "we", "us", "am", "is", "are", "will", "be", "have", "has", "got", "a", "the"}
_FILLING |= {"now", "and", "with", "to", "on", "at", "okay"}
_BEFORE_A_CODE = ("10", "code", "signal")


class Candidate(NamedTuple):
    """A candidate is a phrase, and the list in the phrase file that it might be added to."""

    section: str
    key: str
    phrase: str

    def added_to(self, words: Sections) -> Sections:
        section = words.get(self.section, {})
        return words | {
            self.section: section | {self.key: [*section.get(self.key, ()), self.phrase]}
        }


@dataclass(frozen=True)
class Suggestion:
    """A suggestion is a candidate that has been tried, with the lessons that it reads rightly."""

    candidate: Candidate
    mended: tuple[Lesson, ...]
    refusal: str | None  # Why it must not be added, if so.

    @property
    def text(self) -> str:
        section, key, phrase = self.candidate
        meant = key if section == "nicknames" else MEANINGS[self.mended[0].claim.meaning]
        return f'"{phrase}" was corrected to "{meant}" {len(self.mended)} times.'


class Suggestions:
    """This class finds suggestions a few at a time, and starts again when its input changes."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._input: object = None
        self._found: list[Suggestion] = []
        self._steps: Iterator[Suggestion | None] = iter(())

    def of(
        self, lessons: Sequence[Lesson], words: Sections, seconds: float
    ) -> tuple[list[Suggestion], bool]:
        """Work for about `seconds`. Return the suggestions so far, and whether that is all."""
        with self._lock:
            if self._input != (lessons, words):
                self._input, self._found, self._steps = (
                    (lessons, words),
                    [],
                    _search(lessons, words),
                )
            stop_at = time.monotonic() + seconds
            for step in self._steps:
                self._found += [step] if step else []
                if time.monotonic() > stop_at:
                    return [*self._found], False
            return [*self._found], True


def _search(lessons: Sequence[Lesson], words: Sections) -> Iterator[Suggestion | None]:
    """Yield each suggestion, the best supported first, and None after any other slow step."""
    if not lessons:
        return
    book, seen_in = extended(words, "The words"), defaultdict[Candidate, list[Lesson]](list)
    for lesson in (each for each in lessons if each.is_true):
        if not lesson.is_read_rightly(book):
            for candidate in dict.fromkeys(_candidates(lesson, book)):
                seen_in[candidate].append(lesson)
        yield None
    explained, tried = set[Lesson](), Counter[object]()
    for candidate in sorted(seen_in, key=lambda x: (-len(seen_in[x]), _preference(x))):
        left = [each for each in seen_in[candidate] if each not in explained]
        alike = candidate.section, candidate.key, *left
        if len(left) < FEWEST or tried[alike] >= MOST_ALIKE or tried.total() >= MOST_TRIED:
            continue
        tried[alike] += 1
        try:
            new = extended(candidate.added_to(words), "The words")
        except InputError:
            continue
        mended = tuple(each for each in left if each.is_read_rightly(new))
        is_good = len(mended) >= FEWEST
        found = Suggestion(candidate, mended, danger(lessons, book, new)) if is_good else None
        explained |= {*mended} if is_good else set()
        signs_for.cache_clear()  # It would keep each candidate's phrasebook, of some 17 MB.
        yield found


def _preference(candidate: Candidate) -> tuple[bool, int]:
    """Return a sort key. A nickname goes first, and then the longest phrase, as the safest."""
    return candidate.section != "nicknames", -len(tokenise(candidate.phrase))


def _candidates(lesson: Lesson, book: Phrasebook) -> Iterator[Candidate]:
    """Yield each run of a transmission's words that could be its unit's nickname or its meaning."""
    text, scene, claim = _with_codes_apart(lesson.text), lesson.spoken.scene, lesson.claim
    spans = stock_spans(text, scene, fitted(book, scene))
    is_named = any(span.sign and span.sign.name == claim.unit for span in spans)
    for phrase, kinds, words in _runs(spans):
        if _is_listed(scene, claim) and not is_named and kinds <= {"word", "thing", "number"}:
            yield Candidate("nicknames", claim.unit or "", phrase)
        elif _may_mean(claim, words):
            yield Candidate(*_list_for(claim), phrase)


def _runs(spans: list[Span]) -> Iterator[tuple[str, set[str], list[str]]]:
    """Yield each run of words that could be a phrase: its text, its kinds of span and its words.

    A code such as "signal 90" is never cut in two, or "signal" alone would come to mean it.
    """
    tokens = [token for span in spans for token in span.tokens]
    pairs = enumerate(pairwise(tokens), start=1)
    in_a_code = {i for i, (x, y) in pairs if x.word in _BEFORE_A_CODE and not (x.pause or y.sign)}
    spanned = (span.kind for span in spans for _ in span.tokens)
    kinds = ["number" if i in in_a_code else kind for i, kind in enumerate(spanned)]
    for start, end in combinations(range(len(tokens) + 1), 2):
        run, own = tokens[start:end], {*kinds[start:end]}
        if len(run) > LONGEST or in_a_code & {start, end} or own & {*_NEVER_IN_A_PHRASE}:
            continue
        if not any(each.pause for each in run[:-1]):
            words = [each.word for each in run]  # These are the same however they were written.
            yield re.sub(r"\b10 (?=[0-9])", "10-", " ".join(words)), own, words


def _with_codes_apart(text: str) -> str:
    """Return the text with a comma in "Engine 6 10-84", or the code would join the call sign."""
    return re.sub(r"(?<=[0-9]) (?=10-?[0-9]{1,2}\b)", ", ", text)


def _is_listed(scene: Scene, claim: Claim) -> bool:
    return any(party.name == claim.unit for party in scene.parties)


def _may_mean(claim: Claim, words: list[str]) -> bool:
    """Return whether these words could be added for a claim.

    A phrase for PAR is as narrow as can be. A code or an alarm has no filling at its ends.
    """
    is_padded = any(word in _FILLING for word in (words[0], words[-1]))
    is_a_count = claim.meaning in GRAVE and _has_a_count(words)
    return not (is_a_count or (claim.meaning != "par" and is_padded))


def _has_a_count(words: list[str]) -> bool:
    """Return whether the words hold a number that is no code. In a phrase it would be unchecked."""
    pairs = zip(["", *words], words, [*words[1:], ""], strict=False)
    return any(
        word.isdecimal()
        and before not in _BEFORE_A_CODE
        and not (word == "10" and after.isdecimal())
        for before, word, after in pairs
    )


def _list_for(claim: Claim) -> tuple[str, str]:
    """Return the section and key of the phrase file that hold the words for a claim."""
    section = "codes" if claim.meaning in CODES else "benchmarks"
    return _PHRASE_LISTS.get(claim.meaning, (section, claim.meaning))
