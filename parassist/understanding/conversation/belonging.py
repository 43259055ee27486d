"""This module finds what ties a transmission to an incident: its units, and its Command's name."""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from parassist.incident import Incident
from parassist.incident.board import Board
from parassist.roster import Status
from parassist.roster.callsigns import key
from parassist.understanding.conversation.context import carrier_of
from parassist.understanding.reading import Phrasebook, Report, Scene
from parassist.understanding.reading.spans.call_signs import signs_for
from parassist.understanding.reading.words.tokens import Rank

# These may stand between a name and "Command", as in "Elm Street Command".
_AFTER_A_NAME = frozenset(
    "street st avenue ave road rd drive dr lane ln boulevard blvd court ct place pl parkway pkwy "  # noqa: SIM905
    "highway hwy terrace circle way fire".split()
)


def is_at(board: Board, name: str | None) -> bool:
    """Return whether a unit, or any crew of a sector, is at the incident or on its way there."""
    crews = board.under(name or "")
    return any(crew.status.on_scene or crew.status is Status.DISPATCHED for crew in crews)


def is_about(state: Incident, report: Report) -> bool:
    """Return whether a report's unit, or a member whom it names, is at the incident."""
    board = state.board
    named = (report.unit, *board.directory.find(report.stranger or ""))
    return any(is_at(board, name) for name in (*named, *board.crews_of(report.members)))


class Tie(NamedTuple):
    """A tie is one thing in a transmission that points to a unit or sector at an incident."""

    name: str
    is_local: bool  # Any fire may use the word, as with "Division 1" and "RIT".


def ties(text: str, radio_id: str | None, state: Incident, book: Phrasebook) -> dict[object, Tie]:
    """Return what ties a transmission to an incident, each by its place in the text or "radio"."""
    board, found = state.board, dict[object, Tie]()
    for token in signs_for(Scene.of_incident(state), book).mark(text):
        name = token.sign.name if token.sign and not token.sign.wordy else None
        if name and is_at(board, name):
            is_in_full = name in board.directory.find(token.written or token.word)
            found[token.end] = Tie(name, name in board.sectors or not is_in_full)
    if (carrier := carrier_of(board, radio_id)) and is_at(board, carrier[0].name):
        found["radio"] = Tie(carrier[0].name, is_local=False)
    return found


@lru_cache(maxsize=1024)
def command_names(text: str, book: Phrasebook) -> frozenset[str]:
    """Return each name that a text gives Command, such as "elm" for "Elm Street Command"."""
    tokens, names = signs_for(Scene(), book).mark(text), set[str]()
    for index, token in enumerate(tokens):
        if not (token.sign and token.sign.rank is Rank.COMMAND and not token.sign.is_dispatch):
            continue
        is_a_street = index > 0 and tokens[index - 1].word in _AFTER_A_NAME
        at = index - 1 - is_a_street
        if at < 0 or tokens[at].sign or any(each.pause for each in tokens[at:index]):
            continue
        word, written = tokens[at].word, text[tokens[at].start : tokens[at].end]
        is_marked = written.istitle() and (is_a_street or (at > 0 and not tokens[at - 1].pause))
        is_numbered = is_a_street and written[0].isdecimal()
        if is_marked or is_numbered or (word.isalpha() and word not in book.vocabulary):
            names.add(key(written)[0] if key(written) else word)
    return frozenset(names)


def answers_to(name: str, heard: Iterable[str], book: Phrasebook) -> set[str]:
    """Return the names by which an incident's Command may be called.

    Those are the words of the incident's own name, and any name that Command was given in the texts
    that were `heard` on its channels.
    """
    spoken = (command_names(text, book) for text in heard if re.search(r"(?i)command|\bic\b", text))
    return {word for each in name.split() for word in key(each)}.union(*spoken)
