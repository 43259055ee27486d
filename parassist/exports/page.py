"""This module lays out the PDF's headings, paragraphs, and tables that run over pages."""

import re
from collections.abc import Iterable, Sequence
from typing import cast

from fpdf import FPDF

from parassist.exports.fonts import FAMILY

INK, GREY, RULE, WASH, RED = (
    (25, 30, 38),
    (95, 103, 115),
    (205, 210, 217),
    (238, 241, 245),
    (178, 24, 32),
)
LINE, PAD = 3.9, 0.7  # Millimetres.
LONGEST_CELL = 4500

# Combining marks, and the scripts that need text shaping.
_SHAPED = re.compile("[\u0300-\u036f\u0590-\u1cff\ua800-\uabff\ufb1d-\ufefc]")

Colour = tuple[int, int, int]


class RedRow(tuple[str, ...]):
    """A red row is a table row that is printed in bold red."""


class Pages(FPDF):
    """This PDF document has the report's margins and footer, and methods to lay out its text."""

    def __init__(self, caption: str) -> None:
        super().__init__(format="letter")
        self.caption = caption
        self.stand_ins: dict[int, str] = {}  # What to print for each character that no font has.
        self.set_margins(14, 14)
        self.set_auto_page_break(False, 16)
        self.alias_nb_pages(None)  # type: ignore[arg-type]  # Or "{nb}" in a name would be replaced.

    def footer(self) -> None:
        self.style(7, colour=GREY)
        self.put(self.l_margin, self.h - 11, self.caption)
        self.put(self.w - self.r_margin - 12, self.h - 11, f"Page {self.page_no()}")

    def style(self, size: float, bold: bool = False, colour: Colour = INK) -> None:
        """Set the size, weight and colour of the text that follows."""
        self.set_font(FAMILY, "B" * bold, size)
        self.set_text_color(*colour)

    def _prepared(self, text: str) -> str:
        """Return the text with missing characters replaced, and turn shaping on if it needs that.

        Shaping joins Arabic and orders Hebrew. It is slow, so plain text goes without.
        """
        needs_shaping = bool(_SHAPED.search(text))
        if needs_shaping != bool(self.text_shaping):
            self.set_text_shaping(needs_shaping, direction="ltr")
        return text.translate(self.stand_ins)

    def put(self, x: float, y: float, text: str) -> None:
        """Draw one line of text with its top left corner at (x, y)."""
        if text.isascii():
            self.set_text_shaping(False)
            self.text(x, y + LINE / 2 + self.font_size * 0.3, text)
        else:
            self.set_xy(x - self.c_margin, y)
            self.cell(None, LINE, self._prepared(text))

    def wrapped(self, text: str, width: float) -> list[str]:
        """Break text into lines that fit the width. Anything past LONGEST_CELL is dropped."""
        text = self._prepared(text[:LONGEST_CELL])
        if self.get_string_width(text) <= width:
            return [text]
        lines = self.multi_cell(
            width + 2 * self.c_margin, LINE, text, align="L", dry_run=True, output="LINES"
        )
        return cast(list[str], lines)

    def make_room(self, height: float) -> bool:
        """Start a new page if this height does not fit, and return whether one was started."""
        if is_full := self.y + height > self.h - self.b_margin:
            self.add_page()
        return is_full

    def heading(self, text: str, size: float = 12) -> None:
        self.make_room(34)
        self.style(size, bold=True)
        top = self.y + (4 if self.y > self.t_margin else 0)
        for line in self.wrapped(text, self.epw):
            self.put(self.l_margin, top, line)
            top += size * 0.45
        self.set_y(top + 1)

    def paragraph(self, text: str, size: float = 8, colour: Colour = GREY) -> None:
        self.style(size, colour == RED, colour)
        for line in self.wrapped(text, self.epw):
            self.make_room(LINE)
            self.style(size, colour == RED, colour)
            top = self.y
            self.put(self.l_margin, top, line)
            self.set_y(top + LINE * size / 8)
        self.set_y(self.y + 1.5)

    def grid(
        self,
        shares: Sequence[float],
        header: Sequence[str] | None,
        rows: Iterable[Sequence[str]],
        size: float = 8,
    ) -> None:
        """Draw a table whose columns divide the page's width in proportion to `shares`."""
        widths = [self.epw * share / sum(shares) for share in shares]
        if header:
            self._row(widths, header, None, size)
        for row in rows:
            self._row(widths, row, header or (), size)

    def _row(
        self,
        widths: list[float],
        cells: Sequence[str],
        header: Sequence[str] | None,
        size: float,
    ) -> None:
        """Draw one table row, and repeat the header on each new page.

        If `header` is None, this row is itself the header.
        """
        is_header, is_red = header is None, isinstance(cells, RedRow)
        look = size, is_header or is_red, RED if is_red else INK
        step, pad = size * 0.45, PAD if size >= 7 else 0.2
        self.style(*look)
        columns = [
            self.wrapped(cell, width - 2.5) for cell, width in zip(cells, widths, strict=True)
        ]
        length = max(map(len, columns))
        # A row that is taller than a page continues on the next.
        for first in range(0, length, 50):
            height = min(50, length - first) * step + 2 * pad
            if self.make_room(height) and header:
                self._row(widths, header, None, size)
            self.style(*look)
            x, top = self.l_margin, self.y
            if is_header:
                self.set_fill_color(*WASH)
                self.rect(x, top, self.epw, height, "F")
            for lines, width in zip(columns, widths, strict=True):
                for index, line in enumerate(lines[first : first + 50]):
                    self.put(x + 1, top + pad + index * step + (step - LINE) / 2, line)
                x += width
            self.set_draw_color(*RULE)
            self.set_line_width(0.15)
            self.line(self.l_margin, top + height, x, top + height)
            self.set_y(top + height)
