"""Looking through a tank's files for its tests, before anything is known about the ship."""

import re
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from wakescale.base.errors import InputError
from wakescale.commands.new_case import recognition
from wakescale.commands.new_case.regions import Region, regions
from wakescale.commands.new_case.splits import Part, parts_of_table
from wakescale.readers.files import read_file
from wakescale.readers.tables import layouts
from wakescale.readers.tables.advice import Advice, Search, Spec, TableError
from wakescale.readers.tables.content import Content, Options
from wakescale.readers.tables.finding import find_table
from wakescale.readers.tables.grid import Grid
from wakescale.readers.tables.header import Header, heading_rows, is_blank
from wakescale.readers.tables.left_out import STRUCK, SUMMARY
from wakescale.readers.tables.numbers import is_number
from wakescale.readers.tables.refusals import RUNS_IN_COLUMNS, runs_in_columns, stated_rate
from wakescale.readers.tables.stated import Stated, stated_above
from wakescale.readers.tables.table import DataTable, Origin, listed_rows, sheet_of
from wakescale.readers.tables.titles import title_lines, title_over

_KINDS = (
    ("propulsion", layouts.PROPULSION),
    ("open_water", layouts.OPEN_WATER),
    ("open_water", layouts.OPEN_WATER_AT_ONE_RATE),
    ("resistance", layouts.RESISTANCE),
)
_Line = tuple[str | None, int]  # a sheet, and the number of a row in it


class FoundTest(NamedTuple):
    """A test in a file."""

    kind: str
    path: Path
    keys: Spec  # those of a case's table, except `file`
    place: str
    label: str  # what a column or a heading calls this part of its table
    lines: tuple[str, ...]  # the words above the table
    sheet: str
    home: tuple[Any, ...]  # the same for two tests that share their rows
    quantities: frozenset[str]
    stated: Mapping[str, Stated]  # by the key of a case, what the lines above the table give
    last_line: int
    runs: int = 0  # 0 where the table cannot be read yet
    checks: tuple[str, ...] = ()  # what the user must check or correct
    lacks_column: bool = False
    has_model_forces: bool = False


class Inventory(NamedTuple):
    tests: list[FoundTest]
    left_out: list[str]  # files, sheets and rows that gave no test, each with the reason


def take_inventory(paths: Sequence[Path]) -> Inventory:
    inventory = Inventory([], [])
    for path in {x.resolve(): x for x in paths}.values():
        if path.name.startswith("~$"):  # Excel's mark of a workbook that it has open
            continue
        raw, _ = read_file(path, str(path))
        try:
            _File(path, Content(raw, path.name).with_joined_headings(Options()), inventory).search()
        except InputError as error:
            inventory.left_out.append(str(error).rstrip("."))
    return inventory


class _File:
    def __init__(self, path: Path, content: Content, inventory: Inventory) -> None:
        self._path, self._content, self._inventory = path, content, inventory
        self._covered: set[_Line] = set()  # the lines that belong to a test
        self._reasons: dict[_Line, str] = {}  # why a table with fitting headings is no test

    def search(self) -> None:
        unknown: dict[_Line, Region] = {}
        sheets: dict[str | None, Grid] = {}
        for grids in self._content.readings(Options(), []):
            for grid in grids:
                sheets.setdefault(grid.sheet, grid)
                for whole, blocks in regions(grid):
                    if whole.home not in self._covered:
                        unknown.setdefault(whole.home, whole)
                        if self._take(whole, blocks):
                            sheets[grid.sheet] = grid
        unknown = {home: x for home, x in unknown.items() if home not in self._covered}
        left_out, name = self._inventory.left_out, self._path.name
        left_out += map(self._unrecognised, unknown.values())
        left_out += (x for grid in sheets.values() for x in self._rest_of(grid, set(unknown)))
        hidden = dict.fromkeys(title for grid in sheets.values() for title in grid.hidden_sheets)
        left_out += (f'{name}: the sheet "{title}" is hidden' for title in hidden)

    def _place(self, header: Header) -> str:
        place = Origin("", "", False).place(header.grid, header.row)
        return f"{self._path.name}, {place}"

    def _unrecognised(self, region: Region) -> str:
        headings = recognition.headings_text(region.header, region.bounds)
        reason = self._reasons.get(region.home, f"no model test is recognised in {headings}")
        return f"{self._place(region.header)}: {reason}"

    def _rest_of(self, grid: Grid, unknown: set[_Line]) -> Iterator[str]:
        """A sheet without a table, or the numbers that stand outside its tables."""
        place = self._path.name + ("" if grid.sheet is None else f", {sheet_of(grid)}")
        if not any(sheet == grid.sheet for sheet, _ in (*self._covered, *unknown)):
            if all(map(is_blank, grid.rows)):
                yield f"{place}: it is empty"
            elif any(runs_in_columns(grid, layout) is not None for _, layout in _KINDS):
                yield f"{place}: {'. '.join(RUNS_IN_COLUMNS).rstrip('.')}"
            elif any(sum(map(is_number, row)) > 1 for row in grid.rows):
                yield (
                    f"{place}: its numbers have no headings. Add a row of headings with units, "
                    'or label them in the case, as in columns = { "column A" = "speed [m/s]" }'
                )
            else:
                yield f"{place}: it has no rows of numbers"
            return
        stray, is_listed = [], False
        for i, row in enumerate(grid.rows):
            line = grid.sheet, grid.numbers[i]
            if line in self._covered or line in unknown:
                is_listed = line in unknown
            elif not is_listed and (count := sum(map(is_number, row))) > 1:
                stray += [i] if 2 * count > sum(cell != "" for cell in row) else []
        if stray:
            yield f"{place}, {listed_rows(grid, stray)}: these numbers belong to no test's table"

    def _take(self, whole: Region, blocks: list[Region]) -> bool:
        """Tables may stand side by side, but a table may also have an empty column in it."""
        by_block = [self._tests(block) for block in blocks]
        tests = [x for found in by_block for x in found]
        kinds = {x.kind for x in tests if not x.lacks_column}
        together = [] if "propulsion" in kinds else self._tests(whole)
        if {x.kind for x in together if not x.lacks_column} > kinds or (together and not tests):
            tests = together
        elif tests:
            others = (block for block, found in zip(blocks, by_block, strict=True) if not found)
            self._inventory.left_out.extend(map(self._unrecognised, others))
        self._inventory.tests.extend(tests)
        sheet, top = whole.home
        for test in tests:
            self._covered.update((sheet, number) for number in range(top, test.last_line + 1))
        return bool(tests)

    def _tests(self, region: Region) -> list[FoundTest]:
        """The tests under one row of headings."""
        found = {kind: list[FoundTest]() for kind, _ in _KINDS}
        for kind, layout in _KINDS:
            complete = {x.kind for tests in found.values() for x in tests if not x.lacks_column}
            # A propulsion test's J, KT and KQ are from behind the hull.
            if kind == "resistance" or not complete:
                tests = self._tests_of_kind(region, kind, layout)
                if kind == "resistance" and (found["propulsion"] or found["open_water"]):
                    tests = [x for x in tests if not (x.lacks_column or _is_guessed_force(x))]
                elif kind == "open_water" and any(not x.lacks_column for x in tests):
                    is_behind_hull = any("tow_force" in x.quantities for x in found["propulsion"])
                    is_at_one_rate = layout is layouts.OPEN_WATER_AT_ONE_RATE
                    if found["propulsion"] and (is_behind_hull or is_at_one_rate):
                        continue
                    found["propulsion"] = []
                elif found["propulsion"] or found[kind]:
                    continue
                found[kind] = tests
        return [x for tests in found.values() for x in tests]

    def _tests_of_kind(self, region: Region, kind: str, layout: layouts.Layout) -> list[FoundTest]:
        area = region.keys(region.ends[0], columns=True)["range"]
        grid = region.header.grid.crop(area)
        header = next(heading_rows(grid, layout, {}), None)
        if header is None or recognition.is_other_test(header, kind):
            return []
        titles = [title_over(region.header, i) for i in range(*region.bounds)]
        origin = Origin(kind, self._path.name, pasted=False)
        may_fit = recognition.nearly_fits(header, kind, layout) or recognition.may_be_completed(
            header, layout, origin
        )
        parts = parts_of_table(header, layout, titles, may_fit)
        tests = []
        for part in parts:
            if labels := part.keys.get("columns"):
                header = next(heading_rows(grid, layout, labels))
            tests.append(self._test(region, header, kind, layout, part))
        if any(tests):
            self._inventory.left_out.extend(
                f"{self._place(region.header)}{part.place}: "
                + self._reasons.get(region.home, f"these runs cannot be read as {layout.title}")
                for part, test in zip(parts, tests, strict=True)
                if test is None
            )
        return [x for x in tests if x]

    def _test(
        self, region: Region, header: Header, kind: str, layout: layouts.Layout, part: Part
    ) -> FoundTest | None:
        """`header` is the region's, as this layout reads it."""
        origin = Origin(kind, self._path.name, pasted=False)
        is_near = recognition.nearly_fits(header, kind, layout)
        read = partial(self._read, origin, layout)
        test = self._located(region, header, kind, part)
        rate = next(stated_rate(region.header._replace(offers=header.offers), layout), None)
        rate = None if "j" in header.offers else rate
        for end in region.ends:
            # Whole rows where possible, so that a value which stands astray is seen.
            spec = {**region.keys(end, columns=not region.is_whole_row), **part.keys}
            spec |= rate.changes if rate else {}
            premises = [rate.premise] if rate else []
            try:
                table = read(spec)
            except TableError as error:
                advice = Search(spec, read).advice_for(error)
                if end != region.ends[-1] and (not advice.keys or "range" in advice.keys):
                    continue
                if not advice.keys:
                    is_taken = is_near or advice.is_ambiguous
                    last = end or region.header.grid.numbers[-1]
                    test = test._replace(keys=spec, last_line=last)
                    return _unread(test, header, error, advice) if is_taken else None
                spec, premises = {**spec, **advice.keys}, [*premises, *advice.premises]
                table = read(spec)
            except InputError as error:
                self._reasons.setdefault(region.home, f"{error.cause}. {error.remedy}".rstrip(". "))
                return None
            grid = table.header.grid
            if (grid.sheet, grid.numbers[table.header.row]) != region.home:
                return None  # the advice has led to another table, which gets its own turn
            last = max(
                (
                    grid.numbers[max([*table.rows, *table.at_rest, *_own_left_out(table)])],
                    *table.skipped,
                )
            )
            bottom = end if "where" in spec else last  # a label may come back further down
            tidy = {**spec, **region.keys(end and bottom, columns=True)}
            try:
                spec = tidy if read(tidy).source.rows == table.source.rows else spec
            except InputError:
                spec = dict(spec)
            forces = [table.columns[x] for x in ("resistance", "thrust") if x in table.columns]
            return test._replace(
                keys=spec,
                quantities=frozenset(table.values),
                runs=len(table.rows),
                checks=tuple(f"make sure that {x}" for x in premises),
                last_line=last,
                has_model_forces=any(x.claim.unit.factor < 1000 for x in forces),
            )
        return None

    def _located(self, region: Region, header: Header, kind: str, part: Part) -> FoundTest:
        """What is known of a test before its values are read."""
        whole = region.header
        return FoundTest(
            kind=kind,
            path=self._path,
            keys={},
            place=self._place(whole) + part.place,
            label=part.title,
            lines=tuple(title_lines(whole._replace(offers={}, bounds=region.bounds))),
            sheet=whole.grid.sheet or "",
            home=(self._path, *region.home, region.bounds, part.title),
            quantities=frozenset(header.offers),
            stated=stated_above(whole.grid, whole.row, region.bounds),
            last_line=region.home[1],
        )

    def _read(self, origin: Origin, layout: layouts.Layout, spec: Spec) -> DataTable:
        options = Options(**{key: spec[key] for key in Options._fields if key in spec})
        layout = layouts.OPEN_WATER_AT_ONE_RATE if "rate_rps" in spec else layout
        table = find_table(self._content, origin, layout, options, [])
        recognition.check_values(table, origin.key)
        return table


def _unread(test: FoundTest, header: Header, error: TableError, advice: Advice) -> FoundTest:
    """A test that cannot be read as it stands, with the reader's diagnosis."""
    remedy = advice.obstacle if advice.is_ambiguous else f"{error.remedy} {advice.obstacle}"
    place = error.place.removeprefix(f'sheet "{test.sheet}", ')
    diagnosis = str(InputError(error.cause, remedy, place=place)).rstrip(".")
    lacks_column = bool(header.missing) and not advice.is_ambiguous
    return test._replace(checks=(diagnosis,), lacks_column=lacks_column)


def _own_left_out(table: DataTable) -> list[int]:
    """Rows such as a struck run or a summary belong to the table, although they are not read."""
    return [row for row, reason in table.left_out.items() if reason.startswith((STRUCK, SUMMARY))]


def _is_guessed_force(test: FoundTest) -> bool:
    """Whether a column was labelled as the resistance although its heading does not say so."""
    return ("resistance" not in test.quantities and "ct" not in test.quantities) or any(
        label.lstrip("10").startswith(("resistance", "CT"))
        and not re.search(r"(?i)resist|drag|^r_?t?m?\b", key)
        for key, label in test.keys.get("columns", {}).items()
    )
