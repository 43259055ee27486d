"""This module reads a remark beside a name: leave, hours, or a detail to another unit."""

import re
from dataclasses import replace

from parassist.roster.files import times, words
from parassist.roster.files.entries import Entry, Findings

_DETAILED = re.compile(
    r"\W*(?:(?:detail(?:ed)?|moved|sent|loaned|transferred|out|float(?:ed)?)\W+(?:to|on)"
    r"|riding(?: on)?|to|->|\u2192)\W*(.+)",
    re.IGNORECASE,
)


def with_remark(entry: Entry, remark: str, found: Findings, is_code: bool = False) -> Entry:
    """Return the entry with any leave, hours or change of unit that the remark gives.

    With `is_code`, short work codes such as "SL" count as leave too.
    """
    hours, rest = times.hours_in(remark, found.now.date())
    if (detail := _DETAILED.fullmatch(remark)) and (signs := words.call_signs_in(detail[1])):
        found.warn(entry.where, f"it says {remark!r}. Took that member as riding {signs[0]}.")
        return replace(entry, unit=signs[0], second_unit=None, facts={}, is_visitor=True)
    leave = words.is_leave(remark, is_code) or words.tells_of_leave(remark)
    if leave or (len(remark) < 20 and words.is_out_of_service(remark)):
        return replace(entry, off=remark)
    if leave is None and not re.match(
        r"(?i)\W*(ot|overtime|cover\w*|in for|for|fill\w*)\b", remark
    ):
        return replace(entry, doubt=f"it says {remark!r}. Took that member as riding.")
    is_only_hours = not re.search(r"\w", rest) or words.is_on_duty(rest)
    return replace(entry, hours=hours) if hours and is_only_hours and not entry.hours else entry
