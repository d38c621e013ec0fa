"""Values through calamine, for .ods and .xlsb.

calamine gives no number formats, and it gives an error or a formula without a result as an empty
cell, so that a row of them would pass unseen. Each format's own module finds those as marks.
"""

import io
from collections.abc import Callable
from functools import partial
from itertools import product

import attrs
from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from wakescale.readers.tables.formats.sheet import SheetSource, as_cell, put, sheet_grid
from wakescale.readers.tables.grid import Grid, Percent


@attrs.define
class Marks:
    """What calamine leaves out of a sheet. Rows and columns count from 0."""

    percentages: list[tuple[range, range]] = attrs.Factory(list)
    faults: list[tuple[range, range, str]] = attrs.Factory(list)  # with the text to show
    hidden_rows: list[range] = attrs.Factory(list)
    struck: list[tuple[range, range]] = attrs.Factory(list)


def calamine_sheets(raw: bytes, marks: Callable[[str], Marks]) -> list[SheetSource]:
    """`marks` takes a sheet's title, and must refuse a sheet that is too large."""
    book = CalamineWorkbook.from_filelike(io.BytesIO(raw))
    return [
        SheetSource(
            x.name, x.visible != SheetVisibleEnum.Visible, partial(_grid, book, x.name, marks)
        )
        for x in book.sheets_metadata
        if x.typ == SheetTypeEnum.WorkSheet  # a chart, a dialog or a macro has no cells to read
    ]


def _grid(book: CalamineWorkbook, title: str, find_marks: Callable[[str], Marks]) -> Grid:
    marks = find_marks(title)
    values = book.get_sheet_by_name(title).to_python(skip_empty_area=False)
    rows = [[as_cell(x) for x in row] for row in values]
    for area in marks.percentages:
        for row, column in product(*area):
            if isinstance(cell := rows[row][column], float):
                rows[row][column] = Percent(cell)
    for down, across, text in marks.faults:
        for row, column in product(down, across):
            put(rows, row, column, text)
    hidden = (row for x in marks.hidden_rows for row in range(x.start, min(x.stop, len(rows))))
    return sheet_grid(rows, hidden, (cell for area in marks.struck for cell in product(*area)))
