"""This module finds fonts for the PDF, in whatever scripts the names are written.

Noto Sans is bundled for Latin, Greek, Cyrillic, Arabic, Hebrew, Devanagari, Thai and Georgian.
Anything else is looked for among the computer's own fonts. Last comes Unifont, which is coarse, but
has nearly every living script, with Chinese, Japanese and Korean.
"""

import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from fontTools.ttLib import TTFont
from fpdf import FPDF

FAMILY = "text"

_OURS = Path(__file__).with_name("typefaces")
_SYSTEM = (
    "/usr/share/fonts",
    "~/.local/share/fonts",
    "/System/Library/Fonts",
    "/Library/Fonts",
    "$WINDIR/Fonts",
)


def _candidates() -> Iterator[Path]:
    """Yield the fallback fonts in order of preference: ours, the computer's, and Unifont."""
    yield from sorted(_OURS.glob("NotoSans?*-Regular.ttf"))
    for folder in _SYSTEM:
        fonts = Path(os.path.expandvars(folder)).expanduser().rglob("*.[ot]t[fc]")
        yield from sorted(fonts, key=lambda path: ("regular" not in path.name.lower(), path.name))
    yield _OURS / "unifont.otf"


def _characters(path: Path) -> set[str]:
    """Return the characters that a font can draw. A broken font, or one of bitmaps, has none."""
    with suppress(Exception), TTFont(path, lazy=True, fontNumber=0) as font:  # Any may be broken.
        if "glyf" in font or "CFF " in font:
            return set(map(chr, font.getBestCmap()))
    return set()


def install(pdf: FPDF, text: str) -> dict[int, str]:
    """Add the fonts that the text needs to the PDF.

    Return a translation table that prints each character that no font has as its code point.
    """
    for style, name in (("", "Regular"), ("B", "Bold")):
        path = _OURS / f"NotoSans-{name}.ttf"
        pdf.add_font(FAMILY, style, path)
    lacking = {char for char in text if not char.isascii()} - _characters(path)
    fallbacks: list[str] = []
    for candidate in _candidates() if lacking else ():
        if covered := lacking & _characters(candidate):
            fallbacks.append(f"fallback{len(fallbacks)}")
            pdf.add_font(fallbacks[-1], "", candidate)
            if not (lacking := lacking - covered):
                break
    pdf.set_fallback_fonts(fallbacks, exact_match=False)
    return {ord(char): f"[U+{ord(char):04X}]" for char in lacking}
