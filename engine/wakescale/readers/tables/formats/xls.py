"""The sheets of a workbook in the old .xls format, whose records [MS-XLS] describes.

calamine reads .xls too, but a damaged file can hang it or abort the process, and it gives an error
value as an empty cell. xlrd does neither.
"""

import io
from collections.abc import Iterator
from functools import partial
from struct import unpack_from

import xlrd
from xlrd.compdoc import CompDoc
from xlrd.sheet import Cell as StoredCell
from xlrd.sheet import Sheet as StoredSheet

from wakescale.base.findings import Finding, analyst_note
from wakescale.readers.kinds import Reading
from wakescale.readers.tables.dates import Date
from wakescale.readers.tables.formats.sheet import (
    PERCENT_FORMATS,
    SheetSource,
    is_percent,
    put,
    sheet_grid,
)
from wakescale.readers.tables.grid import UNCALCULATED, Cell, Grid, Percent

_FORMULA, _END, _SHEET, _CALCULATED_BY, _BEGIN = 0x6, 0xA, 0x85, 0x1C1, 0x809
_NO_RESULT = (bytes(8), b"\x03\0\0\0\0\0\xff\xff")  # 0, and an empty text


def xls_sheets(raw: bytes, name: str) -> list[SheetSource]:
    log = io.StringIO()  # xlrd would print to standard output
    container = CompDoc(raw, log)
    _refuse_loops(container)
    load = partial(xlrd.open_workbook, file_contents=raw, logfile=log, ragged_rows=True)
    remarks: tuple[Finding, ...] = ()
    try:
        book = load(formatting_info=True)
    except Exception:  # xlrd is stricter about formats than about values
        book = load()
        remarks = (
            analyst_note(
                Reading.UNREAD_FORMATS,
                f"the formats in {name} cannot be read, so a cell shown as 20 % counts as 0.2, "
                "even under a heading in %; save it as .xlsx",
            ),
        )
    codes = {number: item.format_str or "" for number, item in book.format_map.items()}
    codes = dict.fromkeys(PERCENT_FORMATS, "0%") | {x: code for x, code in codes.items() if code}
    percent_styles = {
        index for index, x in enumerate(book.xf_list) if is_percent(codes.get(x.format_key, ""))
    }
    struck_fonts = {index for index, font in enumerate(book.font_list) if font.struck_out}
    struck_styles = {index for index, x in enumerate(book.xf_list) if x.font_index in struck_fonts}
    stream = container.get_named_stream("Workbook") or container.get_named_stream("Book")
    uncalculated = _uncalculated(stream or b"")

    def grid(sheet: StoredSheet) -> Grid:
        rows = [[_cell(x, percent_styles, book.datemode) for x in row] for row in sheet.get_rows()]
        for row, column in uncalculated.get(sheet.number, ()):
            put(rows, row, column, UNCALCULATED)
        hidden = (row for row, info in sheet.rowinfo_map.items() if info.hidden)
        struck = [
            (row, column)
            for row, cells in enumerate(sheet.get_rows() if struck_styles else ())
            for column, cell in enumerate(cells)
            if cell.xf_index in struck_styles
        ]
        return sheet_grid(rows, hidden, struck)._replace(remarks=remarks)

    return [SheetSource(x.name, x.visibility != 0, partial(grid, x)) for x in book.sheets()]


def _cell(cell: StoredCell, percent_styles: set[int], date_mode: int) -> Cell:
    match cell.ctype:
        case xlrd.XL_CELL_NUMBER:
            return (Percent if cell.xf_index in percent_styles else float)(cell.value)
        case xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(int(cell.value), "#ERROR")
        case xlrd.XL_CELL_BOOLEAN:
            return str(bool(cell.value))
        case xlrd.XL_CELL_DATE:
            return Date.of_serial(float(cell.value), from_1904=bool(date_mode))
    return str(cell.value).strip()


def _uncalculated(stream: bytes) -> dict[int, list[tuple[int, int]]]:
    """For each worksheet's index, its formulas' cells, if the workbook was never calculated.

    xlrd does not tell a formula from a value. A spreadsheet that calculates signs the workbook;
    a program that cannot, stores 0 or an empty text for every formula.
    """
    starts: list[int] = []
    for kind, record in _records(stream, 0):
        if kind == _CALCULATED_BY and any(record[4:]):
            return {}
        if kind == _SHEET and record[5] == 0:  # not a chart
            starts += unpack_from("<I", record)
    formulas = [[x for kind, x in _records(stream, at) if kind == _FORMULA] for at in starts]
    if any(record[6:14] not in _NO_RESULT for sheet in formulas for record in sheet):
        return {}
    return {i: [unpack_from("<HH", x) for x in sheet] for i, sheet in enumerate(formulas)}


def _records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    """Those of the workbook's head or of the sheet that starts here, with any charts in it."""
    depth = 0
    while at + 4 <= len(stream):
        kind, size = unpack_from("<HH", stream, at)
        depth += (kind == _BEGIN) - (kind == _END)
        if depth <= 0:
            return
        yield kind, stream[at + 4 : at + 4 + size]
        at += 4 + size


def _refuse_loops(container: CompDoc) -> None:
    """xlrd follows a small stream's chain of sectors without looking for a loop in it."""
    small = vars(container)["min_size_std_stream"]  # missing from xlrd's type stubs
    for stream in container.dirlist:
        if stream.name.lower() in ("workbook", "book") and stream.tot_size < small:
            sector, seen = stream.first_SID, set()
            while sector >= 0:
                if sector in seen:
                    raise ValueError("its sectors run in a loop")
                seen.add(sector)
                sector = container.SSAT[sector]
