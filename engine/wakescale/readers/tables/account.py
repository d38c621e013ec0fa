"""The account of a table: why each row is left out, and what each column is used for."""

import re
from collections.abc import Collection, Iterator, Sequence
from difflib import SequenceMatcher
from typing import NamedTuple

import attrs
import numpy as np

from wakescale.base.findings import Finding, analyst_note
from wakescale.readers.kinds import Reading
from wakescale.readers.tables.advice import toml_value
from wakescale.readers.tables.dates import Date
from wakescale.readers.tables.grid import cell_at
from wakescale.readers.tables.groups import difference_between_groups
from wakescale.readers.tables.header import text_of
from wakescale.readers.tables.headings import tidy
from wakescale.readers.tables.numbers import number_in
from wakescale.readers.tables.selection import label_key, labels_of, unread_labels
from wakescale.readers.tables.stated import stated_above
from wakescale.readers.tables.table import DataTable, listed_rows
from wakescale.records.measurements import LeftOut, Source

_RUN = re.compile(
    r"((run|test|lauf|fahrt)[ _-]?)?(no|nr|number|id|#)\.?|run|lauf|fahrt|[序编]号|番号|번호", re.I
)
_DATE = re.compile(r"(test )?(date|datum|day)|日付|日期|날짜", re.I)
_VOID = re.compile(
    r"(run |is )?(void(ed)?|invalid|not valid|discard(ed)?|reject(ed)?|do not use"
    r"|bad run|ungültig|verworfen)\b.*"
    r"|.*[-,;:(] ?(void|invalid)\W*|(無効|无效|作废|무효).*",
    re.I | re.S,
)
_DIFFERENT = 0.01  # between two groups of runs: more than two test days differ by
_ALIKE = 0.75  # difflib's ratio, for a label to be taken for a typing error


def source_of(table: DataTable, checked: Collection[int], source: Source) -> Source:
    """The table's source with its account. `checked` are the columns that were compared."""
    header, grid = table.header, table.header.grid
    run, date = _column(table, _RUN), _column(table, _DATE)
    roles = dict.fromkeys(header.keys, "ignored") | dict.fromkeys(checked, "checked")
    roles |= {i: role for i, role in ((run, "run number"), (date, "date")) if i is not None}
    roles |= dict.fromkeys(table.labels, "selects the rows")
    roles |= {
        column.position: quantity
        for quantity, column in table.columns.items()
        if quantity in source.columns
    }

    def texts(position: int | None, rows: Sequence[int]) -> tuple[str, ...]:
        cells = () if position is None else (cell_at(grid.rows[row], position) for row in rows)
        return tuple(
            x.day if isinstance(x, Date) else x if isinstance(x, str) else f"{x:.12g}"
            for x in cells
        )

    dates = texts(date, table.rows)
    if not dates and (day := stated_above(grid, header.row, header.bounds).get("test_day")):
        dates = (str(day.value),) * len(table.rows)
    by_reason: dict[str, list[int]] = {}
    for row, reason in sorted(table.left_out.items()):
        by_reason.setdefault(reason, []).append(row)
    return attrs.evolve(
        source,
        runs=texts(run, table.rows),
        dates=dates,
        left_out=tuple(
            LeftOut(reason, tuple(grid.numbers[row] for row in rows), texts(run, rows))
            for reason, rows in by_reason.items()
        ),
        roles=tuple(
            (header.name_of(i), roles.get(i, "not used"))
            for i in range(*header.bounds)
            if header.headings[i] != ""
        ),
    )


def _column(table: DataTable, heading: re.Pattern[str]) -> int | None:
    taken = {column.position for column in table.columns.values()}
    free = (i for i in range(*table.header.bounds) if i not in taken)
    return next(
        (i for i in free if heading.fullmatch(tidy(text_of(table.header.headings[i])))), None
    )


def void_runs(table: DataTable) -> Iterator[Finding]:
    """A warning where a remark calls a run void. Only the tank knows whether it still holds."""
    header, grid = table.header, table.header.grid
    taken = {*header.keys, *(column.position for column in table.columns.values())}
    left, right = header.span
    remarks: dict[int, str] = {}
    for position in (i for i in range(left, min(right + 2, left + 200)) if i not in taken):
        for row in table.rows:
            cell = cell_at(grid.rows[row], position)
            if isinstance(cell, str) and cell and _VOID.fullmatch(cell[:200]):
                remarks[row] = text_of(cell)[:60]
    if remarks:
        rows = sorted(remarks)
        numbers = sorted({*table.skipped, *(grid.numbers[row] for row in rows)})
        cause = "a run is used although its remark calls it void"
        yield Finding(
            Reading.VOID_RUN,
            cause,
            'If the run is valid, label that column "ignore" with `columns`. Otherwise leave it '
            f"out under [{table.origin.key}] with\n    skip_rows = {numbers}",
            where=f"{table.origin.key}, {listed_rows(grid, rows)}",
            size=f'"{remarks[rows[0]]}"',
            for_client=cause,
        )


def pooled_tests(table: DataTable) -> Iterator[Finding]:
    """A warning where a column tells two tests apart that are read as one."""
    header = table.header
    columns = unread_labels(header, table.rows)
    columns |= {i: labels_of(header, i, table.rows) for i in table.labels}  # 1.1 beside 1.10
    for position, by_row in columns.items():
        labels = list(map(label_key, by_row.values()))
        if (difference := difference_between_groups(labels, table.values)) > _DIFFERENT:
            name, distinct = (
                header.name_of(position),
                [text_of(x) for x in dict.fromkeys(by_row.values())],
            )
            cause = "two groups of runs with different readings are read as one test"
            yield Finding(
                Reading.MIXED_CONFIGURATIONS,
                cause,
                f"Select one group, as in where = {toml_value({name: distinct[0]})}. If the groups "
                'belong together, label the column "ignore" with `columns`.',
                where=table.origin.key,
                size=f'"{name}" holds {_quoted(distinct)}, {100 * difference:.1f} % apart',
                for_client=cause,
            )
            return


class _Unselected(NamedTuple):
    table: DataTable  # one of those that leave the rows out
    rows: list[int]  # of its grid


def unselected_rows(tables: Sequence[DataTable]) -> Iterator[Finding]:
    """The rows of a shared table that no test of the case takes, by their label."""
    shared: dict[object, list[DataTable]] = {}
    for table in tables:
        grid = table.header.grid
        home = repr(grid.rows) if table.origin.pasted else table.origin.file
        shared.setdefault((home, grid.sheet, grid.numbers[table.header.row]), []).append(table)
    for own in shared.values():
        known = {
            x.header.grid.numbers[row]
            for x in own
            for row in (*x.rows, *x.left_out)
            if row not in x.unselected
        }
        found: dict[str, _Unselected] = {}
        for table in own:
            for row in sorted(table.unselected):
                if table.header.grid.numbers[row] not in known and (label := _label(table, row)):
                    known.add(table.header.grid.numbers[row])
                    if found.setdefault(label, _Unselected(table, [])).table is table:
                        found[label].rows.append(row)
        yield from _findings(found, [table for table in own if table.labels])


def _findings(found: dict[str, _Unselected], selecting: list[DataTable]) -> Iterator[Finding]:
    """A label that is nearly a selected one, and fills gaps in its speeds, is a typing error."""
    others = []
    for label, (table, rows) in list(found.items())[:50]:
        likeness = [
            SequenceMatcher(None, label.casefold(), _label(x, x.rows[0]).casefold()).ratio()
            for x in selecting
        ]
        nearest = selecting[int(np.argmax(likeness))]
        meant, listed = _label(nearest, nearest.rows[0]), listed_rows(table.header.grid, rows)
        if (
            max(likeness) >= _ALIKE
            and len(rows) < len(nearest.rows)
            and not _repeats_speeds(table, rows, nearest)
        ):
            cause = "no test of the case uses some rows, whose label may have a typing error"
            yield Finding(
                Reading.UNSELECTED_ROWS,
                cause,
                "Correct the label in the table. If these rows are no part of the test, name "
                "them in skip_rows.",
                where=f"{nearest.origin.key}, {listed}",
                size=f'"{label}" is near "{meant}"',
                for_client="some runs are not used, because their label differs slightly",
            )
        else:
            others.append(f'{listed} ("{label}"; the nearest label in use is "{meant}")')
    if others:
        text = f"{selecting[0].origin.key}: no test of the case uses {'; '.join(others[:5])}"
        yield analyst_note(Reading.UNSELECTED_ROWS, text + (" and more" if others[5:] else ""))


def _label(table: DataTable, row: int) -> str:
    return ", ".join(text_of(own.get(row, "")) for own in table.labels.values()).strip(", ")


def _repeats_speeds(table: DataTable, rows: list[int], other: DataTable) -> bool:
    """Whether several of these rows, and most of them, are at speeds that the other test has."""
    position = next(iter(table.columns.values())).position
    speeds = [
        number_in(cell_at(table.header.grid.rows[row], position)) or np.nan for row in rows[:100]
    ]
    theirs = other.numbers_or_nan(next(iter(other.columns.values())).position)
    repeated = int(np.isclose(np.array(speeds)[:, None], theirs, rtol=0.01).any(axis=1).sum())
    return repeated > max(1, len(speeds) / 2)


def _quoted(labels: Sequence[str]) -> str:
    return ", ".join(f'"{label}"' for label in labels[:6])
