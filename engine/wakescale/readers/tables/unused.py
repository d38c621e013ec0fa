"""Columns that a case does not use, although they may matter to its results."""

import re
from collections.abc import Iterator, Sequence

from wakescale.base.findings import Finding, analyst_note
from wakescale.readers.kinds import Reading
from wakescale.readers.tables.advice import toml_value
from wakescale.readers.tables.grid import cell_at
from wakescale.readers.tables.guesses import Heading
from wakescale.readers.tables.header import blocks_of, text_of
from wakescale.readers.tables.numbers import is_number
from wakescale.readers.tables.selection import configuration_columns, unread_labels
from wakescale.readers.tables.table import DataTable, spot_of
from wakescale.readers.tables.titles import is_full_scale, title_over


def unused_columns(tables: Sequence[DataTable]) -> Iterator[Finding]:
    """One sheet may hold two tests, so a column counts as used if any table takes it."""
    used = {(_home(table), spot) for table in tables for spot in table.spots}
    for table in tables:
        spots = {i: (_home(table), spot_of(table.header, i)) for i in _noteworthy(table)}
        unused = [i for i, spot in spots.items() if spot not in used]
        used.update(spots.values())
        if unused:
            listed = ", ".join(f'"{Heading(table.header, i).text}"' for i in unused[:10])
            yield (
                analyst_note(
                    Reading.UNUSED_COLUMNS,
                    f"{table.origin.key}: the column{'s' if len(unused) > 1 else ''} {listed} "
                    f"{'are' if len(unused) > 1 else 'is'} not used; `columns` can label "
                    'a column that belongs to the test, or mark it "ignore"',
                )
            )


def mixed_configurations(table: DataTable) -> Iterator[Finding]:
    """A warning where a column shows that the runs belong to several configurations."""
    header = table.header
    labelled = unread_labels(header, table.rows)
    for position, is_proven in configuration_columns(header, labelled):
        if is_proven:
            name, labels = header.name_of(position), dict.fromkeys(labelled[position].values())
            cause = "the runs of different configurations are read as one test"
            example = toml_value({name: text_of(next(iter(labels)))})
            yield Finding(
                Reading.MIXED_CONFIGURATIONS,
                cause,
                f"Select the runs of one configuration, as in where = {example}. If they do "
                'belong together, label the column "ignore" with `columns`.',
                where=table.origin.key,
                size=f'"{name}" holds ' + ", ".join(f'"{text_of(x)}"' for x in labels),
                for_client=cause,
            )
            return


def _home(table: DataTable) -> str:
    return table.origin.key if table.origin.pasted else table.origin.file


def _noteworthy(table: DataTable) -> Iterator[int]:
    header = table.header
    taken = {column.position for column in table.columns.values()}
    # The same quantity in another unit, or a column that `columns` has labelled, needs no note.
    explained = {x.position for quantity in table.columns for x in header.usable(quantity)}
    explained |= set(header.keys)
    for quantity, column in table.columns.items():  # a set value beside the measured one has a note
        lesser = (x for x in header.offers[quantity] if x.claim.standing < column.claim.standing)
        explained |= {x.position for x in lesser}
    for left, right in blocks_of(header.headings):
        is_apart = right - left > 1 and not any(left <= i < right for i in taken)
        for i in () if is_apart else range(left, right):
            heading = Heading(header, i)
            is_ships = is_full_scale(f"{title_over(header, i)} {heading.name}")
            if i in explained or is_ships or not _is_noteworthy(heading):
                continue
            if any(is_number(cell_at(header.grid.rows[row], i)) for row in table.rows):
                yield i


def _is_noteworthy(heading: Heading) -> bool:
    unit = heading.unit("force")
    if re.fullmatch(r"(rt?|t|q)s", heading.words) and heading.units in (["kN"], ["kNm"]):
        return False  # the ship's
    if re.search(r"(force|thrust|torque)$", heading.words):
        return True
    is_force = unit is not None and (unit.lower() != "kn" or unit == "kN")  # kn is a speed
    is_coefficient = re.match(r"(10+)?kt ?(noz|duct|[dn]\b)", heading.words)
    return bool(is_force or is_coefficient or heading.unit("torque") or heading.is_temperature)
