"""This module reads a roster file into sheets, telling its format by content and not by name."""

import csv
import io
import re
from pathlib import Path

from parassist.inputs import InputError, decode
from parassist.roster.files import headings, several, unnamed, words
from parassist.roster.files.sheet import MAX_ROWS, Sheet

_SEPARATORS = ",;\t|"
_UNIT_AND_MORE = re.compile(r"([^:]*[0-9])[ ;\u2013\u2014-]+([^\W\d_]{2,}[^:0-9]*|\w\. [^:0-9]*)")
_OLD_EXCEL, _ZIP = b"\xd0\xcf\x11\xe0", b"PK\x03\x04"
_MARKUP = re.compile(r"\s*<(\?xml|!|html|head|body|meta|table|style|div|[\w:]+[^<>]*>\s*<)", re.I)
# Colour codes and HTML tags left in an export. Their punctuation would split a name into several.
_STYLING = re.compile(r"\x1b\[[0-9;]*m|</?(b|i|u|em|strong|span|font)( [^<>\n,;]*)?>", re.I)


def sheets(path: Path, data: bytes) -> list[Sheet]:
    """Parse a workbook, markup or delimited text into sheets. `path` is used only in errors."""
    if data.startswith(b"%PDF"):
        raise InputError(f"{path} is a PDF. Export the list as a spreadsheet or as CSV.")
    if data.startswith((_OLD_EXCEL, _ZIP)):
        from parassist.roster.files import workbooks  # Slow to import, and most rosters are CSV.

        try:
            return workbooks.xls(data) if data.startswith(_OLD_EXCEL) else workbooks.zipped(data)
        except Exception as error:  # Each library passes on whatever its own readers raise.
            raise InputError(f"{path} cannot be read as a workbook: {error}.") from error
    text, guessed = decode(data, f"The roster {path}")
    try:
        if _MARKUP.match(text):
            from parassist.roster.files import markup

            found = markup.sheets(text)
        else:
            found = [_delimited(text)]
    except ValueError as error:
        raise InputError(f"{path} cannot be read: {error}.") from error
    for sheet in found[:1]:
        sheet.guessed_encoding = guessed
    return found


def _delimited(text: str) -> Sheet:
    """Parse text such as CSV into a sheet, using whichever separator fits best."""
    if text.rstrip().count("\n") > MAX_ROWS:
        raise ValueError(f"it has more than {MAX_ROWS} rows")
    text = re.sub(r'" +(?=[,;\t|]|$)', '"', text, flags=re.MULTILINE)
    text = _STYLING.sub("", text)
    text = re.sub(r"\Asep=.\n", "\n", text)  # Excel's line that declares the separator.
    rows, problem = max(
        (_split_rows(text, each) for each in _SEPARATORS), key=lambda x: _separator_score(x[0])
    )
    if problem:
        has_header = _separator_score(rows)[0] > 0
        raise ValueError(problem if has_header else f"it has no header row, and in {problem}")
    rows = rows if _separator_score(rows)[0] else [_split_unit_from_crew(row) for row in rows]
    sheet = Sheet()
    for number, row in enumerate(rows):
        for column, cell in enumerate(row):
            sheet.put(number, column, re.sub(r"(?i)<br ?/?>", "\n", cell))
    sheet.is_delimited, sheet.widths = True, [len(row) for row in rows]
    return sheet


def _split_unit_from_crew(row: list[str]) -> list[str]:
    """Split a first cell that holds a unit and its crew: "Engine 6: N. Ashby" or "Ladder 2: 4".

    A cell with no colon may be a title, so it is split only if more cells follow.
    """
    cell = "".join(row[:1]).strip()
    match = _UNIT_AND_MORE.fullmatch(cell) if any(row[1:]) else None
    unit, rest = match.groups() if match else map(str.strip, cell.partition(":")[::2])
    if not words.names_a_unit(unit) or words.names_a_unit(rest):
        return row
    if rest.isdecimal() and ":" in cell:
        return [unit, "count", rest, *row[1:]]
    is_crew = words.is_like_a_name(rest) or unnamed.counts(rest) or several.is_a_group(rest)
    return [unit, rest, *row[1:]] if is_crew else row


def _split_rows(text: str, separator: str) -> tuple[list[list[str]], str | None]:
    """Return the rows as split by one separator, and a message if bad quoting cut them short."""
    rows: list[list[str]] = []
    try:
        # Strict, because a quotation mark left open would swallow the members below it.
        rows.extend(
            csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=True)
        )
    except csv.Error as error:
        return rows, f"row {len(rows) + 1}: a quotation mark is out of place ({error})"
    return rows, None


def _separator_score(rows: list[list[str]]) -> tuple[int, int]:
    """Score a split of the file: by known headings in one row, then by rows of several cells."""
    most_known = max((sum(map(headings.is_known, row)) for row in rows[:50]), default=0)
    return most_known * (most_known > 1), sum(len(row) > 1 for row in rows)
