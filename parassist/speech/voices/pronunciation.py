"""This module respells text so that a speech engine says it as firefighters do."""

import re

from parassist import spoken_numbers

_SAID_AS = {
    "PAR": "par",
    "PARs": "pars",
    "No-PAR": "no par",
    "RIT": "rit",
    "RIC": "rick",
    "CAN": "can",
    "EMS": "E M S",
}


def spoken(text: str) -> str:
    """Respell text for an engine, which would read "RIT" as letters, and 3688 as thousands."""
    text = re.sub(r"\b(?:No-)?[A-Z]{3}s?\b", lambda word: _SAID_AS.get(word[0], word[0]), text)
    text = re.sub(r"(?<=[A-Za-z])-?(?=[0-9])", " ", text).replace("%", " percent")
    counted = r"(?! (?:minutes|seconds|accounted))"
    return re.sub(rf"\b[0-9]+\b{counted}", lambda digits: spoken_numbers.say(digits[0]), text)
