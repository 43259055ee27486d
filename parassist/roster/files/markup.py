"""This module reads sheets from HTML, OpenDocument, Excel's XML and staffing programs' XML."""

import re
from collections.abc import Callable, Iterable, Iterator
from itertools import groupby
from typing import Any

from lxml import etree

from parassist.roster.files import headings
from parassist.roster.files.sheet import MAX_COLUMNS, MAX_ROWS, Sheet

Run = tuple[str, bool]  # Some text, and whether it is struck through.

_BREAKS = ("br", "p", "div", "li", "line-break")
_CAPTIONS = ("h1", "h2", "h3", "h4", "h5", "h6", "p", "caption", "div", "li", "b", "strong")


def join_runs(runs: Iterable[Run]) -> tuple[str, str | None]:
    """Return a cell's whole text, and the part not struck through (None if nothing is struck).

    Each struck part gets a line of its own, so that it is read as a separate name.
    """
    parts = [
        ("".join(text for text, _ in group), is_struck)
        for is_struck, group in groupby(runs, key=lambda run: run[1])
    ]
    unstruck = "\n".join(text for text, is_struck in parts if not is_struck)
    any_struck = any(text.strip() for text, is_struck in parts if is_struck)
    return "\n".join(text for text, _ in parts), unstruck if any_struck else None


def sheets(text: str) -> list[Sheet]:
    """Parse HTML or XML text into sheets, detecting which format it is."""
    data = re.sub(r"\A\s*<\?xml.*?\?>", "", text, flags=re.DOTALL).encode()
    if re.search(r"<(html|table)\b", text, re.IGNORECASE) and "<Workbook" not in text:
        return [_web_page(etree.fromstring(data, etree.HTMLParser(encoding="utf-8")))]
    root = _parsed(data)
    return _excel_xml(root) if _tag(root) == "Workbook" else [_records_sheet(root)]


def _parsed(data: bytes) -> Any:
    parser = etree.XMLParser(resolve_entities=False, no_network=True, remove_comments=True)
    try:
        return etree.fromstring(data, parser)
    except etree.XMLSyntaxError as error:
        raise ValueError(f"its XML is damaged or unfinished ({error.msg})") from error


def _tag(element: Any) -> str:
    """Return an element's tag without its namespace."""
    return str(element.tag).rpartition("}")[2].rpartition(":")[2]


def _attributes(element: Any) -> dict[str, str]:
    """Return an element's attributes, named without their namespaces."""
    return {name.rpartition("}")[2]: value for name, value in element.attrib.items()}


def _number(element: Any, name: str, usual: int = 1) -> int:
    """Return an attribute as a whole number, or `usual` if it is missing or malformed."""
    value = _attributes(element).get(name, "")
    return int(value) if re.fullmatch("[0-9]{1,9}", value) else usual


def _find_all(element: Any, *tags: str) -> Iterator[Any]:
    """Return the elements with any of these tags, from `element` itself downward."""
    return (each for each in element.iter() if _tag(each) in tags)


def _runs(element: Any, strikes: Callable[[Any], bool], is_struck: bool = False) -> Iterator[Run]:
    """Yield each run of text in an element, and whether it is struck through. Skip comments."""
    is_struck = is_struck or strikes(element)
    if isinstance(element.tag, str) and _tag(element) not in ("annotation", "Comment", "script"):
        lead = "\n" if _tag(element) in _BREAKS else " " * (_tag(element) in ("s", "tab"))
        yield lead + (element.text or "").replace("\n", " "), is_struck
        for child in element:
            yield from _runs(child, strikes, is_struck)
            yield (child.tail or "").replace("\n", " "), is_struck


def _web_page(root: Any) -> Sheet:
    """Flatten a web page into one sheet: its lines of text and its tables' rows, in order.

    A table that holds other tables is only layout, so just the inner ones are read as tables.
    """
    sheet, taken, number = Sheet(), set[tuple[int, int]](), 0
    styles = " ".join(each.text or "" for each in _find_all(root, "style"))

    def has_style(element: Any, look: str) -> bool:
        rules = (
            rf"\.{re.escape(x)}\s*\{{[^}}]*{look}" for x in (element.get("class") or "").split()
        )
        own = element.get("style") or ""
        return bool(re.search(look, own) or any(re.search(rule, styles) for rule in rules))

    def strikes(element: Any) -> bool:
        return _tag(element) in ("s", "strike", "del") or has_style(element, "line-through")

    merges = []
    for element in _find_all(root, "tr", "table", *_CAPTIONS):
        if _tag(element) == "table":
            number += 1
        elif any(True for _ in _find_all(element, "table")):
            continue
        elif _tag(element) == "tr":
            column = 0
            for cell in (each for each in element if _tag(each) in ("td", "th")):
                while (number, column) in taken:
                    column += 1
                sheet.put(number, column, *join_runs(_runs(cell, strikes, strikes(element))))
                down, across = min(_number(cell, "rowspan"), 200), _number(cell, "colspan")
                across = min(max(across, 1), MAX_COLUMNS)
                taken |= {(number + y, column + x) for y in range(1, down) for x in range(across)}
                merges += [(number, number + down - 1, column)] * (down > 1)
                column += across
            if has_style(element, r"display:\s*none") or element.get("hidden") is not None:
                sheet.hidden_rows.add(number)
            number += 1
        elif _is_text_line(element):
            sheet.put(number, 0, *join_runs(_runs(element, strikes)))
            number += 1
    for merge in merges:
        sheet.merge_down(*merge)
    return sheet


def _is_text_line(element: Any) -> bool:
    """Return whether an element is a line of text outside the tables, to be given its own row.

    Of nested elements only one qualifies, so that the text is read once.
    """
    around = list(element.iterancestors())
    row = next((each for each in around if _tag(each) == "tr"), None)
    if row is not None and next(_find_all(row, "table"), None) is None:
        return False
    if any(_tag(each) in _CAPTIONS and _tag(each) != "div" for each in around):
        return False
    return _tag(element) != "div" or len(list(_find_all(element, *_CAPTIONS))) == 1


def open_document(content: bytes) -> list[Sheet]:
    """Parse the content.xml of an OpenDocument spreadsheet (.ods) into sheets."""
    root = _parsed(content)
    looks = {
        _attributes(style).get("name"): {k: v for x in style for k, v in _attributes(x).items()}
        for style in _find_all(root, "style")
    }

    def look(element: Any, name: str, usual: str) -> str:
        return looks.get(_attributes(element).get("style-name"), {}).get(name, usual)

    def strikes(element: Any) -> bool:
        return look(element, "text-line-through-style", "none") != "none"

    found = []
    for table in _find_all(root, "table"):
        sheet = Sheet(_attributes(table).get("name"), look(table, "display", "true") == "false")
        number, merges = 0, []
        for row in _find_all(table, "table-row"):
            column, times = 0, _number(row, "number-rows-repeated")
            for cell in row:
                across = _number(cell, "number-columns-repeated")
                text, unstruck = join_runs(_runs(cell, strikes))
                for y in range(times) if text.strip() else ():
                    for x in range(across):
                        sheet.put(number + y, column + x, text, unstruck)
                merges.append((number, number + _number(cell, "number-rows-spanned") - 1, column))
                column += across
            if _attributes(row).get("visibility", "visible") != "visible":
                sheet.hidden_rows |= {*range(number, min(number + times, MAX_ROWS))}
            number += times
        for merge in merges:
            sheet.merge_down(*merge)
        found.append(sheet)
    return found


def struck_inline_cells(worksheet: bytes) -> Iterator[tuple[str, list[Run]]]:
    """Yield the reference and runs of each inline-string .xlsx cell that has struck text.

    openpyxl drops the styles of such cells, so they are read from the worksheet's XML.
    """

    def strikes(element: Any) -> bool:
        marks = _find_all(element, "strike") if _tag(element) == "r" else ()
        return any(each.get("val") not in ("0", "false") for each in marks)

    for text in _find_all(_parsed(worksheet), "is"):
        if any(map(strikes, text)):
            yield text.getparent().get("r"), list(_runs(text, strikes))


def _excel_xml(root: Any) -> list[Sheet]:
    """Parse a workbook in Excel's XML Spreadsheet format into sheets."""
    struck = {
        _attributes(style).get("ID")
        for style in _find_all(root, "Style")
        if any(_attributes(font).get("StrikeThrough") == "1" for font in style)
    }

    def strikes(element: Any) -> bool:
        return _tag(element) == "S" or _attributes(element).get("StyleID", "") in struck

    found = []
    for source in _find_all(root, "Worksheet"):
        sheet, number, merges = Sheet(_attributes(source).get("Name")), 0, []
        for row in _find_all(source, "Row"):
            number, column = max(_number(row, "Index", number + 1), 1), 0
            for cell in _find_all(row, "Cell"):
                column = max(_number(cell, "Index", column + 1), 1)
                sheet.put(number - 1, column - 1, *join_runs(_runs(cell, strikes)))
                merges.append((number - 1, number - 1 + _number(cell, "MergeDown", 0), column - 1))
                column += _number(cell, "MergeAcross", 0)
            sheet.hidden_rows |= {number - 1} if _number(row, "Hidden", 0) else set()
        for merge in merges:
            sheet.merge_down(*merge)
        found.append(sheet)
    return found


def _records_sheet(root: Any) -> Sheet:
    """Turn a staffing program's XML into a sheet, with a header and a row for each member."""
    records = list(_member_records(root, {}))
    names = list(dict.fromkeys(name for record in records for name in record))
    sheet = Sheet()
    for number, record in enumerate([{name: name for name in names}, *records]):
        for column, name in enumerate(names):
            sheet.put(number, column, record.get(name, ""))
    return sheet


def _member_records(element: Any, around: dict[str, str]) -> Iterator[dict[str, str]]:
    """Yield the fields of each element that names a member, with those of its ancestors."""
    own = _attributes(element) | {_tag(x): x.text or "" for x in element if not len(x)}
    fields = around | {name: text for name, text in own.items() if not headings.is_internal(name)}
    inner = [x for x in element if len(x) or x.attrib]
    records = [record for each in inner for record in _member_records(each, fields)]
    if records:
        yield from records
    elif any(map(headings.is_name_heading, own)):
        below = {_tag(x): x.text or "" for x in element.iterdescendants() if not len(x)}
        yield {name: text for name, text in below.items() if headings.is_known(name)} | fields
