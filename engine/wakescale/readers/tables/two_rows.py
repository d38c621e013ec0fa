"""Headings that are merged over two rows, joined into the lower row."""

import re

from wakescale.readers.tables.grid import SPACES, Cell, Grid, Row, cell_at
from wakescale.readers.tables.header import is_units, text_of
from wakescale.readers.tables.headings import name_key, split_heading
from wakescale.readers.tables.layouts import KNOWN_NAMES
from wakescale.readers.tables.numbers import is_number
from wakescale.readers.tables.titles import device_in, is_bare, loading_in
from wakescale.readers.tables.units import is_unit


def with_joined_headings(grid: Grid) -> Grid:
    """The same grid if it has no such headings. A title over several columns stays above them."""
    rows = grid.rows
    for i in range(len(rows) - 2) if grid.delimiter != SPACES else ():
        if _has_numbers(grid.rows[i + 1]) or _has_numbers(grid.rows[i]):
            continue
        first = grid.rows[i + 2 : i + 4][-1 if is_units(grid.rows[i + 2]) else 0]
        if joined := _joined(grid.rows[i], grid.rows[i + 1], first):
            rows = list(rows) if rows is grid.rows else rows
            rows[i : i + 2] = joined
    return grid if rows is grid.rows else grid._replace(rows=rows)


def _has_numbers(row: Row) -> bool:
    return any(map(is_number, row))


def _joined(upper: Row, lower: Row, values: Row) -> list[Row] | None:
    readings = [i for i, cell in enumerate(values) if is_number(cell)]
    is_spanned = any(cell_at(upper, i) == "" != cell_at(lower, i) for i in readings)
    if not is_spanned or is_units(lower) or sum(cell != "" for cell in lower) < 2:
        return None
    titles: list[Cell] = []
    headings: list[Cell] = []
    over = ""  # the upper cell that spans this column
    for i in range(max(len(upper), len(lower))):
        top, own = text_of(cell_at(upper, i)), text_of(cell_at(lower, i))
        over = top or (over if own else "")
        if not own:  # merged downwards
            title, heading, over = ("", top, "") if cell_at(values, i) != "" else (top, "", "")
        elif _is_quantity(over) and not _is_quantity(own):
            title, heading = "", _qualified(over, own)
        else:
            title, heading = top, own
        titles.append(title)
        headings.append(heading)
    is_changed = any(x != text_of(cell_at(lower, i)) for i, x in enumerate(headings))
    return [titles, headings] if is_changed else None


def _is_quantity(heading: str) -> bool:
    name, notes = split_heading(heading)
    return name_key(name).lstrip("10") in KNOWN_NAMES or bool(name and any(map(is_unit, notes)))


def _qualified(heading: str, word: str) -> str:
    """The heading "R [N]" over "mean" is "R (mean) [N]", and over "bare" it is "R bare [N]"."""
    name, unit = re.split(r"(?=\[[^\[]*$|\([^(]*$)|$", heading, maxsplit=1)
    is_title = is_bare(word) or device_in(word) is not None or loading_in(word)
    return f"{name.strip()} {word if is_title else f'({word})'} {unit}".strip()
