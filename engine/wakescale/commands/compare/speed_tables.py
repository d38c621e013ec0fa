"""`compare --all-speeds`: a configuration's table, with speeds down and methods across."""

from collections.abc import Iterator, Sequence

from wakescale.commands.common.side_by_side import group_speeds, method_title, named, over_speeds
from wakescale.commands.common.tables import short_headings
from wakescale.output import rounding
from wakescale.output.blocks import Block, Table, Text
from wakescale.records.quantities import QUANTITIES, show
from wakescale.records.results import Result

SERVICE = ("brake_power_kw", "service_rpm", "service_delivered_power_kw", "service_brake_power_kw")
_ACROSS = 64  # characters of methods' names that fit beside the speed and an error


def speed_table(results: Sequence[Result]) -> Iterator[Block]:
    """`results` share their speeds."""
    columns = named(results)
    saving = ["saving_percent"] if results[0].baseline else []
    service = [key for key in SERVICE if key in results[0].columns]
    blockage = (
        ["blockage_correction"] if any("blockage_correction" in x.columns for x in results) else []
    )
    if len(columns) > 1:
        yield _across(results, [*saving, "delivered_power_kw", "rpm", *service, *blockage])
        return
    ((name, result),) = columns.items()
    keys = ["speed_kn", "w_ship", "rpm", "delivered_power_kw", *saving, *service, *blockage]
    yield Text(f"By {name}:")
    yield Table(short_headings(keys), rounding.cells(result.points, keys), 0)


def _across(results: Sequence[Result], keys: list[str]) -> Table:
    """The methods' errors hardly differ, so the largest stands at the end of each row."""
    speeds = [show("speed_kn", speed) for speed in group_speeds(results)]
    parts: dict[str, list[list[str]]] = {}
    for key in keys:
        values, quantity = over_speeds(results, key), QUANTITIES[key]
        errors = rounding.largest(over_speeds(results, rounding.error_key(key)))
        if any(rounding.telling(key, x, errors) for x in values):
            shown = [rounding.rounded(x, errors, quantity.form) for x in (*values, errors)]
            shown[-1] = ["" if x == "-" else f"± {x}" for x in shown[-1]]
        else:
            shown = [*(list(map(quantity.show, x)) for x in values), [""] * len(speeds)]
        parts[quantity.heading] = [list(row) for row in zip(speeds, *shown, strict=True)]
    names = list(map(method_title, results))
    with_errors = any(row[-1] for rows in parts.values() for row in rows)
    if with_errors and sum(len(name) + 2 for name in names) > _ACROSS:
        names = [name.replace("-", "\n-", 1) for name in names]
    headings = ["speed\nkn", *names, *(["std\nerror"] if with_errors else [])]
    rows = [row[: len(headings)] for title, part in parts.items() for row in ([title], *part)]
    return Table(headings, rows, 0)
