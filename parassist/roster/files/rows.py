"""What kind of row it is: a note, a label, or people."""

import re
from dataclasses import replace

from parassist.roster.files import cards, headed, words
from parassist.roster.files.entries import Entry, Findings
from parassist.roster.files.headings import is_of_names
from parassist.roster.files.panes import Pane, Row, labelled

LONGEST_TITLE = 8  # Words, once the list has begun.

_ENDS_NOTHING = re.compile(r"# |\W*(sub-?|grand )?total", re.IGNORECASE)


def read_row(pane: Pane, row: Row, found: Findings) -> list[Entry]:
    column, first = next(iter(row.cells.items()))
    if words.is_footer(first) or _is_caption(first, pane, column):
        _note(pane, row, first, found)
        return []
    is_lone = len(row.cells) == 1 and (row.number, column) not in row.sheet.merged
    if is_lone and not words.is_vacant(first) and (entries := _lone(pane, row, found)) is not None:
        return entries
    columns = pane.columns
    entries = headed.read(pane, columns, row, found) if columns else cards.read(pane, row, found)
    if any(each.text or each.facts for each in entries):
        pane.section = replace(pane.section, is_fresh=False)
    return entries


def _is_among_names(pane: Pane, column: int) -> bool:
    return pane.columns is not None and column in pane.columns.of_people


def _is_caption(text: str, pane: Pane, column: int) -> bool:
    """As in "Officer of the day:", which is no unit."""
    label = text.removesuffix(":")
    if label == text or _is_among_names(pane, column):
        return False
    kinds = (words.names_a_unit, words.is_leave, words.is_seat, words.is_station, is_of_names)
    return not any(is_kind(label) for is_kind in kinds)


def _note(pane: Pane, row: Row, first: str, found: Findings) -> None:
    """Above the list it may give the date or the shift. Below, it ends the last unit."""
    found.leave_out(
        row.where, row.text, "a note", bool(pane.rows_of) and not words.is_footer(first)
    )
    if pane.rows_of or pane.columns:
        pane.section = replace(pane.section, unit=None, is_footer=not _ENDS_NOTHING.match(first))
    else:
        title = labelled(pane.section, row.text, found)
        pane.section = replace(pane.section, shift=title.shift, day=title.day)


def _lone(pane: Pane, row: Row, found: Findings) -> list[Entry] | None:
    """A row of one cell. None if that is a member or a unit, like any other."""
    ((column, text),), columns, section = row.cells.items(), pane.columns, pane.section
    label, _, rest = text.partition(":")
    if rest and words.is_leave(label):
        return [replace(row.entry(section), unit=None, text=rest, holds="several", off=label)]
    is_unit_column = columns is not None and column == columns.fields.get("unit")
    if (begun := labelled(section, text, found)) is not section and _is_label(pane, row, column):
        if is_unit_column and begun.unit:
            return None
        pane.begin(begun)
        return [row.entry(begun)] if begun.unit else []
    if section.off and not words.is_prose(text):
        return [row.of_cell(replace(row.entry(section), holds="several"), column)]
    if _is_among_names(pane, column) or words.is_seat(text) or (section.unit and not columns):
        return None
    if not columns:
        why = "it is under no unit" if pane.rows_of else "it is above the list"
        found.leave_out(row.where, row.text, why, bool(pane.rows_of) and words.is_like_a_name(text))
        return []
    if not (words.is_prose(text) or rest):
        if is_unit_column:
            return None
        if "unit" not in columns.fields and (pane.rows_of or section.unit):
            pane.begin(replace(section, unit=text, is_footer=False))  # A unit with no number.
            return [row.entry(pane.section)]
    found.leave_out(row.where, row.text, "a note")
    return []


def _is_label(pane: Pane, row: Row, column: int) -> bool:
    """It names a unit, a date or leave. In the midst of a crew, it may only mention one."""
    text = row.cells[column]
    if not (pane.rows_of and pane.section.unit) or pane.section.is_fresh:
        return True
    if pane.is_after_gap:
        return len(text.split()) <= LONGEST_TITLE or bool(words.shift_in(text))
    if words.is_leave(text):  # In a seat, it stands for someone who is off.
        return not (_is_among_names(pane, column) and column > pane.span.start)
    is_plain = words.names_a_unit(text) or words.is_station(text) or words.shift_in(text)
    has_words = re.search(r"(?i)\b(?!mon|tue|wed|thu|fri|sat|sun|date)[a-z]{2,} [a-z]{2,}", text)
    return bool(is_plain or not has_words)
