"""Finding the rows that could head a table, and deciding which column is which."""

import re
from collections.abc import Collection, Iterator, Mapping
from itertools import groupby, pairwise
from typing import NamedTuple

from wakescale.readers.tables.grid import SPACES, Cell, Grid, Row, cell_at
from wakescale.readers.tables.headings import (
    LONGEST,
    Claim,
    bare_unit,
    claims,
    split_heading,
    tidy,
)
from wakescale.readers.tables.layouts import SERIES, TEXT, Layout
from wakescale.readers.tables.numbers import is_number
from wakescale.readers.tables.units import USUAL, is_unit

IGNORE = "ignore"
CORNER = "angle [deg]"  # what an empty corner stands for
_LETTER = re.compile(r"[^\W\deE]")


class FoundColumn(NamedTuple):
    position: int
    heading: str
    claim: Claim
    relabelled: bool


class Header(NamedTuple):
    """A row of headings, with what it offers towards a layout."""

    grid: Grid
    row: int
    first_data: int  # the row after the headings and any units
    offers: dict[str, list[FoundColumn]]
    wanted: list[str]  # the quantities of the form that it comes nearest to
    missing: list[str]
    other_form: bool  # whether it would also serve another of the layout's forms
    keys: dict[int, str]  # of `columns`, by the position that each relabels
    units: Row
    bounds: tuple[int, int]  # of the part of the row that is this table's, as in a slice
    loose: bool  # whether it relies on loose names

    @property
    def headings(self) -> Row:
        return self.grid.rows[self.row]

    @property
    def named(self) -> int:
        return sum(quantity in self.offers for quantity in self.wanted)

    @property
    def series(self) -> list[str]:
        return [quantity for quantity in self.offers if quantity.startswith(SERIES)]

    @property
    def span(self) -> tuple[int, int]:
        """The first and the last column, with the headed ones next to those that are named."""
        used = [x.position for columns in self.offers.values() for x in columns]
        if not used:
            return self.bounds[0], self.bounds[1] - 1
        left, right = min(used), max(used)
        while left and self.headings[left - 1] != "":
            left -= 1
        while cell_at(self.headings, right + 1) != "":
            right += 1
        return left, right

    def usable(self, quantity: str) -> list[FoundColumn]:
        return _usable(self.offers, quantity)

    def relabelling(self, labels: Mapping[int, str]) -> dict[str, dict[str, str | None]]:
        """The change to `columns` for these labels."""
        changes: dict[str, str | None] = {}
        for index, label in labels.items():
            key = self.keys.get(index)
            if key is not None and list(self.keys.values()).count(key) > 1:
                changes[key], key = None, None
            changes[key or self.name_of(index)] = label
        return {"columns": changes}

    def name_of(self, position: int) -> str:
        """How a case names a column: by its heading, or by its letter if the heading repeats."""
        heading = text_of(cell_at(self.headings, position))
        is_unique = heading and list(map(text_of, self.headings)).count(heading) == 1
        return heading if is_unique else f"column {self.grid.letter(position)}"


def text_of(cell: Cell) -> str:
    return " ".join(cell.split()) if isinstance(cell, str) else f"{cell:g}"


def example_label(quantity: str, layout: Layout) -> str:
    dimension = layout.columns[quantity].dimension
    if dimension in ("ratio", TEXT):
        return quantity.upper() if len(quantity) < 3 else quantity
    return f"{quantity} [{USUAL[dimension][quantity == 'ship_speed']}]"


def find_headers(grid: Grid, layout: Layout, relabel: Mapping[str, str]) -> Iterator[Header]:
    """Every row that names a quantity of the layout."""
    keys = {tidy(key).casefold() for key in relabel}
    by_letter = any(key.startswith("column ") for key in keys)
    units = -1
    for i, row in enumerate(grid.rows):
        words = [x for x in row if isinstance(x, str) and len(x) <= LONGEST and _LETTER.search(x)]
        if not words:
            continue
        named = any(claims(word, "", layout) for word in words)
        named = named or (bool(keys) and any(_names(word, "") & keys for word in words))
        if named or (by_letter and i != units and not any(map(is_number, row))):
            headers = _headers(grid, i, layout, relabel)
            units = headers[0].first_data - 1
            yield from headers


def heading_rows(grid: Grid, layout: Layout, relabel: Mapping[str, str]) -> Iterator[Header]:
    """Every row of words above numbers, whether or not it names a quantity."""
    units = -1
    for i, row in enumerate(grid.rows):
        words = [x for x in row if isinstance(x, str) and _LETTER.search(x) and not is_number(x)]
        if i <= units or len(words) < (1 if layout.series else 2):
            continue
        if not layout.series and len(words) <= sum(map(is_number, row)):
            continue
        if not layout.series and _is_among_runs(grid, i):
            continue
        headers = _headers(grid, i, layout, relabel)
        below = next_filled(grid, headers[0].first_data - 1)
        below = _past_title(grid, below, len(words))
        following = grid.rows[below : below + 2]
        counts = [sum(map(is_number, x)) for x in following]
        if counts and counts[0] and max(counts) > 1:
            units = headers[0].first_data - 1
            yield from headers


def _past_title(grid: Grid, row: int, width: int) -> int:
    """The row after a title such as "Bare hull" that stands between headings and their numbers."""
    below = next_filled(grid, row)
    if below >= len(grid.rows) or grid.delimiter == SPACES:
        return row
    cells = [cell for cell in grid.rows[row] if cell != ""]
    is_title = len(cells) == 1 and not is_number(cells[0])
    return below if is_title and 0 <= width - sum(map(is_number, grid.rows[below])) <= 1 else row


def _is_among_runs(grid: Grid, row: int) -> bool:
    """A failed run, or a remark between two runs."""
    filled = [cell for cell in grid.rows[row] if cell != ""]
    if len({x for x in filled if not is_number(x)}) == 1:  # "n/a" in every cell
        return True
    above, below = (sum(map(is_number, grid.rows[i % len(grid.rows)])) for i in (row - 1, row + 1))
    is_between = row > 0 and above == below > 1
    return is_between and (len(filled) < below or any(map(is_number, filled)))


def with_corner(grid: Grid, layout: Layout) -> Grid | None:
    """The grid with a heading in the empty corner of a wide table, if it has one."""
    rows, found = list(grid.rows), False
    for i, row in enumerate(rows if layout.series else ()):
        filled = [k for k, cell in enumerate(row) if cell != ""]
        below = next_filled(grid, i)
        if len(filled) < 2 or below == len(rows) or (i and sum(map(is_number, rows[i - 1])) > 1):
            continue
        if grid.delimiter == SPACES and len(rows[below]) == len(row) + 1:
            row, filled = ["", *row], [k + 1 for k in filled]
        keys = [layout.series(text_of(row[k])) for k in filled if layout.series]
        if not (filled[0] and all(keys) and is_number(cell_at(rows[below], filled[0] - 1))):
            continue
        steps = [float(str(key).rpartition("@")[2]) for key in keys]
        if len({b > a for a, b in pairwise(steps)}) == 1:
            rows[i], found = [*row[: filled[0] - 1], CORNER, *row[filled[0] :]], True
    return grid._replace(rows=rows) if found else None


def with_letters(grid: Grid, relabel: Mapping[str, str]) -> Grid | None:
    """The grid with letters for headings above its first numbers, if `columns` names only letters.

    The added row has the number of the row below it.
    """
    keys = {tidy(key).casefold() for key in relabel}
    if not keys or not all(key.startswith("column ") for key in keys):
        return None
    for i, row in enumerate(grid.rows):
        letters = [f"column {grid.letter(k)}" for k in range(len(row))]
        if any(is_number(x) and name.lower() in keys for name, x in zip(letters, row, strict=True)):
            numbers = [grid.numbers[i], *grid.numbers[i:]]
            return grid._replace(rows=[letters, *grid.rows[i:]], numbers=numbers)
    return None


def next_filled(grid: Grid, row: int) -> int:
    """The next row with anything in it. It may lie past the end."""
    later = range(row + 1, len(grid.rows))
    return next((i for i in later if not is_blank(grid.rows[i])), len(grid.rows))


def is_blank(row: Row) -> bool:
    """Empty, or a ruled line."""
    return all(
        isinstance(x, str) and (not x or (len(x) > 2 and not x.strip("-=_+:`*~"))) for x in row
    )


def is_units(row: Row) -> bool:
    words = [x for x in row if isinstance(x, str) and x]
    units = [x for x in words if len(x) < 20 and is_unit(bare_unit(x))]
    return bool(units) and len(units) >= len(words) / 2 and not any(map(is_number, row))


def _names(heading: str, unit: str) -> set[str]:
    """The ways in which a `columns` line may spell a heading."""
    forms = (heading, split_heading(heading)[0], f"{heading} [{bare_unit(unit)}]")
    return {tidy(form).casefold() for form in forms}


def _headers(grid: Grid, row: int, layout: Layout, relabel: Mapping[str, str]) -> list[Header]:
    headings, below = grid.rows[row], next_filled(grid, row)
    units: Row = grid.rows[below] if below < len(grid.rows) else ()
    named = [i for i, x in enumerate(headings) if isinstance(x, str) and claims(x, "", layout)]
    aligned = grid.delimiter != SPACES or len(units) == len(headings)
    if not (aligned and (is_units(units) or is_units([cell_at(units, i) for i in named]))):
        units, below = (), row

    columns: list[FoundColumn] = []
    keys = {}
    for index, cell in enumerate(headings):
        heading, unit = text_of(cell), text_of(cell_at(units, index))
        key = key_for_column(relabel, heading, unit, grid.letter(index), headings)
        if key is None:
            found = claims(heading, unit, layout)
        else:
            keys[index] = key
            found = _relabelled(relabel[key], heading, unit, layout)
            found = tuple(claim._replace(loose=False) for claim in found)
        label = heading if key is None else relabel[key]
        if layout.series and (series := layout.series(label)):
            found = (Claim(SERIES + series),)
        columns += [FoundColumn(index, heading, claim, key is not None) for claim in found]

    def header(part: list[FoundColumn], bounds: tuple[int, int], loose: bool) -> Header:
        offers: dict[str, list[FoundColumn]] = {}
        for column in part:
            offers.setdefault(column.claim.quantity, []).append(column)
        for quantity, offered in list(offers.items()):
            strict = [x for x in offered if not x.claim.loose]
            if any(not x.claim.problem for x in strict) or not (loose or "duct" in quantity):
                offers[quantity] = strict
        offers = {quantity: offered for quantity, offered in offers.items() if offered}
        wanted, missing, other = _choose_form(offers, layout)
        return Header(
            grid, row, below + 1, offers, wanted, missing, other, keys, units, bounds, loose
        )

    def best(bounds: tuple[int, int]) -> Header:
        part = [column for column in columns if bounds[0] <= column.position < bounds[1]]
        strict = header(part, bounds, False)
        unusable = [x for x in strict.wanted if x not in ("speed", SERIES) and not strict.usable(x)]
        if (strict.missing or unusable) and any(column.claim.loose for column in part):
            return header(part, bounds, True)
        return strict

    whole = best((0, len(headings)))
    if any(len(whole.usable(quantity)) > 1 for quantity in whole.wanted):
        # Perhaps several tables stand side by side, with an empty column between them.
        return [x for x in map(best, blocks_of(headings)) if not x.missing] or [whole]
    return [whole]


def blocks_of(headings: Row) -> list[tuple[int, int]]:
    """The runs of headings between empty cells, each as the bounds of a slice."""
    runs = groupby(range(len(headings)), key=lambda i: headings[i] != "")
    return [(x[0], x[-1] + 1) for x in (list(run) for filled, run in runs if filled)]


def parts_of(headings: Row) -> list[tuple[int, int]]:
    """The blocks of several headings, divided further where they repeat without a gap."""
    parts = []
    for left, right in blocks_of(headings):
        block = list(headings[left:right])
        width = block.index(block[0], 1) if block[0] in block[1:] else len(block)
        if width == 1 or block != block[:width] * (len(block) // width):
            width = len(block)
        parts += [(x, x + width) for x in range(left, right, width) if width > 1]
    return parts


def key_for_column(
    relabel: Collection[str], heading: str, unit: str, letter: str, headings: Row
) -> str | None:
    """The key of `columns` or `where` that names this column, if any does."""
    if heading in relabel:
        return heading
    names = {*(_names(heading, unit) if heading and relabel else ()), f"column {letter.lower()}"}
    # A key that matches another heading exactly, as "T" does beside "t", belongs to that one.
    return next((x for x in relabel if tidy(x).casefold() in names and x not in headings), None)


def _relabelled(label: str, heading: str, unit: str, layout: Layout) -> tuple[Claim, ...]:
    """A label without a unit keeps the column's own."""
    found = claims(label, "", layout)
    own = [x for x in (*split_heading(heading)[1], bare_unit(unit)) if is_unit(x)]
    if own and not split_heading(label)[1]:
        return tuple(x for x in claims(label, own[0], layout) if not x.problem) or found
    return found


def _usable(offers: dict[str, list[FoundColumn]], quantity: str) -> list[FoundColumn]:
    columns = offers.get(quantity, [])
    usable = [x for x in ([x for x in columns if x.relabelled] or columns) if not x.claim.problem]
    best = max((column.claim.standing for column in usable), default=0)
    return [column for column in usable if column.claim.standing == best]


def _choose_form(
    offers: dict[str, list[FoundColumn]], layout: Layout
) -> tuple[list[str], list[str], bool]:
    series = [quantity for quantity in offers if quantity.startswith(SERIES)]

    def grade(choice: list[str]) -> int:
        """0 usable, 1 present with a problem, 2 absent."""
        if choice == [SERIES]:
            return 0 if len(series) > 1 else 2
        return max(0 if _usable(offers, x) else 1 if x in offers else 2 for x in choice)

    def rank(choice: list[str]) -> tuple[int, bool, bool]:
        chosen = any(column.relabelled for x in choice for column in offers.get(x, ()))
        return grade(choice), not chosen, grade(choice) == 2 and len(choice) > 1

    forms = [[min(need, key=rank) for need in form] for form in layout.forms]
    grades = [[grade(choice) for choice in form] for form in forms]
    best = min(
        range(len(forms)), key=lambda i: (max(grades[i]), grades[i].count(2) / len(grades[i]))
    )
    wanted = [x for choice in forms[best] for x in (series if choice == [SERIES] else choice)]
    missing = [x for choice in forms[best] if grade(choice) == 2 for x in choice]
    return wanted, missing, sum(max(x) < 2 for x in grades) > 1
