"""This module finds past incidents by their name, their date, or any words of their log."""

import re
from collections.abc import Iterator

from parassist.exports.history import stamp
from parassist.journal import Journal
from parassist.journal.entries import Summary
from parassist.saying.narration import narrate


def incidents(journal: Journal, words: str) -> Iterator[tuple[Summary, str | None]]:
    """Yield each incident that matches the words, newest first, with its first matching log line.

    The line is None if the incident's name or date matched.
    """
    # "Engine 1" does not find Engine 12, but "Ind" finds Industrial Parkway.
    phrase = re.compile(re.escape(words.casefold()) + r"(?!\d)" * words[-1:].isdecimal())
    rarest = max(re.findall("[A-Za-z0-9]+", words), key=len, default="")
    for summary in journal.incidents():
        if phrase.search(summary.name.casefold()) or (
            len(words) >= len("2026") and stamp(summary.opened).startswith(words)
        ):
            yield summary, None
            continue
        lines = map(narrate, journal.events_containing(summary.id, rarest))
        if line := next((each for each in lines if phrase.search(each.casefold())), None):
            yield summary, line
