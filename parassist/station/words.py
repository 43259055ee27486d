"""This module lets the Settings page read, try out and save the department's own phrases."""

from pathlib import Path

from parassist.inputs import InputError, read_text, read_toml, tidy
from parassist.live.assistant import Assistant
from parassist.roster import Roster, Unit
from parassist.settings.editing import differences, edited
from parassist.station.changes import Changes
from parassist.understanding.conversation import understand
from parassist.understanding.reading import Kind, Phrasebook, Reading, Scene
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


def _tidied(words: Sections) -> Sections:
    """Return the phrases with their spacing tidied, and empty entries and sections removed."""
    tidied = {
        section: {tidy(key): [*map(tidy, phrases)] for key, phrases in entries.items() if phrases}
        for section, entries in words.items()
    }
    return {section: entries for section, entries in tidied.items() if entries}


def _checked_phrasebook(assistant: Assistant, words: Sections) -> Phrasebook:
    """Return the phrasebook with these words added. Raise if they are invalid, or clash."""
    book = extended(words, "The words")
    assistant.check_signs(Roster(assistant.riding_lists.latest().units), book)
    return book


def tried(assistant: Assistant, words: Sections, sentence: str) -> Reading:
    """Read a test sentence using phrases that may be unsaved, as if every unit were on scene."""
    scene = Scene.of_roster(assistant.roster, assistant.policy.plus_means_extra)
    return understand(tidy(sentence), scene, book=_checked_phrasebook(assistant, _tidied(words)))


def keep(assistant: Assistant, changes: Changes, words: Sections) -> None:
    """Check the department's phrases, and save them to its phrase file."""
    _checked_phrasebook(assistant, words := _tidied(words))
    with changes.lock:
        file, old = _file(changes), written(changes)
        for phrase in {*_pars_in(words)} - {*_pars_in(old)}:
            _check_means_nothing_else(phrase)
        text = read_text(file, "phrase file") if file.exists() else HEADING
        text = edited(text, differences(old, words))
        named = {} if changes.written().phrases else {"phrases": FILE_NAME}
        changes.save(named, {file: text if text.strip() else HEADING})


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
