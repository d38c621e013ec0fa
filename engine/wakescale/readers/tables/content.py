"""A file or a pasted text as grids, and the keys that say how to read it."""

from collections.abc import Collection, Iterator, Mapping
from copy import copy
from typing import NamedTuple

from wakescale.base.errors import InputError, suggest
from wakescale.base.findings import Finding
from wakescale.readers.files import code_page_notes, decode
from wakescale.readers.tables.grid import Cell, Grid
from wakescale.readers.tables.text import text_grids
from wakescale.readers.tables.two_rows import with_joined_headings
from wakescale.readers.tables.workbook import is_workbook, workbook_grids


class Options(NamedTuple):
    sheet: str | None = None
    range: str | None = None
    columns: Mapping[str, str] = {}
    skip_rows: Collection[int] = frozenset()
    decimal: str | None = None
    encoding: str | None = None
    where: Mapping[str, Cell] = {}


class Content:
    """A file or a pasted text. A workbook is unpacked once, however often it is read."""

    def __init__(self, raw: bytes | str, name: str) -> None:
        self._raw, self._name = raw, name
        self._sheets: dict[tuple[str | None, str | None], list[Grid]] = {}
        self._joins_headings = False

    def with_joined_headings(self, options: Options) -> "Content":
        """With headings over two rows joined into one. It is this content if there are none."""
        grids = (grid for own in self.readings(options, []) for grid in own)
        if self._joins_headings or all(with_joined_headings(grid) is grid for grid in grids):
            return self
        joined = copy(self)
        joined._joins_headings = True
        return joined

    def readings(self, options: Options, remarks: list[Finding]) -> Iterator[list[Grid]]:
        """The ways to see the content, each as one or more sheets."""
        for grids in self._readings(options, remarks):
            yield list(map(with_joined_headings, grids)) if self._joins_headings else grids

    def _readings(self, options: Options, remarks: list[Finding]) -> Iterator[list[Grid]]:
        raw, name = self._raw, self._name
        if isinstance(raw, bytes) and is_workbook(raw):
            key = options.sheet, options.encoding
            if key not in self._sheets:
                self._sheets[key] = list(workbook_grids(raw, name, *key))
            yield self._sheets[key]
            return
        if isinstance(raw, bytes):
            raw, code_page = decode(raw, name, options.encoding)
            remarks += code_page_notes(name, code_page)
        for grids in text_grids(raw, name, options.skip_rows):
            yield grids if options.sheet is None else [_zone(grids, options.sheet, name)]


def _zone(grids: list[Grid], title: str, name: str) -> Grid:
    zones = {grid.sheet: grid for grid in grids if grid.sheet is not None}
    if not zones:
        raise InputError("only a workbook has sheets", "Remove the key.", place="sheet")
    if title not in zones:
        raise InputError(f'it has no zone "{title}"', suggest(title, zones), file=name)
    return zones[title]
