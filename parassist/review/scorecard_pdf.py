"""This module prints a scorecard as a PDF."""

from parassist.exports import fonts
from parassist.exports.page import INK, RED, Pages
from parassist.review.scorecard import MEASURES, Card

_CAPTION = "Scorecard. parassist assists a department's accountability system, and replaces nobody."
_GROUPS = {"by_channel": "Channel", "by_month": "Month", "by_kind": "Kind", "fires": "Fire"}


def render(card: Card) -> bytes:
    """Return the PDF: what is not known, the figures, the roll calls, and each breakdown."""
    pages = Pages(_CAPTION)
    pages.set_title(f"Scorecard: {card['title']}")
    names = (row["name"] for group in _GROUPS for row in card[group])
    pages.stand_ins = fonts.install(pages, "".join([card["title"], *names]))
    pages.add_page()
    pages.paragraph("SCORECARD")
    pages.heading(card["title"], 18)
    pages.paragraph(card["summary"], 10, INK)
    for note in card["notes"]:
        pages.paragraph(note, 9, RED)
    figures = ((x["title"], x["value"], x["text"]) for x in card["figures"].values())
    pages.grid((3, 1.3, 6), ("Figure", "Result", "How sure that is"), figures, 9)
    pages.set_y(pages.y + 2)
    pages.paragraph(card["method"])
    pages.heading("How the roll calls ended", 11)
    pages.grid((6, 1), None, ((row["name"], str(row["count"])) for row in card["rolls"]))
    for group, name in _GROUPS.items():
        if len(card[group]) > 1:
            pages.heading(f"By {name.lower()}", 11)
            header = name, *(measure.title for measure in MEASURES.values()), "Not reviewed"
            pages.grid((2, *[1.3] * len(MEASURES), 1.1), header, map(_row, card[group]), 7)
    return bytes(pages.output())


def _row(scores: Card) -> tuple[str, ...]:
    name = " ".join(filter(None, (scores.get("opened", "")[:10], scores["name"])))
    cells = (x["value"] + f" ({x['range']})" * bool(x["range"]) for x in scores["figures"].values())
    return name, *cells, str(scores["unreviewed"])
