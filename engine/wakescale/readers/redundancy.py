"""Columns that state one thing twice, compared with the case and with each other.

Ship speed and model speed give the scale. Either gives the length, with the Froude number.
Resistance and C_T give the wetted surface, and J with speed and rate the propeller's diameter.
η_0 follows from J, K_T and K_Q, and the Reynolds number from the speed, the length and the water.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from wakescale.base.arrays import Array, middle
from wakescale.base.findings import Finding
from wakescale.physics.constants import KNOT
from wakescale.physics.propeller import advance_ratio, efficiency
from wakescale.physics.resistance import froude, reference_force, reynolds, speed_ratio
from wakescale.readers.kinds import Reading
from wakescale.readers.tables.guesses import Heading
from wakescale.readers.tables.header import FoundColumn, text_of
from wakescale.readers.tables.headings import Claim, claims
from wakescale.readers.tables.layouts import RESISTANCE
from wakescale.readers.tables.table import DataTable, listed_rows
from wakescale.readers.tables.units import find_unit
from wakescale.records.measurements import OpenWater, Water
from wakescale.records.particulars import Ship

# What valid tables differ by, beyond their rounding. These are rules of thumb.
_SPEED = 0.003  # a speed that was set, against the one that was measured
_ONE_RUN = 0.02  # the same, in a single run
_SURFACE = 0.06  # with or without appendages, or C_T corrected for temperature or blockage
_DIAMETER = 0.02  # J corrected for the walls of a tunnel
_OTHER_LENGTHS = (0.92, 1.06)  # L_pp or the submerged length, over the waterline's length
_VOLUME_LENGTHS = (0.08, 0.3)  # the cube root of the displacement, over the same
_SHIP_LENGTH = re.compile(r"[ _]?[\[(]?l?_?(pp|bp|wl)[\])]?", re.I)
_EFFICIENCY = 0.02  # η_0 from the faired curves, beside measured K_T and K_Q
_REYNOLDS = (0.88, 1.1)  # on another of those lengths, or in water that differs by a degree
_EFFICIENCY_NAME = re.compile(r"(open ?water ?)?(eta ?[0o]?m?|eff(iciency)?)")
_REYNOLDS_NAME = re.compile(
    r"(10\^?-?\d ?[*x×·]? ?)?(r[en]m?|reynolds( number| no\.?)?)( model)?"
    r"( ?[*x×·/]? ?[x×]?(10\^?|1?e)[-−+]?\d+)?"
)
_IGNORE = 'If a column means something else, label it "ignore" with `columns`.'


class _Column(NamedTuple):
    heading: str
    values: Array  # in SI units
    rounding: float  # half of the last digit that is written
    position: int = -1


class _Ratio(NamedTuple):
    """In each run, a column over what another column and the case give for it."""

    values: Array
    rounding: Array  # as a share of the value
    rows: Array  # of the grid
    headings: str

    @property
    def typical(self) -> float:
        return middle(self.values)

    @property
    def difference(self) -> str:
        side = "higher" if self.typical > 1 else "lower"
        return f"it is {100 * abs(self.typical - 1):.1f} % {side}"

    def is_outside(self, low: float, high: float) -> bool:
        """Whether three runs in four are below `low`, or above `high`, beyond their rounding."""
        below = self.values * (1 + self.rounding) < low
        above = self.values * (1 - self.rounding) > high
        return bool(max(below.mean(), above.mean()) >= 0.75)


def speed_findings(table: DataTable, ship: Ship) -> Iterator[Finding]:
    """Compare model speed, ship speed and Froude number, where a table has two of them."""
    model, number = _column(table, "speed"), _froude_column(table)
    full = _ship_speed_column(table, model, ship)
    ratios = []
    if model and full and (ratio := _ratio(table, full, model, speed_ratio(ship.scale))):
        ratios.append(ratio)
        if _without_set_speeds(ratio, full).is_outside(1 - _SPEED, 1 + _SPEED):
            yield _scale_warning(table, ratio, ship, number is not None)
    speed, length = (full, ship.length_m) if full else (model, ship.model_length_m)
    per_speed = float(froude(np.ones(1), length)[0])
    if speed and number and (ratio := _ratio(table, number, speed, per_speed)):
        ratios.append(ratio)
        yield from _length_warnings(table, ratio, ship, is_of_ship=full is not None)
    yield from [x for ratio in ratios for x in _run_warnings(table, ratio)][:1]


def surface_findings(table: DataTable, ship: Ship, speed: Array, water: Water) -> Iterator[Finding]:
    """Compare the resistance with C_T. `speed` is the model's, in m/s."""
    force, ct = _column(table, "resistance"), _column(table, "ct")
    if not (force and ct and "speed" in table.values):
        return
    ratio = _ratio(table, force, ct, reference_force(water.density, speed, ship.model_surface_m2))
    if ratio is None or not (model := _column(table, "speed")):
        return
    power_of_ten = 10 ** round(float(np.log10(ratio.typical)))  # as in 1000 C_T headed CT
    ratio = ratio._replace(
        values=ratio.values / power_of_ten,
        rounding=ratio.rounding + 2 * model.rounding / speed.min(),
    )
    if ratio.is_outside(1 - _SURFACE, 1 + _SURFACE):
        stated, given = ratio.typical * ship.wetted_surface_m2, ship.wetted_surface_m2
        lead = f"the table's own resistance and C_T give a wetted surface of {stated:.0f} m2"
        remedy = "Check wetted_surface_m2, `scale` and the unit of the force."
        yield _warning(table, ratio, Reading.STATED_SURFACE, lead, f"{given:g} m2", remedy)


def diameter_findings(table: DataTable, ship: Ship, diameter: float) -> Iterator[Finding]:
    """Compare J with the speed and the rate of revolution. `diameter` is the model's, in m."""
    j, speed, rate = (_column(table, quantity) for quantity in ("j", "speed", "rate"))
    if not (j and speed and rate) or rate.values.min() <= 0:
        return
    ratio = _ratio(table, j, speed, advance_ratio(np.ones(1), rate.values, diameter))
    allowed = _DIAMETER + rate.rounding / rate.values.min()
    if ratio and ratio.is_outside(1 - allowed, 1 + allowed):
        stated = diameter / ratio.typical
        # A larger model of the propeller is often made for this test, and its J, KT and KQ hold.
        text = (
            f"{table.origin.key}: the table's own J, speed and rate of revolution give a model "
            f"propeller of {stated:.3f} m, and diameter_m and `scale` give {diameter:.3f} m"
        )
        if "j" in table.values:
            yield Finding(Reading.STATED_DIAMETER, text, is_note=True, in_report=False)
        else:
            lead = f"the table's own J gives a propeller diameter of {stated * ship.scale:.2f} m"
            given, remedy = f"{diameter * ship.scale:g} m", "Check diameter_m and `scale`."
            yield _warning(table, ratio, Reading.STATED_DIAMETER, lead, given, remedy)


def efficiency_findings(table: DataTable, test: OpenWater) -> Iterator[Finding]:
    """Compare the table's own η_0 with J K_T/(2π K_Q), where the propeller is well loaded."""
    if (stated := _named(table, _EFFICIENCY_NAME)) is None:
        return
    in_percent = 100 if np.nanmax(stated.values, initial=0) > 2 else 1
    with np.errstate(all="ignore"):
        own = np.where(test.kt > 0.2 * test.kt.max(), efficiency(test.j, test.kt, test.kq), np.nan)
    ratio = _ratio(table, stated, _Column("KQ", own, 0.0), in_percent)
    if ratio and ratio.is_outside(1 - _EFFICIENCY, 1 + _EFFICIENCY):
        cause = "the table's own open-water efficiency disagrees with its J, KT and KQ"
        remedy = "Check whether KT, KQ and the efficiency are of one test and one scale."
        yield _disagreement(
            Reading.STATED_EFFICIENCY, cause, remedy, table, stated, ratio.difference
        )


def reynolds_findings(
    table: DataTable, ship: Ship, speed: Array, water: Water
) -> Iterator[Finding]:
    """Compare the table's own Reynolds number, at any power of ten, with V L/ν of the model."""
    if (stated := _named(table, _REYNOLDS_NAME)) is None:
        return
    of_ship = reynolds(speed * speed_ratio(ship.scale), ship.length_m, ship.water.viscosity)
    for own in (of_ship, reynolds(speed, ship.model_length_m, water.viscosity)):
        if (ratio := _ratio(table, stated, _Column("", own, 0.0), 1.0)) is None:
            return
        power_of_ten = 10 ** round(float(np.log10(ratio.typical)))
        ratio = ratio._replace(values=ratio.values / power_of_ten)
        # Only the ship's number is so large, and only its mantissa could agree by chance.
        if not ratio.is_outside(*_REYNOLDS) and (
            own is not of_ship or power_of_ten in (1, 1e-8, 1e-9)
        ):
            return
    assert ratio is not None  # the loop has ended with the model's
    cause = "the table's own Reynolds number disagrees with the model's speed, length and water"
    remedy = "Check temperature_c, length_m and `scale`."
    yield _disagreement(Reading.STATED_REYNOLDS, cause, remedy, table, stated, ratio.difference)


def _disagreement(
    kind: Reading, cause: str, remedy: str, table: DataTable, stated: _Column, size: str
) -> Finding:
    """The warning on a column that the table's other columns contradict."""
    return Finding(
        kind,
        cause,
        f"{remedy} {_IGNORE}",
        where=f'{table.origin.key}, column "{stated.heading}"',
        size=size,
        for_client=cause.replace("the table's own", "the test's"),
    )


def compared_columns(table: DataTable, test: object, ship: Ship) -> set[int]:
    """The positions of the columns that the functions above compare."""
    speed = _column(table, "speed")
    if isinstance(test, OpenWater):
        of_diameter = [speed, _column(table, "j"), _column(table, "rate")]
        columns = [_named(table, _EFFICIENCY_NAME), *(of_diameter if all(of_diameter) else ())]
    else:
        columns = [speed, _froude_column(table), _ship_speed_column(table, speed, ship)]
        columns.append(_named(table, _REYNOLDS_NAME))
        columns += [_column(table, "ct")] if "speed" in table.values else []
    return {column.position for column in columns if column}


def _named(table: DataTable, name: re.Pattern[str]) -> _Column | None:
    """The first column of pure numbers with this name, unless `columns` has labelled it."""
    header = table.header
    taken = {*header.keys, *(column.position for column in table.columns.values())}
    for i in (position for position in range(*header.bounds) if position not in taken):
        heading = Heading(header, i)
        is_pure = all(find_unit(unit, "ratio") for unit in heading.units)
        if is_pure and name.fullmatch(heading.words.strip()):
            return _read(table, FoundColumn(i, heading.text, Claim(""), False))
    return None


def _scale_warning(table: DataTable, ratio: _Ratio, ship: Ship, has_froude: bool) -> Finding:
    speeds = "ship speed, model speed and Froude number" if has_froude else "ship and model speeds"
    lead = f"the table's own {speeds} give a scale of {ship.scale * ratio.typical**2:.1f}"
    remedy = "Correct `scale`."
    if abs(ratio.typical - 1) < _ONE_RUN:
        remedy = "Check `scale`, and whether one of the two speeds is corrected for blockage."
    return _warning(table, ratio, Reading.STATED_SCALE, lead, f"{ship.scale:g}", remedy)


def _length_warnings(
    table: DataTable, ratio: _Ratio, ship: Ship, is_of_ship: bool
) -> Iterator[Finding]:
    lengths = ratio._replace(values=ratio.values**-2, rounding=2 * ratio.rounding)
    low, high = _OTHER_LENGTHS
    if ship.length_pp_m:
        share = ship.length_pp_m / ship.length_m
        low, high = min(share, 1) - 0.02, max(share + 0.02, high)
    if not lengths.is_outside(low, high) or not lengths.is_outside(*_VOLUME_LENGTHS):
        return
    if is_of_ship:
        whose, given, remedy = "ship", ship.length_m, "Check length_m."
    else:
        whose, given, remedy = "model", ship.model_length_m, "Check `scale` and length_m."
    lead = (
        f"the table's own {whose} speed and Froude number give a {whose} length of "
        f"{given * lengths.typical:.4g} m"
    )
    yield _warning(table, ratio, Reading.STATED_LENGTH, lead, f"{given:.4g} m", remedy)


def _run_warnings(table: DataTable, ratio: _Ratio) -> Iterator[Finding]:
    """Single runs in which two columns disagree, although they agree in the other runs."""
    off = np.abs(ratio.values / ratio.typical - 1)
    is_odd = off > _ONE_RUN + ratio.rounding + middle(ratio.rounding) + 5 * middle(off)
    if 0 < is_odd.sum() <= is_odd.size / 4:
        cause = "two columns that state the speed of a run disagree"
        rows = listed_rows(table.header.grid, [int(x) for x in ratio.rows[is_odd]])
        yield Finding(
            Reading.STATED_SPEED,
            cause,
            "Check both cells for a typing error.",
            where=f"{table.origin.key}, {rows}, {ratio.headings}",
            size=f"by {100 * off[is_odd].max():.0f} %",
            for_client=cause,
        )


def _warning(
    table: DataTable, ratio: _Ratio, kind: Reading, lead: str, given: str, remedy: str
) -> Finding:
    cause = f"{lead}, but the case has {given}"
    where = f"{table.origin.key}, {ratio.headings}"
    client = cause.replace("the table's own", "the test's").replace("case has", "prediction uses")
    return Finding(kind, cause, f"{remedy} {_IGNORE}", where, for_client=client)


def _ratio(table: DataTable, top: _Column, bottom: _Column, factor: Array | float) -> _Ratio | None:
    """`top` should be `factor` times `bottom`. Only runs that have both values count."""
    with np.errstate(all="ignore"):
        values = top.values / (factor * bottom.values)
        rounding = top.rounding / top.values + bottom.rounding / bottom.values
    valid = (top.values > 0) & (bottom.values > 0) & np.isfinite(values) & (values > 0)
    if not valid.any():
        return None
    headings = f'columns "{top.heading}" and "{bottom.heading}"'
    return _Ratio(values[valid], rounding[valid], np.asarray(table.rows)[valid], headings)


def _without_set_speeds(ratio: _Ratio, ship_speed: _Column) -> _Ratio:
    """Whole knots are not rounded if the model's speeds follow them closely: they were set."""
    speeds = ship_speed.values[ship_speed.values > 0]
    if speeds.size != ratio.values.size or len(set(speeds.tolist())) < 3:
        return ratio
    other = ratio.rounding - ship_speed.rounding / speeds
    is_constant = (np.abs(ratio.values / ratio.typical - 1) <= other + other.max() + 1e-4).all()
    return ratio._replace(rounding=other) if is_constant and other.max() < 1e-3 else ratio


def _read(table: DataTable, column: FoundColumn, factor: float | None = None) -> _Column:
    written = table.numbers_or_nan(column.position)
    factor = factor or column.claim.unit.factor
    return _Column(
        column.heading, written * factor, _last_digit(written) * factor / 2, column.position
    )


def _last_digit(written: Array) -> float:
    """The place of the last digit that any of the numbers has: 0.01 for 1.2 and 1.25."""
    finite = written[np.abs(written) < 1e15]
    for digits in range(8):
        shifted = finite * 10**digits
        if np.allclose(shifted, np.round(shifted), rtol=0, atol=1e-5):
            return 10.0**-digits
    return 0.0


def _column(table: DataTable, quantity: str) -> _Column | None:
    columns = [table.columns[quantity]] if quantity in table.columns else []
    columns = columns or table.header.usable(quantity)
    return _read(table, columns[0]) if len(columns) == 1 else None


def _froude_column(table: DataTable) -> _Column | None:
    """The first Froude number that is on a length of the hull."""
    header = table.header
    if "froude" in table.columns:
        return _read(table, table.columns["froude"])
    for i in (x for x in range(*header.bounds) if x not in header.keys):
        heading = text_of(header.headings[i])
        for claim in claims(_SHIP_LENGTH.sub("", heading), "", RESISTANCE):
            if claim.quantity == "froude" and not claim.problem:
                return _read(table, FoundColumn(i, heading, claim, False))
    return _column(table, "froude")


def _ship_speed_column(table: DataTable, model: _Column | None, ship: Ship) -> _Column | None:
    """A ship speed without a unit counts if knots or m/s bring it near the model's speed."""
    header = table.header
    if usable := header.usable("ship_speed"):
        return _read(table, table.columns.get("ship_speed", usable[0]))
    for column in header.offers.get("ship_speed", ()):
        for factor in (KNOT, 1.0):
            full = _read(table, column, factor)
            ratio = _ratio(table, full, model, speed_ratio(ship.scale)) if model else None
            if ratio and not ratio.is_outside(0.8, 1.25):
                return full
    return None
