"""`compare --all-speeds`: a configuration's table, with speeds down and methods across."""

from collections.abc import Iterator, Sequence

import numpy as np

from wakescale.output import rounding
from wakescale.output.blocks import Block, Table, Text
from wakescale.output.side_by_side import group_speeds, method_title, named, over_speeds
from wakescale.output.tables import marked, method_headings, short_headings
from wakescale.records.quantities import QUANTITIES, show
from wakescale.records.results import Result, error_key, has_earlier_steps

SERVICE = ("brake_power_kw", "service_rpm", "service_delivered_power_kw", "service_brake_power_kw")
RESISTANCE = ("form_factor", "ct_ship", "resistance_ship_kn", "effective_power_kw")
_ACROSS = 64  # characters of the methods' names that fit beside the speed and a ±


def speed_table(results: Sequence[Result]) -> Iterator[Block]:
    """The table of results that share their speeds."""
    columns = named(results)
    savings = saving_keys(results)
    more = [x for x in (*SERVICE, "blockage_correction") if any(x in y.columns for y in results)]
    has_power = "delivered_power_kw" in results[0].columns
    if len(columns) > 1:
        keys = [*savings, "delivered_power_kw", "rpm"] if has_power else list(RESISTANCE)
        yield _across(results, [*keys, *more])
        return
    ((name, result),) = columns.items()
    keys = ["w_ship", "rpm", "delivered_power_kw", *savings] if has_power else list(RESISTANCE)
    yield Text(f"By {name}:")
    yield by_speed(result, [*keys, *more])


def saving_keys(results: Sequence[Result]) -> list[str]:
    """The saving, the unfaired one beside a faired one, and the total after several steps."""
    if not (results[0].baseline and "saving_percent" in results[0].columns):
        return []
    unfaired = "saving_percent_measured"
    is_faired = any(np.isfinite(x.columns.get(unfaired, np.nan)).any() for x in results)
    keys = ["saving_percent", unfaired] if is_faired else ["saving_percent"]
    return [*keys, "total_saving_percent"] if has_earlier_steps(results[0]) else keys


def asked_speeds_table(results: Sequence[Result], primary: str | None) -> Iterator[Block]:
    """One table with a row for each speed that was asked for."""
    leading = [result for result in results if result.method == primary]
    savings = [key for key in saving_keys(results) if not key.endswith("_measured")]
    has_power = "delivered_power_kw" in results[0].columns
    columns = named(results)
    if len(columns) > 1 and not leading:
        keys = [*savings, "delivered_power_kw", "rpm"] if has_power else list(RESISTANCE)
        yield _across(results, keys)
        return
    name, result = (method_title(leading[0]), leading[0]) if len(columns) > 1 else columns.popitem()
    keys = ["rpm", "delivered_power_kw", *savings] if has_power else list(RESISTANCE)
    table = by_speed(result, keys)
    if len(named(results)) > 1:
        key = savings[0] if savings else keys[1 if has_power else -1]
        table = _with_range(table, result, results, key)
    yield Text(f"By {name}:")
    yield table


def _with_range(table: Table, result: Result, results: Sequence[Result], key: str) -> Table:
    """One more column, with the lowest and highest value that any method gives."""
    by_method = zip(*over_speeds(results, key), strict=True)
    values = dict(zip(group_speeds(results), by_method, strict=True))
    rows = []
    for row, speed in zip(table.rows, result["speed_kn"].tolist(), strict=True):
        known = [value for value in values[speed] if value is not None]
        ends = dict.fromkeys(show(key, end) for end in (min(known), max(known))) if known else "-"
        rows.append([*row, " to ".join(ends)])
    (heading,) = short_headings([key])
    heading = f"{' '.join(heading.split())} by\nall methods"
    return table._replace(headings=[*table.headings, heading], rows=rows)


def by_speed(result: Result, keys: Sequence[str]) -> Table:
    """One result, with a row for each speed."""
    points = result.points
    rows = [
        [marked(show("speed_kn", point["speed_kn"]), point), *cells]
        for point, cells in zip(points, rounding.cells(points, keys), strict=True)
    ]
    return Table(short_headings(["speed_kn", *keys]), rows, _words(rows))


def _words(rows: Sequence[Sequence[str]]) -> int:
    """Speeds are set flush left if some have a mark, so that their digits stay in line."""
    return int(any(row[0].endswith("*") for row in rows))


def _across(results: Sequence[Result], keys: list[str]) -> Table:
    """The largest ± of the methods stands at the end of each row."""
    extended = map(any, zip(*over_speeds(results, "extended"), strict=True))
    speeds = [
        marked(show("speed_kn", speed), {"extended": is_extended})
        for speed, is_extended in zip(group_speeds(results), extended, strict=True)
    ]
    parts: dict[str, list[list[str]]] = {}
    for key in keys:
        values, quantity = over_speeds(results, key), QUANTITIES[key]
        errors = rounding.largest(over_speeds(results, error_key(key)))
        if any(rounding.telling(key, x, errors) for x in values):
            form = quantity.form_for(values[0])
            shown = [rounding.rounded(x, errors, form) for x in (*values, errors)]
            shown[-1] = ["" if x == "-" else f"± {x}" for x in shown[-1]]
        else:
            shown = [*(list(map(quantity.show, x)) for x in values), [""] * len(speeds)]
        parts[quantity.heading] = [list(row) for row in zip(speeds, *shown, strict=True)]
    names = list(map(method_title, results))
    with_errors = any(row[-1] for rows in parts.values() for row in rows)
    if sum(len(name) + 2 for name in names) > _ACROSS + (0 if with_errors else 8):
        names = method_headings(names)
    headings = ["speed\nkn", *names, *(["largest\n±"] if with_errors else [])]
    rows = [row[: len(headings)] for title, part in parts.items() for row in ([title], *part)]
    return Table(headings, rows, _words(rows))
