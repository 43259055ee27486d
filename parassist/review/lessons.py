"""This module gathers the transmissions whose true meaning a person has given.

Each can be read again with other words, on the board and in the conversation that it had.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache

from parassist.incident import apply, state_after
from parassist.incident import events as e
from parassist.inputs import InputError
from parassist.journal import Journal
from parassist.review import claims
from parassist.review.claims import ALARMS, GRAVE, NOT_HEARD, SURE, Claim
from parassist.review.reviews import Review
from parassist.understanding.conversation import context_at, understand
from parassist.understanding.reading import Context, Phrasebook, Scene
from parassist.understanding.reading.spans.call_signs import signs_for


def fitted(book: Phrasebook, scene: Scene) -> Phrasebook:
    """Return the phrasebook, without its nicknames if one clashes with a past fire's call signs."""
    try:
        signs_for(scene, book)
    except InputError:
        return _without_nicknames(book)
    return book


@lru_cache(maxsize=4)
def _without_nicknames(book: Phrasebook) -> Phrasebook:
    return Phrasebook(book.sections | {"nicknames": {}})


@dataclass(frozen=True, eq=False)
class Spoken:
    """This is a transmission's words, with all that is needed to read them again."""

    texts: tuple[str, ...]  # The quick listener's, and then any of the second listener's.
    scene: Scene
    context: Context

    def read(self, book: Phrasebook) -> list[dict[Claim, int]]:
        """Return the claims that each of the texts makes with this phrasebook."""
        book = fitted(book, self.scene)
        readings = (understand(text, self.scene, self.context, book) for text in self.texts)
        return [claims.certainties(reading.reports) for reading in readings]


@dataclass(frozen=True)
class Lesson:
    """A lesson is a transmission, and a claim that a person says that it did or did not make."""

    fire: str
    spoken: Spoken
    claim: Claim
    is_true: bool

    @property
    def text(self) -> str:
        return self.spoken.texts[0]

    def is_read_rightly(self, book: Phrasebook) -> bool:
        """Return whether the quick listener's words surely make the claim, which must be true."""
        return self.spoken.read(book)[0].get(self.claim) == SURE

    def harm(self, old: Phrasebook, new: Phrasebook) -> str | None:
        """Return how a new phrasebook misreads this to someone's danger, if only the new one does.

        It may be sure of a claim that takes protection away and is false, or weaken a true alarm.
        """
        own, is_true = self.claim, self.is_true
        if not (own.meaning in ALARMS if is_true else own.meaning in GRAVE):
            return None
        for before, after in zip(self.spoken.read(old), self.spoken.read(new), strict=True):
            for claim in (x for x in after if after[x] == SURE > before.get(x, NOT_HEARD)):
                if claim.meaning in GRAVE and claims.rules_out(own, is_true, claim):
                    return f'would count as "{claim}", and a person has said that it was not'
            if is_true and after.get(own, NOT_HEARD) < before.get(own, NOT_HEARD):
                return f'would no longer raise "{own}", and a person has said that it should'
        return None


def lessons_of(journal: Journal, reviews: Iterable[Review]) -> Iterator[Lesson]:
    for review in reviews:
        if labels := review.labels:
            wanted = frozenset(label.transmission for label in labels)
            spoken = _spoken(journal, review.summary.id, wanted)
            for number, claim, is_true in (x for x in labels if x.transmission in spoken):
                yield Lesson(review.summary.name, spoken[number], claim, is_true)


@lru_cache(maxsize=2000)
def _spoken(journal: Journal, incident: str, wanted: frozenset[int]) -> dict[int, Spoken]:
    """Play a fire through, and return each wanted transmission as it was spoken, by number."""
    first, *events = (entry.event for entry in journal.load(incident))
    state, found = state_after([first]), dict[int, Spoken]()
    for event in events:
        if isinstance(event, e.Transmission) and event.number in wanted:
            context = context_at(state, event.spoken_at, event.radio_id, event.channel)
            found[event.number] = Spoken((event.text,), Scene.of_incident(state), context)
        elif isinstance(event, e.HeardAgain) and (said := found.get(event.transmission)):
            found[event.transmission] = Spoken((*said.texts, event.text), said.scene, said.context)
        state = apply(state, event)
    return found


def danger(lessons: Iterable[Lesson], old: Phrasebook, new: Phrasebook) -> str | None:
    """Return why new words must be refused, if they would count a near miss or hide an alarm."""
    found = ((lesson, lesson.harm(old, new)) for lesson in lessons)
    return next((f'"{each.text}" at {each.fire} {harm}.' for each, harm in found if harm), None)
