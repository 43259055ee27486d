"""Rosters in markup: web pages, OpenDocument, Excel's own XML, and a staffing program's records."""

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


def struck_apart(runs: Iterable[Run]) -> tuple[str, str | None]:
    """A cell's text, with a line for each struck part; and what still stands, if any is struck."""
    parts = [
        ("".join(text for text, _ in group), is_struck)
        for is_struck, group in groupby(runs, key=lambda run: run[1])
    ]
    standing = "\n".join(text for text, is_struck in parts if not is_struck)
    any_struck = any(text.strip() for text, is_struck in parts if is_struck)
    return "\n".join(text for text, _ in parts), standing if any_struck else None


def sheets(text: str) -> list[Sheet]:
    data = re.sub(r"\A\s*<\?xml.*?\?>", "", text, flags=re.DOTALL).encode()
    if re.search(r"<(html|table)\b", text, re.IGNORECASE) and "<Workbook" not in text:
        return [_web_page(etree.fromstring(data, etree.HTMLParser(encoding="utf-8")))]
    root = _parsed(data)
    return _excel_xml(root) if _tag(root) == "Workbook" else [_records(root)]


def _parsed(data: bytes) -> Any:
    parser = etree.XMLParser(resolve_entities=False, no_network=True, remove_comments=True)
    try:
        return etree.fromstring(data, parser)
    except etree.XMLSyntaxError as error:
        raise ValueError(f"its XML is damaged or unfinished ({error.msg})") from error


def _tag(element: Any) -> str:
    return str(element.tag).rpartition("}")[2].rpartition(":")[2]


def _attributes(element: Any) -> dict[str, str]:
    return {name.rpartition("}")[2]: value for name, value in element.attrib.items()}


def _number(element: Any, name: str, usual: int = 1) -> int:
    value = _attributes(element).get(name, "")
    return int(value) if re.fullmatch("[0-9]{1,9}", value) else usual


def _all(element: Any, *tags: str) -> Iterator[Any]:
    return (each for each in element.iter() if _tag(each) in tags)


def _runs(element: Any, strikes: Callable[[Any], bool], is_struck: bool = False) -> Iterator[Run]:
    is_struck = is_struck or strikes(element)
    if isinstance(element.tag, str) and _tag(element) not in ("annotation", "Comment", "script"):
        lead = "\n" if _tag(element) in _BREAKS else " " * (_tag(element) in ("s", "tab"))
        yield lead + (element.text or "").replace("\n", " "), is_struck
        for child in element:
            yield from _runs(child, strikes, is_struck)
            yield (child.tail or "").replace("\n", " "), is_struck


def _web_page(root: Any) -> Sheet:
    """Its headings and its tables' rows, in order. A table that only holds others is layout."""
    sheet, taken, number = Sheet(), set[tuple[int, int]](), 0
    styles = " ".join(each.text or "" for each in _all(root, "style"))

    def has_style(element: Any, look: str) -> bool:
        rules = (
            rf"\.{re.escape(x)}\s*\{{[^}}]*{look}" for x in (element.get("class") or "").split()
        )
        own = element.get("style") or ""
        return bool(re.search(look, own) or any(re.search(rule, styles) for rule in rules))

    def strikes(element: Any) -> bool:
        return _tag(element) in ("s", "strike", "del") or has_style(element, "line-through")

    merges = []
    for element in _all(root, "tr", "table", *_CAPTIONS):
        if _tag(element) == "table":
            number += 1
        elif any(True for _ in _all(element, "table")):
            continue
        elif _tag(element) == "tr":
            column = 0
            for cell in (each for each in element if _tag(each) in ("td", "th")):
                while (number, column) in taken:
                    column += 1
                sheet.put(number, column, *struck_apart(_runs(cell, strikes, strikes(element))))
                down, across = min(_number(cell, "rowspan"), 200), _number(cell, "colspan")
                across = min(max(across, 1), MAX_COLUMNS)
                taken |= {(number + y, column + x) for y in range(1, down) for x in range(across)}
                merges += [(number, number + down - 1, column)] * (down > 1)
                column += across
            if has_style(element, r"display:\s*none") or element.get("hidden") is not None:
                sheet.hidden_rows.add(number)
            number += 1
        elif _is_a_line(element):
            sheet.put(number, 0, *struck_apart(_runs(element, strikes)))
            number += 1
    for merge in merges:
        sheet.merge_down(*merge)
    return sheet


def _is_a_line(element: Any) -> bool:
    """Of text outside the tables. It is taken once, however deeply it is wrapped."""
    around = list(element.iterancestors())
    row = next((each for each in around if _tag(each) == "tr"), None)
    if row is not None and next(_all(row, "table"), None) is None:
        return False
    if any(_tag(each) in _CAPTIONS and _tag(each) != "div" for each in around):
        return False
    return _tag(element) != "div" or len(list(_all(element, *_CAPTIONS))) == 1


def open_document(content: bytes) -> list[Sheet]:
    root = _parsed(content)
    looks = {
        _attributes(style).get("name"): {k: v for x in style for k, v in _attributes(x).items()}
        for style in _all(root, "style")
    }

    def look(element: Any, name: str, usual: str) -> str:
        return looks.get(_attributes(element).get("style-name"), {}).get(name, usual)

    def strikes(element: Any) -> bool:
        return look(element, "text-line-through-style", "none") != "none"

    found = []
    for table in _all(root, "table"):
        sheet = Sheet(_attributes(table).get("name"), look(table, "display", "true") == "false")
        number, merges = 0, []
        for row in _all(table, "table-row"):
            column, times = 0, _number(row, "number-rows-repeated")
            for cell in row:
                across = _number(cell, "number-columns-repeated")
                text, standing = struck_apart(_runs(cell, strikes))
                for y in range(times) if text.strip() else ():
                    for x in range(across):
                        sheet.put(number + y, column + x, text, standing)
                merges.append((number, number + _number(cell, "number-rows-spanned") - 1, column))
                column += across
            if _attributes(row).get("visibility", "visible") != "visible":
                sheet.hidden_rows |= {*range(number, min(number + times, MAX_ROWS))}
            number += times
        for merge in merges:
            sheet.merge_down(*merge)
        found.append(sheet)
    return found


def struck_in_line(worksheet: bytes) -> Iterator[tuple[str, list[Run]]]:
    """Cells of an .xlsx whose text is kept in the sheet, where openpyxl drops its styles."""

    def strikes(element: Any) -> bool:
        marks = _all(element, "strike") if _tag(element) == "r" else ()
        return any(each.get("val") not in ("0", "false") for each in marks)

    for text in _all(_parsed(worksheet), "is"):
        if any(map(strikes, text)):
            yield text.getparent().get("r"), list(_runs(text, strikes))


def _excel_xml(root: Any) -> list[Sheet]:
    struck = {
        _attributes(style).get("ID")
        for style in _all(root, "Style")
        if any(_attributes(font).get("StrikeThrough") == "1" for font in style)
    }

    def strikes(element: Any) -> bool:
        return _tag(element) == "S" or _attributes(element).get("StyleID", "") in struck

    found = []
    for source in _all(root, "Worksheet"):
        sheet, number, merges = Sheet(_attributes(source).get("Name")), 0, []
        for row in _all(source, "Row"):
            number, column = max(_number(row, "Index", number + 1), 1), 0
            for cell in _all(row, "Cell"):
                column = max(_number(cell, "Index", column + 1), 1)
                sheet.put(number - 1, column - 1, *struck_apart(_runs(cell, strikes)))
                merges.append((number - 1, number - 1 + _number(cell, "MergeDown", 0), column - 1))
                column += _number(cell, "MergeAcross", 0)
            sheet.hidden_rows |= {number - 1} if _number(row, "Hidden", 0) else set()
        for merge in merges:
            sheet.merge_down(*merge)
        found.append(sheet)
    return found


def _records(root: Any) -> Sheet:
    """A row for each element that names a member, with the fields of those around it."""
    records = list(_walk(root, {}))
    names = list(dict.fromkeys(name for record in records for name in record))
    sheet = Sheet()
    for number, record in enumerate([{name: name for name in names}, *records]):
        for column, name in enumerate(names):
            sheet.put(number, column, record.get(name, ""))
    return sheet


def _walk(element: Any, around: dict[str, str]) -> Iterator[dict[str, str]]:
    own = _attributes(element) | {_tag(x): x.text or "" for x in element if not len(x)}
    fields = around | {name: text for name, text in own.items() if not headings.is_internal(name)}
    inner = [x for x in element if len(x) or x.attrib]
    records = [record for each in inner for record in _walk(each, fields)]
    if records:
        yield from records
    elif any(map(headings.is_of_names, own)):
        below = {_tag(x): x.text or "" for x in element.iterdescendants() if not len(x)}
        yield {name: text for name, text in below.items() if headings.is_known(name)} | fields
