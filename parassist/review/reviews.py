"""This module joins each ended fire with its reviewers' marks, and takes new marks.

A mark's key is an item's, or says that something was missed or that the fire was listened to. A
trial's marks are kept under the trial, so that they outlast a new split of its fires.
"""

import math
import threading
import time
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

from parassist.incident import Refused
from parassist.inputs import InputError, tidy
from parassist.journal import Journal, JournalError
from parassist.journal.entries import NoSuchIncident, Summary
from parassist.journal.marks import Marks
from parassist.review.claims import MEANINGS, OF_A_UNIT, Claim
from parassist.review.counting import Digest, Label, digest_of
from parassist.review.items import Item, time_in

RIGHT, WRONG, YES = "right", "wrong", "yes"
READ_FOR = 2.0  # Seconds spent reading fires in one request. A page asks again for the rest.
LONGEST_UNIT = 100


class Missed(NamedTuple):
    """This is something that a transmission said, and that the assistant missed."""

    key: str
    transmission: int
    channel: str | None
    claim: Claim


@dataclass(frozen=True)
class Review:
    """A review is one ended fire, with the marks that it has had so far."""

    summary: Summary
    digest: Digest
    marks: Mapping[str, str]

    @property
    def listened_key(self) -> str:
        """Return the key of the mark that says that a person listened to the whole fire."""
        return f"listened:{self.digest.fingerprint[:16]}"

    @property
    def was_listened_to(self) -> bool:
        return self.listened_key in self.marks

    def verdict(self, item: Item) -> str | None:
        return self.marks.get(item.key)

    @property
    def missed(self) -> list[Missed]:
        found = []
        for key in (each for each in self.marks if each.startswith("missed:")):
            _, said, meaning, unit = key.split(":", 3)
            if heard := self.digest.heard.get(said):
                found.append(Missed(key, *heard, Claim(meaning, unit or None)))
        return sorted(found, key=lambda each: each.transmission)

    @property
    def marked(self) -> int:
        """Return how many marks it has, of any kind."""
        verdicts = sum(item.key in self.marks for item in self.digest.items)
        return verdicts + len(self.missed) + self.was_listened_to

    @property
    def errors(self) -> int:
        return sum(self.verdict(item) == WRONG for item in self.digest.items) + len(self.missed)

    def with_marks_of(self, twin: "Review") -> "Review":
        """Return the review with the marks of another trial of the recording. Wrong beats right."""
        own = {number: key for key, (number, _) in self.digest.heard.items()}
        renamed = {key: own[number] for key, (number, _) in twin.digest.heard.items()}
        marks = dict(self.marks)
        for key, value in twin.marks.items():
            kind, said, *rest = key.split(":")
            if said in renamed or key == self.listened_key:
                key = ":".join([kind, renamed.get(said, said), *rest])
                marks[key] = WRONG if value == WRONG else marks.get(key, value)
        return replace(self, marks=marks)

    @property
    def labels(self) -> list[Label]:
        """Return what people have said of its transmissions. A reviewer outranks the dispatcher."""
        latest = {(x.transmission, x.claim): x for x in self._every_label()}
        return [*latest.values()]

    def _every_label(self) -> Iterator[Label]:
        yield from self.digest.corrections
        for item in self.digest.items:
            if item.transmission and item.claim and (verdict := self.verdict(item)):
                yield Label(item.transmission, item.claim, verdict == RIGHT)
        yield from (Label(each.transmission, each.claim, True) for each in self.missed)


class Gathered(NamedTuple):
    """These are the reviews of a period, with the fires that are not among them."""

    reviews: list[Review]
    repeated: list[Review]  # Trials of a recording that another trial has too.
    unread: int = 0
    damaged: int = 0
    adrift: int = 0  # Errors that were marked in a trial's traffic, and that no fire has now.


def _adrift(
    marks: Mapping[str, Mapping[str, str]], reviews: list[Review], since: float, until: float
) -> int:
    """Count the errors that were marked in a period's trials, and that none of its fires has."""
    placed = {(x.summary.trial, item.key) for x in reviews for item in x.digest.items}
    placed |= {(x.summary.trial, missed.key) for x in reviews for missed in x.missed}
    errors = (
        (subject, key)
        for subject, own in marks.items()
        for key, value in own.items()
        if subject.startswith("trial-") and not key.startswith(("question:", "listened:"))
        if value != RIGHT and since <= time_in(key) < until
    )
    return sum(each not in placed for each in errors)


class Reviews:
    """This class reads fires for review. An ended fire never changes, so each is read once."""

    def __init__(self, journal: Journal) -> None:
        self.journal, self.marks = journal, Marks(journal.database)
        self._digests: dict[str, Digest | None] = {}  # None for a fire that is damaged.
        self._lock = threading.Lock()

    def one(self, incident: str) -> Review:
        """Return the review of one fire, or raise if it is unknown, open or damaged."""
        if not (summary := next((x for x in self.journal.incidents() if x.id == incident), None)):
            raise NoSuchIncident(f"There is no incident {incident!r}.")
        if summary.ended is None:
            raise Refused(f"{summary.name} is still open. Review it once it has ended.")
        if not (digest := self._digest(incident)):
            raise InputError(f"{incident} is damaged. Run `parassist journal verify`.")
        return Review(summary, digest, self.marks.all()[summary.trial or incident])

    def gather(
        self,
        since: float = 0.0,
        until: float = math.inf,
        seconds: float = math.inf,
        trial: str | None = None,
    ) -> Gathered:
        """Return the reviews of the fires that began in a period, or a trial's, the newest first.

        Reading stops after `seconds`. A recording that was tried twice is given once, since twice
        would narrow every interval. That is the trial with the most errors, with the marks of both.
        """
        ended = [x for x in self.journal.incidents() if x.ended and since <= x.opened < until]
        ended = [each for each in ended if trial in (None, each.trial)]
        stop_at, marks = time.monotonic() + seconds, self.marks.all()
        for summary in ended:
            self._digest(summary.id)
            if time.monotonic() > stop_at:
                break
        read = [(x, self._digests[x.id]) for x in ended if x.id in self._digests]
        whole = [Review(x, digest, marks[x.trial or x.id]) for x, digest in read if digest]
        once: dict[str, Review] = {}
        for each in sorted(whole, key=lambda x: (x.errors, x.marked), reverse=True):
            key = each.digest.fingerprint if each.summary.trial and not trial else each.summary.id
            once[key] = once[key].with_marks_of(each) if key in once else each
        reviews = sorted(once.values(), key=lambda each: -each.summary.opened)
        kept = {each.summary.id for each in reviews}
        repeated = [each for each in whole if each.summary.id not in kept]
        unread, damaged = len(ended) - len(read), len(read) - len(whole)
        adrift = 0 if unread or trial else _adrift(marks, whole, since, until)
        return Gathered(reviews, repeated, unread, damaged, adrift)

    def _digest(self, incident: str) -> Digest | None:
        with self._lock:
            if incident not in self._digests:
                try:
                    is_damaged = any(self.journal.faults(incident))
                    digest = None if is_damaged else digest_of(self.journal.load(incident))
                except (JournalError, NoSuchIncident):
                    raise
                except InputError:
                    digest = None
                self._digests[incident] = digest
            return self._digests[incident]

    def mark(self, incident: str, key: str, value: str, by: str | None) -> None:
        """Call an item right or wrong, or say that the fire was listened to. "" takes that back.

        "" also takes back something that was added as missed.
        """
        review = self.one(incident)
        allowed = {item.key: (RIGHT, WRONG, "") for item in review.digest.items}
        others = {review.listened_key: (YES, ""), **{x.key: ("",) for x in review.missed}}
        if value not in {**allowed, **others}.get(key, ()):
            raise InputError("That is not something to mark at this fire. Open its review again.")
        self.marks.set(review.summary.trial or incident, key, value, by)

    def add_missed(self, incident: str, transmission: int, claim: Claim, by: str | None) -> None:
        """Record that a transmission made a claim, which the assistant missed."""
        review, unit = self.one(incident), tidy(claim.unit or "") * (claim.meaning in OF_A_UNIT)
        keys = {number: key for key, (number, _) in review.digest.heard.items()}
        if transmission not in keys:
            raise InputError(f"This fire has no transmission {transmission}.")
        if claim.meaning not in MEANINGS:
            raise InputError(f"{claim.meaning!r} is not one of {', '.join(MEANINGS)}.")
        if claim.meaning in OF_A_UNIT and not 0 < len(unit) <= LONGEST_UNIT:
            raise InputError(f"Say which unit it was, in up to {LONGEST_UNIT} characters.")
        same = transmission, Claim(claim.meaning, unit or None)
        if any((item.transmission, item.claim) == same for item in review.digest.items):
            raise InputError("That was not missed: it is in the list. Mark it right there.")
        key = f"missed:{keys[transmission]}:{claim.meaning}:{unit}"
        self.marks.set(review.summary.trial or incident, key, YES, by)
