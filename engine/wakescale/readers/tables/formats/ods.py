"""The sheets of an OpenDocument workbook."""

import io
import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element, fromstring, iterparse

from wakescale.readers.tables.formats.calamine import Marks, calamine_sheets
from wakescale.readers.tables.formats.sheet import SheetSource, check_extent
from wakescale.readers.tables.formats.zipped import Package
from wakescale.readers.tables.grid import UNCALCULATED

_OFFICE, _TABLE, _STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{x}:1.0}}" for x in ("office", "table", "style")
)
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"
_ERROR = re.compile(r"#[^\W\d_]\S*|[^\W\d_]+: ?5\d\d")  # in any language: #DIV/0!, #NV, Err:502


def ods_sheets(package: Package) -> list[SheetSource]:
    marks = _scan(package)  # first, as calamine loads every sheet when it opens the workbook
    return calamine_sheets(package.raw, marks.__getitem__)


def _scan(package: Package) -> dict[str, Marks]:
    """Empty rows and cells may repeat a million times at no cost, so only values count as size."""
    styles = [fromstring(package["styles.xml"])] if "styles.xml" in package else []
    percent_styles: set[str] = set()
    struck_styles: set[str] = set()
    of_columns: list[str | None] = []  # the style of a cell that names none
    sheets, marks = {}, Marks()
    top = width = 0
    for _, element in iterparse(io.BytesIO(package["content.xml"])):
        if element.tag == f"{_OFFICE}automatic-styles":
            percent_styles = _percent_styles([*styles, element])
            struck_styles = _struck_styles([*styles, element])
        elif element.tag == f"{_TABLE}table-column":
            default = element.get(f"{_TABLE}default-cell-style-name")
            of_columns += [default] * min(_repeats(element, "columns"), 1024)
        elif element.tag == f"{_TABLE}table-row":
            rows = range(top, top := top + _repeats(element, "rows"))
            if element.get(f"{_TABLE}visibility", "visible") != "visible":
                marks.hidden_rows.append(rows)
            if filled := _mark_row(element, rows, percent_styles, marks):
                check_extent(top, width := max(width, filled), package.name)
                marks.struck += [(rows, x) for x in _struck(element, of_columns, struck_styles)]
            element.clear()
        elif element.tag == f"{_TABLE}table":
            sheets[element.get(f"{_TABLE}name", "")], marks = marks, Marks()
            top = width = 0
            of_columns = []
    return sheets


def _mark_row(row: Element, rows: range, percent_styles: set[str], marks: Marks) -> int:
    """Returns the row's width, up to its last value."""
    left = width = 0
    for cell in row:
        columns = range(left, left := left + _repeats(cell, "columns"))
        kind = cell.get(f"{_OFFICE}value-type")
        if fault := _fault(cell):
            marks.faults.append((rows, columns, fault))
        elif cell.get(f"{_OFFICE}value") and (
            kind == "percentage" or cell.get(f"{_TABLE}style-name") in percent_styles
        ):
            marks.percentages.append((rows, columns))
        if fault or kind or cell.get(f"{_OFFICE}value"):
            width = left
    return width


def _struck(row: Element, of_columns: list[str | None], styles: set[str]) -> Iterator[range]:
    """The columns of the row's numbers that are struck through."""
    left = 0
    for cell in row if styles else ():
        columns = range(left, left := left + _repeats(cell, "columns"))
        default = row.get(f"{_TABLE}default-cell-style-name") or next(
            iter(of_columns[columns.start :]), None
        )
        if cell.get(f"{_OFFICE}value-type") and cell.get(f"{_TABLE}style-name", default) in styles:
            yield columns


def _struck_styles(parts: list[Element]) -> set[str]:
    found: set[str] = set()
    for style in (x for part in parts for x in part.iter(f"{_STYLE}style")):
        lines = [
            x.get(f"{_STYLE}text-line-through-style")
            for x in style.iter(f"{_STYLE}text-properties")
        ]
        own = next(filter(None, lines), None)
        if own != "none" and (own or style.get(f"{_STYLE}parent-style-name") in found):
            found.add(style.get(f"{_STYLE}name", ""))
    return found


def _fault(cell: Element) -> str | None:
    """What to show for an error or an uncalculated formula. Some programs store either as 0."""
    is_error = "error" in (cell.get(f"{_CALC}value-type"), cell.get(f"{_OFFICE}value-type"))
    if not (is_error or cell.get(f"{_TABLE}formula")):
        return None
    shown = ["".join(line.itertext()).strip() for line in cell.iterfind("{*}p")]
    if is_error:
        return shown[0] if shown and shown[0].startswith("#") else "#ERROR"
    if any(key.endswith("-value") for key in cell.attrib) or float(cell.get(f"{_OFFICE}value", 0)):
        return None
    if not shown:
        return UNCALCULATED
    return (shown[0] if shown[0][0] == "#" else "#ERROR") if _ERROR.fullmatch(shown[0]) else None


def _repeats(element: Element, what: str) -> int:
    return max(int(element.get(f"{_TABLE}number-{what}-repeated", 1)), 1)


def _percent_styles(parts: list[Element]) -> set[str]:
    """The names of the percent formats, and of the cell styles that have or inherit one."""
    name = f"{_STYLE}name"
    found = {x.get(name, "") for part in parts for x in part.iterfind(".//{*}percentage-style")}
    for style in (x for part in parts for x in part.iter(f"{_STYLE}style")):
        if style.get(f"{_STYLE}data-style-name", style.get(f"{_STYLE}parent-style-name")) in found:
            found.add(style.get(name, ""))
    return found
