"""A case's tables as records of measurements."""

import re
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

import attrs
import numpy as np

from wakescale.base.arrays import Array, middle
from wakescale.base.errors import InputError, MissingKeyError
from wakescale.base.findings import Finding, analyst_note
from wakescale.base.frozen import replaced
from wakescale.base.validation import POSITIVE, Range, check_keys
from wakescale.physics import propeller
from wakescale.physics.constants import KNOT
from wakescale.physics.resistance import froude, reference_force, speed_ratio
from wakescale.readers import plausibility, redundancy
from wakescale.readers.documents import pick
from wakescale.readers.kinds import Reading
from wakescale.readers.rest_readings import zero_findings
from wakescale.readers.tables import TABLE_KEYS, Tables, account, layouts
from wakescale.readers.tables.advice import Fix, Spec, TableError, advised
from wakescale.readers.tables.extract import SAME_VALUES
from wakescale.readers.tables.guesses import Heading, labels_for
from wakescale.readers.tables.table import DataTable
from wakescale.readers.tables.unused import mixed_configurations
from wakescale.records.equipment import EngineLimit
from wakescale.records.measurements import (
    FullScale,
    OpenWater,
    PropulsionTest,
    ReducedPropulsion,
    ResistanceTest,
    Water,
)
from wakescale.records.particulars import Ship

WATER_KEYS = tuple(attrs.fields_dict(Water))
_OPEN_WATER_KEYS = ("reynolds", "rate_rps", "degree")
_FROUDE = Range(0, 3, open_low=True, hint="It is the Froude number on the waterline's length.")
_CIRCLE_C = (0.6, 2.0)  # usual values of that constant: above 100 C_T, and below 1000 C_T
_TOTAL = re.compile(r"tot|sum|gesamt|^k_?t_?t\b", re.I)


class _MissingWaterError(TableError, MissingKeyError):
    pass


class ModelSize(NamedTuple):
    """What a test's readings are reduced with."""

    ship: Ship
    diameter: float  # of the model's propeller, in m; NaN in a case without a propeller


def read_test(tables: Tables, key: str, spec: Spec, model: ModelSize) -> Any:
    """The record for the table at `key`, whose last part says what kind of test it is."""
    kind = re.sub(r"\[\d+\]$", "", key.rpartition(".")[2])
    ship, diameter = model
    read: Callable[[Tables, str, ModelSize, Spec], Any]
    misfit: Callable[[Any], float] | None
    more = WATER_KEYS
    if "open_water" in kind:
        read, misfit, more = _open_water, plausibility.open_water_misfit, more + _OPEN_WATER_KEYS
    elif "resistance" in kind:
        read, misfit = _resistance, partial(plausibility.resistance_misfit, ship)
    elif kind == "propulsion":
        read, misfit = _propulsion, partial(plausibility.propulsion_misfit, ship, diameter)
    elif kind == "full_scale":
        read, misfit, more = _full_scale, None, ()
    else:
        read, misfit = _load_variation, partial(plausibility.load_variation_misfit, ship, diameter)
    check_keys(spec, (*TABLE_KEYS, *more))
    attempt: Callable[[Spec], Any] = partial(read, tables, key, model)
    test = advised(key, spec, attempt, misfit)
    if kind != "full_scale":
        subject = tables.subject(key)
        about = (subject.name,) if subject else ()
        found = _evidence(tables.done[key], test, model)
        tables.document.remarks.extend(x if x.is_note else x._replace(about=about) for x in found)
    table = tables.done[key]
    checked = set() if kind == "full_scale" else redundancy.compared_columns(table, test, ship)
    return replaced(test, source=account.source_of(table, checked, test.source))


def _evidence(table: DataTable, test: Any, model: ModelSize) -> Iterator[Finding]:
    """What the table's other rows and columns say against the test, or against the case."""
    yield from zero_findings(table)
    yield from account.void_runs(table)
    yield from list(mixed_configurations(table)) or account.pooled_tests(table)
    if isinstance(test, OpenWater):
        yield from redundancy.efficiency_findings(table, test)
        if np.isfinite(model.diameter):
            yield from redundancy.diameter_findings(table, model.ship, model.diameter)
        return
    yield from (found := list(redundancy.speed_findings(table, model.ship)))
    if not found:
        yield from redundancy.reynolds_findings(table, model.ship, test.speed_m_s, test.water)
    if isinstance(test, ResistanceTest) and not found:  # a wrong scale also changes the surface
        yield from redundancy.surface_findings(table, model.ship, test.speed_m_s, test.water)


def read_engine_limit(tables: Tables, spec: Spec) -> EngineLimit:
    def read(spec: Spec) -> EngineLimit:
        table = tables.read("engine.limit", spec, layouts.ENGINE_LIMIT)
        rate, power = _positive(table, "rate"), _positive(table, "brake_power")
        with table.blamed({}):
            return EngineLimit(rpm=rate * 60, brake_power_kw=power / 1e3, source=table.source)

    check_keys(spec, TABLE_KEYS)
    return advised("engine.limit", spec, read)


def open_water_layout(spec: Spec) -> layouts.Layout:
    return layouts.OPEN_WATER_AT_ONE_RATE if "rate_rps" in spec else layouts.OPEN_WATER


def _open_water(tables: Tables, key: str, model: ModelSize, spec: Spec) -> OpenWater:
    layout = open_water_layout(spec)
    table = _without_included_duct(tables, tables.read(key, spec, layout))
    values, given = table.values, pick(spec, _OPEN_WATER_KEYS)
    measured = "j" not in values
    has_water = "temperature" in values or bool(pick(spec, WATER_KEYS))
    water = _water(tables, table, spec, layout) if measured or has_water else None
    if "rate" in values and water:
        given["rate_rps"] = _positive(table, "rate")
    if measured and water:
        j, kt, kq = _from_readings(table, given["rate_rps"], water, model.diameter)
    else:
        j, kt, kq = coefficients(table)
    with table.blamed({"rate_rps": "rate"} if "rate" in values else {}):
        return OpenWater(j=j, kt=kt, kq=kq, water=water, source=table.source, **given)


def _from_readings(
    table: DataTable, given: Any, water: Water, diameter: float
) -> tuple[Array, Array, Array]:
    values = table.values
    table.refuse_negative("speed", "thrust", "torque")
    if "rate" not in values:
        POSITIVE.check(given, "rate_rps")
    rate = np.asarray(given, dtype=np.float64)
    j = propeller.advance_ratio(values["speed"], rate, diameter)
    if not 0.05 < j.max() < 5:

        def fixes() -> Iterator[Fix]:
            if "rate" not in values:
                yield Fix({"rate_rps": round(given / 60, 6)}, f"{given:g} is in rpm", 0, None, True)
            for unit in ("1/s", "rpm") if "rate" in values else ():
                yield table.relabelling("rate", f"rate [{unit}]")._replace(needs_physics=True)

        remedy = "Check whether the rate is in rpm or in 1/s, and the scale and diameter_m."
        raise table.error(f"the readings give J up to {j.max():.3g}", remedy, "rate", fixes=fixes)
    thrust = values["thrust"] + values.get("duct_thrust", 0.0)
    kt = thrust / propeller.thrust_unit(water.density, rate, diameter)
    return j, kt, values["torque"] / propeller.torque_unit(water.density, rate, diameter)


def coefficients(table: DataTable) -> tuple[Array, Array, Array]:
    """J, KT and KQ of an open-water table that has them."""
    values = table.values
    table.refuse_negative("j", "kt", "kt_propeller", "kq")
    ducts = [x for x in ("kt_duct", "duct_thrust") if x in values]
    if "kt" in values and any(not table.columns[x].claim.loose for x in ducts):
        remedy = (
            'If it does, label the duct\'s column "ignore" with `columns`. '
            "If it is the propeller's alone, label it \"KTP\" and give the duct's as KTD."
        )
        raise table.error("it is unclear whether KT includes the duct's thrust", remedy, "kt")
    kt = values["kt"] if "kt" in values else values["kt_propeller"] + values["kt_duct"]
    return values["j"], kt, values["kq"]


def _without_included_duct(tables: Tables, table: DataTable, shafts: int = 1) -> DataTable:
    """A thrust that is headed as a total, or adds up to one, has the duct's in it already."""
    column = next(
        (table.columns[x] for x in ("kt", "thrust", "total_thrust") if x in table.columns), None
    )
    ducts = {x: y for x, y in table.columns.items() if "duct" in x and not y.relabelled}
    if column is None or not ducts:
        return table
    is_loose = all(duct.claim.loose for duct in ducts.values())
    is_total = _TOTAL.search(column.heading) is not None and (shafts == 1 or is_loose)
    if not (is_total or (is_loose and "kt" in table.values) or _is_sum(table)):
        return table
    listed = " and ".join(f'"{duct.heading}"' for duct in ducts.values())
    tables.document.remarks.append(
        analyst_note(
            Reading.COLUMN_CHOICE,
            f'{table.origin.key}: "{column.heading}" is taken to include the duct\'s {listed}',
        )
    )
    return table.without(*ducts)


def _is_sum(table: DataTable) -> bool:
    """Whether the thrust equals the duct's plus another column, which is then the propeller's."""
    if not {"thrust", "duct_thrust"} <= set(table.values):
        return False
    total, column = table.values["thrust"], table.columns["thrust"]
    rest = (total - table.values["duct_thrust"]) / column.claim.unit.factor
    others = (table.numbers(i) for i in range(*table.header.bounds) if i != column.position)
    limit = SAME_VALUES * np.abs(rest).max()
    return any(x is not None and np.abs(x - rest).max() <= limit for x in others)


def _resistance(tables: Tables, key: str, model: ModelSize, spec: Spec) -> ResistanceTest:
    table, ship = tables.read(key, spec, layouts.RESISTANCE), model.ship
    water = _water(tables, table, spec, layouts.RESISTANCE)
    speed = _model_speed(tables, table, ship)
    if "ct" in table.values:
        ct = resistance_coefficient(table)
        force = ct * reference_force(water.density, speed, ship.model_surface_m2)
    else:
        force = _positive(table, "resistance")
    return ResistanceTest(speed_m_s=speed, resistance_n=force, water=water, source=table.source)


def resistance_coefficient(table: DataTable) -> Array:
    ct = _positive(table, "ct")
    if _CIRCLE_C[0] < middle(ct) < _CIRCLE_C[1]:
        cause = f"CT is about {middle(ct):.2g}, which no hull gives"
        remedy = "The column may hold Froude's circle C. Give the model's C_T, or the force."
        raise table.error(cause, remedy, "ct")
    if ct.min() > 0.1:
        excess = 10 ** round(float(np.log10(np.median(ct) / 4.5e-3)))  # a usual CT of a model
        fixes = [table.multiplied("ct", "CT", excess)]
        cause = f"CT is {ct.min():.3g} or more, which no hull gives"
        remedy = f"The values are probably {excess:g} times CT."
        raise table.error(cause, remedy, "ct", fixes=fixes.copy)
    return ct


def _propulsion(
    tables: Tables, key: str, model: ModelSize, spec: Spec
) -> PropulsionTest | ReducedPropulsion:
    table = tables.read(key, spec, layouts.PROPULSION)
    if "wake" not in table.values:
        return _measured(tables, table, spec, model.ship)
    water = _water(tables, table, spec, layouts.PROPULSION)
    return reduced(table, _model_speed(tables, table, model.ship), water)


def reduced(table: DataTable, speed: Array, water: Water) -> ReducedPropulsion:
    factors = pick(table.values, ("wake", "thrust_deduction", "eta_r"))
    with table.blamed({}):
        return ReducedPropulsion(speed_m_s=speed, water=water, source=table.source, **factors)


def _load_variation(tables: Tables, key: str, model: ModelSize, spec: Spec) -> PropulsionTest:
    return _measured(tables, tables.read(key, spec, layouts.LOAD_VARIATION), spec, model.ship)


def _full_scale(tables: Tables, key: str, model: ModelSize, spec: Spec) -> FullScale:
    table = tables.read(key, spec, layouts.FULL_SCALE)
    given = {"wake": table.values.get("wake")}
    if "wake" not in table.values:
        power, rate = _positive(table, "delivered_power"), _positive(table, "rate")
        given = {"delivered_power_kw": power / 1e3, "rpm": rate * 60}
    with table.blamed({}):
        return FullScale(
            speed_kn=_positive(table, "ship_speed") / KNOT, source=table.source, **given
        )


def _measured(tables: Tables, table: DataTable, spec: Spec, ship: Ship) -> PropulsionTest:
    table = _without_included_duct(tables, table, ship.shafts)
    for quantity in table.values:
        if quantity.removeprefix("total_").rstrip("_12") in ("rate", "thrust", "torque"):
            _positive(table, quantity)
    rate, thrust, torque, duct, device = (
        _per_shaft(table, quantity, ship)
        for quantity in ("rate", "thrust", "torque", "duct_thrust", "device_thrust")
    )
    assert thrust is not None  # the layout requires it
    with table.blamed({"thrust_n": "thrust"}):
        return PropulsionTest(
            speed_m_s=_model_speed(tables, table, ship),
            rate_rps=rate,
            thrust_n=thrust if duct is None else thrust + duct,
            torque_nm=torque,
            tow_force_n=table.values["tow_force"],
            device_thrust_n=device,
            water=_water(tables, table, spec, layouts.LOAD_VARIATION),
            source=table.source,
        )


def _per_shaft(table: DataTable, quantity: str, ship: Ship) -> Array | None:
    sides = [name for name in (f"{quantity}_1", f"{quantity}_2") if name in table.values]
    if len(sides) == 1:
        raise table.error("only one shaft has this column", "Give it for both shafts.", sides[0])
    if sides and ship.shafts == 1:
        remedy = 'Set stern = "twin-skeg" or "twin-open-shaft" under [ship].'
        raise table.error("two shafts are measured on a single-screw ship", remedy, sides[1])
    if sides:
        return (table.values[sides[0]] + table.values[sides[1]]) / 2
    total = table.values.get(f"total_{quantity}")
    return table.values.get(quantity, None if total is None else total / ship.shafts)


def _positive(table: DataTable, quantity: str) -> Array:
    table.refuse_negative(quantity)
    with table.blamed({}):
        POSITIVE.check_column(table.values[quantity], quantity)
    return table.values[quantity]


def _model_speed(tables: Tables, table: DataTable, ship: Ship) -> Array:
    if "speed" in table.values:
        return _positive(table, "speed")
    if "ship_speed" in table.values:
        return _positive(table, "ship_speed") / speed_ratio(ship.scale)
    return _speed_from_froude(tables, table, ship)


def _speed_from_froude(tables: Tables, table: DataTable, ship: Ship) -> Array:
    header, numbers, column = table.header, table.values["froude"], table.columns["froude"]
    labels = partial(labels_for, header, "speed", layouts.RESISTANCE, table.origin)
    for name in () if column.relabelled else (fix.guess[1] for fix in labels() if fix.guess):
        if any(x.text == name and x.unit("speed") not in (None, "kN") for x in _headings(table)):
            cause = f'the speed could come from the Froude number or from "{name}"'
            remedy = 'Label that column with `columns`: as the speed, or "ignore".'
            raise table.error(cause, remedy, "froude", fixes=labels)
    with table.blamed({}):
        _FROUDE.check_column(numbers, "froude")
    note = f'the speed comes from the Froude number "{column.heading}"'
    note += f", on length_m = {ship.length_m:g}"
    # Whole steps of 0.005 or 0.01 are the speeds that were set, and so are not rounded.
    if _in_steps(numbers, 0.001) and not _in_steps(numbers, 0.005):
        note += f"; three decimals leave it open by {0.05 / numbers.min():.1f} %"
    tables.document.remarks.append(
        analyst_note(Reading.COLUMN_CHOICE, f"{table.origin.key}: {note}")
    )
    return numbers / froude(np.ones(1), ship.model_length_m)


def _headings(table: DataTable) -> list[Heading]:
    return [Heading(table.header, i) for i in range(*table.header.bounds)]


def _in_steps(values: Array, step: float) -> bool:
    return bool(np.allclose(values / step, np.round(values / step), rtol=0, atol=1e-6))


def describes_water(spec: Spec) -> bool:
    return any(key in spec for key in WATER_KEYS if key != "water")


def _water(tables: Tables, table: DataTable, spec: Spec, layout: layouts.Layout) -> Water:
    given = pick(spec, WATER_KEYS)
    if "temperature" in table.values:
        if "temperature_c" in given:
            tables.document.remarks.append(
                analyst_note(
                    Reading.COLUMN_CHOICE,
                    f"{table.origin.key}: the temperature column overrides temperature_c",
                )
            )
        given["temperature_c"] = table.values["temperature"]
        with table.blamed({"temperature_c": "temperature"}):
            return Water(**given)
    if not describes_water(spec):
        raise _MissingWaterError(
            "the water is not fully described",
            "Give temperature_c, or else both density_kg_m3 and viscosity_m2_s.",
            partial(labels_for, table.header, "temperature", layout, table.origin),
        )
    return read_water(given)


def read_water(given: Spec) -> Water:
    check_one_temperature(given)
    return Water(**given)


def check_one_temperature(given: Spec) -> None:
    if isinstance(given.get("temperature_c"), list):
        cause, remedy = "a list has the wrong type", "Give one number, or a temperature column."
        raise InputError(cause, remedy, place="temperature_c")
