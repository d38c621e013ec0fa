"""Cells in rows, whatever file they came from."""

import re
from collections.abc import Collection, Container, Sequence
from typing import NamedTuple, TypeAlias

from wakescale.base.errors import InputError
from wakescale.base.findings import Finding

MOST_ROWS = 1_000_000
SPACES = " "  # as a delimiter: any run of white space, so that an empty cell cannot be seen

Cell: TypeAlias = str | float  # text is stripped; an empty cell is ""
Row: TypeAlias = Sequence[Cell]

UNCALCULATED = "#UNCALCULATED"  # in place of a formula that was saved without its result
UNCALCULATED_CAUSE = "the cell is not a number, but a formula that no spreadsheet has calculated"
UNCALCULATED_REMEDY = (
    "Open the workbook, recalculate it (Ctrl+Alt+F9 in Excel, Ctrl+Shift+F9 in LibreOffice) "
    "and save it."
)


class Percent(float):
    """A fraction that a workbook shows as a percentage: 0.208 for 20.8 %."""

    __slots__ = ()


class Grid(NamedTuple):
    rows: list[Row]
    numbers: Sequence[int]  # of each row in the file, from 1
    sheet: str | None = None
    delimiter: str | None = None  # None in a workbook
    first_column: int = 0
    hidden_rows: Container[int] = ()  # by their numbers; they are among `rows`
    hidden_sheets: tuple[str, ...] = ()  # the workbook's sheets that were left out for being hidden
    remarks: tuple[Finding, ...] = ()  # for the user, if a table is read from here
    struck: Collection[tuple[int, int]] = ()  # cells, by their row's number and their column from 0

    def letter(self, column: int) -> str:
        letters, number = "", self.first_column + column + 1
        while number:
            number, rest = divmod(number - 1, 26)
            letters = chr(ord("A") + rest) + letters
        return letters

    def crop(self, area: str) -> "Grid":
        """The part in a range such as "B5:F20", "5:20" or "B:F"."""
        match = re.fullmatch(
            r"([A-Z]{0,3})([0-9]{0,8}):([A-Z]{0,3})([0-9]{0,8})", re.sub(r"[$ ]", "", area.upper())
        )
        if not match:
            remedy = 'Write it as "B5:F20", or as "5:20" for whole rows.'
            raise InputError(f'"{area}" is not a range', remedy, place="range")
        left, right = column_number(match[1]) or 1, column_number(match[3]) or None
        top, bottom = int(match[2] or 1), int(match[4] or 10**9)
        inside = [i for i, number in enumerate(self.numbers) if top <= number <= bottom]
        return self._replace(
            rows=[self.rows[i][left - 1 : right] for i in inside],
            numbers=[self.numbers[i] for i in inside],
            first_column=left - 1,
        )


def column_number(letters: str) -> int:
    return sum((ord(x) - ord("A") + 1) * 26**place for place, x in enumerate(reversed(letters)))


def cell_at(row: Row, column: int) -> Cell:
    return row[column] if column < len(row) else ""


def too_many_rows(name: str) -> InputError:
    cause = f"the table has more than the limit of {MOST_ROWS:,} rows"
    return InputError(cause, "Give one row for each run, not the raw signal.", file=name)
