"""The refusals of a file with no table of the wanted kind, or with several, and their fixes."""

import math
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import pairwise

from wakescale.base.errors import nearest, suggest
from wakescale.readers.tables.advice import Fix, TableError
from wakescale.readers.tables.extract import Candidate
from wakescale.readers.tables.guesses import completions
from wakescale.readers.tables.header import Header, text_of
from wakescale.readers.tables.layouts import OPEN_WATER, SERIES, Layout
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

_STATED_RATE = re.compile(
    r"(?<![^\W\d])(?:rate|n|nm|revs|revolutions|(?:shaft|propeller) speed|drehzahl)\b"
    r"[^\d\[(]{0,20}?(?:[\[(](?P<before>[^\])]{1,8})[\])][\s:=]*)?(?P<value>\d{1,4}(?:[.,]\d{1,6})?)"
    r"\s*[\[(]?(?P<after>[^\s\]),;]*)",
    re.I,
)


def several_tables(candidates: Sequence[Candidate]) -> TableError:
    first = candidates[0]
    places = ", ".join(map(_place, candidates[:5])) + " and more" * (len(candidates) > 5)
    cause = f"several tables could be {first.layout.title}: {places}"
    sheets = {x.header.grid.sheet for x in candidates}
    keys = ["`sheet`"] * (len(sheets) > 1) + ["`range`"] * (len(sheets) < len(candidates))
    remedy = f"Choose one with {' and '.join(keys)}."

    def fixes() -> Iterator[Fix]:
        yield from _joining(candidates)
        yield from (x._replace(cost=x.cost + 1) for x in choosing(candidates, len(sheets) > 1))

    return first.origin.error(first.header, first.header.row, None, cause, remedy, fixes)


def _place(candidate: Candidate) -> str:
    grid = candidate.header.grid
    return candidate.area if grid.sheet is None else f"{sheet_of(grid)} {candidate.area}"


def choosing(candidates: Sequence[Candidate], sheet: bool, area: bool = False) -> Iterator[Fix]:
    """For each table, the fix that takes it: with `sheet` and `range` where needed or asked for."""
    sheets = [x.header.grid.sheet for x in candidates]
    costs = _costs([x.header for x in candidates], candidates[0].origin)
    for candidate, title, cost in zip(candidates, sheets, costs, strict=True):
        changes = {"sheet": title} if sheet and title is not None else {}
        premise = f"{_place(candidate)} is the one meant"
        if area or sheets.count(title) > 1:
            changes["range"] = candidate.area
            if any(bad.column is None for bad in candidate.whole[1]):
                # Whole rows, since a range of columns would hide the values that stand astray.
                changes["range"] = re.sub("[A-Z]", "", candidate.area)
        yield Fix(changes, premise, math.inf if candidate.whole[0].bad else cost)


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


def _joining(candidates: Sequence[Candidate]) -> Iterator[Fix]:
    """Headings that repeat within one table, as on a second page or in a zone for each radius."""
    titles = distinctive([title_of(x.header) for x in candidates])
    if len({(is_bare(x), device_in(x), is_full_scale(x)) for x in titles}) > 1:
        return
    skipped = []
    for above, below in pairwise(candidates):
        ours, theirs, grid = above.header, below.header, below.header.grid
        is_zone = grid.delimiter is not None and grid.sheet != ours.grid.sheet
        if not is_zone and (grid.sheet != ours.grid.sheet or theirs.row == ours.row):
            return
        if _meanings(ours) != _meanings(theirs):
            return
        if not above.continues(above.whole[0].rows, below, below.whole[0].rows):
            return
        rows = {1} if is_zone else {theirs.row, theirs.first_data - 1}
        skipped += [grid.numbers[row] for row in rows]
    yield Fix({"skip_rows": skipped}, "they are one table, in which the headings repeat")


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
) -> TableError:
    """`headers` are the rows that could head a table.

    `elsewhere` finds whole tables beyond `range` and `sheet`; with True, also those far from them.
    """
    costs = _costs(headers, origin)
    guesses = [list(completions(header, layout, origin)) for header in headers]

    def fixes() -> Iterator[Fix]:
        yield from elsewhere(not any(guesses) and not any(x.named for x in headers))
        for header, cost, labels in zip(headers, costs, guesses, strict=True):
            grid = header.grid
            sheet = {} if grid.sheet is None else {"sheet": grid.sheet}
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
        cause = f"no table of {layout.title} is found"
        return TableError(cause, remedy + aside, fixes, file=origin.file, place=place)
    remedy = f"The table needs: {forms}."
    if layout is OPEN_WATER and "rate" in missing:
        remedy += " For a test at one rate, give rate_rps."
    cause = f"no column is headed {' or '.join(missing)}"
    return origin.error(best, best.row, None, cause, remedy + aside, fixes)


def stated_rate(header: Header, layout: Layout) -> Iterator[Fix]:
    """The rate of an open-water test, where a line above the table gives it."""
    if layout is not OPEN_WATER or "rate" in header.offers:
        return
    for row in reversed(header.grid.rows[max(header.row - 30, 0) : header.row]):
        line = " ".join(text_of(cell) for cell in row if cell != "")[:300]
        for match in _STATED_RATE.finditer(line):
            unit = find_unit(match["before"] or match["after"], "rate")
            if unit:
                rate = round(float(match["value"].replace(",", ".")) * unit.factor, 6)
                premise = f'every run is at the rate stated above the table ("{match[0].strip()}")'
                yield Fix({"rate_rps": rate}, premise)
                return
