"""Looking through a tank's files for its tests, before anything is known about the ship."""

import re
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import islice, takewhile
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from wakescale.base.errors import InputError
from wakescale.readers import measurements
from wakescale.readers.files import read_file
from wakescale.readers.plausibility import open_water_misfit
from wakescale.readers.tables import layouts
from wakescale.readers.tables.advice import Search, Spec, TableError
from wakescale.readers.tables.content import Content, Options
from wakescale.readers.tables.finding import find_table
from wakescale.readers.tables.grid import Grid
from wakescale.readers.tables.guesses import completions
from wakescale.readers.tables.header import Header, blocks_of, heading_rows, parts_of, text_of
from wakescale.readers.tables.refusals import stated_rate
from wakescale.readers.tables.table import DataTable, Origin
from wakescale.readers.tables.titles import title_of
from wakescale.records.measurements import OpenWater, Water

_KINDS = (
    ("propulsion", layouts.PROPULSION),
    ("open_water", layouts.OPEN_WATER),
    ("open_water", layouts.OPEN_WATER_AT_ONE_RATE),
    ("resistance", layouts.RESISTANCE),
)
_MOST_HEADERS = 200  # in a sheet
_MOST_PAGES = 8
_LARGEST_MODEL_FORCE = 2e4  # N
_WIDE_J = 1.6  # largest V/n over smallest: an open-water test exceeds it, a propulsion test not
_TEMPERATURE = re.compile(r"\d ?[\[(]?(°|deg\.? ?)C\b|℃|\btemp\w*\W.{0,20}\d", re.I)


class Found(NamedTuple):
    """A test in a file."""

    kind: str
    path: Path
    keys: Spec  # those of a case's table, but for `file`
    place: str
    title: str  # the file's name, the sheet's, and the words above the table
    home: tuple[Any, ...]  # the same for two tests that share their rows
    quantities: frozenset[str]
    runs: int  # 0 where the table cannot be read yet
    doubts: tuple[str, ...]
    stated_temperature: str  # a line above the table that may give it


class Inventory(NamedTuple):
    tests: list[Found]
    passed_over: list[str]  # files and tables that gave no test, each with the reason


class _Region(NamedTuple):
    """Headings, and the rows down to each place where their table may end, the farthest first."""

    header: Header
    bounds: tuple[int, int]
    ends: list[int | None]  # None for the end of the sheet

    @property
    def home(self) -> tuple[str | None, int]:
        return self.header.grid.sheet, self.header.grid.numbers[self.header.row]

    def keys(self, end: int | None, columns: bool) -> dict[str, Any]:
        grid, (sheet, top) = self.header.grid, self.home
        left, right = (grid.letter(x) * columns for x in (self.bounds[0], self.bounds[1] - 1))
        area = f"{left}{top}:{right}{end or ''}"
        return {"range": area} if sheet is None else {"sheet": sheet, "range": area}


class _OtherKindError(InputError):
    """The headings fit a kind of test, and the values do not."""


def take_inventory(paths: Sequence[Path]) -> Inventory:
    inventory = Inventory([], [])
    for path in {x.resolve(): x for x in paths}.values():
        if path.name.startswith("~$"):  # Excel's mark of a workbook that it has open
            continue
        raw, _ = read_file(path, str(path))
        try:
            _File(path, Content(raw, path.name), inventory).search()
        except InputError as error:
            inventory.passed_over.append(str(error).rstrip("."))
    return inventory


class _File:
    def __init__(self, path: Path, content: Content, inventory: Inventory) -> None:
        self._path, self._content, self._inventory = path, content, inventory
        self._covered: set[tuple[str | None, int]] = set()  # the lines that belong to a test

    def search(self) -> None:
        unknown: dict[tuple[str | None, int], str] = {}
        hidden: dict[str, None] = {}
        for grids in self._content.readings(Options(), []):
            for grid in grids:
                hidden |= dict.fromkeys(grid.hidden_sheets)
                for whole, blocks in _regions(grid):
                    if whole.home not in self._covered:
                        self._take(whole, blocks)
                        unknown.setdefault(whole.home, self._described(whole.header))
        name = self._path.name
        rest = [text for home, text in unknown.items() if home not in self._covered]
        rest += [f'{name}: the sheet "{title}" is hidden' for title in hidden]
        self._inventory.passed_over.extend(
            rest or ([] if self._covered else [f"{name}: it has no headings above numbers"])
        )

    def _place(self, header: Header) -> str:
        place = Origin("", "", False).place(header.grid, header.row)
        return f"{self._path.name}, {place}"

    def _described(self, header: Header) -> str:
        headings = ", ".join(text_of(x)[:30] for x in header.headings[:12] if x != "")
        return f"{self._place(header)}: no model test is recognised in {headings}"

    def _take(self, whole: _Region, blocks: list[_Region]) -> None:
        """Tables may stand side by side, but a table may also have an empty column in it."""
        apart = [x for block in blocks for x in self._tests(block)]
        kinds = {test.kind for test, _ in apart}
        together = [] if "propulsion" in kinds else self._tests(whole)
        if {test.kind for test, _ in together} > kinds or (together and not apart):
            apart = together
        for test, last in apart:
            self._inventory.tests.append(test)
            sheet, top = whole.home
            self._covered.update((sheet, number) for number in range(top, last + 1))

    def _tests(self, region: _Region) -> list[tuple[Found, int]]:
        """The tests under one row of headings, each with its last line."""
        found: dict[str, tuple[Found, int]] = {}
        for kind, layout in _KINDS:
            # A propulsion test's J, KT and KQ are from behind the hull.
            if kind not in found and (kind == "resistance" or not found):
                test = self._test(region, kind, layout)
                if test and not (found and _is_guessed(test[0], "resistance", "CT")):
                    found[kind] = test
        return list(found.values())

    def _test(self, region: _Region, kind: str, layout: layouts.Layout) -> tuple[Found, int] | None:
        origin = Origin(kind, self._path.name, pasted=False)
        row, grid = region.header.row, region.header.grid
        area = region.keys(region.ends[-1], columns=True)["range"]
        header = next(heading_rows(grid.crop(area), layout, {}), None)
        if header is None or (header.missing and not _may_serve(header, layout, origin)):
            return None
        read = partial(self._read, origin, layout)
        # Whole rows where possible, so that a value which stands astray is seen.
        is_whole = region.bounds == _filled(region.header)
        title = title_of(region.header._replace(offers={}, bounds=region.bounds))
        draft = Found(
            kind,
            self._path,
            {},
            self._place(region.header),
            f"{self._path.stem} {title}",
            (self._path, *region.home, region.bounds),
            frozenset(header.offers),
            0,
            (),
            _stated_temperature(grid, row),
        )
        rate = next(stated_rate(region.header._replace(offers=header.offers), layout), None)
        rate = None if "j" in header.offers else rate
        for end in region.ends:
            spec = {**region.keys(end, columns=not is_whole), **(rate.changes if rate else {})}
            doubts = [rate.premise] if rate else []
            try:
                table = read(spec)
            except _OtherKindError:
                return None
            except TableError as error:
                advice = Search(spec, read).settle(error)
                if end != region.ends[-1] and (not advice.keys or "range" in advice.keys):
                    continue
                if not advice.keys:
                    doubt = f"{error.cause}; running the filled-in case says what to do"
                    unread = draft._replace(keys=spec, doubts=(doubt,))
                    return None if header.missing else (unread, region.home[1])
                spec, doubts = {**spec, **advice.keys}, [*doubts, *advice.premises]
                table = read(spec)
            except InputError:
                return None
            if table.header.grid.numbers[table.header.row] != region.home[1] or (
                table.header.grid.sheet != grid.sheet
            ):
                return None  # the advice has led to another table, which gets its own turn
            last = max(grid.numbers[row], table.header.grid.numbers[table.rows[-1]], *table.skipped)
            tidy = {**spec, **region.keys(end and last, columns=True)}
            try:
                spec = tidy if read(tidy).source.rows == table.source.rows else spec
            except InputError:
                spec = dict(spec)
            doubts = [f"make sure that {x}" for x in doubts]
            values = frozenset(table.values)
            runs = len(table.rows)
            return draft._replace(keys=spec, quantities=values, runs=runs, doubts=(*doubts,)), last
        return None

    def _read(self, origin: Origin, layout: layouts.Layout, spec: Spec) -> DataTable:
        options = Options(**{key: spec[key] for key in Options._fields if key in spec})
        layout = layouts.OPEN_WATER_AT_ONE_RATE if "rate_rps" in spec else layout
        table = find_table(self._content, origin, layout, options, [])
        _check(table, origin.key)
        return table


def _may_serve(header: Header, layout: layouts.Layout, origin: Origin) -> bool:
    lacks_rate_alone = layout is layouts.OPEN_WATER and header.missing == ["rate"]
    return lacks_rate_alone or any(True for _ in completions(header, layout, origin))


def _is_guessed(test: Found, *labels: str) -> bool:
    """Whether one of these quantities was given to a column whose heading does not speak for it."""
    return any(
        label.lstrip("10").startswith(labels) and not re.search("(?i)resist|drag|^r_?t?m?\\b", key)
        for key, label in test.keys.get("columns", {}).items()
    )


def _check(table: DataTable, kind: str) -> None:
    """The checks of a test's values that need nothing of the ship."""
    values = table.values
    fits = all(
        values[x].max() < _LARGEST_MODEL_FORCE for x in ("resistance", "thrust") if x in values
    )
    if "j" in values:
        j, kt, kq = measurements.coefficients(table)
        with table.blamed({}):
            fits = open_water_misfit(OpenWater(j=j, kt=kt, kq=kq)) < np.inf
    elif "ct" in values:
        measurements.resistance_coefficient(table)
    elif "wake" in values:
        measurements.reduced(table, np.ones(len(table.rows)), Water(temperature_c=15))
    elif "speed" in values and "rate" in values and len(table.rows) > 2:
        advance = np.abs(values["speed"]) / np.maximum(np.abs(values["rate"]), 1e-9)
        is_wide = advance.max() > _WIDE_J * advance.min()
        is_named = kind == "propulsion" and not table.columns["tow_force"].relabelled
        fits = fits and (is_named or is_wide == (kind == "open_water"))
    elif kind == "open_water":
        fits = fits and len(table.rows) > 2
    if not fits:
        raise _OtherKindError(
            "the values are those of another kind of table", file=table.origin.file
        )


def _filled(header: Header) -> tuple[int, int]:
    blocks = blocks_of(header.headings)
    return blocks[0][0], blocks[-1][1]


def _regions(grid: Grid) -> Iterator[tuple[_Region, list[_Region]]]:
    """Each row of headings as a whole, and its parts where tables stand side by side."""
    found = islice(heading_rows(grid, layouts.PROPULSION, {}), _MOST_HEADERS)
    headers = list({header.row: header for header in found}.values())
    for i, header in enumerate(headers):
        blocks = parts_of(header.headings)
        parts = [_region(header, x, headers[i + 1 :]) for x in blocks] if len(blocks) > 1 else []
        yield _region(header, _filled(header), headers[i + 1 :]), parts


def _region(header: Header, bounds: tuple[int, int], later: list[Header]) -> _Region:
    def words(other: Header) -> list[str]:
        return [x for x in other.headings[slice(*bounds)] if isinstance(x, str) and x]

    below = [other for other in later if len(words(other)) > 1]
    pages = len(list(takewhile(lambda x: words(x) == words(header), below[:_MOST_PAGES])))
    ends: list[int | None] = [*(header.grid.numbers[x.row] - 1 for x in below), None]
    return _Region(header, bounds, ends[pages::-1])


def _stated_temperature(grid: Grid, row: int) -> str:
    for cells in reversed(grid.rows[max(row - 15, 0) : row]):
        line = " ".join(text_of(cell) for cell in cells if cell != "")[:200]
        if _TEMPERATURE.search(line):
            return line[:60]
    return ""
