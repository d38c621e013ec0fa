"""The calculation sheet's tables of values: the tests beside the design point, and the ship."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from wakescale.base.arrays import Array, Index, Real
from wakescale.commands.report import analyses
from wakescale.commands.report.cells import (
    EXTENDED,
    SIDE_BY_SIDE,
    PrintedColumn,
    in_parts,
    merged,
    minus,
    numeral,
    table,
)
from wakescale.commands.report.chains import Chain
from wakescale.commands.report.contents import ReportContents
from wakescale.commands.report.design_point import name
from wakescale.commands.report.names import NAMES, PARTICULARS
from wakescale.commands.report.steps import secret_inputs
from wakescale.comparison.columns import factor_columns
from wakescale.output.blocks import Table
from wakescale.output.symbols import OWN_SYMBOL, own_symbol, typeset
from wakescale.output.tables import setting
from wakescale.physics.interpolation import over_speed
from wakescale.pipeline import Prediction
from wakescale.pipeline.open_water import blade_reynolds
from wakescale.records.quantities import number

_TOWED = (
    "speed_model_m_s resistance_model_n towed_density viscosity_model_m2_s ct_model cf_model "
    "form_factor cr_measured cr"
)
_WATER = "speed_model_m_s blockage_correction density_model_kg_m3 viscosity_model_m2_s"
_FACTORS = "w_model_measured t_measured eta_r_measured w_model t eta_r"
_PROPELLED = (
    f"{_WATER} reynolds_model cf_model speed_ship_m_s viscosity_ship_m2_s reynolds_ship cf_ship "
    "form_factor form_factor_ship cr c_appendages appendage_scaling roughness_allowance "
    "correlation_allowance towed_density corrected_resistance_n ideal_tow_force_n tow_force_n "
    "rate_model_rps thrust_model_n torque_model_nm kt_model kq_model blade_reynolds j_model "
    f"{_FACTORS}"
)
_NOT_LISTED = (*PARTICULARS, "lowest_j", "highest_j")  # other tables have them


class _Column(NamedTuple):
    configuration: str
    over: str
    heading: str
    values: Mapping[str, Any]  # by a key of `NAMES`, or by a label


def _figures(value: Any) -> str:
    """Six significant figures."""
    if value is not None and not isinstance(value, float):
        return setting(value)
    if not value or value != value:
        return numeral(value, ".0f")
    if 0.01 <= abs(value) < 1e6:
        return numeral(value, f",.{len(number(value, '#.6g').partition('.')[2])}f")
    digits, _, power = f"{value:.5e}".partition("e")
    return numeral(value, ".5e", typeset(minus(f"{digits}·10^{int(power)}")))


def _side_by_side(columns: Sequence[_Column]) -> list[list[_Column]]:
    """The columns of each table. Those under one heading stay together where they fit."""
    groups = [
        list(some)
        for over in dict.fromkeys(x.over for x in columns)
        for some in in_parts([x for x in columns if x.over == over])
    ]
    tables: list[list[_Column]] = []
    most = max(-(-len(columns) // -(-len(columns) // SIDE_BY_SIDE)), *map(len, groups))
    for some in groups:
        if room := next((x for x in tables if len(x) + len(some) <= most), None):
            room += some
        else:
            tables.append(some)
    return tables


def _tables(
    subject: str, remark: str, keys: Sequence[str], columns: Sequence[_Column]
) -> Iterator[Table]:
    for some in _side_by_side(columns) if columns else ():
        shown = [key for key in keys if any(x.values.get(key) is not None for x in some)]
        known = {x: NAMES[x] for x in shown if x in NAMES or OWN_SYMBOL.fullmatch(x)}
        labels = [typeset(known[x].heading) if x in known else x for x in shown]
        printed = [
            PrintedColumn("Quantity", labels),
            PrintedColumn("", [typeset(known[x].symbol) if x in known else "" for x in shown]),
            *(
                PrintedColumn(x.heading, [_figures(x.values.get(k)) for k in shown], x.over)
                for x in some
            ),
        ]
        names = ", ".join(dict.fromkeys(x.configuration for x in some))
        yield table(f"{names}: {subject}.{remark}", printed, 2)


def _around(tested: Array, speed: float) -> Index:
    """The tested speed that equals `speed`, or else those on either side."""
    after = int(np.searchsorted(tested, speed))
    same = np.flatnonzero(np.isclose(tested, speed, rtol=1e-9))
    return same if same.size else np.unique(np.clip([after - 1, after], 0, tested.size - 1))


def _at(values: Mapping[str, Real], size: int, i: int) -> dict[str, float]:
    return {key: float(np.broadcast_to(x, size)[i]) for key, x in values.items()}


def _each_once(found: Sequence[tuple[Chain, _Column]]) -> list[_Column]:
    """Equal columns stand once. Where one test has several analyses, each names its methods."""
    users: dict[tuple[str, str], dict[str, None]] = {}
    for chain, x in found:
        users.setdefault((x.over, repr(x.values)), {})[chain.analysis.method.name] = None
    columns = []
    for key, x in {(x.over, repr(x.values)): x for _, x in found}.items():
        others = any(other[0] == x.over and y != users[key] for other, y in users.items())
        columns.append(x._replace(over=f"{x.over} under {', '.join(users[key])}") if others else x)
    return columns


def _faired_remark(columns: Sequence[_Column]) -> str:
    is_faired = any(key.endswith("_measured") for x in columns for key in x.values)
    return " The formulas give the unfaired values." if is_faired else ""


def resistance_test(chains: Sequence[Chain]) -> Iterator[Table]:
    found = []
    for chain in chains:
        x, speed = chain.analysis, chain.values["speed_model_m_s"]
        tests, curve = x.hull.tests, x.hull.curve
        values = {
            "speed_model_m_s": curve.speed,
            "resistance_model_n": curve.force,
            "towed_density": curve.density,
            "viscosity_model_m2_s": curve.viscosity,
            "ct_model": curve.ct,
            "cf_model": curve.cf,
            "form_factor": curve.viscous / curve.cf - 1,
            "cr": curve.cr,
        }
        if not np.array_equal(curve.cr, curve.measured_cr):
            values["cr_measured"] = curve.measured_cr
        needed = [speed]
        if isinstance(x, Prediction):
            needed += [*x.tested.conditions.speed[_around(x.tested.conditions.speed, speed)]]
        knots, owner = (
            curve.speed * chain.values["speed_kn"] / speed,
            tests.owner(tests.test).setup.label(),
        )
        for i in np.unique(np.concatenate([_around(curve.speed, y) for y in needed])):
            column = _Column(owner, owner, f"{knots[i]:.4f} kn", _at(values, knots.size, i))
            found.append((chain, column))
    columns = _each_once(found)
    remark = f" Repeats are averaged.{_faired_remark(columns)}"
    yield from _tables(
        "the resistance test next to the design point", remark, _TOWED.split(), columns
    )


def propulsion_test(chains: Sequence[Chain]) -> Iterator[Table]:
    found, as_propulsor = [], False
    for chain in chains:
        x = chain.analysis
        if isinstance(x, Prediction) and not x.model.borrows_factors:
            speed, values = x.tested.conditions.speed, _propulsion_values(x)
            over = chain.label + (" as propulsor" if x.model.as_propulsor else "")
            as_propulsor |= x.model.as_propulsor
            for i in _around(speed, chain.values["speed_model_m_s"]):
                at = _at(values, speed.size, i)
                found.append((chain, _Column(chain.label, over, f"{at['speed_kn']:.4f} kn", at)))
    columns = _each_once(found)
    remark = " Repeats are averaged, and load-varied runs are read at the ship's tow force."
    if as_propulsor:
        remark += (
            " With the device as propulsor, the resistance is the bare hull's, and the thrust "
            "includes the device's †."
        )
    subject = "the self-propulsion test next to the design point"
    yield from _tables(subject, remark + _faired_remark(columns), _PROPELLED.split(), columns)


def _propulsion_values(x: Prediction) -> dict[str, Real]:
    tested, curve = x.tested, x.hull.curve
    values, resistance = factor_columns(tested), tested.resistance
    if tested.reduction is None:
        return {k: y for k, y in values.items() if k in f"speed_kn {_WATER} {_FACTORS}".split()}
    speed = tested.conditions.speed
    values["viscosity_ship_m2_s"] = x.model.ship.water.viscosity
    values["towed_density"] = over_speed(curve.speed, curve.density, speed)
    if x.hull.appendages:
        values["c_appendages"] = resistance.c_appendages
        values["appendage_scaling"] = tested.settings.appendage_scaling
    if x.method.extrapolation.clean_roughness:  # F_D has the clean hull's, and not this one
        del values["roughness_allowance"]
    if x.open_water.series:
        rate, viscosity = tested.reduction.readings.rate, tested.conditions.viscosity
        j = tested.reduction.point.j
        values["blade_reynolds"] = blade_reynolds(x.model.propulsor, j, rate, viscosity)
    return {key: y for key, y in values.items() if key not in secret_inputs(x)}


def ship(chains: Sequence[Chain], contents: ReportContents) -> Iterator[Table]:
    """A hull without a device on which several methods agree has one column."""
    alike: dict[tuple[str, str], list[Chain]] = {}
    for x in chains:
        key = repr(x.key if x.device else _ship_values(x))
        alike.setdefault((x.name, key), []).append(x)
    columns, methods = [], {x.analysis.method.name for x in chains}
    for first, *same in alike.values():
        names = [x.analysis.method.name for x in (first, *same)]
        heading = f"all {len(names)} methods" if same and {*names} == methods else ", ".join(names)
        speed = f"{first.values['speed_kn']:.2f} kn" + (EXTENDED if first.is_extended else "")
        over = name(contents, first.name)
        over, heading = (over, speed) if contents.primary else (f"{over} at {speed}", heading)
        columns.append(_Column(first.label, over, heading, _ship_values(first)))
    keys = merged(x.values for x in columns)
    yield from _tables("the ship at the design point", "", keys, columns)


def _ship_values(chain: Chain) -> dict[str, Any]:
    """The inputs that an outside wake method has or reports stand before its result."""
    x, own = chain.analysis, dict[str, Any]()
    if isinstance(x, Prediction):
        given = analyses.parameters(x, "wake")
        own = {
            f"Parameter: {key}": y
            for key, y in given.items()
            if own_symbol("wake", key) not in chain.values
        }
        for key, y in () if analyses.is_confidential(x) else x.wake.values.items():
            own[f"Value: {key}"] = float(y[chain.position])
    values: dict[str, Any] = {}
    for key, value in chain.values.items():
        values |= own if key == "w_ship" else {}
        values |= {} if key in _NOT_LISTED else {key: value}
    return values
