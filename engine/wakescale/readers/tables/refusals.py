"""The refusals of a file with no table of the wanted kind, or with several, and their fixes."""

import math
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import Any

from wakescale.base.errors import nearest, suggest
from wakescale.readers.tables.advice import Fix, TableError
from wakescale.readers.tables.extract import Candidate
from wakescale.readers.tables.grid import Grid
from wakescale.readers.tables.guesses import completions, resistance_part, ships_column
from wakescale.readers.tables.header import Header, parts_of, text_of
from wakescale.readers.tables.headings import claims
from wakescale.readers.tables.layouts import OPEN_WATER, RESISTANCE, SERIES, Layout
from wakescale.readers.tables.numbers import is_number
from wakescale.readers.tables.table import AS_LABELLED, Origin, sheet_of, spot_of
from wakescale.readers.tables.titles import (
    device_in,
    distinctive,
    is_bare,
    is_full_scale,
    mismatch,
    title_of,
)
from wakescale.readers.tables.units import Unit, find_unit

_VALUE = r"(?P<value>\d{1,4}(?:[.,]\d{1,6})?)"
_STATED_RATES = [
    re.compile(pattern, re.I)
    for pattern in (
        r"(?<![^\W\d])(?:rate|n|nm|revs|revolutions|(?:shaft|propeller) speed|drehzahl)\b"
        rf"[^\d\[(]{{0,20}}?(?:[\[(](?P<unit>[^\])]{{1,8}})[\])][\s:=]*)?{_VALUE}"
        r"\s*[\[(]?(?P<after>[^\s\]),;]*)",
        rf"(?<![\d.,]){_VALUE} ?(?P<unit>rp[ms])\b",
        rf"\b(?P<unit>rp[ms])[\s:=]+{_VALUE}",
    )
]
_SAMPLING = re.compile(r"(sampl|scan|data|log|acqui|abtast)\w*\W+\w+", re.I)


RUNS_IN_COLUMNS = (
    "the runs stand side by side in columns, and a table needs one row for each run",
    "Transpose the table. In a spreadsheet, copy it and use Paste Special.",
)


def runs_in_columns(grid: Grid, layout: Layout) -> int | None:
    """The first of several rows that each start with a quantity's name, and go on with numbers."""
    rows: dict[str, int] = {}
    for i, row in enumerate(grid.rows[:200]):
        name, *rest = [cell for cell in row if cell != ""] or [""]
        if isinstance(name, str) and sum(map(is_number, rest)) > 2:
            for claim in claims(name, "", layout)[:1]:
                rows.setdefault(claim.quantity, i)
    return min(rows.values()) if len(rows) > 1 else None


def several_tables(candidates: Sequence[Candidate]) -> TableError:
    first = candidates[0]
    places = ", ".join(map(_place, candidates[:5])) + (" and more" if len(candidates) > 5 else "")
    cause = f"several tables could be {first.layout.title}: {places}"
    sheets = {x.header.grid.sheet for x in candidates}
    keys = (["`sheet`"] if len(sheets) > 1 else []) + (
        ["`range`"] if len(sheets) < len(candidates) else []
    )
    remedy = f"Choose one with {' and '.join(keys)}."

    fixes = partial(choosing, candidates)
    return first.origin.error(first.header, first.header.row, None, cause, remedy, fixes)


def _place(candidate: Candidate, area: str = "") -> str:
    grid, area = candidate.header.grid, area or candidate.area
    return area if grid.sheet is None else f"{sheet_of(grid)} {area}"


def choosing(
    candidates: Sequence[Candidate], sheet: bool = False, area: bool = False
) -> Iterator[Fix]:
    """For each table, the fix that takes it: with `sheet` and `range` where needed or asked for."""
    tables = _paged(candidates)
    sheets = [pages[0].header.grid.sheet for pages in tables]
    costs = _costs([pages[0].header for pages in tables], candidates[0].origin)
    for pages, title, cost in zip(tables, sheets, costs, strict=True):
        changes: dict[str, Any] = {}
        if title is not None and (sheet or len(set(sheets)) > 1):
            changes["sheet"] = title
        whole = f"{pages[0].area.split(':')[0]}:{pages[-1].area.split(':')[1]}"
        premise = f"{_place(pages[0], whole)} is the one meant"
        if area or sheets.count(title) > 1:
            is_astray = any(bad.column is None for page in pages for bad in page.whole[1])
            # Whole rows, since a range of columns would hide the values that stand astray.
            changes["range"] = re.sub("[A-Z]", "", whole) if is_astray else whole
        if len(pages) > 1:
            changes["skip_rows"] = [x for page in pages[1:] for x in _heading_lines(page, title)]
            premise = f"{premise}, and" if len(tables) > 1 else "they are one table, in which"
            premise += " the headings repeat"
        yield Fix(changes, premise, math.inf if any(x.whole[0].bad for x in pages) else cost)


def _heading_lines(page: Candidate, first_sheet: str | None) -> set[int]:
    header = page.header
    is_zone = header.grid.sheet != first_sheet
    rows = {1} if is_zone else {header.row, header.first_data - 1}
    return {header.grid.numbers[row] for row in rows}


def _costs(headers: Sequence[Header], origin: Origin) -> list[float]:
    """What speaks against each table: its title, that another test has it, and its order."""
    titles = distinctive([title_of(header) for header in headers])
    return [
        mismatch(title, origin.key, origin.subject) + i / 100 + 0.75 * _is_taken(header, origin)
        for i, (header, title) in enumerate(zip(headers, titles, strict=True))
    ]


def is_anothers(candidate: Candidate) -> bool:
    header, origin = candidate.header, candidate.origin
    cost = mismatch(title_of(header), origin.key, origin.subject)
    return cost == math.inf or _is_taken(header, origin)


def _is_taken(header: Header, origin: Origin) -> bool:
    left, right = header.span
    return any(spot_of(header, i) in origin.taken for i in range(left, right + 1))


def _paged(candidates: Sequence[Candidate]) -> list[list[Candidate]]:
    """The tables, each as its parts: the pages of a report, or a zone for each radius."""
    tables: list[list[Candidate]] = []
    for candidate in candidates:
        above = [x for x in tables if x[0].header.span == candidate.header.span]
        if above and _is_next_page(above[-1], candidate):
            above[-1].append(candidate)
        else:
            tables.append([candidate])
    return tables


def _is_next_page(pages: Sequence[Candidate], below: Candidate) -> bool:
    ours, theirs, above = pages[0].header, below.header, pages[-1]
    if theirs.grid.sheet != ours.grid.sheet and theirs.grid.delimiter is None:
        return False
    titles = distinctive([title_of(ours), title_of(theirs)])
    first, next_ = ((is_bare(x), device_in(x), is_full_scale(x)) for x in titles)
    return (
        next_ in (first, (False, None, False))
        and _meanings(ours) == _meanings(theirs)
        and above.continues(above.whole[0].rows, below, below.whole[0].rows)
    )


def _meanings(header: Header) -> set[tuple[int, str, Unit]]:
    columns = (column for offered in header.offers.values() for column in offered)
    return {(x.position, x.claim.quantity, x.claim.unit) for x in columns}


def unknown_heading(header: Header, origin: Origin, key: str, label: str) -> TableError:
    headings = {text_of(cell): i for i, cell in enumerate(header.headings) if cell != ""}

    def fixes() -> Iterator[Fix]:
        meant = nearest(key, [x for x, i in headings.items() if i not in header.keys])
        if meant is not None:
            labels = {key: None, **header.relabelling({headings[meant]: label})["columns"]}
            yield Fix({"columns": labels}, AS_LABELLED, guess=(label, meant))
        yield Fix({"columns": {key: None}}, f'"{key}" needs no label', 2)

    cause = f'`columns` names "{key}", and no column has that heading'
    return origin.error(header, header.row, None, cause, suggest(key, headings), fixes)


def no_table(
    origin: Origin,
    layout: Layout,
    headers: Sequence[Header],
    hidden: Iterable[str],
    elsewhere: Callable[[bool], Iterable[Fix]],
    area: str | None,
) -> TableError:
    """`headers` are the rows that could head a table.

    `elsewhere` finds whole tables beyond `range` and `sheet`; with True, also those far from them.
    `area` is the table's `range`.
    """
    costs = _costs(headers, origin)
    guesses = [list(completions(header, layout, origin)) for header in headers]

    def fixes() -> Iterator[Fix]:
        yield from elsewhere(not any(guesses) and not any(x.named for x in headers))
        for header, cost, labels in zip(headers, costs, guesses, strict=True):
            grid = header.grid
            sheet = {} if grid.sheet is None else {"sheet": grid.sheet}
            if parts := _side_by_side(header):
                top, bottom = re.sub(r"[^\d:]", "", area or ":").split(":")
                for part, own in zip(parts, _costs(parts, origin), strict=True):
                    left, right = (grid.letter(x) for x in part.span)
                    changes = {**sheet, "range": f"{left}{top}:{right}{bottom}"}
                    yield Fix(changes, f"the table in columns {left} to {right} is meant", own)
                continue
            for fix in (*labels, *stated_rate(header, layout)):
                yield fix._replace(changes={**sheet, **fix.changes}, cost=fix.cost + cost)

    forms = "; or ".join(
        ", ".join(min(need, key=len)[0] for need in form)
        for form in layout.forms
        if [[SERIES]] not in form
    )
    aside = "".join(f' The hidden sheet "{x}" is read only if `sheet` names it.' for x in hidden)
    ranks = [(bool(x), header.named) for x, header in zip(guesses, headers, strict=True)]
    best = headers[ranks.index(max(ranks))] if headers and any(max(ranks)) else None
    missing = [x for x in best.missing if x != SERIES] if best else []
    if best is None or not missing:
        place = f"{origin.key}.data" if origin.pasted else ""
        remedy = f"It needs a row of headings with: {forms}. `columns` relabels other headings."
        remedy += ' In a table without headings, it names each column by letter, as "column A".'
        cause = f"no table of {layout.title} is found"
        return TableError(cause, remedy + aside, fixes, file=origin.file, place=place)
    remedy = f"The table needs: {forms}."
    if layout is OPEN_WATER and "rate" in missing:
        remedy += " For a test at one rate, give rate_rps."
    cause = f"no column is headed {' or '.join(missing)}"
    if layout is RESISTANCE and "resistance" in missing and (part := resistance_part(best)):
        remedy = (
            f'"{part}" is only a part of the resistance, and depends on the friction line and '
            "the form factor. The total is missing: add the model's C_T as CT, or the force."
        )
    if ships := next(filter(None, (ships_column(best, x, layout) for x in missing)), None):
        return origin.error(best, best.row, *ships, fixes)
    return origin.error(best, best.row, None, cause, remedy + aside, fixes)


def _side_by_side(header: Header) -> list[Header]:
    """The parts of a row of headings, where it has several that start alike."""
    left, right = header.bounds
    blocks = [(a, b) for a, b in parts_of(header.headings) if left <= a < right]
    firsts = [header.headings[a] for a, _ in blocks]
    if len(set(firsts)) == len(firsts):
        return []
    return [header._replace(offers={}, bounds=block) for block in blocks]


def stated_rate(header: Header, layout: Layout) -> Iterator[Fix]:
    """The rate of an open-water test, where a line above the table gives it."""
    if layout is not OPEN_WATER or "rate" in header.offers:
        return
    for row in reversed(header.grid.rows[max(header.row - 30, 0) : header.row]):
        line = " ".join(text_of(cell) for cell in row if cell != "")[:300]
        for match in (x for form in _STATED_RATES for x in form.finditer(_SAMPLING.sub("", line))):
            if unit := find_unit(match["unit"] or match["after"], "rate"):
                rate = round(float(match["value"].replace(",", ".")) * unit.factor, 6)
                premise = f'every run is at the rate stated above the table ("{match[0].strip()}")'
                yield Fix({"rate_rps": rate}, premise)
                return
