"""This module draws the PDF's grid of roll calls: a row for each unit, a column for each PAR."""

from collections.abc import Iterator, Sequence

from parassist.exports.history import History
from parassist.exports.page import GREY, INK, RED, RULE, WASH, Colour, Pages, RedRow
from parassist.exports.roll_calls import Mark, Reply, Roll
from parassist.exports.times import time_of
from parassist.saying import wording

COLUMNS, LABELS, ROW = 12, 28.0, 4.5  # PARs across one grid; and millimetres.

_GOOD, _WARN, _BAD = (221, 240, 225), (253, 232, 190), (250, 214, 214)
_KEY = (
    "A time is how long the crew took to be accounted for. Late: only after its time was up."
    " None: no answer when its time was up. Short: it, or its sector, was missing someone."
    " Unclear: it answered, and was not understood in time."
    " A dash: another roll call took over first, or the record ends. Blank: not on that roll."
    " A star: see the notes below."
)


def draw(pages: Pages, history: History) -> None:
    """Draw the "Roll calls" section: its key, the grids, and a table of results and notes."""
    if not history.rolls:
        return
    numbered = list(enumerate(history.rolls, start=1))
    called = dict.fromkeys(crew for roll in history.rolls for crew in roll.replies)
    units = [*(name for name in history.resources if name in called)]
    units += [name for name in called if name not in history.resources]
    pages.make_room(min(len(units) + 8, 45) * ROW)
    pages.heading("Roll calls")
    pages.paragraph(_KEY)
    for first in range(0, len(numbered), COLUMNS):
        rolls = numbered[first : first + COLUMNS]
        _draw_grid(pages, [x for x in units if any(x in roll.replies for _, roll in rolls)], rolls)
    header = ("PAR", "Called", "Why", "Result", "Notes")
    pages.grid((0.55, 1, 1.6, 2.3, 6), header, (_result_row(*each) for each in numbered))


def _draw_grid(pages: Pages, units: list[str], rolls: Sequence[tuple[int, Roll]]) -> None:
    """Draw one grid for these numbered roll calls, and repeat its header on each new page."""
    width = min(22.0, (pages.epw - LABELS) / len(rolls))

    def line(label: str, cells: Sequence[tuple[str, Colour | None, Colour]], bold: bool) -> None:
        """Draw one row of the grid: its label, and then each cell's text on its fill."""
        top = pages.y
        pages.style(7.5, bold)
        pages.put(pages.l_margin + 1, top + 0.3, pages.wrapped(label, LABELS - 2)[0])
        for column, (text, fill, ink) in enumerate(cells):
            left = pages.l_margin + LABELS + column * width
            if fill:
                pages.set_fill_color(*fill)
                pages.rect(left + 0.2, top + 0.2, width - 0.4, ROW - 0.4, "F")
            pages.style(7, bold or ink == RED, ink)
            pages.put(left + (width - pages.get_string_width(text)) / 2, top + 0.3, text)
        pages.set_draw_color(*RULE)
        pages.set_line_width(0.1)
        pages.line(
            pages.l_margin, top + ROW, pages.l_margin + LABELS + width * len(cells), top + ROW
        )
        pages.set_y(top + ROW)

    pages.make_room(min(len(units) + 2, 12) * ROW)
    for number, unit in enumerate(units):
        if pages.make_room(ROW) or number == 0:
            line("Unit", [(f"PAR {x}", WASH, INK) for x, _ in rolls], bold=True)
            line("", [(time_of(roll.called), WASH, GREY) for _, roll in rolls], bold=False)
        line(unit, [_cell(roll.replies.get(unit)) for _, roll in rolls], bold=False)
    pages.set_y(pages.y + 3)


def _cell(reply: Reply | None) -> tuple[str, Colour | None, Colour]:
    """Return the text, fill colour and text colour of one reply's cell."""
    if reply is None:
        return "", None, INK
    star, delay = "*" * _needs_a_note(reply), wording.clock(reply.delay or 0).removeprefix("0")
    looks: dict[Mark, tuple[str, Colour | None, Colour]] = {
        Mark.PAR: (delay + star, _WARN if star else _GOOD, INK),
        Mark.LATE: (f"late {delay}{star}", _WARN, RED),
        Mark.SHORT: (f"short{star}", _BAD, RED),
        Mark.NOT_UNDERSTOOD: (f"unclear{star}", _BAD, RED),
        Mark.EXCUSED: (f"excused{star}", None, GREY),
        Mark.SILENT: (f"none{star}", _BAD, RED),
    }
    return looks.get(reply.last, (f"\u2013{star}", None, GREY))


def _needs_a_note(reply: Reply) -> bool:
    """Return whether there is more to a reply than its cell can show."""
    return reply.answer not in (*Mark, "still short") or bool(
        reply.marks and reply.marks[-1][0] is not reply.last
    )


def _result_row(number: int, roll: Roll) -> Sequence[str]:
    """Return one roll call's row in the table of results, in red if it ended in No-PAR."""
    result = f"superseded by PAR {number + 1}" if roll.result == "called again" else roll.result
    row = (str(number), time_of(roll.called), roll.reason, result, " ".join(_notes(roll)))
    return RedRow(row) if roll.result == "No-PAR" else row


def _notes(roll: Roll) -> Iterator[str]:
    """Yield a roll call's notes: unusual answers, calls by name, and calls that were not made."""
    answers: dict[str, list[str]] = {}
    calls: dict[int, dict[str, None]] = {}
    for reply in roll.replies.values():
        if _needs_a_note(reply):
            answers.setdefault(reply.answer.replace(f"{reply.unit} ", ""), []).append(reply.unit)
        if reply.attempts:
            calls.setdefault(reply.attempts, {})[reply.via] = None
    for answer, units in answers.items():
        yield f"{wording.listed(units)}: {answer}."
    for count, names in sorted(calls.items()):
        yield f"{wording.plural(count, 'call')} by name: {wording.listed(list(names))}."
    if uncalled := dict.fromkeys(x.via for x in roll.replies.values() if x.was_left_uncalled):
        yield f"Calls that the assistant could not make: {wording.listed(list(uncalled))}."
