"""This module finds riders who are given as a number: "Ashby + 3", or "Ashby, Calder, 2 FFs"."""

import re

from parassist.spoken_numbers import ONES, VALUES

FEW = rf"(?:1[0-2]|[1-9]|{'|'.join(ONES[1:13])})"
LEARNERS = "probie|probationer|rookie|recruit|cadet|student|trainee|explorer|intern|ride-?along"
_SEATS = "ff|fire ?fighter|officer|driver|emt|(?:para)?medic"
ROLES = f"{LEARNERS}|{_SEATS}|other|member|rider|volunteer"

_WHO = rf"(?:more|(?:more )?(?:(?:{ROLES})'?s?|(?:fire)?men|personnel|people))"
_PLUS = r"(?:[+&]|\b(?:plus|and|with) |\bw/)"
_RIDERS = re.compile(
    rf"(?:(?:, *)?{_PLUS} *({FEW})(?: ?{_WHO})?|(?:^|[,;\n]) *({FEW}) ?{_WHO})"
    rf"(?= *(?:$|[\n,;()]|{_PLUS}))",
    re.IGNORECASE | re.ASCII,
)


def counts(text: str) -> list[int]:
    """Return each number of unnamed riders in the text: [3] for "Ashby + 3"."""
    numbers = ("".join(groups).lower() for groups in _RIDERS.findall(text))
    return [VALUES.get(number) or int(number) for number in numbers]


def without(text: str) -> str:
    """Return the text without its unnamed riders: "Ashby" for "Ashby + 3"."""
    rest, found = _RIDERS.subn("", text)
    return re.sub(r"\( *\)", "", rest).strip(" ,;") if found else text
