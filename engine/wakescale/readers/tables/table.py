"""A table that has been read, and can still point at its cells."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np

from wakescale.base.arrays import Array, as_array
from wakescale.base.errors import InputError, MislabelledError
from wakescale.readers.tables.advice import Fix, Fixes, ReversedSignError, TableError
from wakescale.readers.tables.grid import Cell, Grid, cell_at
from wakescale.readers.tables.header import FoundColumn, Header, text_of
from wakescale.readers.tables.numbers import number_in
from wakescale.readers.tables.titles import Subject
from wakescale.records.measurements import Source

AS_LABELLED = "the columns hold what the labels below say"
Spot = tuple[str | None, int, int]  # of a heading in its file: the sheet, the row and the column


class Origin(NamedTuple):
    """Where a table is asked for, and where its cells are."""

    key: str  # the table's path in the TOML file; empty for a file that is read directly
    file: str
    pasted: bool
    subject: Subject | None = None
    taken: frozenset[Spot] = frozenset()  # by the case's other tables of this kind

    def place(self, grid: Grid, first: int | None = None, last: int | None = None) -> str:
        parts = [f"{self.key}.data"] if self.pasted else []
        parts += [sheet_of(grid)] if grid.sheet is not None else []
        word = row_word(grid)
        if first is not None and last is not None:
            parts.append(f"{word}s {grid.numbers[first]} to {grid.numbers[last]}")
        elif first is not None:
            parts.append(f"{word} {grid.numbers[first]}")
        return ", ".join(parts)

    def error(
        self,
        header: Header,
        row: int,
        column: int | None,
        cause: str,
        remedy: str,
        fixes: Fixes = tuple,
    ) -> TableError:
        place = self.place(header.grid, row)
        if column is not None:
            heading = text_of(cell_at(header.headings, column))
            place += f', column {header.grid.letter(column)} ("{heading}")'
        error = TableError(cause, remedy, fixes, file=self.file, place=place)
        error.rows = len(header.grid.rows)
        return error


def sheet_of(grid: Grid) -> str:
    return f'{"zone" if grid.delimiter else "sheet"} "{grid.sheet}"'


def row_word(grid: Grid) -> str:
    return "line" if grid.delimiter else "row"


def listed_rows(grid: Grid, rows: Sequence[int]) -> str:
    """Rows of the grid as the file numbers them, such as "lines 2, 7"."""
    numbers = ", ".join(str(grid.numbers[row]) for row in rows[:20])
    plural, more = "s" if len(rows) > 1 else "", " and more" if len(rows) > 20 else ""
    return f"{row_word(grid)}{plural} {numbers}{more}"


def spot_of(header: Header, position: int) -> Spot:
    grid = header.grid
    return grid.sheet, grid.numbers[header.row], grid.first_column + position


def skipping(grid: Grid, reasons: Mapping[int, str]) -> list[Fix]:
    """The fix that leaves out these rows of the grid, unless they share their lines with others."""
    numbers = [grid.numbers[row] for row in reasons]
    lines = set(numbers)
    added = int(len(grid.numbers) > 1 and grid.numbers[0] == grid.numbers[1])  # by `with_letters`
    if sum(number in lines for number in grid.numbers[added:]) > len(numbers):
        return []
    listed = [f"{row_word(grid)} {grid.numbers[row]} ({why})" for row, why in reasons.items()]
    more = f" and {len(listed) - 5} more" if len(listed) > 5 else ""
    return [Fix({"skip_rows": numbers}, f"{', '.join(listed[:5])}{more} can be left out")]


class DataTable(NamedTuple):
    origin: Origin
    header: Header
    rows: list[int]
    columns: dict[str, FoundColumn]
    values: dict[str, Array]  # in SI units
    words: dict[str, list[str]]
    skipped: tuple[int, ...]  # by their numbers in the file
    at_rest: Sequence[int] = ()  # rows that are not among the runs
    selection: str = ""  # the table's `where`, in words
    left_out: Mapping[int, str] = {}  # why each other row of the table is no run
    labels: Mapping[int, Mapping[int, Cell]] = {}  # of each row, in the columns of `where`
    unselected: Collection[int] = ()  # the rows that only `where` leaves out

    @property
    def source(self) -> Source:
        grid, taken = self.header.grid, {x.position for x in self.columns.values()}
        columns = {
            quantity: ("1 - " if x.claim.unit.factor < 0 else "")
            + f'column {grid.letter(x.position)} "{x.heading}"'
            + (f" x {abs(x.claim.unit.factor):.6g}" if abs(x.claim.unit.factor) != 1 else "")
            for quantity, x in self.columns.items()
        }
        rest = [
            text_of(x) for i, x in enumerate(self.header.headings) if x != "" and i not in taken
        ]
        if rest:
            columns["not used"] = ", ".join(f'"{heading}"' for heading in rest)
        numbers = tuple(grid.numbers[row] for row in self.rows)
        return Source(
            key=self.origin.key,
            file=self.origin.file,
            place=self.origin.place(grid, self.header.row, self.rows[-1]) + self.selection,
            columns=columns,
            rows=numbers if len(set(numbers)) == len(numbers) else (),  # wrapped runs share lines
            skip_rows=self.skipped,
        )

    @property
    def spots(self) -> set[Spot]:
        return {spot_of(self.header, x.position) for x in self.columns.values()}

    def numbers(self, position: int) -> Array | None:
        """Any column's values as they are written, if all are numbers."""
        values = self.numbers_or_nan(position)
        return None if np.isnan(values).any() else values

    def numbers_or_nan(self, position: int) -> Array:
        """Any column's values as they are written, with NaN where a cell holds no number."""
        numbers = (number_in(cell_at(self.header.grid.rows[row], position)) for row in self.rows)
        return as_array([np.nan if x is None else x for x in numbers])

    def refuse_negative(self, *quantities: str) -> None:
        """Refuse a column whose sign is reversed. Its values need not all be negative."""
        for quantity in (x for x in quantities if x in self.values and len(self.rows) > 1):
            values = self.values[quantity]
            if values.max() <= 0 and values.min() < 0:
                cause = "the whole column is negative"
            elif (values < 0).mean() > 0.7 and values.max() < -0.5 * values.min():
                cause = "nearly the whole column is negative"
            else:
                continue
            remedy = "If the gauge counts in the opposite direction, multiply the column by -1."
            error = self.error(cause, remedy, quantity)
            raise ReversedSignError(cause, remedy, file=error.file, place=error.place)

    def without(self, *quantities: str) -> "DataTable":
        return self._replace(
            columns={key: x for key, x in self.columns.items() if key not in quantities},
            values={key: x for key, x in self.values.items() if key not in quantities},
        )

    def error(
        self,
        cause: str,
        remedy: str,
        quantity: str = "",
        run: int | None = None,
        fixes: Fixes = tuple,
    ) -> TableError:
        column = self.columns.get(quantity)
        row = self.header.row if run is None else self.rows[run]
        position = column.position if column else None
        return self.origin.error(self.header, row, position, cause, remedy, fixes)

    def relabelling(self, quantity: str, label: str, cost: float = 0.0) -> Fix:
        changes = self.header.relabelling({self.columns[quantity].position: label})
        return Fix(changes, AS_LABELLED, cost)

    def multiplied(self, quantity: str, symbol: str, excess: float) -> Fix:
        """The fix for a column that holds `excess` times what it was taken for."""
        times = f"{excess / self.columns[quantity].claim.unit.factor:g}"
        return self.relabelling(quantity, symbol if times == "1" else times + symbol)

    @contextmanager
    def blamed(self, quantities: Mapping[str, str]) -> Iterator[None]:
        """Point a record's complaint about a field at the cell behind it."""
        try:
            yield
        except InputError as error:
            quantity = quantities.get(error.place, error.place)
            if error.file or (error.index is None and quantity not in self.columns):
                raise
            fixes = []
            if isinstance(error, MislabelledError):
                fixes = [self.multiplied(quantity, error.symbol, error.excess)]
            elif error.index is not None:
                fixes = self._out_of_range(quantity, error.index, error.cause)
            refusal = self.error(error.cause, error.remedy, quantity, error.index, lambda: fixes)
            raise refusal from None

    def _out_of_range(self, quantity: str, run: int, cause: str) -> list[Fix]:
        if quantity in ("wake", "thrust_deduction", "eta_r") and quantity in self.columns:
            factor = self.columns[quantity].claim.unit.factor
            if abs(factor) == 1 and np.median(np.abs(self.values[quantity])) > 5:
                label = quantity if factor > 0 else f"1-{quantity[0]}"
                return [self.relabelling(quantity, f"{label} [%]")]
        if len(self.skipped) + 1 >= len(self.rows):  # then the fault is the column's
            return []
        return skipping(self.header.grid, {self.rows[run]: cause})
