"""Finding the one table of a kind in a file, or the refusal that says why there is none."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import chain, islice

from wakescale.base.errors import InputError, nearest
from wakescale.base.findings import Finding, analyst_note
from wakescale.readers.kinds import Reading
from wakescale.readers.tables.advice import Fix, TableError
from wakescale.readers.tables.content import Content, Options
from wakescale.readers.tables.extract import Candidate
from wakescale.readers.tables.grid import SPACES, Grid
from wakescale.readers.tables.guesses import completions
from wakescale.readers.tables.header import (
    CORNER,
    Header,
    find_headers,
    heading_rows,
    next_filled,
    with_corner,
    with_letters,
)
from wakescale.readers.tables.layouts import Layout
from wakescale.readers.tables.numbers import is_number
from wakescale.readers.tables.refusals import (
    RUNS_IN_COLUMNS,
    choosing,
    is_anothers,
    no_table,
    runs_in_columns,
    several_tables,
    unknown_heading,
)
from wakescale.readers.tables.signals import ONE_ROW_FOR_EACH_RUN
from wakescale.readers.tables.table import (
    DataTable,
    Origin,
    listed_rows,
    row_word,
    sheet_of,
    spot_of,
)
from wakescale.readers.tables.titles import is_full_scale

_MOST_TABLES = 100


def find_table(
    content: Content, origin: Origin, layout: Layout, options: Options, remarks: list[Finding]
) -> DataTable:
    """A refusal carries its fixes, still untried. What was left out goes into `remarks`."""
    known = len(remarks)
    try:
        return _find_table(content, origin, layout, options, remarks)
    except TableError:
        joined = content
        with suppress(InputError):  # such as a sheet that does not exist, which is refused already
            joined = content.with_joined_headings(options)
        if layout.series or joined is content:
            raise
    del remarks[known:]
    return _find_table(joined, origin, layout, options, remarks)


def _find_table(
    content: Content, origin: Origin, layout: Layout, options: Options, remarks: list[Finding]
) -> DataTable:
    seen: list[Grid] = []
    failures: list[TableError] = []
    try:
        for candidates in _searches(
            content.readings(options, remarks), origin, layout, options, seen
        ):
            try:
                table = _read_only(candidates, options, remarks)
                remarks.extend(_shared(table, layout, options, seen))
                return table
            except TableError as error:
                failures.append(error)
                # Tabs may be there to align the columns, and spaces can be split in several ways.
                if candidates[0].header.grid.delimiter not in ("\t", SPACES):
                    break
    except InputError as error:
        if options.sheet is None or seen or not error.file:
            raise
        raise _unknown_sheet(error, content, options) from None
    if failures:
        first, fixes = failures[0], [x.fixes for x in failures]
        first.fixes = lambda: chain.from_iterable(x() for x in fixes)
    else:
        first = _not_found(content, seen, origin, layout, options)
    first.rows = sum(len(grid.rows) for grid in seen)
    raise first


def _searches(
    readings: Iterable[list[Grid]],
    origin: Origin,
    layout: Layout,
    options: Options,
    seen: list[Grid],
) -> Iterator[list[Candidate]]:
    """The complete tables in each reading that has any. The grids go into `seen`."""
    for grids in readings:
        cropped = [grid.crop(options.range) if options.range else grid for grid in grids]
        seen += cropped
        found = _candidates(cropped, origin, layout, options)
        if not found and layout.series:
            filled = [x for grid in cropped if (x := with_corner(grid, layout))]
            note = analyst_note(
                Reading.COLUMN_CHOICE, f'{origin.key}: the empty corner is read as "{CORNER}"'
            )
            filled = [grid._replace(remarks=(*grid.remarks, note)) for grid in filled]
            found = _candidates(filled, origin, layout, options)
        if not any(x.whole[0].rows for x in found[:1]) and not layout.series:
            lettered = [x for grid in cropped if (x := with_letters(grid, options.columns))]
            unheaded = _candidates(lettered, origin, layout, options)
            found = [x for x in unheaded if x.whole[0].rows] or found
        if found and not _is_split_wrongly(found[0], seen):
            yield found


def _is_split_wrongly(candidate: Candidate, seen: Iterable[Grid]) -> bool:
    """Headings such as "Drag (N);Towing speed (m/s)" also make sense when split at spaces."""
    if candidate.header.grid.delimiter != SPACES or candidate.whole[0].rows:
        return False
    delimited = (grid for grid in seen if grid.delimiter != SPACES)
    return any(True for grid in delimited for _ in heading_rows(grid, candidate.layout, {}))


def _unknown_sheet(error: InputError, content: Content, options: Options) -> TableError:
    def fixes() -> Iterator[Fix]:
        try:
            grids = next(content.readings(options._replace(sheet=None), []))
        except InputError:
            return
        if title := nearest(options.sheet or "", [x.sheet for x in grids if x.sheet]):
            yield Fix({"sheet": title}, f'"{title}" is the one meant')

    return TableError(error.cause, error.remedy, fixes, file=error.file, place=error.place)


def _not_found(
    content: Content, grids: list[Grid], origin: Origin, layout: Layout, options: Options
) -> TableError:
    for grid in grids:
        if (row := runs_in_columns(grid, layout)) is not None and not any(
            x.named > 1 for x in find_headers(grid, layout, {})
        ):
            return TableError(*RUNS_IN_COLUMNS, file=origin.file, place=origin.place(grid, row))
    lines = {(grid.sheet, number) for grid in grids for number in grid.numbers}

    def overlaps(candidate: Candidate) -> bool:
        grid = candidate.header.grid
        rows = (candidate.header.row, *candidate.body.rows)
        return any((grid.sheet, grid.numbers[row]) in lines for row in rows)

    def elsewhere(far: bool) -> Iterator[Fix]:
        wider = [options._replace(range=None)] if options.range else []
        wider += [options._replace(range=None, sheet=None)] if options.sheet and far else []
        for x in wider:
            found = next(_searches(content.readings(x, []), origin, layout, x, []), [])
            near = [table for table in found if overlaps(table)]
            if found := near or [table for table in found if far and not is_anothers(table)]:
                yield from choosing(found, x.sheet is None, bool(options.range))
                return

    headers: dict[tuple[int, int, int], Header] = {}
    for search in (heading_rows, find_headers):
        for i, grid in enumerate(grids):
            for header in islice(search(grid, layout, options.columns), _MOST_TABLES):
                if grid.numbers[header.row] not in options.skip_rows:
                    headers.setdefault((i, header.row, header.bounds[0]), header)
    hidden = dict.fromkeys(title for grid in grids for title in grid.hidden_sheets)
    possible = _likeliest_splits(list(headers.values()))[:_MOST_TABLES]
    return no_table(origin, layout, possible, hidden, elsewhere, options.range)


def _likeliest_splits(headers: list[Header]) -> list[Header]:
    """Once a way to split a line puts a heading over each value, the later ways are dropped."""
    fitting: dict[tuple[str | None, int], Grid] = {}
    for header in headers:
        grid = header.grid
        values = grid.rows[next_filled(grid, header.first_data - 1) :][:1]
        filled = [[cell != "" for cell in row] for row in (header.headings, *values)]
        if values and filled[0] == filled[1] and sum(map(is_number, values[0])) > 1:
            fitting.setdefault((grid.sheet, grid.numbers[header.row]), grid)
    return [
        x for x in headers if fitting.get((x.grid.sheet, x.grid.numbers[x.row]), x.grid) is x.grid
    ]


def _candidates(
    grids: Iterable[Grid], origin: Origin, layout: Layout, options: Options
) -> list[Candidate]:
    """The complete tables. Those that rely on loose names count only if there are no others."""
    with_rows: list[Candidate] = []
    without: list[Candidate] = []
    headers = (x for grid in grids for x in find_headers(grid, layout, options.columns))
    for header in headers:
        grid = header.grid
        lines = grid.numbers[header.row : header.row + 2]
        is_added = len(lines) == 2 and lines[0] == lines[1]
        if header.missing or (lines[0] in options.skip_rows and not is_added):
            continue  # the second: headings repeated on another page
        candidate = Candidate(header, layout, origin, options)
        bad = candidate.body.bad
        starts_badly = bad is not None and any(map(is_number, grid.rows[bad.row]))
        has_rows = candidate.body.rows or candidate.body.at_rest or starts_badly
        (with_rows if has_rows else without).append(candidate)
        if len(with_rows) == _MOST_TABLES or len(without) == 5 * _MOST_TABLES:
            break
    if options.where:  # a table without that column cannot be the one meant
        labelled = [x for x in (*with_rows, *without) if len(x.labels) == len(options.where)]
        with_rows = [x for x in with_rows if x in labelled] or labelled[:1] or with_rows[:1]
    return [x for x in with_rows if not _is_loose(x)] or with_rows or without[:1]


def _is_loose(candidate: Candidate) -> bool:
    header = candidate.header
    lacks_rate = "torque" in header.wanted and not any(x.startswith("rate") for x in header.offers)
    return header.loose or lacks_rate


def _read_only(
    candidates: Sequence[Candidate], options: Options, remarks: list[Finding]
) -> DataTable:
    chosen = _model_zones(candidates)
    if len(chosen) > 1:
        raise several_tables(candidates)
    (first,) = chosen
    header, origin, grid = first.header, first.origin, first.header.grid
    for key, label in options.columns.items():
        if key not in header.keys.values():
            raise unknown_heading(header, origin, key, label)
    table = first.read(options.decimal)
    for number in sorted(set(options.skip_rows) - set(first.body.skipped)):
        counted = "Pasted lines count from the first line of `data`." if origin.pasted else ""
        cause = f"{number} is not a row of the table, which is at {table.source.place}"
        raise TableError(cause, f"Correct the number. {counted}".strip(), place="skip_rows")
    remarks.extend(grid.remarks)
    if len(candidates) > 1:
        remarks.append(
            analyst_note(
                Reading.TABLE_CHOICE,
                f"{origin.key}: {sheet_of(grid)} is read, as the others are the ship's",
            )
        )
    remarks.extend(_remarks(first, table))
    return table


def _shared(
    table: DataTable, layout: Layout, options: Options, seen: list[Grid]
) -> Iterator[Finding]:
    """A note where two configurations get one table because the other's headings are unknown."""
    origin = table.origin
    if options.sheet or options.range or options.where or not table.spots <= origin.taken:
        return
    headers = [x for grid in seen for x in islice(heading_rows(grid, layout, {}), _MOST_TABLES)]
    for header in _likeliest_splits(headers):
        is_other = spot_of(header, 0)[:2] != spot_of(table.header, 0)[:2]
        if is_other and header.missing and any(completions(header, layout, origin)):
            other = origin.place(header.grid, header.row)
            yield (
                analyst_note(
                    Reading.TABLE_CHOICE,
                    f"{origin.key}: this is the table that another configuration has too; "
                    f"`sheet` or `range` would choose the one at {other}",
                )
            )
            return


def _model_zones(candidates: Sequence[Candidate]) -> Sequence[Candidate]:
    """Of a Tecplot file's zones, those that are not titled as the ship's."""
    if candidates[0].layout.scale != "model" or not candidates[0].header.grid.delimiter:
        return candidates
    return [x for x in candidates if not is_full_scale(x.header.grid.sheet or "")] or candidates


def _remarks(candidate: Candidate, table: DataTable) -> Iterator[Finding]:
    header, body, grid = candidate.header, candidate.body, candidate.header.grid
    where, word = candidate.origin.key or candidate.origin.file, row_word(grid)
    if why := candidate.signal_evidence:
        cause = "a table is a time signal, and each of its samples is taken as a run"
        yield Finding(Reading.TIME_SIGNAL, cause, ONE_ROW_FOR_EACH_RUN, where, why)
    if body.skipped:
        yield analyst_note(
            Reading.ROWS_LEFT_OUT, f"{where}: skip_rows leaves out {word} {_listed(body.skipped)}"
        )
    by_reason: dict[str, list[int]] = {}
    for row, reason in sorted(table.left_out.items()):
        if reason == candidate.no_runs.get(row) and grid.numbers[row] not in body.skipped:
            by_reason.setdefault(reason, []).append(row)
    for reason, rows in by_reason.items():
        verb = "are" if rows[1:] else "is"
        text = f"{where}: {listed_rows(grid, rows)} {verb} {reason}, and {verb} left out"
        yield analyst_note(Reading.ROWS_LEFT_OUT, text)
    for quantity, column in table.columns.items():
        lesser = [x for x in header.offers[quantity] if x.claim.standing < column.claim.standing]
        if lesser and not column.relabelled:
            text = (
                f'{where}: "{column.heading}" is read as {quantity}, and not "{lesser[0].heading}"'
            )
            yield analyst_note(Reading.COLUMN_CHOICE, text)
        elif quantity == "wake" and column.claim.standing < 0:
            cause = "a nominal wake is read in place of the effective wake"
            remedy = (
                "The prediction needs the wake of the self-propulsion test. If the column holds "
                'that, label it "wake" with `columns`.'
            )
            yield Finding(
                Reading.NOMINAL_WAKE, cause, remedy, where, f'"{column.heading}"', for_client=cause
            )
    if body.passed_over:
        listed = _listed([grid.numbers[row] for row in body.passed_over])
        yield analyst_note(
            Reading.ROWS_LEFT_OUT,
            f"{where}: {word} {listed} was taken as a remark, or as another table's start",
        )
    for key, labels in candidate.labels.items():
        taken = {*body.rows, *body.at_rest}
        if empty := [row for row, label in labels.items() if label == "" and row not in taken]:
            yield analyst_note(
                Reading.ROWS_LEFT_OUT,
                f'{where}: `where` leaves out {listed_rows(grid, empty)} ("{key}" is empty)',
            )
    if hidden := [grid.numbers[x] for x in body.rows if grid.numbers[x] in grid.hidden_rows]:
        yield (
            analyst_note(
                Reading.HIDDEN_ROWS,
                f"{where}: row {_listed(hidden)} is hidden in the workbook, and is read; "
                "skip_rows leaves it out",
            )
        )
    if header.other_form and ("rate" in header.offers or "j" not in header.wanted):
        yield analyst_note(
            Reading.COLUMN_CHOICE,
            f"{where} could be read in two ways; it is read as {', '.join(header.wanted)}",
        )


def _listed(numbers: list[int]) -> str:
    return ", ".join(map(str, numbers[:20])) + (" and more" if len(numbers) > 20 else "")
