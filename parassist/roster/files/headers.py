"""Whether a row begins something: the header of one table or several, or the labels of cards."""

import re
from functools import partial
from itertools import islice, pairwise

from parassist.roster.files import headings, words
from parassist.roster.files.headings import Columns
from parassist.roster.files.panes import Row

LOOK_AHEAD = 12  # Cells under a heading that say what it holds.
TITLE_ROWS = 6


def tables_in(row: Row, span: range, is_mid_table: bool) -> list[tuple[range, Columns]]:
    if not any(map(headings.is_known, row.cells.values())):
        return []
    if is_mid_table and sum(map(_is_a_heading, row.cells.values())) * 2 <= len(row.cells):
        return []
    cuts = [span.start, *_starts(row)[1:], span.stop]
    tables = [(range(*each), _columns(row, range(*each))) for each in pairwise(cuts)]
    if len(tables) > 1 and not _stand_alone([columns for _, columns in tables]):
        tables = [(span, _columns(row, span))]
    return tables if all(_is_header(each, is_mid_table) for _, each in tables) else []


def _is_a_heading(cell: str) -> bool:
    return not (words.is_call_sign(cell) or headings.is_full_name(cell)) or headings.is_known(cell)


def _names_units(cell: str) -> bool:
    return words.squashed(cell) in headings.FIELDS["unit"] or words.is_apparatus(cell)


def _starts(row: Row) -> list[int]:
    """Side by side, each table begins as the first does, or after an empty column."""
    first = min(row.cells)
    keys = [x for x, cell in row.cells.items() if _names_units(cell) or headings.is_of_names(cell)]
    alike = [x for x, cell in row.cells.items() if cell.casefold() == row.cells[first].casefold()]
    if len(alike) > 1 and len(keys) > 1:
        return alike
    after_gaps = [x for x in row.cells if x - 1 not in row.cells]
    ends = [*after_gaps[1:], max(row.cells) + 1]
    runs = zip(after_gaps, ends, strict=True)
    return [x for x, end in runs if x == first or any(x <= key < end for key in keys)]


def _stand_alone(tables: list[Columns]) -> bool:
    """One table may have a gap in it, as "Unit, Name, , Name" does."""
    is_a_list = all(len(each.headings) == 1 for each in tables)
    return all(x.has_people and (is_a_list or len(x.headings) > 1) for x in tables)


def _columns(row: Row, span: range) -> Columns:
    cells, below = {x: cell for x, cell in row.cells.items() if x in span}, partial(_below, row)
    # The corner above the units is often left empty.
    corner = min(cells) - 1
    if corner in span and below(corner) and all(map(words.call_signs_in, below(corner)[:3])):
        cells = {corner: "Unit", **cells}
    return headings.place(cells, below)


def _below(row: Row, column: int) -> list[str]:
    sheet = row.sheet
    numbers = range(row.number + 1, min(len(sheet.rows), row.number + 4 * LOOK_AHEAD))
    cells = (sheet.cell(x, column) for x in numbers if sum(map(bool, sheet.rows[x])) > 1)
    filled = (cell for cell in cells if not (words.is_vacant(cell) or headings.is_of_names(cell)))
    return list(islice(filled, LOOK_AHEAD))


def _is_header(columns: Columns, is_mid_table: bool) -> bool:
    """A member's row can look like one: "Medic 2, Nora Ashby, Paramedic, Driver"."""
    cells, fields = columns.headings, columns.fields
    signs = [x for x in cells if words.is_call_sign(cells[x]) and x not in columns.ticked]
    if not columns.has_people or any(x not in columns.seats for x in signs):
        return False
    if "unit" in fields and _names_units(cells[fields["unit"]]):
        return True
    if signs or len(columns.unknown) * 2 > len(cells):
        return False
    if "name" in fields or "last_name" in fields:
        return not (is_mid_table and columns.unknown) or "unit" in fields
    has_a_name = any(headings.is_full_name(cells[x]) for x in columns.unknown)
    is_enough = len(cells) > 1 and (columns.has_names or len(columns.seats) > 1)
    return (
        is_enough and not has_a_name and ("unit" in fields or not (columns.unknown or is_mid_table))
    )


def labels_in(row: Row, is_free: bool) -> list[int]:
    """The columns of a row that heads several cards or tables. `is_free` is outside any table."""
    cells = row.cells
    if not is_free or len(cells) < 2:
        return []
    signs = [x for x in cells if words.names_a_unit(cells[x])]
    numbers = [x for x in cells if re.fullmatch("[0-9]{3,4}", cells[x])]
    if len(numbers) > 1 and len(numbers) + 1 >= len(cells) and row.number < TITLE_ROWS:
        signs += numbers
    groups = [x for x in cells if x not in signs and _is_a_group(cells[x])]
    labels, others = sorted(signs + groups), sorted({*cells} - {*signs, *groups})
    has_corner = bool(signs and others) and others[0] < labels[0]
    if has_corner and not headings.is_known(cells[others[0]]):
        return []
    if len(signs) > len(others):  # Among call signs, a word or two is a unit with no number.
        labels += [x for x in others[has_corner:] if not words.is_seat(cells[x])]
    is_a_units_row = len(signs) == 1 and not has_corner and signs[0] + 1 in cells
    is_whole = len(labels) + has_corner == len(cells) and not is_a_units_row
    return sorted(labels) if is_whole else []


def _is_a_group(cell: str) -> bool:
    is_a_shift = words.shift_in(cell) and not words.is_prose(cell)
    return bool(is_a_shift) or words.is_station(cell) or words.is_leave(cell)
