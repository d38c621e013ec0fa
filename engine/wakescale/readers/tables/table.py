"""A table that has been read, and can still point at its cells."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import NamedTuple

from wakescale.base.arrays import Array
from wakescale.base.errors import InputError, MislabelledError
from wakescale.readers.tables.grid import Grid, cell_at
from wakescale.readers.tables.header import Column, Header, text_of
from wakescale.records.measurements import Source


class Origin(NamedTuple):
    """Where a table is asked for, and where its cells are."""

    key: str  # the table's path in the TOML file; empty for a file that is read directly
    file: str
    pasted: bool

    def place(self, grid: Grid, first: int | None = None, last: int | None = None) -> str:
        parts = [f"{self.key}.data"] if self.pasted else []
        parts += [f'sheet "{grid.sheet}"'] if grid.sheet is not None else []
        word = "line" if grid.delimiter else "row"
        if first is not None and last is not None:
            parts.append(f"{word}s {grid.numbers[first]} to {grid.numbers[last]}")
        elif first is not None:
            parts.append(f"{word} {grid.numbers[first]}")
        return ", ".join(parts)

    def error(
        self, header: Header, row: int, column: int | None, cause: str, remedy: str
    ) -> InputError:
        place = self.place(header.grid, row)
        if column is not None:
            heading = text_of(cell_at(header.headings, column))
            place += f', column {header.grid.letter(column)} ("{heading}")'
        return InputError(cause, remedy, file=self.file, place=place)

    def adding(self, line: str) -> str:
        """How to tell the user to add a line."""
        if not self.key:
            return "change the file"
        return f"add this line under [{self.key}]:\n    {line}"


class Table(NamedTuple):
    origin: Origin
    header: Header
    rows: list[int]
    columns: dict[str, Column]
    values: dict[str, Array]  # in SI units
    words: dict[str, list[str]]
    skipped: tuple[int, ...]  # by their numbers in the file

    @property
    def source(self) -> Source:
        grid, taken = self.header.grid, {x.position for x in self.columns.values()}
        columns = {
            quantity: f'column {grid.letter(x.position)} "{x.heading}"'
            + (f" x {x.claim.unit.factor:.6g}" if x.claim.unit.factor != 1 else "")
            for quantity, x in self.columns.items()
        }
        rest = [
            text_of(x) for i, x in enumerate(self.header.headings) if x != "" and i not in taken
        ]
        if rest:
            columns["not used"] = ", ".join(f'"{heading}"' for heading in rest)
        place = self.origin.place(grid, self.header.row, self.rows[-1])
        return Source(
            key=self.origin.key,
            file=self.origin.file,
            place=place,
            columns=columns,
            rows=tuple(grid.numbers[row] for row in self.rows),
            skip_rows=self.skipped,
        )

    def error(
        self, cause: str, remedy: str, quantity: str = "", run: int | None = None
    ) -> InputError:
        column = self.columns.get(quantity)
        row = self.header.row if run is None else self.rows[run]
        return self.origin.error(
            self.header, row, column.position if column else None, cause, remedy
        )

    @contextmanager
    def blamed(self, quantities: Mapping[str, str]) -> Iterator[None]:
        """Point a record's complaint about a field at the cell behind it."""
        try:
            yield
        except InputError as error:
            quantity = quantities.get(error.place, error.place)
            if error.file or (error.index is None and quantity not in self.columns):
                raise
            remedy = error.remedy
            if isinstance(error, MislabelledError):
                column = self.columns[quantity]
                label = f"{error.excess / column.claim.unit.factor:g}{error.symbol}"
                label = label.replace(f"1{error.symbol}", error.symbol)
                line = self.header.columns_line({column.position: label})
                remedy = f"If the column holds {label}, {self.origin.adding(line)}"
            elif error.index is not None:
                number = self.header.grid.numbers[self.rows[error.index]]
                remedy += f" To leave the run out, {self.origin.adding(f'skip_rows = [{number}]')}"
            raise self.error(error.cause, remedy, quantity, error.index) from None
