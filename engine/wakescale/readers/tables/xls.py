"""The cells of a workbook in the old .xls format.

calamine reads .xls too, but a damaged file can hang it or abort the process, and it gives an error
value as an empty cell. xlrd does neither.
"""

import io
from collections.abc import Callable
from functools import partial

import xlrd
from xlrd.compdoc import CompDoc
from xlrd.sheet import Cell as StoredCell
from xlrd.sheet import Sheet

from wakescale.readers.tables.grid import Cell, Row


def xls_sheets(raw: bytes) -> dict[str, Callable[[], list[Row]]]:
    """For each sheet's title, a function that gives its rows."""
    log = io.StringIO()  # xlrd would print to standard output
    _refuse_loops(CompDoc(raw, log))
    book = xlrd.open_workbook(file_contents=raw, logfile=log, ragged_rows=True)
    return {sheet.name: partial(_rows, sheet) for sheet in book.sheets()}


def _rows(sheet: Sheet) -> list[Row]:
    return [[_cell(x) for x in row] for row in sheet.get_rows()]


def _cell(cell: StoredCell) -> Cell:
    match cell.ctype:
        case xlrd.XL_CELL_NUMBER:
            return float(cell.value)
        case xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(int(cell.value), "#ERROR")
        case xlrd.XL_CELL_BOOLEAN:
            return str(bool(cell.value))
        case xlrd.XL_CELL_DATE:
            return f"(date or time {cell.value})"
    return str(cell.value).strip()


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
