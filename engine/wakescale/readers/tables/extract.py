"""From a header to a table of numbers, or to a refusal with the fixes to try."""

import re
from collections.abc import Collection, Iterator, Sequence
from functools import cached_property

import numpy as np

from wakescale.base.arrays import Array, as_array
from wakescale.base.errors import InputError, suggest
from wakescale.base.validation import LARGEST
from wakescale.readers.tables.advice import Fix, Fixes, TableError
from wakescale.readers.tables.body import BadRow, Body, find_body, not_a_number
from wakescale.readers.tables.content import Options
from wakescale.readers.tables.grid import (
    UNCALCULATED,
    UNCALCULATED_CAUSE,
    UNCALCULATED_REMEDY,
    Cell,
    Percent,
    cell_at,
)
from wakescale.readers.tables.guesses import labels_for, ships_column
from wakescale.readers.tables.header import IGNORE, FoundColumn, Header, example_label, text_of
from wakescale.readers.tables.layouts import SERIES, TEXT, Layout
from wakescale.readers.tables.left_out import rows_left_out
from wakescale.readers.tables.numbers import (
    UnclearMarkError,
    decimal_mark,
    is_number,
    number_in,
    to_float,
)
from wakescale.readers.tables.selection import column_of, run_labels, selected, selection_text
from wakescale.readers.tables.signals import (
    ONE_ROW_FOR_EACH_RUN,
    has_runs,
    rest_test,
    time_signal_evidence,
)
from wakescale.readers.tables.table import AS_LABELLED, DataTable, Origin, row_word, skipping
from wakescale.readers.tables.titles import device_in, is_bare, is_full_scale, mismatch
from wakescale.records.measurements import SKIPPED, UNSELECTED

SAME_VALUES = 0.005  # of the largest: two columns this close are one quantity in two units
_MOST_BAD_ROWS = 50
_ERROR_VALUE = re.compile(r"#(N/A|[A-Z/0]+[!?])")
_REPEAT = re.compile(r"\((run|repeat|rep|test|no|lauf)?[ .#]*\d+\)", re.I)
_CONDITIONS = {"rate": "rate_rps", "temperature": "temperature_c"}
_ORDERING = ("j", "speed", "ship_speed", "froude", "radius", "angle")


class Candidate:
    """A complete header and the rows below it."""

    def __init__(self, header: Header, layout: Layout, origin: Origin, options: Options) -> None:
        self.header, self.layout, self.origin = header, layout, origin
        self._skip, self._where = options.skip_rows, options.where

    @cached_property
    def _columns(self) -> dict[str, FoundColumn]:
        """The likeliest column for each quantity that must be a number."""
        header = self.header
        return {
            quantity: (header.usable(quantity) or header.offers[quantity])[0]
            for quantity in header.wanted
            if not self._is_text(quantity)
        }

    @cached_property
    def _positions(self) -> dict[str, int]:
        return {quantity: column.position for quantity, column in self._columns.items()}

    @cached_property
    def body(self) -> Body:
        return self._body(self._skip)

    def _body(self, skip: Collection[int]) -> Body:
        positions = sorted(set(self._positions.values()))
        is_at_rest = rest_test(self._columns, self.layout)
        return find_body(self.header, positions, skip, self._passed, is_at_rest)

    @cached_property
    def no_runs(self) -> dict[int, str]:
        """The rows that are struck through or are summaries, each with the reason."""
        header, positions = self.header, sorted(set(self._positions.values()))
        return (
            rows_left_out(header, positions, self._skip, self._label_columns.keys())
            if positions
            else {}
        )

    @cached_property
    def _passed(self) -> set[int]:
        return {*self._unselected, *self.no_runs}

    @cached_property
    def _label_columns(self) -> dict[int, str]:
        """The key of `where` for each column that it names."""
        columns = {column_of(self.header, key): key for key in self._where}
        return {column: key for column, key in columns.items() if column is not None}

    @cached_property
    def labels(self) -> dict[str, dict[int, Cell]]:
        """For each key of `where` that names a column, the label of each run."""
        if not self._where:
            return {}
        header, positions = self.header, sorted(self._positions.values())
        columns = {key: column_of(header, key) for key in self._where}
        return {
            key: run_labels(header, column, positions, self._skip)
            for key, column in columns.items()
            if column is not None
        }

    @cached_property
    def _unselected(self) -> set[int]:
        """The rows that `where` leaves out. A run at rest under a label of its own serves all."""
        rows, is_at_rest = self.header.grid.rows, rest_test(self._columns, self.layout)
        unselected = set()
        for key, labels in self.labels.items():
            moving = {label for row, label in labels.items() if not is_at_rest(rows[row])}
            others = moving - selected(self._where[key], moving)
            unselected |= {row for row, label in labels.items() if label in others}
        return unselected

    def _check_selection(self) -> None:
        header = self.header
        for key, value in self._where.items():
            if key not in self.labels:
                cause = f'`where` names "{key}", and no column has that heading'
                remedy = suggest(key, (text_of(x) for x in header.headings if x != ""))
                raise self.origin.error(header, header.row, None, cause, remedy)
            found = dict.fromkeys(self.labels[key].values())
            if found and not selected(value, found):
                cause = f'`where` asks for "{text_of(value)}", and no run has that value'
                remedy = suggest(text_of(value), [text_of(x) or '""' for x in found][:20])
                raise self.origin.error(header, header.row, column_of(header, key), cause, remedy)

    @cached_property
    def signal_evidence(self) -> str:
        """What shows the rows to be a time signal, or "" if they are runs."""
        body = self.body
        return (
            time_signal_evidence(self.header, body.rows, body.at_rest)
            if has_runs(self.layout)
            else ""
        )

    def _check_for_signal(self) -> None:
        """A signal without its start from rest can be averaged. It gives a warning instead."""
        header, body = self.header, self.body
        if self.signal_evidence and {header.grid.numbers[x] for x in body.at_rest} - set(
            body.skipped
        ):
            raise InputError(
                f"this is a time signal, not a table of runs: {self.signal_evidence}",
                ONE_ROW_FOR_EACH_RUN,
                file=self.origin.file,
                place=self.origin.place(header.grid, header.row),
            )

    def _no_runs(self) -> TableError:
        cause, remedy = "no runs follow the header", "Add them."
        if self.body.at_rest:
            cause, remedy = "every run is at rest", "Check the speeds and their unit."
        elif self.no_runs.keys() - self._unselected:
            cause = f"every row is {' or '.join(dict.fromkeys(self.no_runs.values()))}"
            remedy = "Give the runs themselves, with no line through them."
        elif any(self.labels.values()):
            cause, remedy = "no run has all the values that `where` asks for", "Correct `where`."
        return self.origin.error(self.header, self.header.row, None, cause, remedy)

    @cached_property
    def whole(self) -> tuple[Body, list[BadRow]]:
        """The body as it would be without its bad rows, and those rows."""
        body = self.body
        bad: list[BadRow] = []
        while body.bad and len(bad) < _MOST_BAD_ROWS:
            bad.append(body.bad)
            body = self._body({*self._skip, *(self.header.grid.numbers[x.row] for x in bad)})
        return body, bad

    @property
    def area(self) -> str:
        """The table as a `range`, with any bad rows."""
        body, bad = self.whole
        numbers = self.header.grid.numbers
        rows = [self.header.row, *body.rows, *body.at_rest, *self._passed]
        rows += [x.row for x in bad]
        return self._area(max(*(numbers[row] for row in rows), *body.skipped, 0))

    def _area(self, bottom: int) -> str:
        grid, (left, right) = self.header.grid, self.header.span
        return f"{grid.letter(left)}{grid.numbers[self.header.row]}:{grid.letter(right)}{bottom}"

    def continues(self, ours: Sequence[int], other: "Candidate", theirs: Sequence[int]) -> bool:
        """Whether the other's rows take up where ours end, as on a second page."""
        for quantity in set(_ORDERING) & set(self._positions) & set(other._positions):
            try:
                a, b = sorted([self._extent(quantity, ours), other._extent(quantity, theirs)])
            except ValueError:
                continue
            widest = max(1.5 * (a[1] - a[0]), 1.5 * (b[1] - b[0]), 0.3 * abs(b[0]))
            if 0.01 * abs(b[0]) < b[0] - a[1] <= (np.inf if self.layout.series else widest):
                return True
        return False

    def _extent(self, quantity: str, rows: Sequence[int]) -> tuple[float, float]:
        cells = [cell_at(self.header.grid.rows[row], self._positions[quantity]) for row in rows]
        values = [to_float(x, "," if "," in str(x) else ".") for x in cells]
        return min(values), max(values)

    def read(self, decimal: str | None) -> DataTable:
        header, rows = self.header, self.body.rows
        self._check_selection()
        self._check_for_signal()
        wanted = {quantity: self._contenders(quantity) for quantity in header.wanted}
        if bad := self.body.bad:
            raise self._bad_cell(*bad, lambda: self._given_once("rate") or self.without_bad_rows())
        if not rows:
            raise self._no_runs()
        for quantity in self.layout.optional:
            offered = header.offers.get(quantity, [])
            filled = [x for x in offered if any(self._cell(x, i) != "" for i in rows)]
            if "kt" in wanted:  # a force cannot be added to it
                filled = [x for x in filled if not (x.claim.loose and x.claim.problem)]
            if any(x.claim.sure or not x.claim.problem for x in filled):
                wanted[quantity] = self._contenders(quantity)

        words = {
            quantity: self._words(self._only(quantity, columns))
            for quantity, columns in wanted.items()
            if self._is_text(quantity)
        }
        numeric = {key: columns for key, columns in wanted.items() if key not in words}
        mark = decimal or self._decimal_mark([x for columns in numeric.values() for x in columns])
        taken = {quantity: wanted[quantity][0] for quantity in words}
        values = {}
        for quantity, columns in numeric.items():
            taken[quantity], values[quantity] = self._finest(quantity, columns, mark)
        skipped, at_rest = tuple(self.body.skipped), self.body.at_rest
        chosen = selection_text(self._where)
        table = DataTable(self.origin, header, rows, taken, values, words, skipped, at_rest, chosen)
        labels = {column: self.labels[key] for column, key in self._label_columns.items()}
        left_out = self._left_out()
        unselected = {
            row for row in self._unselected - self.no_runs.keys() if left_out[row] == UNSELECTED
        }
        return table._replace(left_out=left_out, labels=labels, unselected=unselected)

    def _left_out(self) -> dict[int, str]:
        """Why each row of the table that holds numbers is no run."""
        body, grid = self.body, self.header.grid
        reasons = dict.fromkeys(body.passed_over, "a remark") | dict.fromkeys(
            body.at_rest, "a run at rest"
        )
        reasons |= self.no_runs | dict.fromkeys(self._unselected, UNSELECTED)
        skipped = set(body.skipped)
        for row in range(self.header.first_data, len(grid.rows)) if skipped else ():
            if grid.numbers[row] in skipped and row not in self.no_runs:
                reasons[row] = SKIPPED
        return reasons

    def _is_text(self, quantity: str) -> bool:
        return quantity in self.layout.columns and self.layout.columns[quantity].dimension == TEXT

    def _cell(self, column: FoundColumn, row: int) -> str | float:
        return cell_at(self.header.grid.rows[row], column.position)

    def _contenders(self, quantity: str) -> list[FoundColumn]:
        header = self.header
        usable, offered = header.usable(quantity), header.offers[quantity]
        if not usable:
            column = max(offered, key=lambda x: (x.relabelled, x.claim.sure))
            remedy = (
                "Put the unit in the heading or in a row below it, or give the column a label "
                f'such as "{example_label(quantity, self.layout)}" with `columns`.'
            )
            if len(offered) > 1 and all(_REPEAT.search(x.heading) for x in offered):
                cause = f"the repeats of {quantity} stand side by side, in {len(offered)} columns"
                remedy = "Give one row for each run, or add a column with their mean."
                raise self.origin.error(header, header.row, column.position, cause, remedy)
            if ships := ships_column(header, quantity, self.layout):
                raise self.origin.error(header, header.row, *ships)
            if quantity == "froude":
                remedy = "Give the speed, or the Froude number on length_m under the heading Fr."
            cause, fixes = column.claim.problem, self._labels(quantity)
            raise self.origin.error(header, header.row, column.position, cause, remedy, fixes)
        rivals = [x for x in offered if x.claim.rival]
        is_mean = usable[0].claim.standing > 0 and all(_REPEAT.search(x.heading) for x in rivals)
        if rivals and not (usable[0].relabelled or is_mean):
            raise self._ambiguous(quantity, usable + rivals)
        return usable

    def _only(self, quantity: str, columns: list[FoundColumn]) -> FoundColumn:
        if len(columns) > 1:
            raise self._ambiguous(quantity, columns)
        return columns[0]

    def _finest(
        self, quantity: str, columns: list[FoundColumn], mark: str
    ) -> tuple[FoundColumn, Array]:
        """Of columns that hold the same values in different units, take the finest."""
        if len({column.claim.unit for column in columns}) < len(columns):
            raise self._ambiguous(quantity, columns)
        columns = sorted(columns, key=lambda column: column.claim.unit.factor)
        first, *others = (self._numbers(column, mark) for column in columns)
        if any(np.abs(other - first).max() > SAME_VALUES * np.abs(first).max() for other in others):
            raise self._ambiguous(quantity, columns)
        return columns[0], first

    def _labels(self, quantity: str) -> Fixes:
        if quantity in self.layout.columns:
            return lambda: labels_for(self.header, quantity, self.layout, self.origin)
        labels = {column.position: IGNORE for column in self.header.offers[quantity][1:]}
        return lambda: [Fix(self.header.relabelling(labels), "the first of each is meant")]

    def _ambiguous(self, quantity: str, columns: list[FoundColumn]) -> TableError:
        header, grid = self.header, self.header.grid
        listed = " and ".join(f'{grid.letter(x.position)} ("{x.heading}")' for x in columns[:4])
        name = quantity.lstrip(SERIES)
        if quantity in self.layout.columns:
            name = example_label(quantity, self.layout).split()[0]
        cause = f"the columns {listed} could each be {name}"
        remedy = "Say with `columns` which one is meant, with any multiplier (as in 10KQ)."
        return self.origin.error(header, header.row, None, cause, remedy, self._labels(quantity))

    def _bad_cell(self, row: int, column: int | None, cause: str, fixes: Fixes) -> TableError:
        if cause == UNCALCULATED_CAUSE:
            return self.origin.error(self.header, row, column, cause, UNCALCULATED_REMEDY)
        return self.origin.error(self.header, row, column, cause, "Correct it.", fixes)

    def without_bad_rows(self) -> list[Fix]:
        """The fix that leaves out every bad row, if what is left can stand for the table."""
        (body, bad), grid = self.whole, self.header.grid
        runs = [x for x in bad if any(map(is_number, grid.rows[x.row]))]
        if (
            body.bad
            or len(runs) > len(body.rows)
            or any(x.cause == UNCALCULATED_CAUSE for x in bad)
        ):
            return []
        for row in (x.row for x in bad if x not in runs):
            if (parts := self._parted_at(row)) is not None:
                return parts
        return skipping(grid, {x.row: x.cause for x in bad})

    def _parted_at(self, row: int) -> list[Fix] | None:
        """Where a row of words starts another test, the fix that takes the one that is wanted."""
        grid, rows, origin = self.header.grid, self.whole[0].rows, self.origin
        above, below = [x for x in rows if x < row], [x for x in rows if x > row]
        cells = [text_of(cell) for cell in grid.rows[row] if cell != ""]
        text = " ".join(cells)
        is_title = is_bare(text) or device_in(text) is not None or is_full_scale(text)
        is_header = len(set(cells)) >= len(self._positions) and len(below) > 1
        if not (above and below and (is_title or is_header)):
            return None
        if not is_title and self.continues(above, self, below):
            return None
        premise = f"{row_word(grid)} {grid.numbers[row]} starts another test"
        if mismatch(text, origin.key, origin.subject) < mismatch("", origin.key, origin.subject):
            skipped = [grid.numbers[x] for x in (*above, row)]
            return [Fix({"skip_rows": skipped}, f"{premise}, which is the one meant")]
        last = max(x for x in (*above, *(bad.row for bad in self.whole[1])) if x < row)
        return [Fix({"range": self._area(grid.numbers[last])}, premise)]

    def _given_once(self, quantity: str) -> list[Fix]:
        """The fix for a condition of the test that stands in the first run's row alone."""
        key, columns = _CONDITIONS.get(quantity), self.header.usable(quantity)
        if key is None or len(columns) != 1 or quantity not in self.layout.optional:
            return []
        others = sorted(x for name, x in self._positions.items() if name != quantity)
        rows = find_body(self.header, others, self._skip, self._passed).rows
        cells = [self._cell(columns[0], row) for row in rows]
        if len(cells) < 2 or any(x != "" for x in cells[1:]):
            return []
        if (value := number_in(cells[0])) is None:
            return []
        factor, offset = columns[0].claim.unit
        changes = self.header.relabelling({columns[0].position: IGNORE})
        premise = f"the first run's {quantity} holds for all"
        return [Fix({**changes, key: round(value * factor + offset, 6)}, premise)]

    def _without_cells(self, column: FoundColumn, causes: dict[int, str]) -> list[Fix]:
        if once := self._given_once(column.claim.quantity):
            return once
        if 2 * len(causes) <= len(self.body.rows) and UNCALCULATED_CAUSE not in causes.values():
            return skipping(self.header.grid, causes)
        if column.claim.quantity == "temperature":
            return [Fix(self.header.relabelling({column.position: IGNORE}), AS_LABELLED)]
        return []

    def _refuse_cells(self, column: FoundColumn, causes: dict[int, str]) -> None:
        for row, cause in causes.items():
            fixes = self._without_cells(column, causes)
            raise self._bad_cell(row, column.position, cause, fixes.copy)

    def _decimal_mark(self, columns: list[FoundColumn]) -> str:
        def cells() -> Iterator[tuple[int, FoundColumn]]:
            return ((row, column) for row in self.body.rows for column in columns)

        try:
            return decimal_mark((self._cell(c, r) for r, c in cells()), self.header.grid.delimiter)
        except UnclearMarkError as error:
            row, column = next((r, c) for r, c in cells() if self._cell(c, r) == error.args[0])
            if not is_number(error.args[0]):
                self._refuse_cells(column, {row: not_a_number(error.args[0])})
            cause = f'the table does not show whether "{error.args[0]}" has a decimal mark'
            remedy = 'Write all numbers with one decimal mark, or give decimal = "." or ",".'
            raise self.origin.error(
                self.header, row, column.position, cause, remedy, lambda: self._marks(columns)
            ) from None

    def _marks(self, columns: list[FoundColumn]) -> Iterator[Fix]:
        """A wrong mark makes some numbers a thousand times too large."""
        for mark, name in ((",", "comma"), (".", "point")):
            try:
                sizes = [np.abs(self._numbers(column, mark)) for column in columns]
            except TableError:
                continue
            if all(x.max() <= 100 * x[x > 0].min(initial=np.inf) or x.max() < 100 for x in sizes):
                premise = f"the decimal mark is a {name}"
                yield Fix({"decimal": mark}, premise, float(mark == "."), needs_physics=mark == ".")

    def _numbers(self, column: FoundColumn, mark: str) -> Array:
        unit, values, causes = column.claim.unit, [], {}
        for row in self.body.rows:
            cell = self._cell(column, row)
            try:
                value = to_float(cell, mark)
            except ValueError:
                causes[row] = not_a_number(cell)
                causes[row] += f' with the decimal mark "{mark}"' if is_number(cell) else ""
                continue
            if not abs(value) < LARGEST:
                causes[row] = "the number is too large"
            is_shown = column.claim.percent and isinstance(cell, Percent)
            values.append(100 * value if is_shown else value)
        self._refuse_cells(column, causes)
        return as_array(values) * unit.factor + unit.offset

    def _words(self, column: FoundColumn) -> list[str]:
        words = {row: text_of(self._cell(column, row)) for row in self.body.rows}
        causes = {
            row: f'the cell holds the error "{x}"' if _ERROR_VALUE.fullmatch(x) else not_a_number(x)
            for row, x in words.items()
            if x in ("", UNCALCULATED) or _ERROR_VALUE.fullmatch(x)
        }
        self._refuse_cells(column, causes)
        return list(words.values())
