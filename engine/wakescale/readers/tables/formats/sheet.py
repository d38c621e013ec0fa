"""What the formats share: a sheet, its size limit, percent formats and uncalculated formulas."""

import datetime
import re
from collections.abc import Callable, Hashable, Iterable
from functools import lru_cache
from typing import Any, NamedTuple

from wakescale.base.errors import InputError
from wakescale.readers.tables.dates import Date
from wakescale.readers.tables.grid import MOST_ROWS, Cell, Grid, too_many_rows

MOST_CELLS = 20_000_000  # in a sheet's bounding box, which is held in memory whole
PERCENT_FORMATS = (9, 10, 67, 68)  # the numbers of the built-in ones, ECMA-376 part 1, 18.8.30
_LITERAL = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]')


class SheetSource(NamedTuple):
    title: str
    hidden: bool
    read: Callable[[], Grid]


class Formula(NamedTuple):
    """A formula with a number for its result. Rows and columns count from 0."""

    row: int
    column: int
    shape: Hashable  # the same for formulas that were filled down from one
    result: float


def placeholders(formulas: Iterable[Formula]) -> list[Formula]:
    """In a workbook that asks to be recalculated, the formulas that have no result yet.

    A program that writes a formula and cannot calculate it stores 0. That 0 is believed only
    where the same formula has another result in the same column.
    """
    formulas = list(formulas)
    calculated = {(x.column, x.shape) for x in formulas if x.result}
    return [x for x in formulas if (x.column, x.shape) not in calculated]


@lru_cache(maxsize=256)
def is_percent(number_format: str) -> bool:
    """Whether the format multiplies by 100. A quoted or escaped % is only text."""
    return "%" in _LITERAL.sub("", number_format)


def as_cell(value: Any) -> Cell:
    """Dates and truth values become text, so that they are never taken for readings."""
    if isinstance(value, datetime.date | datetime.time):
        return Date.of(value)
    return float(value) if type(value) in (float, int) else str(value).strip()


def put(rows: list[list[Cell]], row: int, column: int, cell: Cell) -> None:
    """Set a cell, adding empty ones up to it."""
    while len(rows) <= row:
        rows.append([])
    rows[row] += [""] * (column + 1 - len(rows[row]))
    rows[row][column] = cell


def sheet_grid(
    rows: list[list[Cell]], hidden_rows: Iterable[int] = (), struck: Iterable[tuple[int, int]] = ()
) -> Grid:
    """`hidden_rows`, and the rows and columns of the cells that are `struck`, count from 0."""
    hidden, cells = {row + 1 for row in hidden_rows}, {(row + 1, column) for row, column in struck}
    return Grid([*rows], range(1, len(rows) + 1), hidden_rows=hidden, struck=cells)


def check_extent(rows: int, columns: int, name: str) -> None:
    if rows > MOST_ROWS + 100:
        raise too_many_rows(name)
    if rows * columns > MOST_CELLS:
        cause = f"a sheet spans more than the limit of {MOST_CELLS:,} cells"
        raise InputError(cause, "Delete stray cells far from the table.", file=name)
