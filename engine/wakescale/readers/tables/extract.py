"""From a header to a table of numbers, or to a message that says what to add."""

from collections.abc import Collection, Iterator

import numpy as np

from wakescale.base.arrays import Array, as_array
from wakescale.base.errors import InputError
from wakescale.base.validation import LARGEST
from wakescale.readers.tables.body import Body, find_body
from wakescale.readers.tables.grid import cell_at
from wakescale.readers.tables.header import IGNORE, Column, Header, example_label, text_of
from wakescale.readers.tables.layouts import SERIES, TEXT, Layout
from wakescale.readers.tables.numbers import UnclearMarkError, decimal_mark, is_number, to_float
from wakescale.readers.tables.table import Origin, Table

SAME_VALUES = 0.005  # of the largest: two columns this close are one quantity in two units


class Candidate:
    """A complete header and the rows below it."""

    def __init__(
        self, header: Header, layout: Layout, origin: Origin, skip: Collection[int]
    ) -> None:
        self.header, self.layout, self.origin = header, layout, origin
        numeric = {
            (header.usable(quantity) or header.offers[quantity])[0].position
            for quantity in header.wanted
            if not self._is_text(quantity)
        }
        self.body: Body = find_body(header, sorted(numeric), skip)

    @property
    def area(self) -> str:
        """The table as a `range`."""
        header, grid = self.header, self.header.grid
        used = [column.position for quantity in header.wanted for column in header.offers[quantity]]
        left, right = min(used), max(used)
        while left and header.headings[left - 1] != "":
            left -= 1
        while cell_at(header.headings, right + 1) != "":
            right += 1
        top, bottom = grid.numbers[header.row], grid.numbers[max([header.row, *self.body.rows])]
        return f"{grid.letter(left)}{top}:{grid.letter(right)}{bottom}"

    def read(self, decimal: str | None) -> Table:
        header, rows = self.header, self.body.rows
        wanted = {quantity: self._contenders(quantity) for quantity in header.wanted}
        if bad := self.body.bad:
            raise self._bad_cell(*bad)
        if not rows:
            raise self.origin.error(
                header, header.row, None, "no runs follow the header", "Add them."
            )
        for quantity in self.layout.optional:
            offered = header.offers.get(quantity, [])
            filled = [x for x in offered if any(self._cell(x, i) != "" for i in rows)]
            if any(x.claim.sure or not x.claim.problem for x in filled):
                wanted[quantity] = self._contenders(quantity)

        words = {
            quantity: self._words(self._only(quantity, columns))
            for quantity, columns in wanted.items()
            if self._is_text(quantity)
        }
        numeric = {key: columns for key, columns in wanted.items() if key not in words}
        mark = decimal or self._decimal_mark([x for columns in numeric.values() for x in columns])
        taken = {quantity: wanted[quantity][0] for quantity in words}
        values = {}
        for quantity, columns in numeric.items():
            taken[quantity], values[quantity] = self._settle(quantity, columns, mark)
        return Table(self.origin, header, rows, taken, values, words, tuple(self.body.skipped))

    def _is_text(self, quantity: str) -> bool:
        return quantity in self.layout.columns and self.layout.columns[quantity].dimension == TEXT

    def _cell(self, column: Column, row: int) -> str | float:
        return cell_at(self.header.grid.rows[row], column.position)

    def _contenders(self, quantity: str) -> list[Column]:
        header = self.header
        usable, offered = header.usable(quantity), header.offers[quantity]
        if not usable:
            column = max(offered, key=lambda x: (x.relabelled, x.claim.sure))
            line = header.columns_line({column.position: example_label(quantity, self.layout)})
            remedy = (
                "Put the unit in the heading or in a row below it, or check the label and "
                + self.origin.adding(line)
            )
            raise self.origin.error(
                header, header.row, column.position, column.claim.problem, remedy
            )
        rivals = [x for x in offered if x.claim.rival]
        if rivals and not usable[0].relabelled:
            raise self._ambiguous(quantity, usable + rivals)
        return usable

    def _only(self, quantity: str, columns: list[Column]) -> Column:
        if len(columns) > 1:
            raise self._ambiguous(quantity, columns)
        return columns[0]

    def _settle(self, quantity: str, columns: list[Column], mark: str) -> tuple[Column, Array]:
        """Of columns that hold the same values in different units, take the finest."""
        if len({column.claim.unit for column in columns}) < len(columns):
            raise self._ambiguous(quantity, columns)
        columns = sorted(columns, key=lambda column: column.claim.unit.factor)
        first, *others = (self._numbers(column, mark) for column in columns)
        if any(np.abs(other - first).max() > SAME_VALUES * np.abs(first).max() for other in others):
            raise self._ambiguous(quantity, columns)
        return columns[0], first

    def _ambiguous(self, quantity: str, columns: list[Column]) -> InputError:
        header, grid = self.header, self.header.grid
        listed = " and ".join(f'{grid.letter(x.position)} ("{x.heading}")' for x in columns[:4])
        labels = {column.position: IGNORE for column in columns[1:]}
        name = quantity.lstrip(SERIES)
        if quantity in self.layout.columns:
            name, labels = example_label(quantity, self.layout).split()[0], {}
            for other in header.wanted:  # one line settles every such pair
                usable = header.usable(other)
                if usable and len(header.offers[other]) > 1:
                    labels[usable[0].position] = example_label(other, self.layout).split()[0]
            labels.setdefault(columns[0].position, name)
        remedy = (
            "Say which one is meant, with any multiplier (as in 10KQ). "
            f"For the first, {self.origin.adding(header.columns_line(labels))}"
        )
        cause = f"the columns {listed} could each be {name}"
        return self.origin.error(header, header.row, None, cause, remedy)

    def _bad_cell(self, row: int, column: int | None, cause: str) -> InputError:
        line = f"skip_rows = [{self.header.grid.numbers[row]}]"
        remedy = f"Correct it, or, to leave the row out, {self.origin.adding(line)}"
        return self.origin.error(self.header, row, column, cause, remedy)

    def _decimal_mark(self, columns: list[Column]) -> str:
        def cells() -> Iterator[tuple[int, Column]]:
            return ((row, column) for row in self.body.rows for column in columns)

        try:
            return decimal_mark((self._cell(c, r) for r, c in cells()), self.header.grid.delimiter)
        except UnclearMarkError as error:
            row, column = next((r, c) for r, c in cells() if self._cell(c, r) == error.args[0])
            cause = f'the table does not show whether "{error.args[0]}" has a decimal mark'
            if not is_number(error.args[0]):
                raise self._bad_cell(
                    row, column.position, f'"{error.args[0]}" is not a number'
                ) from None
            line = 'decimal = "."   # or ","'
            remedy = f"Write all numbers with one decimal mark, or {self.origin.adding(line)}"
            raise self.origin.error(self.header, row, column.position, cause, remedy) from None

    def _numbers(self, column: Column, mark: str) -> Array:
        values = []
        for row in self.body.rows:
            cell = self._cell(column, row)
            try:
                values.append(to_float(cell, mark))
            except ValueError:
                cause = f'"{text_of(cell)[:40]}" is not a number' if cell else "the cell is empty"
                cause += f' with the decimal mark "{mark}"' if is_number(cell) else ""
                raise self._bad_cell(row, column.position, cause) from None
        array = as_array(values)
        for run in np.flatnonzero(~(np.abs(array) < LARGEST))[:1]:
            raise self._bad_cell(self.body.rows[run], column.position, "the number is too large")
        return array * column.claim.unit.factor + column.claim.unit.offset

    def _words(self, column: Column) -> list[str]:
        words = [text_of(self._cell(column, row)) for row in self.body.rows]
        if "" in words:
            raise self._bad_cell(
                self.body.rows[words.index("")], column.position, "the cell is empty"
            )
        return words
