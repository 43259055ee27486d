"""From all that a file holds to the one list that is meant: its day, its shift and its sheet."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from datetime import date, timedelta
from itertools import combinations

from parassist.roster.callsigns import Directory, key
from parassist.roster.files import times, words
from parassist.roster.files.entries import Entry, Findings
from parassist.roster.riding_list import DAY, USUAL_CHANGE, Hours, duty_day

EARLY_RELIEF = (
    2 * 60
)  # Minutes before the change in which someone coming on belongs to the new day.
CHANGES = [f"{minute // 60:02}:{minute % 60:02}" for minute in range(0, DAY, 30)]


@dataclass(frozen=True)
class Calendar:
    days: tuple[date, ...]
    change: int


def narrowed(entries: list[Entry], found: Findings) -> tuple[list[Entry], Calendar]:
    pool = [replace(x, hours=None, day=None, shift=None) for x in entries if x.is_pool]
    riding, calendar = _of_one_day([each for each in entries if not each.is_pool], found)
    riding = _of_one_sheet(_of_one_shift(riding, found, len(calendar.days) > 1), found)
    # Tomorrow another shift is on, so such a choice dates the list.
    for name in ("shift", "sheet"):
        if (asked := found.choices.asked.get(name)) and asked.answer != "all":
            earlier = found.choices.chosen_on(name)
            day = earlier or duty_day(found.now, calendar.change)
            if not calendar.days or (earlier and earlier < calendar.days[0]):
                calendar = replace(calendar, days=(day,))
    return _by_one_column(riding, found) + pool, calendar


def _of_one_day(entries: list[Entry], found: Findings) -> tuple[list[Entry], Calendar]:
    starts = Counter(each.hours.start for each in entries if each.hours and each.text)
    change = min(
        starts, key=lambda start: (-starts[start], abs(start - USUAL_CHANGE)), default=USUAL_CHANGE
    )
    entries = [_with_duty_day(each, change) for each in entries]
    days = sorted({each.day for each in entries if each.day and not each.off})
    today, is_timed = (
        duty_day(found.now, change),
        all(x.hours and x.hours.day for x in entries if x.day and x.text and not x.off),
    )
    if (given := found.choices.given.get("date")) and (day := times.date_in(given, today)):
        found.choices.given = {**found.choices.given, "date": str(day)}
    if (len(days) > 1 and not (is_timed and today in days)) or (given and days):
        cause = f"it holds {_listed([str(day) for day in days], 'date')}."
        answer = found.ask("date", None, cause, "today", *map(str, days))
        if answer != "today":
            days = [date.fromisoformat(answer)]
            _note_others(found, [x for x in entries if x.day not in (None, *days)], "another date")
            return [each for each in entries if each.day in (None, *days)], Calendar(
                (*days,), change
            )
    if len(days) < 2:
        return entries, Calendar(tuple(days), change)
    if not starts:
        cause = f"{found.path} gives no time for the change of shift."
        change = 30 * CHANGES.index(found.choices.ask("change", cause, CHANGES, "07:00"))
        found.warn(None, f"the list moves to the next date at {CHANGES[change // 30]}.")
    nearest = min(days, key=lambda day: abs(day - duty_day(found.now, change)))
    return [_on_its_day(each, change, nearest) for each in entries], Calendar(tuple(days), change)


def _with_duty_day(entry: Entry, change: int) -> Entry:
    if entry.hours and entry.hours.day:
        return replace(entry, day=duty_day(entry.hours.begins, change - EARLY_RELIEF))
    return entry


def _on_its_day(entry: Entry, change: int, nearest: date) -> Entry:
    """Members come and go by their dates. What is said of a unit is taken from one day."""
    if entry.day is None:
        return entry
    hours = entry.hours or Hours(change, DAY)
    is_after_midnight = hours.start < change - EARLY_RELIEF
    hours = replace(hours, day=hours.day or entry.day + timedelta(days=is_after_midnight))
    return replace(entry, hours=hours, facts=entry.facts if entry.day == nearest else {})


def _of_one_shift(entries: list[Entry], found: Findings, is_by_date: bool) -> list[Entry]:
    riding = [x for x in entries if x.shift and not x.off and (x.text or x.facts.get("count"))]
    shifts = sorted({each.shift for each in riding if each.shift})
    if given := found.choices.given.get("shift"):
        found.choices.given = {**found.choices.given, "shift": words.shift_in(given) or given}
        if not shifts:
            found.warn(None, f"it names no shift, so {given!r} changes nothing.")
    turns = {(each.shift, each.hours) for each in riding}
    take_turns = is_by_date or all(
        one == other or (first and second and not first.overlaps(second))
        for (one, first), (other, second) in combinations(turns, 2)
    )
    if not shifts or (take_turns and not given):
        return entries
    answer = found.ask("shift", None, f"it holds {_listed(shifts, 'shift')}.", *shifts, "all")
    if answer == "all":
        return entries
    _note_others(found, [x for x in entries if x.shift not in (None, answer)], "another shift")
    return [each for each in entries if each.shift in (None, answer)]


def _of_one_sheet(entries: list[Entry], found: Findings) -> list[Entry]:
    """Sheets with different units are stations. Sheets with the same units are versions."""
    units: dict[str, set[tuple[object, ...]]] = {}
    for each in entries:
        is_staffed = re.search(r"[^\W\d]", each.text) or each.facts.get("count")
        if each.sheet and each.unit and is_staffed and not each.off:
            units.setdefault(each.sheet, set()).add((key(each.unit), each.day, each.shift))
    pairs = (pair for pair in combinations(units, 2) if units[pair[0]] & units[pair[1]])
    if not (rivals := list(dict.fromkeys(sheet for pair in pairs for sheet in pair))):
        return entries
    answer = found.ask(
        "sheet", None, f"the same unit is on {_listed(rivals, 'sheet')}.", *rivals, "all"
    )
    others = [
        each for each in entries if each.sheet in rivals and answer not in (each.sheet, "all")
    ]
    _note_others(found, others, "another sheet")
    return [x for x in entries if x.sheet not in rivals or answer in (x.sheet, "all")]


def _by_one_column(entries: list[Entry], found: Findings) -> list[Entry]:
    differing = (
        each
        for each in entries
        if each.unit and each.second_unit and each.text and not each.off
        if not Directory([(each.unit, each.unit)]).find(each.second_unit)
    )
    if not (first := next(differing, None)):
        return entries
    one, other = found.unit_headings
    cause = f"{one} and {other} disagree: {first.unit}, and {first.second_unit}."
    if found.ask("unit", first.where, cause, one, other) == one:
        return entries
    return [replace(each, unit=each.second_unit or each.unit) for each in entries]


def _note_others(found: Findings, others: list[Entry], why: str) -> None:
    if rows := len({each.where for each in others if each.text}):
        found.leave_out("", f"{rows} row{'s' * (rows > 1)}", why)


def _listed(names: list[str], noun: str) -> str:
    shown = names if len(names) <= 6 else [*names[:5], f"{len(names) - 5} more"]
    return f"the {noun}{'s' * (len(names) > 1)} " + " and ".join(
        filter(None, [", ".join(shown[:-1]), shown[-1]])
    )
