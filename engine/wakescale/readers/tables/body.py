"""Which rows below a header are the table's.

A row inside the table is never dropped: what is not plainly a remark below it, or the start of
another table, is an error.
"""

import re
from collections.abc import Callable, Collection, Container
from typing import NamedTuple

from wakescale.readers.tables.dates import Date
from wakescale.readers.tables.grid import (
    SPACES,
    UNCALCULATED,
    UNCALCULATED_CAUSE,
    Cell,
    Grid,
    Row,
    cell_at,
)
from wakescale.readers.tables.header import Header, is_blank, is_units, next_filled, text_of
from wakescale.readers.tables.headings import LONGEST, name_key, split_heading
from wakescale.readers.tables.layouts import KNOWN_NAMES
from wakescale.readers.tables.numbers import is_number
from wakescale.readers.tables.units import is_unit

_WORD = re.compile(r"[^\W\d_]{3}|[^\W\x00-\xff]{2}")
_NO_VALUE = re.compile(
    r"#\S+|err:\d+|[+-]?(n/?a|nan|inf(inity)?|null|none|err(or)?|missing|failed|true|false|tbd)"
    r"|[-+\d.,]+ ?\S{1,4}",
    re.I,
)
_COMMENT = re.compile(r"#(?!N/A|[A-Z/0]+[!?]|#+$)|!(?!\S)|//")
_REMARKS = re.compile(r"(remark|note|comment)s?", re.I)


class BadRow(NamedTuple):
    row: int
    column: int | None
    cause: str


class Body(NamedTuple):
    rows: list[int]
    skipped: list[int]  # by their numbers in the file
    passed_over: list[int]  # rows that hold numbers, but are comments, remarks or another table
    at_rest: list[int]  # whether or not they are skipped
    bad: BadRow | None


def rows_below(header: Header, columns: list[int], skip: Collection[int]) -> list[int]:
    """Every row that is not empty, down to the start of another table."""
    grid, rows = header.grid, []
    apart = False
    for i in range(header.first_data, len(grid.rows)):
        row = grid.rows[i]
        if not any(is_number(cell_at(row, column)) for column in columns):
            if is_blank(row) or grid.numbers[i] in skip:
                apart = True
                continue
            if row == header.headings or _starts_table(grid, i, apart) is not None:
                break
        rows.append(i)
        apart = False
    return rows


def find_body(
    header: Header,
    columns: list[int],
    skip: Collection[int],
    unselected: Container[int] = (),
    is_at_rest: Callable[[Row], bool] = lambda row: False,
) -> Body:
    """The runs below a header. The search stops at the first bad row.

    `columns` are those that must hold numbers. `skip` holds numbers of rows in the file, and
    `unselected` the rows of the grid that are left out for another reason.
    """
    grid, body = header.grid, Body([], [], [], [], None)
    remark: int | None = None
    apart = False  # from the last run, by an empty row or a remark
    for i in range(header.first_data, len(grid.rows)):
        row = grid.rows[i]
        is_skipped = grid.numbers[i] in skip and not is_blank(row)
        if is_skipped:
            body.skipped.append(grid.numbers[i])
        if i in unselected:
            apart = False
            continue
        if is_at_rest(row) and not _misaligned(header, row, columns):
            body.at_rest.append(i)
            continue
        if is_skipped:
            continue
        cells = [cell_at(row, column) for column in columns]
        numbers = sum(map(is_number, cells))
        if (
            grid.delimiter
            and row
            and _COMMENT.match(str(row[0]))
            and not _is_run_label(row, header)
        ):
            body.passed_over.extend([i] if numbers else [])
        elif numbers == len(cells):
            if remark is not None:
                return body._replace(bad=_bad_cell(grid, remark, columns))
            if cause := _misaligned(header, row, columns):
                return body._replace(bad=BadRow(i, None, cause))
            body.rows.append(i)
            apart = False
        elif is_blank(row if grid.delimiter == SPACES else cells):
            apart = True
        elif row == header.headings:
            break
        elif not numbers and (known := _starts_table(grid, i, apart)) is not None:
            body.passed_over.extend([i] if not known else [])
            break
        elif _is_remark(row, cells, numbers, apart):
            remark, apart = (i if remark is None else remark), True
            body.passed_over.extend([i] if numbers else [])
        else:
            return body._replace(bad=_bad_cell(grid, i, columns))
    return body


def _is_run_label(row: Row, header: Header) -> bool:
    """A run called "#3", in a column of labels."""
    heading = text_of(cell_at(header.headings, 0))
    is_read = any(x.position == 0 for name in header.wanted for x in header.offers[name])
    return bool(heading) and not is_read and re.fullmatch(r"#\d+", str(row[0])) is not None


def _bad_cell(grid: Grid, row: int, columns: list[int]) -> BadRow:
    column = next(x for x in columns if not is_number(cell_at(grid.rows[row], x)))
    return BadRow(row, column, not_a_number(cell_at(grid.rows[row], column)))


def not_a_number(cell: Cell) -> str:
    """The cause, for a cell that should hold one."""
    if cell == UNCALCULATED:
        return UNCALCULATED_CAUSE
    if isinstance(cell, Date):
        return f'"{cell}" is not a number, but a date or time'
    return f'"{text_of(cell)[:40]}" is not a number' if cell != "" else "the cell is empty"


def _misaligned(header: Header, row: Row, columns: list[int]) -> str:
    """Why the row's values may not stand under their headings."""
    headings, delimiter = header.headings, header.grid.delimiter
    if delimiter == SPACES:
        count = len(headings)
        extra = str(cell_at(row, count))  # a remark may follow the values, but not a unit
        fits = len(row) >= count and not (is_number(extra) or is_unit(extra))
        if _REMARKS.fullmatch(text_of(headings[-1])):
            fits = len(row) >= count - 1
        return "" if fits else f"the row has {len(row)} values under {count} headings"
    if delimiter in (",", "\t"):
        end = len(row) if delimiter == "," else columns[-1]
        for i in range(columns[0] + 1, end):
            follows_heading = cell_at(headings, i - 1) != ""
            if follows_heading and cell_at(headings, i) == "" and is_number(row[i]):
                hint = "; decimal commas need semicolons between cells" if delimiter == "," else ""
                return f"the value in column {header.grid.letter(i)} has no heading{hint}"
    return ""


def _is_wordy(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(_WORD.search(cell)) and not _NO_VALUE.fullmatch(cell)


def _is_remark(row: Row, cells: list[Cell], numbers: int, apart: bool) -> bool:
    if not numbers:
        repeats_a_word = len(cells) > 1 and len(set(cells)) == 1 and cells[0] != ""
        is_prose = any(map(_is_wordy, row if apart else cells))
        return is_prose and not repeats_a_word
    label = next(cell for cell in (row if apart else cells) if cell != "")
    if _is_wordy(label) and (numbers < len(cells) - 1 or (apart and len(cells) <= 2)):
        return _is_wordy(cells[0]) or (numbers == 1 and label not in cells)
    return apart and sum(map(_is_wordy, row)) > max(numbers, 2)


def _starts_table(grid: Grid, row: int, apart: bool) -> bool | None:
    """True if the row is surely another table's header, False if probably, None if not."""
    headings = [x for x in grid.rows[row] if isinstance(x, str) and x and not is_number(x)]
    parts = [split_heading(x) for x in headings if len(x) <= LONGEST]
    known = sum(
        name_key(name).lstrip("10") in KNOWN_NAMES or bool(name and any(map(is_unit, notes)))
        for name, notes in parts
    )
    if known > 1 and (grid.delimiter != SPACES or known > len(headings) / 2):
        return True
    below = next_filled(grid, row)
    if below < len(grid.rows) and is_units(grid.rows[below]):
        known, below = known + 1, next_filled(grid, below)
    values = [x for x in grid.rows[below] if x != ""] if below < len(grid.rows) else []
    is_text = not is_units(headings) and not any(map(_NO_VALUE.fullmatch, headings))
    if is_text and len(set(headings)) == len(values) > 1 and (known or apart):
        return bool(known)
    return None
