"""Rows of cells, with the marks that can change who is riding."""

from dataclasses import dataclass, field

from parassist.inputs import tidy

MAX_ROWS = 20_000
MAX_COLUMNS = 60
MAX_SHEETS = 100


@dataclass
class Sheet:
    title: str | None = None
    is_hidden: bool = False
    rows: list[list[str]] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)
    standing: dict[tuple[int, int], str] = field(default_factory=dict)  # What is not struck out.
    merged: set[tuple[int, int]] = field(default_factory=set)  # They repeat the cell above.
    guessed_encoding: str | None = None
    is_delimited: bool = False
    widths: list[int] = field(default_factory=list)  # Of a text file's rows, with empty cells.

    def put(self, row: int, column: int, text: str, standing: str | None = None) -> None:
        """Empty cells cost nothing, however far they have been formatted."""
        if not (text := "\n".join(filter(None, map(tidy, text.splitlines())))):
            return
        if row >= MAX_ROWS or column >= MAX_COLUMNS:
            limit = f"{MAX_ROWS} rows" if row >= MAX_ROWS else f"{MAX_COLUMNS} columns"
            raise ValueError(f"it has more than {limit}")
        self.rows += ([] for _ in range(row + 1 - len(self.rows)))
        self.rows[row] += [""] * (column + 1 - len(self.rows[row]))
        self.rows[row][column] = text
        if standing is not None:
            self.standing[row, column] = tidy(standing)

    def cell(self, row: int, column: int | None) -> str:
        cells = self.rows[row] if row < len(self.rows) else []
        return cells[column] if column is not None and column < len(cells) else ""

    def merge_down(self, first: int, last: int, column: int) -> None:
        """A merged cell holds for each of its rows that has anything else."""
        if text := self.cell(first, column):
            for row in range(first + 1, min(last + 1, len(self.rows))):
                if any(self.rows[row]):
                    self.put(row, column, text, self.standing.get((first, column)))
                    self.merged.add((row, column))
