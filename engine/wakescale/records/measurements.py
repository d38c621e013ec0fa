"""What a tank measures: frozen records of one value per run, in the units that their names give."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import attrs
import numpy as np

from wakescale.base.arrays import Array, as_array, count_distinct, frozen_array, middle
from wakescale.base.errors import InputError, MislabelledError, MissingKeyError
from wakescale.base.findings import Finding
from wakescale.base.frozen import Record, frozen_mapping
from wakescale.base.validation import (
    FINITE,
    FRACTION,
    FRICTION_RATIO,
    POSITIVE,
    Range,
    check_lengths,
    column,
    one_of,
    optional_column,
    typed,
)
from wakescale.physics import propeller, water
from wakescale.records.methods import InputFile

TEMPERATURE = Range(0, 40, hint="The water formulas hold from 0 to 40 deg C.")


def _number_or_column(value: Any) -> float | Array | None:
    single: float | None = value
    return column(value) if isinstance(value, list | tuple | np.ndarray) else single


@attrs.frozen(kw_only=True, eq=False, slots=False)
class Water(Record):
    """Water, described by its temperature, or by its density and viscosity.

    Args:
        temperature_c: The temperature in °C: one value, or one for each run.
        water: "fresh" or "sea".
        density_kg_m3: The density, in kg/m³.
        viscosity_m2_s: The kinematic viscosity, in m²/s.
    """

    temperature_c: float | Array | None = attrs.field(
        default=None, converter=_number_or_column, validator=TEMPERATURE
    )
    water: str = attrs.field(default="fresh", validator=one_of("fresh", "sea"))
    density_kg_m3: float | None = attrs.field(default=None, validator=Range(900, 1300))
    viscosity_m2_s: float | None = attrs.field(
        default=None, validator=Range(2e-7, 5e-6, hint="Fresh water at 15 deg C has 1.1386e-6.")
    )

    def __attrs_post_init__(self) -> None:
        given = (self.density_kg_m3 is not None) + (self.viscosity_m2_s is not None)
        remedy = "Give temperature_c, or else both density_kg_m3 and viscosity_m2_s."
        if self.temperature_c is None and given < 2:
            raise MissingKeyError("the water is not fully described", remedy)
        if self.temperature_c is not None and given:
            raise InputError("the water is described twice", remedy)

    @property
    def density(self) -> Array:
        """The density, in kg/m³."""
        return _properties(self)[0]

    @property
    def viscosity(self) -> Array:
        """The kinematic viscosity, in m²/s."""
        return _properties(self)[1]


@lru_cache(maxsize=64)
def _properties(given: Water) -> tuple[Array, Array]:
    if given.temperature_c is None:
        return frozen_array(given.density_kg_m3 or 0), frozen_array(given.viscosity_m2_s or 0)
    temperature, sea = as_array(given.temperature_c), given.water == "sea"
    density = (water.sea_density if sea else water.fresh_density)(temperature)
    dynamic = (water.sea_dynamic_viscosity if sea else water.fresh_dynamic_viscosity)(temperature)
    viscosity = dynamic / density
    return (
        (frozen_array(density), frozen_array(viscosity))
        if temperature.ndim
        else (density, viscosity)
    )


UNSELECTED, SKIPPED = "not selected by `where`", "named in skip_rows"  # two reasons


class LeftOut(NamedTuple):
    """Rows of a table that are no runs of the test, for one reason."""

    reason: str
    rows: tuple[int, ...]
    runs: tuple[str, ...]  # their run numbers, if the table has a column of these


@attrs.frozen(kw_only=True, eq=False, slots=False)
class Source:
    """Where a table came from, for messages and for the record of what was read."""

    key: str  # the table's path in the case file
    file: str
    place: str  # its sheet and rows
    columns: Mapping[str, str] = attrs.field(converter=frozen_mapping)  # headings, by quantity
    rows: tuple[int, ...] = ()  # of each run, as `skip_rows` counts them
    skip_rows: tuple[int, ...] = ()  # those that the case leaves out already
    runs: tuple[str, ...] = ()  # the tank's number of each run, if the table has them
    dates: tuple[str, ...] = ()  # of each run, from a column or from a line above the table
    left_out: tuple[LeftOut, ...] = ()
    roles: tuple[tuple[str, str], ...] = ()  # each column's heading, and what it is used for


def _check_runs(record: Any, runs: int) -> None:
    check_lengths(record)
    if record.water is not None and np.shape(record.water.temperature_c) not in ((), (runs,)):
        raise InputError(
            "the temperatures do not match the runs", "Give one temperature, or one for each run."
        )


@attrs.frozen(kw_only=True, eq=False, slots=False)
class OpenWater(Record):
    """An open-water test.

    Args:
        j: The advance ratio J of each point.
        kt: The thrust coefficient K_T, including the thrust of any duct.
        kq: The torque coefficient K_Q (not 10 K_Q).
        reynolds: The model's Reynolds number, on the chord at 0.75R.
        rate_rps: The rate of revolution in 1/s, which gives the Reynolds number with `water`.
        water: The water of the test.
        degree: The degree of the fitted polynomials. The default is 4.
        source: Where a reader found the table.
    """

    j: Array = attrs.field(converter=column, validator=Range(-0.5, 10))
    kt: Array = attrs.field(converter=column, validator=FINITE)
    kq: Array = attrs.field(converter=column, validator=FINITE)
    reynolds: float | None = attrs.field(default=None, validator=Range(1e3, 1e9))
    rate_rps: float | Array | None = attrs.field(
        default=None,
        converter=_number_or_column,
        validator=Range(0, 150, open_low=True, hint="The value is in 1/s, not in rpm."),
    )
    water: Water | None = attrs.field(default=None, validator=typed(Water))
    degree: int | None = attrs.field(default=None, validator=Range(1, 10, whole=True))
    source: Source | None = None

    def __attrs_post_init__(self) -> None:
        _check_runs(self, self.j.size)
        distinct, needed = count_distinct(self.j), (self.degree or 1) + 1
        if distinct < needed:
            raise InputError(
                f"the table has {distinct} distinct J, and the fit needs {needed}",
                "Add points, or lower `degree`.",
            )
        if self.rate_rps is not None and self.reynolds is None and self.water is None:
            raise InputError(
                "a rate of revolution gives no Reynolds number without the water",
                "Add temperature_c.",
            )
        self._check_magnitudes()

    def _check_magnitudes(self) -> None:
        if self.kt.max() > 2:
            cause = f"KT reaches {self.kt.max():.3g}, which no propeller gives"
            raise MislabelledError(cause, "KT", 10)
        loaded = (self.kt > 0.3 * self.kt.max()) & (self.kt > 0)
        if not loaded.any() or (self.kq[loaded] <= 0).any():
            raise InputError("KT and KQ are not positive under load", "Check their signs.")
        j, kt, kq = self.j[loaded], self.kt[loaded], self.kq[loaded]
        merit = middle(propeller.merit(j, kt, kq))
        if not 0.2 < merit < 1.6:
            raise MislabelledError(
                f"the open-water efficiency comes to {propeller.efficiency(j, kt, kq).max():.3f}, "
                f"far too {'high' if merit > 1 else 'low'} for a propeller",
                "KQ",
                0.1 if merit > 1 else 10 if merit > 0.02 else 100,
            )


@attrs.frozen(kw_only=True, eq=False, slots=False)
class ResistanceTest(Record):
    """A resistance test of the model.

    Args:
        speed_m_s: The model's speed in each run, in m/s.
        resistance_n: The model's total resistance, in N.
        water: The water of the test.
        source: Where a reader found the table.
    """

    speed_m_s: Array = attrs.field(converter=column, validator=POSITIVE)
    resistance_n: Array = attrs.field(converter=column, validator=POSITIVE)
    water: Water = attrs.field(validator=typed(Water))
    source: Source | None = None

    def __attrs_post_init__(self) -> None:
        _check_runs(self, self.speed_m_s.size)


@attrs.frozen(kw_only=True, eq=False, slots=False)
class PropulsionTest(Record):
    """A self-propulsion test as measured.

    Args:
        speed_m_s: The model's speed in each run, in m/s.
        rate_rps: The rate of revolution, in 1/s.
        thrust_n: The thrust of one shaft, including that of any duct, in N.
        torque_nm: The torque of one shaft, in N m.
        tow_force_n: The tow force in N, positive where it pulls the model ahead.
        device_thrust_n: The axial force of the device in N, negative for drag.
        water: The water of the test.
        source: Where a reader found the table.
    """

    speed_m_s: Array = attrs.field(converter=column, validator=POSITIVE)
    rate_rps: Array = attrs.field(converter=column, validator=POSITIVE)
    thrust_n: Array = attrs.field(converter=column, validator=POSITIVE)
    torque_nm: Array = attrs.field(converter=column, validator=POSITIVE)
    tow_force_n: Array = attrs.field(converter=column, validator=FINITE)
    device_thrust_n: Array | None = attrs.field(
        default=None, converter=optional_column, validator=FINITE
    )
    water: Water = attrs.field(validator=typed(Water))
    source: Source | None = None

    def __attrs_post_init__(self) -> None:
        _check_runs(self, self.speed_m_s.size)


@attrs.frozen(kw_only=True, eq=False, slots=False)
class ReducedPropulsion(Record):
    """A self-propulsion test that is already reduced to its factors.

    Args:
        speed_m_s: The model's speeds, in m/s.
        wake: The model's wake fraction w.
        thrust_deduction: The thrust deduction fraction t.
        eta_r: The relative rotative efficiency η_R.
        water: The water of the test.
        source: Where a reader found the table.
    """

    speed_m_s: Array = attrs.field(converter=column, validator=POSITIVE)
    wake: Array = attrs.field(converter=column, validator=FRACTION)
    thrust_deduction: Array = attrs.field(converter=column, validator=FRACTION)
    eta_r: Array = attrs.field(converter=column, validator=Range(0, 5, open_low=True))
    water: Water = attrs.field(validator=typed(Water))
    source: Source | None = None

    def __attrs_post_init__(self) -> None:
        _check_runs(self, self.speed_m_s.size)


@attrs.frozen(kw_only=True, eq=False, slots=False)
class FullScale(Record):
    """The ship's effective wake from CFD, or its power and propeller speed from a sea trial.

    Args:
        speed_kn: The ship's speeds, in knots.
        wake: The ship's effective wake fraction.
        delivered_power_kw: The delivered power of all shafts, in kW.
        rpm: The propeller speed, in revolutions per minute.
        source: Where a reader found the table.
    """

    speed_kn: Array = attrs.field(converter=column, validator=POSITIVE)
    wake: Array | None = attrs.field(default=None, converter=optional_column, validator=FRACTION)
    delivered_power_kw: Array | None = attrs.field(
        default=None, converter=optional_column, validator=POSITIVE
    )
    rpm: Array | None = attrs.field(default=None, converter=optional_column, validator=POSITIVE)
    source: Source | None = None

    def __attrs_post_init__(self) -> None:
        check_lengths(self)
        if self.wake is None and (self.delivered_power_kw is None or self.rpm is None):
            raise InputError("the data is incomplete", "Give the wake, or both power and rpm.")


@attrs.frozen(kw_only=True, eq=False, slots=False)
class WakeRecords(Record):
    """Model factors and full-scale wakes of ships with devices, a row for each."""

    ship: Sequence[str]
    device: Sequence[str]
    w_bare: Array = attrs.field(converter=column, validator=FRACTION)
    t_bare: Array = attrs.field(converter=column, validator=FRACTION)
    w_device: Array = attrs.field(converter=column, validator=FRACTION)
    t_device: Array = attrs.field(converter=column, validator=FRACTION)
    friction_ratio: Array = attrs.field(converter=column, validator=FRICTION_RATIO)
    w_ship: Array = attrs.field(converter=column, validator=FRACTION)
    w_ship_bare: Array | None = attrs.field(
        default=None, converter=optional_column, validator=FRACTION
    )
    block_coefficient: Array | None = attrs.field(
        default=None, converter=optional_column, validator=Range(0, 1, open_low=True)
    )
    file: InputFile
    remarks: tuple[Finding, ...] = ()


def table_error(source: Source | None, fallback: str, cause: str, remedy: str) -> InputError:
    """An error about a whole table, placed in its file where it came from one."""
    if source is None:
        return InputError(cause, remedy, place=fallback)
    return InputError(cause, remedy, file=source.file, place=source.place)
