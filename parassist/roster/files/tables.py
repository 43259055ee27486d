"""This module finds the tables on each sheet, and reads their rows into entries.

A sheet is read from the top, in panes that stand side by side. A header row, or a row of call
signs, lays the panes out anew. A pane with no header is a card: a call sign and its crew.
"""

import hashlib
import re
from dataclasses import replace
from itertools import pairwise

from parassist.roster.files import headers, words
from parassist.roster.files.entries import Entry, Findings
from parassist.roster.files.headings import Columns, is_full_name
from parassist.roster.files.panes import Pane, Row, Section, section_under
from parassist.roster.files.rows import read_row
from parassist.roster.files.sheet import MAX_COLUMNS, Sheet

_NO_TABLE = (
    "has no header row that names a unit column and either a name column, a count column or a"
    ' column for each seat. The simplest header is "unit,name".'
)
_WHOLE = range(MAX_COLUMNS)


def entries(sheets: list[Sheet], found: Findings) -> list[Entry]:
    """Return the entries on every visible sheet, and refuse a file that has none.

    This also sets `found.choices.layout`, under which answers for such files are remembered.
    """
    if guessed := next(filter(None, (sheet.guessed_encoding for sheet in sheets)), None):
        found.warn(None, f"it is not UTF-8, and was read as {guessed}. Check the names.")
    walks = [_SheetReader(sheet, found, len(sheets) > 1) for sheet in sheets if not sheet.is_hidden]
    # Dates and names change from day to day. The headings do not.
    layout = sorted({heading for walk in walks for heading in walk.first_headings()})
    found.choices.layout = hashlib.sha256(" ".join(layout).encode()).hexdigest()[:16]
    every = [entry for walk in walks for entry in walk.entries()]
    for sheet in (each for each in sheets if each.is_hidden and each.rows):
        found.leave_out("", f"The sheet {sheet.title}", "it is hidden", is_doubtful=True)
    if not every:
        raise found.error(None, "it lists no members." if layout else f"it {_NO_TABLE}")
    return every


class _SheetReader:
    """This reader goes down one sheet row by row, keeping track of its panes."""

    def __init__(self, sheet: Sheet, found: Findings, is_one_of_several: bool) -> None:
        self._sheet, self._found, self._is_named = sheet, found, is_one_of_several

    def first_headings(self) -> set[str]:
        """Return the headings of the sheet's first header row, normalised and without digits."""
        for number in range(len(self._sheet.rows)):
            if tables := headers.tables_in(self._row(number), _WHOLE, is_mid_table=False):
                names = (name for _, columns in tables for name in columns.headings.values())
                return {re.sub("[0-9]", "", words.squashed(name)) for name in names}
        return set()

    def entries(self) -> list[Entry]:
        panes = [Pane(_WHOLE, None, section_under(Section(), self._sheet.title or "", self._found))]
        every = []
        for number in range(len(self._sheet.rows)):
            panes = self._panes_at(panes, number)
            for pane in panes:
                row = self._row(number, pane.span)
                if row.cells and pane.laid_out_in != number:
                    every += read_row(pane, row, self._found)
                pane.is_after_gap = not row.cells
        return every

    def _row(self, number: int, span: range = _WHOLE) -> Row:
        sheet = self._sheet
        cells = {x: cell for x, cell in enumerate(sheet.rows[number]) if cell and x in span}
        where = f"sheet {sheet.title!r}, " * self._is_named + f"row {number + 1}"
        return Row(sheet, number, cells, where)

    def _panes_at(self, panes: list[Pane], number: int) -> list[Pane]:
        """Return the panes that apply from this row on.

        A header or labels across the whole row replace every pane, unless a table is still running.
        Otherwise each pane is kept or replaced separately.
        """
        whole = self._panes_begun_by(panes, self._row(number), _WHOLE)
        if len(panes) == 1:
            return whole or panes
        rows = [self._row(number, pane.span) for pane in panes]
        each = [
            self._panes_begun_by([pane], row, pane.span)
            for pane, row in zip(panes, rows, strict=True)
        ]
        has_headers = any(x.columns for new in each for x in new or ())
        is_all_free = all(
            new or not row.cells or not pane.is_mid_table or (not pane.columns and not has_headers)
            for new, row, pane in zip(each, rows, panes, strict=True)
        )
        is_beside_a_table = any(
            pane.is_mid_table and not row.cells and self._table_continues(pane, number)
            for row, pane in zip(rows, panes, strict=True)
        )
        if whole and is_all_free and not is_beside_a_table:
            return whole
        self._spread_label(panes, self._row(number))
        return [x for new, pane in zip(each, panes, strict=True) for x in new or [pane]]

    def _table_continues(self, pane: Pane, number: int) -> bool:
        """Return whether the pane is a table that has cells in the row after `number`."""
        is_last = number + 1 == len(self._sheet.rows)
        return bool(pane.columns and not is_last and self._row(number + 1, pane.span).cells)

    def _spread_label(self, panes: list[Pane], row: Row) -> None:
        """Apply a label to every pane if it is in the margin, or alone after a gap."""
        column, label = next(iter(row.cells.items()), (MAX_COLUMNS, ""))
        is_alone = len(row.cells) == 1 and all(pane.is_after_gap for pane in panes)
        is_first = column in panes[0].span and not words.call_signs_in(label)
        if is_first and (is_alone or column < panes[0].margin):
            for pane in panes[1:]:
                pane.section = section_under(pane.section, label, self._found)

    def _panes_begun_by(self, old: list[Pane], row: Row, span: range) -> list[Pane] | None:
        """Return the new panes that a row of headings or labels begins, or None for other rows."""

        def before(column: int) -> Pane:
            return next((pane for pane in old if column in pane.span), old[0])

        if not row.cells:
            return None
        is_mid_table = before(min(row.cells)).is_mid_table and bool(before(min(row.cells)).columns)
        if tables := headers.tables_in(row, span, is_mid_table):
            panes = [
                Pane(
                    part,
                    columns,
                    _section_after_header(before(min(columns.headings)), columns),
                    row.number,
                )
                for part, columns in tables
            ]
            for heading in (x.headings[column] for _, x in tables for column in x.unknown):
                if is_full_name(heading):
                    self._found.leave_out(row.where, heading, "it is among the headings")
            if len(panes) > len(old) and row.number:
                self._take_titles(panes, row.number - 1)
            return panes
        if not (labels := headers.labels_in(row, old[0].is_after_gap or not old[0].columns)):
            return None
        panes = []
        for label, cuts in zip(labels, pairwise([span.start, *labels[1:], span.stop]), strict=True):
            was, text = before(label), row.cells[label]
            section = Section(shift=was.section.shift, day=was.section.day, is_fresh=True)
            if words.is_station(text) or words.shift_in(text) or words.is_leave(text):
                section = section_under(section, text, self._found)
            else:
                section = replace(section, unit=text)
            # Labels over tables that are already there leave their columns as they are.
            has_units = was.columns is not None and "unit" in was.columns.fields
            is_same = was.span == range(*cuts) and not (section.unit and has_units)
            columns = was.columns if is_same else None
            panes.append(Pane(range(*cuts), columns, section, row.number, margin=labels[0]))
            panes[-1].begin(section)
        return panes

    def _take_titles(self, panes: list[Pane], number: int) -> None:
        """Give each side-by-side table the section that its title, in row `number`, begins."""
        for pane in panes:
            titles = self._row(number, pane.span).cells.values()
            if not any(map(words.call_signs_in, titles)) or len(titles) == 1:
                pane.section = replace(pane.section, off=None) if titles else pane.section
                for title in titles:
                    pane.section = section_under(pane.section, title, self._found)


def _section_after_header(old: Pane, columns: Columns) -> Section:
    """Return the section that applies under a new header row.

    It carries over if its label is just above the header, or if the header is only a repeat.
    Otherwise only the shift and date do.
    """
    is_repeat = old.columns and old.columns.headings == columns.headings and not old.is_after_gap
    if old.section.is_fresh or is_repeat:
        return replace(old.section, is_footer=False)
    return Section(shift=old.section.shift, day=old.section.day)
