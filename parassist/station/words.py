"""This module lets the Settings page read, try out and save the department's own phrases."""

from pathlib import Path

from parassist.incident import Refused
from parassist.inputs import InputError, read_text, read_toml, tidy
from parassist.live.assistant import Assistant
from parassist.review.lessons import danger, lessons_of
from parassist.review.reviews import READ_FOR, Reviews
from parassist.roster import Roster, Unit
from parassist.settings.editing import differences, edited
from parassist.station.changes import Changes
from parassist.understanding.conversation import understand
from parassist.understanding.reading import Kind, Phrasebook, Reading, Scene, load_phrasebook
from parassist.understanding.reading.phrasebook.book import Sections, extended

FILE_NAME = "phrases.toml"
HEADING = """\
# The department's own words. They add to parassist's, and take nothing away.
# In a phrase, (a|b) is a choice, [a] is optional and {count} is a number.
"""


def _file(changes: Changes) -> Path:
    return changes.written().phrases or changes.file.with_name(FILE_NAME)


def written(changes: Changes) -> Sections:
    """Return the phrases in the department's file, which are none if it has no file."""
    file = _file(changes)
    return read_toml(file, "phrase file") if file.exists() else {}


def tidied(words: Sections) -> Sections:
    """Return the phrases with their spacing tidied, and empty entries and sections removed."""
    neat = {
        section: {tidy(key): [*map(tidy, phrases)] for key, phrases in entries.items() if phrases}
        for section, entries in words.items()
    }
    return {section: entries for section, entries in neat.items() if entries}


def checked_phrasebook(assistant: Assistant, words: Sections) -> Phrasebook:
    """Return the phrasebook with these words added. Raise if they are invalid, or clash."""
    book = extended(words, "The words")
    assistant.check_signs(Roster(assistant.riding_lists.latest().units), book)
    return book


def tried(assistant: Assistant, words: Sections, sentence: str) -> Reading:
    """Read a test sentence using phrases that may be unsaved, as if every unit were on scene."""
    scene = Scene.of_roster(assistant.roster, assistant.policy.plus_means_extra)
    return understand(tidy(sentence), scene, book=checked_phrasebook(assistant, tidied(words)))


def keep(assistant: Assistant, changes: Changes, reviews: Reviews, words: Sections) -> None:
    """Check the department's phrases, and save them to its phrase file."""
    book = checked_phrasebook(assistant, words := tidied(words))
    with changes.lock:
        file, old = _file(changes), written(changes)
        for phrase in {*_pars_in(words)} - {*_pars_in(old)}:
            _check_means_nothing_else(phrase)
        if _phrases_in(words) - _phrases_in(old):
            _check_against_reviews(reviews, load_phrasebook(file if file.exists() else None), book)
        text = read_text(file, "phrase file") if file.exists() else HEADING
        text = edited(text, differences(old, words))
        named = {} if changes.written().phrases else {"phrases": FILE_NAME}
        changes.save(named, {file: text if text.strip() else HEADING})


def _phrases_in(words: Sections) -> set[tuple[str, str, str]]:
    return {(x, key, phrase) for x in words for key in words[x] for phrase in words[x][key]}


def _check_against_reviews(reviews: Reviews, old: Phrasebook, new: Phrasebook) -> None:
    """Refuse new words that would make a reviewed near miss count (safety rule 1)."""
    found = reviews.gather(seconds=READ_FOR)
    if found.unread:
        raise Refused(f"Not saved yet: {found.unread} past fires are still being read. Save again.")
    if why := danger(lessons_of(reviews.journal, [*found.reviews, *found.repeated]), old, new):
        raise InputError(f"Nothing was saved. {why}")


def _pars_in(words: Sections) -> list[str]:
    """Return the department's own phrases that mean PAR."""
    return words.get("replies", {}).get("par", [])


def _check_means_nothing_else(phrase: str) -> None:
    """Refuse a new phrase for PAR if it already has another meaning (safety rule 1).

    If "copy" meant PAR, every acknowledgement would account for a crew.
    """
    reading = understand(
        f"Engine 1, {phrase}", Scene.of_roster(Roster((Unit("Engine 1", unnamed=4),)))
    )
    harmless = (Kind.PAR, Kind.STATUS, Kind.MOVE)
    if any(x.act != "other" for x in reading.turns) or any(
        x.kind not in harmless for x in reading.reports
    ):
        raise InputError(f"{phrase!r} has another meaning on the radio, so it cannot mean PAR.")
