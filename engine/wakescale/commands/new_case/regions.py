"""Where tables may stand in a sheet or a text, whatever their kind."""

from collections.abc import Iterator
from itertools import islice, takewhile
from typing import Any, NamedTuple

from wakescale.readers.tables import layouts
from wakescale.readers.tables.grid import Grid
from wakescale.readers.tables.header import Header, blocks_of, heading_rows, parts_of

_MOST_HEADERS = 200  # in a sheet
_MOST_PAGES = 8


class Region(NamedTuple):
    """Headings, and the rows down to each place where their table may end, the farthest first."""

    header: Header
    bounds: tuple[int, int]
    ends: list[int | None]  # None for the end of the sheet

    @property
    def home(self) -> tuple[str | None, int]:
        return self.header.grid.sheet, self.header.grid.numbers[self.header.row]

    @property
    def is_whole_row(self) -> bool:
        return self.bounds == _whole_width(self.header)

    def keys(self, end: int | None, columns: bool) -> dict[str, Any]:
        grid, (sheet, top) = self.header.grid, self.home
        left, right = (grid.letter(x) * columns for x in (self.bounds[0], self.bounds[1] - 1))
        area = f"{left}{top}:{right}{end or ''}"
        return {"range": area} if sheet is None else {"sheet": sheet, "range": area}


def _whole_width(header: Header) -> tuple[int, int]:
    blocks = blocks_of(header.headings)
    return blocks[0][0], blocks[-1][1]


def regions(grid: Grid) -> Iterator[tuple[Region, list[Region]]]:
    """Each row of headings as a whole, and its parts where tables stand side by side."""
    found = islice(heading_rows(grid, layouts.PROPULSION, {}), _MOST_HEADERS)
    headers = list({header.row: header for header in found}.values())
    for i, header in enumerate(headers):
        blocks = parts_of(header.headings)
        parts = [_region(header, x, headers[i + 1 :]) for x in blocks] if len(blocks) > 1 else []
        yield _region(header, _whole_width(header), headers[i + 1 :]), parts


def _region(header: Header, bounds: tuple[int, int], later: list[Header]) -> Region:
    def words(other: Header) -> list[str]:
        return [x for x in other.headings[slice(*bounds)] if isinstance(x, str) and x]

    below = [other for other in later if len(words(other)) > 1]
    pages = len(list(takewhile(lambda x: words(x) == words(header), below[:_MOST_PAGES])))
    ends: list[int | None] = [*(header.grid.numbers[x.row] - 1 for x in below), None]
    return Region(header, bounds, ends[pages::-1])
