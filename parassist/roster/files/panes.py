"""Where a row stands: in which table of its sheet, and under which labels."""

import re
from dataclasses import dataclass, field, replace
from datetime import date

from parassist.inputs import tidy
from parassist.roster.files import times, words
from parassist.roster.files.entries import Entry, Findings
from parassist.roster.files.headings import Columns
from parassist.roster.files.sheet import Sheet

_TRADES = re.compile(r"\W*(shift )?(trade|swap|exchange)s?\W*", re.IGNORECASE)


@dataclass(frozen=True)
class Section:
    """What the labels above say of the rows below."""

    unit: str | None = None
    off: str | None = None
    shift: str | None = None
    day: date | None = None
    is_footer: bool = False
    is_fresh: bool = False  # Nobody has been read under the last label yet.
    is_off_by_row: bool = False  # The leave stood in place of a unit, so the next unit ends it.


@dataclass
class Pane:
    span: range
    columns: Columns | None  # None for a card.
    section: Section
    laid_out_in: int = -1
    margin: int = 0  # Columns to the left of this hold labels for the whole row.
    is_after_gap: bool = False
    rows_of: dict[str, int] = field(default_factory=dict)  # How many rows have named each unit.
    guessed: dict[int, bool] = field(default_factory=dict)  # Whether an unknown column is a seat.

    @property
    def is_mid_table(self) -> bool:
        return not (self.is_after_gap or self.section.is_fresh)

    def begin(self, section: Section) -> None:
        self.section = section
        if section.unit:
            self.rows_of[section.unit] = self.rows_of.get(section.unit, 0) + 1


@dataclass(frozen=True)
class Row:
    sheet: Sheet
    number: int
    cells: dict[int, str]  # By column. None is empty.
    where: str

    @property
    def text(self) -> str:
        return tidy(" ".join(self.cells.values()))

    def entry(self, section: Section) -> Entry:
        return Entry(
            self.where,
            self.sheet.title,
            unit=section.unit,
            off=section.off,
            shift=section.shift,
            day=section.day,
            is_hidden=self.number in self.sheet.hidden_rows,
        )

    def of_cell(self, entry: Entry, column: int) -> Entry:
        is_repeat = (self.number, column) in self.sheet.merged
        text, standing = self.cells.get(column, ""), self.sheet.standing.get((self.number, column))
        return replace(entry, text="" if is_repeat else text, standing=standing)


def labelled(section: Section, label: str, found: Findings) -> Section:
    """The section that this title or label begins. It is the same one if the label says nothing."""
    heading = re.sub(r"\(.*?\)|[0-9/]+", "", label)
    if words.is_footer(label):
        return replace(section, unit=None, off=None, is_footer=True, is_fresh=True)
    if words.is_leave(heading) or _TRADES.fullmatch(heading):
        return Section(None, tidy(label).strip(":*-= "), section.shift, section.day, is_fresh=True)
    shift, day = words.shift_in(label), times.date_in(label, found.now.date())
    unit = label if words.names_a_unit(label) else None
    if not (unit or shift or day or words.is_station(label)):
        return section
    return Section(unit, None, shift or section.shift, day or section.day, is_fresh=True)
