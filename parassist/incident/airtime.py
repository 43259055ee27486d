"""How many names one call on the air can hold, so that none takes more than 8 seconds."""

import re
from collections.abc import Iterable

from parassist import spoken_numbers

# In letters as they are spoken, of which a voice says about 16 a second.
_FOR_NAMES = 96
_PAUSE = 5

TURN = 15.0  # Seconds from one call of a long roll to the next, so that there is time to answer.


def one_call(names: Iterable[str], other_words: str = "") -> list[str]:
    """As many of the first names as fit, and one at the least."""
    room, fitting = _FOR_NAMES - len(other_words), list[str]()
    for name in names:
        room -= len(re.sub("[0-9]+", lambda digits: spoken_numbers.say(digits[0]), name)) + _PAUSE
        if room < 0 and fitting:
            break
        fitting.append(name)
    return fitting
