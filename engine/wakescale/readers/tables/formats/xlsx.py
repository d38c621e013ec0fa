"""The sheets of an .xlsx or .xlsm workbook, through openpyxl.

Its parsers for cells and texts are called directly. `load_workbook` gives either a formula or its
result, believes a sheet's stated size, and refuses a whole workbook for a flaw in a colour.
"""

import io
import re
from collections.abc import Iterator
from functools import partial
from typing import Any
from xml.etree.ElementTree import Element, fromstring, iterparse

from openpyxl.reader.strings import read_string_table
from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format
from openpyxl.utils.escape import unescape
from openpyxl.worksheet._reader import FORMULA_TAG, ROW_TAG, VALUE_TAG, WorkSheetParser
from openpyxl.xml.constants import SHEET_MAIN_NS

from wakescale.readers.tables.dates import Date
from wakescale.readers.tables.formats.sheet import (
    PERCENT_FORMATS,
    Formula,
    SheetSource,
    as_cell,
    check_extent,
    is_percent,
    placeholders,
    put,
    sheet_grid,
)
from wakescale.readers.tables.formats.zipped import Package
from wakescale.readers.tables.grid import UNCALCULATED, Cell, Grid, Percent

_STRICT_NS = b"http://purl.oclc.org/ooxml/spreadsheetml/main"  # of Excel's "Strict Open XML"
_YES, _NO = ("1", "true"), ("0", "false")
_ROW_REFERENCE = re.compile(r"(?<=[A-Z])\d+\b(?!\()")


def xlsx_sheets(package: Package, path: str) -> list[SheetSource]:
    """`path` is that of the workbook's main part."""
    book = _Workbook(package, path)
    return [
        SheetSource(
            unescape(sheet.get("name", "")),
            sheet.get("state", "visible") != "visible",
            partial(book.grid, sheet),
        )
        for sheet in book.root.iterfind("{*}sheets/{*}sheet")
    ]


class _Workbook:
    def __init__(self, package: Package, path: str) -> None:
        self.package, self.links = package, package.links(path)
        self.root = fromstring(package[path])
        self.awaits_calculation = any(
            x.get("fullCalcOnLoad") in _YES or x.get("calcOnSave") in _NO
            for x in self.root.iterfind("{*}calcPr")
        )
        texts = self.links.get("sharedStrings", "xl/sharedStrings.xml")
        self.texts = read_string_table(self._open(texts)) if texts in package else []
        self.percent_styles: set[int] = set()
        self.date_styles: set[int] = set()
        self.struck_styles: set[int] = set()
        self.from_1904 = any(x.get("date1904") in _YES for x in self.root.iterfind("{*}workbookPr"))
        if (styles := self.links.get("styles", "xl/styles.xml")) in package:
            self._sort_styles(fromstring(package[styles]))

    def _open(self, path: str) -> io.BytesIO:
        return io.BytesIO(self.package[path].replace(_STRICT_NS, SHEET_MAIN_NS.encode()))

    def _sort_styles(self, styles: Element) -> None:
        codes = BUILTIN_FORMATS | dict.fromkeys(PERCENT_FORMATS, "0%")
        for item in styles.iterfind("{*}numFmts/{*}numFmt"):
            codes[int(item.get("numFmtId", 0))] = item.get("formatCode", "")
        struck_fonts = {
            str(index)
            for index, font in enumerate(styles.iterfind("{*}fonts/{*}font"))
            if any(strike.get("val") not in _NO for strike in font.iterfind("{*}strike"))
        }
        for index, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf")):
            if style.get("fontId") in struck_fonts:
                self.struck_styles.add(index)
            code = codes.get(int(style.get("numFmtId", 0)), "")
            if is_percent(code):
                self.percent_styles.add(index)
            elif is_date_format(code) and not re.search("[0#?]", code.replace("s.0", "s")):
                self.date_styles.add(index)

    def grid(self, sheet: Element) -> Grid:
        link = next((value for key, value in sheet.items() if key.endswith("}id")), "")
        rows: list[list[Cell]] = []
        hidden_rows: list[int] = []
        formulas: list[Formula] = []
        struck: list[tuple[int, int]] = []
        width = 0
        for element, stored in self._cells(self.links[link], hidden_rows) if link else ():
            row, column = stored["row"] - 1, stored["column"] - 1
            cell = self._shown(element, stored)
            if cell == "":
                continue
            if row >= len(rows) or column >= width:
                width = max(width, column + 1)
                check_extent(max(len(rows), row + 1), width, self.package.name)
            put(rows, row, column, cell)
            if stored["style_id"] in self.struck_styles:
                struck.append((row, column))
            formula = element.find(FORMULA_TAG) if self.awaits_calculation else None
            if formula is not None and isinstance(cell, float):
                shape = formula.get("si") or _ROW_REFERENCE.sub("", formula.text or "")
                formulas.append(Formula(row, column, shape, cell))
        for item in placeholders(formulas):
            put(rows, item.row, item.column, UNCALCULATED)
        return sheet_grid(rows, hidden_rows, struck)

    def _cells(self, path: str, hidden_rows: list[int]) -> Iterator[tuple[Element, Any]]:
        """Each cell's element, and what openpyxl makes of it."""
        source = self._open(path)
        parser = WorkSheetParser(source, self.texts, data_only=True)
        for _, row in iterparse(source):
            if row.tag == ROW_TAG:
                hidden, number = row.get("hidden") in _YES, row.get("r")
                parser.row_counter = int(float(number)) if number else parser.row_counter + 1
                parser.col_counter = 0
                hidden_rows += [parser.row_counter - 1] if hidden else []
                for element in row:
                    yield element, _parse(parser, element)
                row.clear()

    def _shown(self, element: Element, stored: Any) -> Cell:
        value, style = stored["value"], stored["style_id"]
        if value is None:
            if element.find(FORMULA_TAG) is not None and element.get("t", "n") in ("n", "b"):
                return UNCALCULATED
            return "#ERROR" if element.get("t") == "e" else ""
        cell = as_cell(unescape(value) if isinstance(value, str) else value)
        if isinstance(cell, float) and style in self.date_styles:
            return Date.of_serial(cell, self.from_1904)
        return Percent(cell) if isinstance(cell, float) and style in self.percent_styles else cell


def _parse(parser: WorkSheetParser, element: Element) -> Any:
    """A value that is not what its type says, such as NaN, costs its own cell alone."""
    column = parser.col_counter
    try:
        return parser.parse_cell(element)
    except ValueError:
        if element.find(VALUE_TAG) is None:
            raise
        parser.col_counter = column
        element.set("t", "str")
        return parser.parse_cell(element)
