"""The one table reader, for pasted text, text files and workbooks."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from wakescale.base.errors import InputError, suggest
from wakescale.base.validation import Range, check_choice, check_type
from wakescale.readers.documents import Document, optional
from wakescale.readers.files import decode
from wakescale.readers.tables.extract import Candidate
from wakescale.readers.tables.grid import SPACES, Grid
from wakescale.readers.tables.header import IGNORE, Header, find_headers, text_of
from wakescale.readers.tables.headings import claims
from wakescale.readers.tables.layouts import Layout
from wakescale.readers.tables.numbers import is_number
from wakescale.readers.tables.refusals import no_table, several_tables
from wakescale.readers.tables.table import Origin, Table
from wakescale.readers.tables.text import text_grids

TABLE_KEYS = ("data", "file", "sheet", "range", "columns", "skip_rows", "decimal", "encoding")
_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_MOST_TABLES = 5  # enough to show the user that there is a choice


class Options(NamedTuple):
    sheet: str | None = None
    range: str | None = None
    columns: Mapping[str, str] = {}
    skip_rows: frozenset[int] = frozenset()
    decimal: str | None = None
    encoding: str | None = None


def read_table(document: Document, key: str, spec: Mapping[str, Any], layout: Layout) -> Table:
    """The table that the TOML table `spec`, at the path `key`, holds or names."""
    if ("data" in spec) == ("file" in spec):
        cause = "both `data` and `file` are given" if "data" in spec else "the table is missing"
        raise InputError(cause, 'Paste it as data = """...""", or name a `file`.')
    options = _options(spec, layout)
    if "data" in spec:
        origin = Origin(key, document.name, pasted=True)
        return parse_table(optional(spec, "data", str), origin, layout, options, document.remarks)
    relative = optional(spec, "file", str).replace("\\", "/")
    origin = Origin(key, relative, pasted=False)
    raw = document.read_beside(relative, "file")
    return parse_table(raw, origin, layout, options, document.remarks)


def parse_table(
    content: bytes | str, origin: Origin, layout: Layout, options: Options, remarks: list[str]
) -> Table:
    """Any content gives a table or an InputError. What was left out goes into `remarks`."""
    readings: Iterable[Iterable[Grid]]  # the ways to see the content, each as one or more sheets
    if isinstance(content, bytes) and content.startswith(_WORKBOOK_MARKS):
        from wakescale.readers.tables.workbook import workbook_grids

        readings = [workbook_grids(content, origin.file, options.sheet)]
    else:
        if options.sheet is not None:
            raise InputError("only a workbook has sheets", "Remove the key.", place="sheet")
        if isinstance(content, bytes):
            content, code_page = decode(content, origin.file, options.encoding)
            if code_page:
                remarks.append(
                    f"{Path(origin.file).name} is not UTF-8, and was read as {code_page}"
                )
        readings = ([grid] for grid in text_grids(content, origin.file))

    nearest: Header | None = None
    failure: InputError | None = None
    for grids in readings:
        candidates, nearest = _candidates(grids, origin, layout, options, nearest)
        if not candidates:
            continue
        try:
            return _read_only(candidates, options, remarks)
        except InputError as error:
            failure = failure or error
            # Tabs may be there to align the columns, and spaces can be split in several ways.
            if candidates[0].header.grid.delimiter not in ("\t", SPACES):
                break
    raise failure or no_table(origin, layout, nearest)


def _options(spec: Mapping[str, Any], layout: Layout) -> Options:
    columns = optional(spec, "columns", Mapping, {})
    for heading, label in columns.items():
        check_type(label, str, f'columns."{heading}"')
        if not (
            label == IGNORE or claims(label, "", layout) or (layout.series and layout.series(label))
        ):
            cause = f'"{label}" is not a column of {layout.title}'
            remedy = suggest(label.split("[")[0].strip(), [*layout.columns, IGNORE])
            raise InputError(cause, remedy, place=f'columns."{heading}"')
    skip = optional(spec, "skip_rows", list, [])
    for number in skip:
        Range(1, whole=True).check(number, "skip_rows")
    if "decimal" in spec:
        check_choice(spec["decimal"], (".", ","), "decimal")
    sheet, area, encoding = (optional(spec, key, str) for key in ("sheet", "range", "encoding"))
    return Options(sheet, area, columns, frozenset(skip), spec.get("decimal"), encoding)


def _candidates(
    grids: Iterable[Grid], origin: Origin, layout: Layout, options: Options, nearest: Header | None
) -> tuple[list[Candidate], Header | None]:
    """The complete tables, and the header that comes nearest to one."""
    with_rows: list[Candidate] = []
    without: list[Candidate] = []
    for grid in grids:
        cropped = grid.crop(options.range) if options.range else grid
        for header in find_headers(cropped, layout, options.columns):
            if cropped.numbers[header.row] in options.skip_rows:
                continue  # such as headings repeated on a second page
            if header.missing:
                if nearest is None or header.named > nearest.named:
                    nearest = header
                continue
            candidate = Candidate(header, layout, origin, options.skip_rows)
            bad = candidate.body.bad
            starts_badly = bad is not None and any(map(is_number, cropped.rows[bad.row]))
            (with_rows if candidate.body.rows or starts_badly else without).append(candidate)
            if len(with_rows) == _MOST_TABLES or len(without) == 100 * _MOST_TABLES:
                return with_rows or without[:1], nearest
    return with_rows or without[:1], nearest


def _read_only(candidates: Sequence[Candidate], options: Options, remarks: list[str]) -> Table:
    first = candidates[0]
    header, origin, grid = first.header, first.origin, first.header.grid
    if len(candidates) > 1:
        raise several_tables(candidates)
    for key in options.columns:
        if key not in header.relabels_used:
            headings = [text_of(cell) for cell in header.headings if cell != ""]
            cause = f'`columns` names "{key}", and no column has that heading'
            raise origin.error(header, header.row, None, cause, suggest(key, headings))
    table = first.read(options.decimal)
    for number in sorted(options.skip_rows - set(first.body.skipped)):
        counted = "Pasted lines count from the first line of `data`." if origin.pasted else ""
        cause = f"{number} is not a row of the table, which is at {table.source.place}"
        raise InputError(cause, f"Correct the number. {counted}", place="skip_rows")
    where = origin.key or origin.file
    word = "line" if grid.delimiter else "row"
    if first.body.skipped:
        remarks.append(f"{where}: skip_rows leaves out {word} {_listed(first.body.skipped)}")
    if first.body.passed_over:
        listed = _listed([grid.numbers[row] for row in first.body.passed_over])
        remarks.append(
            f"{where}: {word} {listed} was taken as a remark, or as another table's start"
        )
    if header.other_form:
        remarks.append(
            f"{where} could be read in two ways; it is read as {', '.join(header.wanted)}"
        )
    return table


def _listed(numbers: list[int]) -> str:
    return ", ".join(map(str, numbers[:20])) + (" and more" if len(numbers) > 20 else "")
