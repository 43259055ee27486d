"""This module limits how many names one radio call holds, so that none takes over 8 seconds."""

import re
from collections.abc import Iterable

from parassist import spoken_numbers

# Airtime is measured in spoken letters, of which a voice says about 16 a second.
_LETTERS_PER_CALL = 96
_LETTERS_PER_PAUSE = 5

TURN = 15.0  # Seconds from one call of a long roll to the next, so that there is time to answer.


def names_that_fit(names: Iterable[str], other_words: str = "") -> list[str]:
    """Return the leading names that fit in one call beside `other_words`: always at least one."""
    room, fitting = _LETTERS_PER_CALL - len(other_words), list[str]()
    for name in names:
        room -= (
            len(re.sub("[0-9]+", lambda digits: spoken_numbers.say(digits[0]), name))
            + _LETTERS_PER_PAUSE
        )
        if room < 0 and fitting:
            break
        fitting.append(name)
    return fitting
