"""One configuration at one speed or power, with a row for each method."""

from collections.abc import Iterator

import numpy as np

from wakescale.base.arrays import span
from wakescale.output import rounding
from wakescale.output.blocks import Block, Heading, Table, Text
from wakescale.output.comparison.speed_tables import RESISTANCE, SERVICE
from wakescale.output.side_by_side import SideBySide, all_agree, method_title
from wakescale.output.tables import marked, short_headings
from wakescale.records.quantities import QUANTITIES, number
from wakescale.records.results import (
    Point,
    Result,
    baseline_label,
    error_key,
    has_earlier_steps,
    label_of,
)

Row = tuple[str, Result, Point]


def heading(compared: SideBySide) -> Heading:
    text = label_of(compared.first, with_device=True)
    has_saving = compared.baseline and not _ends_at_effective_power(compared)
    text += f" against {baseline_label(compared.first)}" if has_saving else ""
    return Heading(text if compared.at is None else f"{text} at {compared.place}")


def labelled(compared: SideBySide) -> list[Row]:
    """The rows with their names. A bare hull on which all methods agree has one row."""
    result, first = compared.rows[0]
    if all_agree(result, [point for _, point in compared.rows]):
        return [(f"all {len(compared.rows)} methods", result, first)]
    return [(method_title(result), result, point) for result, point in compared.rows]


def spread(compared: SideBySide) -> str | None:
    key = "effective_power_kw" if _ends_at_effective_power(compared) else "delivered_power_kw"
    savings, powers = compared.extent("saving_percent"), compared.extent(key)
    if len(labelled(compared)) < 2 or powers is None:
        return None
    parts = []
    if compared.key == "speed_kn":
        if savings and sum(x.get("saving_percent") is not None for _, x in compared.rows) > 1:
            parts.append(f"{savings[1] - savings[0]:.2f} percentage points")
        parts.append(f"{number(powers[1] - powers[0], QUANTITIES[key].form_for(powers))} kW")
    elif speeds := compared.extent("speed_kn"):
        parts.append(f"{speeds[1] - speeds[0]:.3f} kn")
    if rates := compared.extent("rpm"):
        parts.append(f"{rates[1] - rates[0]:.2f} rpm")
    return f"Spread between methods: {', '.join(parts)}"


def method_tables(compared: SideBySide, with_range: bool) -> Iterator[Block]:
    """`with_range` adds each method's lowest and highest saving over the speeds."""
    rows = labelled(compared)
    service = [key for key in SERVICE if key in rows[0][2]]
    if compared.key != "speed_kn":  # at one delivered power, these powers are the same throughout
        service = [key for key in service if key == "service_rpm"]
    keys = _main_keys(compared)
    headings, cells = ["method", *short_headings(keys)], _named_cells(rows, keys)
    if with_range and "saving_percent" in keys:
        speeds = np.concatenate([result["speed_kn"] for _, result, _ in rows])
        headings.append(f"saving %\n{span(speeds, '.1f')} kn")
        errors = [point.get(error_key("saving_percent")) for _, _, point in rows]
        for row, (_, result, _) in zip(cells, rows, strict=True):
            savings = np.sort(result["saving_percent"][np.isfinite(result["saving_percent"])])
            ends = " to ".join(rounding.rounded([*savings[:1], *savings[-1:]], errors, ".2f"))
            row.append(marked(ends or "-", {"extended": result["extended"].any()}))
    yield Table(headings, cells)
    if text := spread(compared):
        yield Text(text)
    if service:
        yield Table(["method", *short_headings(service)], _named_cells(rows, service))


def _ends_at_effective_power(compared: SideBySide) -> bool:
    return any("delivered_power_kw" not in point for _, point in compared.rows)


def _main_keys(compared: SideBySide) -> list[str]:
    if _ends_at_effective_power(compared):
        return list(RESISTANCE)
    total = ["total_saving_percent"] if has_earlier_steps(compared.first) else []
    if compared.key != "speed_kn":
        saving = ["saving_percent", *total, "speed_gain_kn"] if compared.baseline else []
        return ["w_ship", "rpm", "speed_kn", *saving]
    low, high = compared.extent("baseline_power_kw") or (0, 0)
    keys = ["w_ship", "rpm", "delivered_power_kw", *(["baseline_power_kw"] if low != high else [])]
    return [*keys, "saving_percent", *total] if compared.baseline else keys


def _named_cells(rows: list[Row], keys: list[str]) -> list[list[str]]:
    cells = rounding.cells([point for _, _, point in rows], keys)
    return [[marked(name, x), *row] for (name, _, x), row in zip(rows, cells, strict=True)]
