"""What a run at rest says of the gauges' zeros."""

from collections.abc import Iterator

import numpy as np

from wakescale.base.findings import Finding, analyst_note
from wakescale.readers.kinds import Reading
from wakescale.readers.tables.grid import cell_at
from wakescale.readers.tables.numbers import number_in
from wakescale.readers.tables.table import DataTable, listed_rows

_NEGLIGIBLE = 0.003  # of a typical reading: about the scatter of a good test
_REMEDY = (
    "The runs may need a zero correction, and wakescale makes none. Subtract the reading at rest "
    "from every row of that column. If the runs are corrected already, set that reading to 0."
)


def zero_findings(table: DataTable) -> Iterator[Finding]:
    """A warning for each gauge that is not at zero in a run at rest, or else a note."""
    if not table.at_rest:
        return
    warnings = [x for quantity in table.values if (x := _zero_warning(table, quantity))]
    yield from warnings
    if not warnings:
        rows = listed_rows(table.header.grid, table.at_rest)
        text = f"{table.origin.key}: a run at rest is not part of the test ({rows})"
        yield analyst_note(Reading.ROWS_LEFT_OUT, text)


def _zero_warning(table: DataTable, quantity: str) -> Finding | None:
    is_force = any(word in quantity for word in ("resistance", "thrust", "force"))
    if not (is_force or "torque" in quantity):
        return None
    column, grid = table.columns[quantity], table.header.grid
    readings = {
        row: (number_in(cell_at(grid.rows[row], column.position)) or 0.0) * column.claim.unit.factor
        for row in table.at_rest
    }
    row = max(readings, key=lambda x: abs(readings[x]))
    # A tow force or a device's force may be near 0 in every run, and acts beside the thrust.
    peers = [x for name, x in table.values.items() if is_force and "thrust" in name]
    typical = max(float(np.median(np.abs(x))) for x in (table.values[quantity], *peers))
    if typical == 0 or abs(readings[row]) <= _NEGLIGIBLE * typical:
        return None
    name = quantity.rstrip("_12").removeprefix("total_").replace("_", " ")
    cause = f"the {name} gauge reads {readings[row]:.3g} {'N' if is_force else 'Nm'} at rest"
    return Finding(
        Reading.GAUGE_ZERO,
        cause,
        _REMEDY,
        where=f'{table.origin.key}, {listed_rows(grid, [row])}, column "{column.heading}"',
        size=f"{100 * abs(readings[row]) / typical:.1f} % of a typical run",
        for_client=f"{cause}, so the runs may need a zero correction",
    )
