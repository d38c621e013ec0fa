"""Tecplot's text format: a grid for each zone, with a row for each point."""

import math
import re
from collections.abc import Callable, Collection, Iterator
from itertools import pairwise

from wakescale.base.errors import InputError
from wakescale.readers.tables.grid import SPACES, Grid, Row
from wakescale.readers.tables.numbers import is_number

VARIABLES = re.compile(r"\s*variables\s*=", re.I)
_ZONE = re.compile(r"\s*zone\b", re.I)
_SETTING = re.compile(r"\s*,?\s*\w+\s*=")
_AUXILIARY = re.compile(r"\s*((dataset|var)?auxdata\b|title\s*=|text\s+\w+\s*=)", re.I)

Lines = list[tuple[int, Row]]  # each with its number in the file


class _Zone:
    def __init__(self, names: Row, named_at: int, line: int) -> None:
        self.names, self.named_at, self.line = names, named_at, line
        self.settings = ""
        self.lines: Lines = []

    @property
    def title(self) -> str:
        match = re.search(r'\bt\s*=\s*(?:"([^"]*)"|([^\s,]+))', self.settings, re.I)
        return (match[1] or match[2] or "").strip() if match else ""

    @property
    def points(self) -> int | None:
        sizes = re.findall(r"\b[ijk]\s*=\s*(\d{1,9})\b", self._unquoted, re.I)
        return math.prod(map(int, sizes)) if sizes else None

    @property
    def _unquoted(self) -> str:
        return re.sub(r'"[^"]*"', "", self.settings)

    def rows(self, name: str) -> Lines:
        """A wrapped point has the number of the line where it starts."""
        width, data = len(self.names), [x for x in self.lines if x[1] and is_number(x[1][0])]
        in_blocks = re.search(r"=\s*(fe)?block", self._unquoted, re.I)
        if not in_blocks and all(len(row) == width for _, row in data):
            return self.lines
        values = [(number, cell) for number, row in data for cell in row]
        count = len(values) // max(width, 1)
        whole = count > 0 and count * width == len(values)
        if in_blocks and not (whole and count == self.points):
            cause = "the data is packed in blocks that do not match the zone's size"
            remedy = "Export it with DATAPACKING=POINT."
            raise InputError(cause, remedy, file=name, place=f"line {self.line}")
        if not whole:
            return self.lines
        points = [
            values[i::count] if in_blocks else values[i * width : (i + 1) * width]
            for i in range(count)
        ]
        rows: Lines = [(point[0][0], [cell for _, cell in point]) for point in points]
        if not (in_blocks or self._is_wrapped(data, rows)):
            return self.lines
        others = [x for x in self.lines if x[1] and not is_number(x[1][0])]
        return sorted(rows + others, key=lambda x: x[0])

    def _is_wrapped(self, data: Lines, rows: Lines) -> bool:
        """Lines with a value too many or too few must not pass for wrapped ones."""
        if len(rows) == len(data) or not all(is_number(x) for _, row in rows for x in row):
            return False
        if self.points is not None:
            return self.points == len(rows)
        sizes, period = [len(row) for _, row in data], len(data) // len(rows)
        if period > 1 and sizes == sizes[:period] * len(rows):
            return len(set(sizes)) > 1 or _runs_one_way(rows)
        return len(set(sizes[:-1])) == 1 and _runs_one_way(rows)


def _runs_one_way(rows: Lines) -> bool:
    try:
        first = [float(row[0]) for _, row in rows]
    except ValueError:
        return False
    return len(first) > 3 and len({(b > a) - (b < a) for a, b in pairwise(first)}) == 1


def tecplot_grids(
    lines: list[str], name: str, skip: Collection[int], split: Callable[[str], Row]
) -> list[Grid]:
    """A zone whose first line is in `skip` continues the one before. `split` parts bare names."""
    joined: list[tuple[_Zone, Lines]] = []
    for zone in _zones(lines, skip, split):
        if zone.line in skip and joined and zone.names == joined[-1][0].names:
            joined[-1][1].extend(zone.rows(name))
        else:
            joined.append((zone, list(zone.rows(name))))
    titles = [zone.title for zone, _ in joined]
    grids = []
    for i, (zone, rows) in enumerate(joined, 1):
        unique = zone.title and titles.count(zone.title) == 1
        title = None if len(joined) == 1 else zone.title if unique else f"{zone.title} {i}".strip()
        numbers = [zone.named_at, *(number for number, _ in rows)]
        grids.append(Grid([zone.names, *(row for _, row in rows)], numbers, title, SPACES))
    return grids


def _zones(lines: list[str], skip: Collection[int], split: Callable[[str], Row]) -> Iterator[_Zone]:
    i = next(i for i, line in enumerate(lines) if VARIABLES.match(line))
    zone: _Zone | None = None
    has_values = False
    while i < len(lines):
        line, i = lines[i], i + 1
        if zone is None or (VARIABLES.match(line) and i not in skip):
            if zone and has_values:
                yield zone
            start = i
            while i < len(lines) and lines[i].lstrip().startswith(('"', ",")):
                line, i = f"{line} {lines[i]}", i + 1
            listed = line.split("=", 1)[1]
            names = re.findall(r'"([^"]*)"', listed) or split(listed.replace(",", " "))
            zone, has_values = _Zone(names, start, start), False
            continue
        if _ZONE.match(line):
            if has_values:
                yield zone
                zone, has_values = _Zone(zone.names, zone.named_at, i), False
            zone.line = i
        is_setting = not has_values and bool(_ZONE.match(line) or _SETTING.match(line))
        zone.settings += f" {line}" if is_setting else ""
        row = re.sub(r",(?=\s|$)" if " " in line.strip() else ",", " ", line).split()
        if (is_setting or _AUXILIARY.match(line)) and i not in skip:
            row = []
        zone.lines.append((i, row))
        has_values = has_values or any(map(is_number, row[:1]))
    assert zone is not None
    yield zone
