"""A case's tables as records of measurements."""

from collections.abc import Mapping
from typing import Any

import attrs

from wakescale.base.arrays import Array
from wakescale.base.errors import InputError
from wakescale.base.validation import POSITIVE, check_keys
from wakescale.physics import propeller
from wakescale.physics.constants import KNOT
from wakescale.physics.resistance import reference_force, speed_ratio
from wakescale.readers.documents import Document, pick
from wakescale.readers.tables import TABLE_KEYS, layouts, read_table
from wakescale.readers.tables.table import Table
from wakescale.records.case import Ship
from wakescale.records.measurements import (
    FullScale,
    OpenWater,
    PropulsionTest,
    ReducedPropulsion,
    ResistanceTest,
    Water,
)
from wakescale.records.particulars import EngineLimit

WATER_KEYS = tuple(attrs.fields_dict(Water))
Spec = Mapping[str, Any]


def read_open_water(document: Document, key: str, spec: Spec, diameter: float) -> OpenWater:
    """`diameter` is the model's."""
    own = ("reynolds", "rate_rps", "degree")
    table = _read(document, key, spec, layouts.OPEN_WATER, (*own, *WATER_KEYS))
    values, given = table.values, pick(spec, own)
    measured = "j" not in values
    has_water = "temperature" in values or bool(pick(spec, WATER_KEYS))
    water = _water(document, table, spec) if measured or has_water else None
    if "rate" in values and water:
        given["rate_rps"] = _positive(table, "rate")
    if measured and water:
        rate = values["rate"]
        thrust = values["thrust"] + values.get("duct_thrust", 0.0)
        j = propeller.advance_ratio(values["speed"], rate, diameter)
        kt = thrust / propeller.thrust_unit(water.density, rate, diameter)
        kq = values["torque"] / propeller.torque_unit(water.density, rate, diameter)
        if not 0.05 < j.max() < 5:
            remedy = "Check whether the rate is in rpm or in 1/s, and the scale and diameter_m."
            raise table.error(f"the readings give J up to {j.max():.3g}", remedy, "rate")
    else:
        if "kt" in values and {"kt_duct", "duct_thrust"} & set(values):
            line = table.header.columns_line({table.columns["kt"].position: "KTP"})
            remedy = (
                'If it does, relabel the duct\'s column as "ignore". '
                "If it is the propeller's alone, give the duct's as KTD and "
                + table.origin.adding(line)
            )
            raise table.error("it is unclear whether KT includes the duct's thrust", remedy, "kt")
        j, kq = values["j"], values["kq"]
        kt = values["kt"] if "kt" in values else values["kt_propeller"] + values["kt_duct"]
    with table.blamed({"rate_rps": "rate"} if "rate" in values else {}):
        return OpenWater(j=j, kt=kt, kq=kq, water=water, source=table.source, **given)


def read_resistance(document: Document, key: str, spec: Spec, ship: Ship) -> ResistanceTest:
    table = _read(document, key, spec, layouts.RESISTANCE, WATER_KEYS)
    water, speed = _water(document, table, spec), _model_speed(table, ship)
    if "ct" in table.values:
        ct = _positive(table, "ct")
        if ct.min() > 0.1:
            line = table.header.columns_line({table.columns["ct"].position: "1000CT"})
            remedy = f"If the column holds 1000 times CT, {table.origin.adding(line)}"
            raise table.error(f"CT is {ct.min():.3g} or more, which no hull gives", remedy, "ct")
        force = ct * reference_force(water.density, speed, ship.model_surface_m2)
    else:
        force = _positive(table, "resistance")
    return ResistanceTest(speed_m_s=speed, resistance_n=force, water=water, source=table.source)


def read_propulsion(
    document: Document, key: str, spec: Spec, ship: Ship
) -> PropulsionTest | ReducedPropulsion:
    table = _read(document, key, spec, layouts.PROPULSION, WATER_KEYS)
    if "wake" not in table.values:
        return _measured(document, table, spec, ship)
    with table.blamed({}):
        return ReducedPropulsion(
            speed_m_s=_model_speed(table, ship),
            wake=table.values["wake"],
            thrust_deduction=table.values["thrust_deduction"],
            eta_r=table.values["eta_r"],
            water=_water(document, table, spec),
            source=table.source,
        )


def read_load_variation(document: Document, key: str, spec: Spec, ship: Ship) -> PropulsionTest:
    table = _read(document, key, spec, layouts.LOAD_VARIATION, WATER_KEYS)
    return _measured(document, table, spec, ship)


def read_full_scale(document: Document, key: str, spec: Spec, ship: Ship) -> FullScale:
    table = _read(document, key, spec, layouts.FULL_SCALE, ())
    given = {"wake": table.values.get("wake")}
    if "wake" not in table.values:
        power, rate = _positive(table, "delivered_power"), _positive(table, "rate")
        given = {"delivered_power_kw": power / 1e3, "rpm": rate * 60}
    with table.blamed({}):
        return FullScale(
            speed_kn=_positive(table, "ship_speed") / KNOT, source=table.source, **given
        )


def read_engine_limit(document: Document, spec: Spec) -> EngineLimit:
    table = _read(document, "engine.limit", spec, layouts.ENGINE_LIMIT, ())
    rate, power = _positive(table, "rate"), _positive(table, "brake_power")
    with table.blamed({}):
        return EngineLimit(rpm=rate * 60, brake_power_kw=power / 1e3, source=table.source)


def _read(
    document: Document, key: str, spec: Spec, layout: layouts.Layout, more: tuple[str, ...]
) -> Table:
    check_keys(spec, (*TABLE_KEYS, *more))
    return read_table(document, key, spec, layout)


def _measured(document: Document, table: Table, spec: Spec, ship: Ship) -> PropulsionTest:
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
            speed_m_s=_model_speed(table, ship),
            rate_rps=rate,
            thrust_n=thrust if duct is None else thrust + duct,
            torque_nm=torque,
            tow_force_n=table.values["tow_force"],
            device_thrust_n=device,
            water=_water(document, table, spec),
            source=table.source,
        )


def _per_shaft(table: Table, quantity: str, ship: Ship) -> Array | None:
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


def _positive(table: Table, quantity: str) -> Array:
    with table.blamed({}):
        POSITIVE.check_column(table.values[quantity], quantity)
    return table.values[quantity]


def _model_speed(table: Table, ship: Ship) -> Array:
    if "speed" in table.values:
        return _positive(table, "speed")
    return _positive(table, "ship_speed") / speed_ratio(ship.scale)


def _water(document: Document, table: Table, spec: Spec) -> Water:
    given = pick(spec, WATER_KEYS)
    if "temperature" in table.values:
        if "temperature_c" in given:
            document.remarks.append(
                f"{table.origin.key}: the temperature column overrides temperature_c"
            )
        given["temperature_c"] = table.values["temperature"]
        with table.blamed({"temperature_c": "temperature"}):
            return Water(**given)
    return read_water(given)


def read_water(given: Spec) -> Water:
    if isinstance(given.get("temperature_c"), list):
        cause, remedy = "a list has the wrong type", "Give one number, or a temperature column."
        raise InputError(cause, remedy, place="temperature_c")
    return Water(**given)
