"""The calculation sheet: each formula once, then the values, for a pocket calculator."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from wakescale.base.arrays import Array, Index, Real
from wakescale.commands.common.columns import factor_columns
from wakescale.commands.common.side_by_side import side_by_side
from wakescale.commands.common.tables import setting, title
from wakescale.commands.compare.outcome import labelled
from wakescale.commands.report import steps, wording
from wakescale.commands.report.cells import (
    SIDE_BY_SIDE,
    PrintedColumn,
    in_parts,
    minus,
    numeral,
    table,
)
from wakescale.commands.report.contents import AXIAL, ReportContents, by_curves
from wakescale.commands.report.steps import NAMES, Step
from wakescale.output.blocks import Block, Heading, Table, Text
from wakescale.output.rounding import Point
from wakescale.output.symbols import typeset
from wakescale.physics.interpolation import over_speed
from wakescale.pipeline import Prediction
from wakescale.pipeline.open_water import blade_reynolds
from wakescale.records.quantities import Quantity, number

_WATER = "speed_model_m_s blockage_correction density_model_kg_m3 viscosity_model_m2_s"
_FRICTION = (
    "reynolds_model cf_model speed_ship_m_s viscosity_ship_m2_s reynolds_ship cf_ship form_factor "
    "form_factor_ship cr roughness_allowance correlation_allowance"
)
_TOWED = (
    "speed_model_m_s resistance_model_n towed_density viscosity_model_m2_s ct_model cf_model "
    "form_factor cr_measured cr"
)
_PROPELLED = (
    f"{_WATER} {_FRICTION} towed_density corrected_resistance_n ideal_tow_force_n tow_force_n "
    "rate_model_rps thrust_model_n torque_model_nm kt_model kq_model blade_reynolds j_model "
    "w_model_measured t_measured eta_r_measured w_model t eta_r"
)
_SHIP_RESISTANCE = (
    f"speed_model_m_s viscosity_model_m2_s {_FRICTION} c_appendages appendage_scaling "
    "density_ship_kg_m3 air_drag_coefficient air_density_kg_m3 caa friction_correction delta_ct "
    "ct_ship effective_power_kw"
)
_SHIP_WAKE = "w_model t eta_r w_bare t_bare friction_ratio rudder_wake"
_SHIP_POWER = (
    "w_ship_uncapped wake_correction w_ship t_ship eta_r_ship propeller_load j_ship kt_ship "
    "kq_ship rate_correction power_correction rpm delivered_power_kw eta_0 eta_h eta_d "
    "brake_power_kw service_delivered_power_kw baseline_power_kw saving_percent"
)
_OPTIONAL = {"form_factor_ship", "t_ship", "eta_r_ship", "delta_ct", *steps.NEUTRAL}
_SETTINGS = ("rudder_wake", "air_drag_coefficient", "air_density_kg_m3", *steps.NEUTRAL)
_OWN = ("parameter ", "value ")  # start the keys of what a wake method alone has
_BY_SETTING = ("blockage_correction", "speed_model_m_s", "form_factor", "correlation_allowance")
_STAGES = {
    "Resistance": steps.resistance_steps,
    "Self-propulsion": steps.propulsion_steps,
    "Wake": steps.wake_steps,
    "Power": steps.powering_steps,
}


class _Case(NamedTuple):
    """A column of values."""

    over: str
    heading: str
    values: Mapping[str, Any]


def calculation_sheet(contents: ReportContents) -> Iterator[Block]:
    rows = [
        (compared, name, contents.predictions[compared.configuration, result.method], point)
        for compared in side_by_side(contents.chosen)
        if compared.rows
        for name, result, point in labelled(compared)
    ]
    if not rows:
        return
    shown = {(x.configuration, y.method) for x in side_by_side(contents.chosen) for y, _ in x.rows}
    predictions = [x for key, x in contents.predictions.items() if key in shown]
    used = steps.terms_in_use(predictions)
    yield Text(steps.LEGEND)
    yield Heading("Formulas")
    engine = contents.case.engine
    yield from _formulas(predictions, used, bool(engine and engine.mcr_rpm))
    yield Heading("Values, to six figures")
    if any(x.factors.settings.fairing == "smooth" for x in predictions):
        yield Text("Where a test is faired, the formulas give its unfaired values.")
    points = [(x, point) for *_, x, point in rows]
    caption = "The resistance test, at the speeds next to the design point. Repeats are averaged."
    yield from _values(caption, _rows(_TOWED, used), list(_towed(points)))
    yield _polynomials(predictions)
    caption = (
        "The self-propulsion test, likewise. Repeats are averaged, and load-varied runs are read "
        "at the ship's tow force."
    )
    if any(x.model.as_propulsor for x in predictions):
        caption += (
            " With the device as propulsor, the resistance is the bare hull's, and the thrust "
            "includes the device's †."
        )
    yield from _values(caption, _rows(_PROPELLED, used), list(_propelled(points)))
    cases = [
        _Case(f"{title(x.configuration, x.device)} at {x.place}", name, _full_scale(y, point))
        for x, name, y, point in rows
    ]
    own = {key: _own(key) for x in cases for key in x.values if key.startswith(_OWN)}
    names = _rows(f"{_SHIP_RESISTANCE} {_SHIP_WAKE}", used) | own | _rows(_SHIP_POWER, used)
    yield from _values("The ship at the design point.", names, cases)


def _formulas(
    predictions: Sequence[Prediction], used: set[str], with_engine: bool
) -> Iterator[Table]:
    for stage, steps_of in _STAGES.items():
        users: dict[str, dict[Step, list[Prediction]]] = {}
        for x in sorted(predictions, key=lambda x: -len(list(steps_of(x, used)))):
            for step in steps_of(x, used):
                users.setdefault(step.key, {}).setdefault(step, []).append(x)
        if with_engine and steps_of is steps.powering_steps:
            users[steps.LIGHT_RUNNING.key] = {steps.LIGHT_RUNNING: [*predictions]}
        rows = []
        for key, variants in users.items():
            for step, own in variants.items():
                only = len(variants) > 1 or (key in _BY_SETTING and len(own) < len(predictions))
                scope = f"\nfor {wording.scope(own, predictions)}" if only else ""
                rows.append([NAMES[key].label, step.formula + scope, step.source])
        if rows:
            yield Table(["Quantity", "Formula", "Source"], rows, 3, f"{stage}.")


def _figures(value: Any) -> str:
    """Six significant figures."""
    if value is not None and not isinstance(value, float):
        return setting(value)
    if not value or value != value:
        return numeral(value, ".0f")
    if 0.01 <= abs(value) < 1e6:
        return numeral(value, f".{len(number(value, '#.6g').partition('.')[2])}f")
    digits, _, power = f"{value:.5e}".partition("e")
    return numeral(value, ".5e", typeset(minus(f"{digits}·10^{int(power)}")))


def _own(key: str) -> Quantity:
    kind, _, name = key.partition(" ")
    if key == f"parameter {AXIAL}":
        return Quantity("Axial factor", "F", "", "")
    return Quantity(f"{kind.capitalize()}: {name}", "", "", "")


def _rows(keys: str, used: set[str]) -> dict[str, Quantity]:
    return {key: NAMES[key] for key in keys.split() if key in used or key not in _OPTIONAL}


def _side_by_side(cases: Sequence[_Case]) -> list[list[_Case]]:
    """The columns of each table. Those under one heading stay together where they fit."""
    tables: list[list[_Case]] = []
    for over in dict.fromkeys(x.over for x in cases):
        for some in in_parts([x for x in cases if x.over == over]):
            if room := next((x for x in tables if len(x) + len(some) <= SIDE_BY_SIDE), None):
                room += some
            else:
                tables.append([*some])
    return tables


def _values(caption: str, names: Mapping[str, Quantity], cases: Sequence[_Case]) -> Iterator[Table]:
    for i, some in enumerate(_side_by_side(cases)):
        shown = {k: x for k, x in names.items() if any(y.values.get(k) is not None for y in some)}
        columns = [
            PrintedColumn(
                "Quantity",
                [x.label + typeset(f" [{x.unit}]") * bool(x.unit) for x in shown.values()],
            ),
            PrintedColumn("", [typeset(x.symbol) for x in shown.values()]),
            *(
                PrintedColumn(x.heading, [_figures(x.values.get(k)) for k in shown], x.over)
                for x in some
            ),
        ]
        yield table("The same, for further cases." if i else caption, columns, 2)


def _around(tested: Array, speed: float) -> Index:
    """The tested speed that equals `speed`, else those on either side."""
    after = int(np.searchsorted(tested, speed))
    same = np.flatnonzero(np.isclose(tested, speed, rtol=1e-9))
    return same if same.size else np.unique(np.clip([after - 1, after], 0, tested.size - 1))


def _at(values: Mapping[str, Real], size: int, i: int) -> dict[str, float]:
    return {key: float(np.broadcast_to(x, size)[i]) for key, x in values.items()}


def _cases(found: Sequence[tuple[str, Prediction, str, dict[str, float]]]) -> Iterator[_Case]:
    """Equal columns stand once. Where one test has several analyses, each names its entries."""
    users: dict[tuple[str, str], dict[str, None]] = {}
    for name, x, _, values in found:
        users.setdefault((name, repr(values)), {})[x.method.name] = None
    for name, _, heading, values in {(x[0], repr(x[3])): x for x in found}.values():
        entries = users[name, repr(values)]
        others = any(key[0] == name and x != entries for key, x in users.items())
        yield _Case(name + (f" under {', '.join(entries)}" if others else ""), heading, values)


def _towed(points: Sequence[tuple[Prediction, Point]]) -> Iterator[_Case]:
    found = []
    for x, point in points:
        hull, curve, tested = x.model.hull, x.hull.curve, x.tested.conditions.speed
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
        knots, speed = x.model.ship_knots(curve.speed), point["speed_model_m_s"]
        needed = [speed, *tested[_around(tested, speed)]]
        for i in np.unique(np.concatenate([_around(curve.speed, y) for y in needed])):
            found.append((hull.name, x, f"{knots[i]:.2f} kn", _at(values, knots.size, i)))
    return _cases(found)


def _propelled(points: Sequence[tuple[Prediction, Point]]) -> Iterator[_Case]:
    found = []
    for x, point in points:
        tested, curve = x.tested, x.hull.curve
        speed, values = tested.conditions.speed, factor_columns(tested)
        values["form_factor_ship"] = tested.resistance.form_factor_ship
        values["viscosity_ship_m2_s"] = x.model.ship.water.viscosity
        values["towed_density"] = over_speed(curve.speed, curve.density, speed)
        if tested.reduction is None:
            kept = f"speed_kn {_WATER} w_model t eta_r w_model_measured t_measured eta_r_measured"
            values = {key: y for key, y in values.items() if key in kept.split()}
        elif x.open_water.series:
            values["blade_reynolds"] = blade_reynolds(
                x.model.propulsor,
                tested.reduction.point.j,
                tested.reduction.readings.rate,
                tested.conditions.viscosity,
            )
        name = x.model.name + (" as propulsor" if x.model.as_propulsor else "")
        for i in _around(speed, point["speed_model_m_s"]):
            at = _at(values, speed.size, i)
            found.append((name, x, f"{at['speed_kn']:.2f} kn", at))
    return _cases(found)


def _full_scale(x: Prediction, point: Point) -> dict[str, Any]:
    settings = {key: float(getattr(x.factors.settings, key)) for key in _SETTINGS}
    own = {f"value {name}": y for name, y in point["values"].items()}
    if x.model.device or not x.method.wake.provider.built_in:
        own |= {f"parameter {name}": y for name, y in x.wake.parameters.items()}
    values = {"form_factor_ship": point["form_factor"], **settings, **point, **own}
    if x.model.as_propulsor:
        values |= {"w_bare": None, "t_bare": None}
    return values


def _polynomials(predictions: Sequence[Prediction]) -> Table:
    groups = by_curves(predictions)
    rows: list[tuple[str, list[float]] | str] = []
    for own in groups:
        analysis = own[0].open_water
        rows += [f"For {wording.scope(own, predictions)}"] if len(groups) > 1 else []
        behind = {f" at Re_c = {re:,.0f}": x for re, x in analysis.series} or {"": analysis.behind}
        curves = {
            f"K_{y}(J){at}": z for at, x in behind.items() for y, z in zip("TQ", x, strict=True)
        }
        curves |= {"K_TS(J)": analysis.ship.kt, "K_QS(J)": analysis.ship.kq}
        rows += [(typeset(name), [float(y[0]) for y in x.terms]) for name, x in curves.items()]
    count = max(len(x[1]) for x in rows if not isinstance(x, str))
    cells = [
        [x]
        if isinstance(x, str)
        else [x[0], *(numeral(y, ".7f") for y in x[1] + [0.0] * (count - len(x[1])))]
        for x in rows
    ]
    powers = ["1", "J", *(typeset(f"J^{order}") for order in range(2, count))]
    caption = "The open-water curves: the coefficients of their least-squares polynomials."
    return Table(["Curve", *powers], cells, 1, caption)
