"""Whether a table is a certain kind of model test, judged without any particulars of the ship."""

import re

import numpy as np

from wakescale.base.arrays import Array
from wakescale.base.errors import InputError
from wakescale.readers import measurements
from wakescale.readers.plausibility import open_water_misfit
from wakescale.readers.tables import layouts
from wakescale.readers.tables.grid import cell_at
from wakescale.readers.tables.guesses import Heading, completions, hints_at, resistance_part
from wakescale.readers.tables.header import Header, text_of
from wakescale.readers.tables.numbers import number_in
from wakescale.readers.tables.table import DataTable, Origin
from wakescale.records.measurements import OpenWater, Water

_LARGEST_MODEL_FORCE = 2e4  # N
_WIDE_J = 1.6  # largest V/n over smallest: an open-water test exceeds it, a propulsion test not
_SPEEDS = ("speed", "ship_speed", "froude")
_MANOEUVRING = re.compile(r"\b([ruv] ?dot|yaw rate|drift|sway)\b")


class OtherKindError(InputError):
    """The headings fit a kind of test, and the values do not."""


def may_be_completed(header: Header, layout: layouts.Layout, origin: Origin) -> bool:
    """Whether labels for its columns, or a rate of revolution, could make the table complete."""
    lacks_only_rate = layout is layouts.OPEN_WATER and header.missing == ["rate"]
    return lacks_only_rate or any(True for _ in completions(header, layout, origin))


def nearly_fits(header: Header, kind: str, layout: layouts.Layout) -> bool:
    """Whether the headings show this kind of test, even if a column is missing or unclear."""
    if not header.missing:
        return True

    def has(*quantities: str) -> bool:
        names = (name for name in quantities if name in layout.columns)
        return any(
            any(x in name for name in header.offers) or hints_at(header, x, layout) for x in names
        )

    if kind == "resistance":
        has_force = has("resistance", "ct") or resistance_part(header) is not None
        return has(*_SPEEDS) and has_force
    if kind == "open_water":
        has_readings = has("speed") and has("thrust") and has("torque")
        return (has("j") and has("kt", "kq")) or (has_readings and _has_wide_j(header))
    factors = sum(has(x) for x in ("wake", "thrust_deduction", "eta_r"))
    readings = sum(has(x) for x in ("rate", "thrust", "torque", "tow_force"))
    is_behind_hull = has("tow_force") or (has("rate") and not _has_wide_j(header))
    return has(*_SPEEDS) and (factors > 1 or (readings > 2 and is_behind_hull))


def is_other_test(header: Header, kind: str) -> bool:
    """Whether a table whose resistance has no clear heading is a manoeuvring test or the like."""
    if kind != "resistance" or header.usable("resistance") or header.usable("ct"):
        return False
    if any(_MANOEUVRING.search(Heading(header, i).words) for i in range(*header.bounds)):
        return True
    speed, force = _numbers(header, "speed", "resistance")
    is_one_speed = speed.size > 2 and np.ptp(speed) <= 0.01 * speed.max()
    return bool(is_one_speed and np.ptp(force) > 0.3 * force.max())


def check_values(table: DataTable, kind: str) -> None:
    """Refuse values that no model test of this kind gives."""
    values = table.values
    table.refuse_negative("speed", "rate", "resistance", "thrust", "torque")
    if any(
        np.abs(values.get(x, 0)).max() >= _LARGEST_MODEL_FORCE for x in ("resistance", "thrust")
    ):
        raise OtherKindError("its forces are too large for a model test")
    fits = True
    if "j" in values:
        j, kt, kq = measurements.coefficients(table)
        with table.blamed({}):
            fits = open_water_misfit(OpenWater(j=j, kt=kt, kq=kq)) < np.inf
    elif "ct" in values:
        measurements.resistance_coefficient(table)
    elif "wake" in values:
        measurements.reduced(table, np.ones(len(table.rows)), Water(temperature_c=15))
    elif "speed" in values and "rate" in values and len(table.rows) > 2:
        is_named = kind == "propulsion" and not table.columns["tow_force"].relabelled
        fits = is_named or _is_wide(values["speed"], values["rate"]) == (kind == "open_water")
    elif kind == "open_water":
        fits = len(table.rows) > 2
    if not fits:
        name = "an open-water" if kind == "open_water" else f"a {kind}"
        raise OtherKindError(f"its headings fit {name} test, but its values do not")


def headings_text(header: Header, bounds: tuple[int, int]) -> str:
    return ", ".join(text_of(x)[:30] for x in header.headings[slice(*bounds)][:12] if x != "")


def _is_wide(speed: Array, rate: Array) -> bool:
    advance = np.abs(speed) / np.maximum(np.abs(rate), 1e-9)
    return bool(advance.size > 2 and advance.max() > _WIDE_J * advance.min())


def _has_wide_j(header: Header) -> bool:
    return _is_wide(*_numbers(header, "speed", "rate"))


def _numbers(header: Header, first: str, second: str) -> tuple[Array, Array]:
    """The sizes of two quantities as they are written, in the first rows that have both."""
    columns = [x for name in (first, second) for x in header.offers.get(name, ())[:1]]
    rows = header.grid.rows[header.first_data :][:1000] if len(columns) == 2 else []
    pairs = [[number_in(cell_at(row, x.position)) for x in columns] for row in rows]
    sizes = np.abs(np.array([x for x in pairs if None not in x], dtype=np.float64)).reshape(-1, 2)
    return sizes[:, 0], sizes[:, 1]
