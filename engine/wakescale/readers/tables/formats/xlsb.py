"""The sheets of an Excel binary workbook, whose records [MS-XLSB] describes."""

from collections.abc import Iterator
from functools import partial
from struct import unpack_from

from xlrd import error_text_from_code

from wakescale.readers.tables.formats.calamine import Marks, calamine_sheets
from wakescale.readers.tables.formats.sheet import (
    PERCENT_FORMATS,
    Formula,
    SheetSource,
    check_extent,
    is_percent,
    placeholders,
)
from wakescale.readers.tables.formats.zipped import Package
from wakescale.readers.tables.grid import UNCALCULATED

_ROW, _FORMAT, _STYLE, _SHEET, _CALCULATION, _BEGIN_CELL_STYLES = 0, 44, 47, 156, 157, 617
_FONT, _BEGIN_CELLS, _END_CELLS = 43, 145, 146
_STRIKEOUT = 0x08  # among the flags of a font
_VALUES, _NUMBER_FORMULA = range(2, 12), 9
_NUMBERS, _ERRORS = (2, 5, _NUMBER_FORMULA), (3, 11)


def xlsb_sheets(package: Package, path: str) -> list[SheetSource]:
    """`path` is that of the workbook's main part."""
    links, parts, awaits_calculation = package.links(path), {}, False
    for kind, record in _records(package[path]):
        if kind == _SHEET:
            link, end = _text(record, 8)
            parts[_text(record, end)[0]] = links.get(link, "")
        elif kind == _CALCULATION:
            awaits_calculation = any(flags & 1 for flags in record[24:25])
    styles = links.get("styles", "xl/styles.bin")
    percent_styles = _percent_styles(package[styles]) if styles in package else set()
    struck_styles = _struck_styles(package[styles]) if styles in package else set()
    scan = partial(_scan, package, percent_styles, struck_styles, awaits_calculation)
    return calamine_sheets(package.raw, lambda title: scan(parts[title]))


def _scan(
    package: Package,
    percent_styles: set[int],
    struck_styles: set[int],
    awaits_calculation: bool,
    path: str,
) -> Marks:
    marks, formulas = Marks(), []
    row = height = width = 0
    in_cells = False
    for kind, record in _records(package[path]):
        if kind in (_BEGIN_CELLS, _END_CELLS):
            in_cells = kind == _BEGIN_CELLS
        elif in_cells and kind == _ROW:
            (row,) = unpack_from("<I", record)
            marks.hidden_rows += [range(row, row + 1) for x in record[11:12] if x & 0x10]
        elif in_cells and kind in _VALUES:
            column, style = unpack_from("<II", record)
            height, width = max(height, row + 1), max(width, column + 1)
            if kind in _ERRORS:
                text = error_text_from_code.get(record[8], "#ERROR")
                marks.faults.append((*_area(row, column), text))
            elif kind in _NUMBERS and (style & 0xFFFFFF) in percent_styles:
                marks.percentages.append(_area(row, column))
            if (style & 0xFFFFFF) in struck_styles:
                marks.struck.append(_area(row, column))
            if kind == _NUMBER_FORMULA and awaits_calculation:
                # Filling down changes a formula's row numbers, but not its length.
                formulas.append(Formula(row, column, len(record), *unpack_from("<d", record, 8)))
    check_extent(height, width, package.name)
    marks.faults += [(*_area(x.row, x.column), UNCALCULATED) for x in placeholders(formulas)]
    return marks


def _area(row: int, column: int) -> tuple[range, range]:
    return range(row, row + 1), range(column, column + 1)


def _percent_styles(part: bytes) -> set[int]:
    is_percentage = dict.fromkeys(PERCENT_FORMATS, True)
    formats: list[int] = []  # of the cell styles, in their order
    for kind, record in _records(part):
        if kind == _FORMAT:
            is_percentage[unpack_from("<H", record)[0]] = is_percent(_text(record, 2)[0])
        elif kind == _BEGIN_CELL_STYLES:
            formats.clear()  # those before are named styles, to which no cell refers
        elif kind == _STYLE:
            formats += unpack_from("<H", record, 2)
    return {index for index, number in enumerate(formats) if is_percentage.get(number)}


def _struck_styles(part: bytes) -> set[int]:
    is_struck: list[bool] = []  # for each font
    fonts: list[int] = []  # of the cell styles, in their order
    for kind, record in _records(part):
        if kind == _FONT:
            is_struck.append(any(flags & _STRIKEOUT for flags in record[2:3]))
        elif kind == _BEGIN_CELL_STYLES:
            fonts.clear()
        elif kind == _STYLE:
            fonts.append(int.from_bytes(record[4:6], "little"))
    return {index for index, font in enumerate(fonts) if any(is_struck[font : font + 1])}


def _records(part: bytes) -> Iterator[tuple[int, bytes]]:
    at = 0
    while at < len(part):
        kind, at = _number(part, at, 2)
        size, at = _number(part, at, 4)
        if at + size > len(part):
            raise ValueError("a record is cut short")
        yield kind, part[at : at + size]
        at += size


def _number(part: bytes, at: int, longest: int) -> tuple[int, int]:
    """A number with seven bits to the byte, and where it ends."""
    number = 0
    for place in range(longest):
        number |= (part[at + place] & 0x7F) << 7 * place
        if part[at + place] < 0x80:
            break
    return number, at + place + 1


def _text(record: bytes, at: int) -> tuple[str, int]:
    """A text, and where it ends. A length of -1 stands for none."""
    end = at + 4 + 2 * max(unpack_from("<i", record, at)[0], 0)
    return record[at + 4 : end].decode("utf-16-le", "replace"), end
