"""This module defines the sheet, the grid of text that every file format is read into."""

from dataclasses import dataclass, field

from parassist.inputs import tidy

MAX_ROWS = 20_000
MAX_COLUMNS = 60
MAX_SHEETS = 100


@dataclass
class Sheet:
    """A sheet is a grid of text that also records what is hidden, merged or struck through."""

    title: str | None = None
    is_hidden: bool = False
    rows: list[list[str]] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)
    # For each cell with struck-through text, the rest of its text.
    unstruck: dict[tuple[int, int], str] = field(default_factory=dict)
    merged: set[tuple[int, int]] = field(default_factory=set)  # Cells that repeat the one above.
    guessed_encoding: str | None = None
    is_delimited: bool = False
    # The length of each row of a delimited file, counting empty cells.
    widths: list[int] = field(default_factory=list)

    def put(self, row: int, column: int, text: str, unstruck: str | None = None) -> None:
        """Store a cell's tidied text, and refuse one beyond the limit of rows or columns.

        Empty cells are skipped, so formatting that reaches far beyond the data costs nothing.
        """
        if not (text := "\n".join(filter(None, map(tidy, text.splitlines())))):
            return
        if row >= MAX_ROWS or column >= MAX_COLUMNS:
            limit = f"{MAX_ROWS} rows" if row >= MAX_ROWS else f"{MAX_COLUMNS} columns"
            raise ValueError(f"it has more than {limit}")
        self.rows += ([] for _ in range(row + 1 - len(self.rows)))
        self.rows[row] += [""] * (column + 1 - len(self.rows[row]))
        self.rows[row][column] = text
        if unstruck is not None:
            self.unstruck[row, column] = tidy(unstruck)

    def cell(self, row: int, column: int | None) -> str:
        cells = self.rows[row] if row < len(self.rows) else []
        return cells[column] if column is not None and column < len(cells) else ""

    def merge_down(self, first: int, last: int, column: int) -> None:
        """Copy a merged cell's text down into each row that it spans, except empty rows."""
        if text := self.cell(first, column):
            for row in range(first + 1, min(last + 1, len(self.rows))):
                if any(self.rows[row]):
                    self.put(row, column, text, self.unstruck.get((first, column)))
                    self.merged.add((row, column))
