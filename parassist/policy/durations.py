"""This module reads and writes durations such as "8s", "15m" and "1h30m"."""

import re

_NUMBER = r"([0-9]+(?:\.[0-9]+)?)"
_DURATION = re.compile(
    rf"(?:{_NUMBER}h(?:rs?|ours?)?)?(?:{_NUMBER}m(?:ins?|inutes?)?)?(?:{_NUMBER}s(?:ecs?|econds?)?)?"
)
SHORTEST, LONGEST = 1, 24 * 3600


def parse(text: object) -> float:
    """Return a duration in seconds. Refuse a bare number, since 20 could be minutes or seconds."""
    match = _DURATION.fullmatch("".join(text.lower().split())) if isinstance(text, str) else None
    if not match or not match[0]:
        raise ValueError(f'{text!r} is not a duration such as "15m", "30s" or "1h30m"')
    hours, minutes, seconds = (float(part or 0) for part in match.groups())
    total = hours * 3600 + minutes * 60 + seconds
    if not SHORTEST <= total <= LONGEST:
        raise ValueError(f"{text!r} is not between 1 second and 24 hours")
    return total


def write(seconds: float) -> str:
    """Format seconds as a duration that `parse` reads, such as "1m30s"."""
    minutes, rest = divmod(seconds, 60)
    return (f"{minutes:g}m" if minutes else "") + (f"{rest:g}s" if rest or not minutes else "")
