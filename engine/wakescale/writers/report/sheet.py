"""The calculation sheet: from measurement to delivered power, for a pocket calculator."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from wakescale.base.arrays import Array, Index, span
from wakescale.physics.curves import Curve
from wakescale.pipeline import Prediction
from wakescale.pipeline.self_propulsion import PropulsionFactors
from wakescale.pipeline.wake import OPEN_SHAFTS
from wakescale.records.quantities import QUANTITIES, number
from wakescale.studies.columns import factor_columns
from wakescale.studies.report_contents import ReportContents
from wakescale.writers.answers import Point, all_agree, answers
from wakescale.writers.blocks import Block, Heading, Table, Text
from wakescale.writers.report.steps import (
    LEGEND,
    Step,
    powering_steps,
    reduction_steps,
    resistance_steps,
)
from wakescale.writers.summaries import listed, title

_SIDE_BY_SIDE = 6
Rows = list[tuple[Prediction, Point]]


def calculation_sheet(contents: ReportContents) -> Iterator[Block]:
    yield Text(LEGEND)
    for answer in answers(contents.chosen):
        analyses: dict[
            tuple[PropulsionFactors, float], Rows
        ] = {}  # methods that share the model's half
        for result, point in answer.rows:
            prediction = contents.predictions[answer.configuration, result.method]
            key = (prediction.tested, point["speed_kn"])
            analyses.setdefault(key, []).append((prediction, point))
        for rows in analyses.values():
            name = (
                f"{title(answer.configuration, answer.device)} at {rows[0][1]['speed_kn']:.2f} kn"
            )
            if len(analyses) > 1:
                name += f", under {', '.join(x.method.name for x, _ in rows)}"
            yield Heading(name)
            yield from _model_half(*rows[0])
            yield from _ship_half(rows)


def _figures(value: float | None) -> str:
    """Six significant figures."""
    return number(value, ".5e" if value and not 0.01 <= abs(value) < 1e6 else "#.6g").rstrip(".")


def _steps(heading: str, steps: Sequence[Step], columns: Mapping[str, Point]) -> Table:
    rows = []
    for step in steps:
        values = [point.get(step.key) for point in columns.values()]
        if any(value is not None for value in values):
            quantity = QUANTITIES[step.key]
            formula = " = ".join(filter(None, [quantity.symbol, step.formula]))
            rows.append([quantity.heading, formula, step.source, *map(_figures, values)])
    return Table([heading, "formula", "source", *columns], rows, 3)


def _around(tested: Array, speed: float) -> Index:
    """The tested speed that equals `speed`, else those on either side."""
    after = int(np.searchsorted(tested, speed))
    same = np.flatnonzero(np.isclose(tested, speed, rtol=1e-9))
    return same if same.size else np.unique(np.clip([after - 1, after], 0, tested.size - 1))


def _polynomial(curve: Curve) -> str:
    powers = ("", " J", " J²", " J³", " J⁴", *(f" J^{order}" for order in range(5, 11)))
    terms = (f"{term[0]:+.7f}{power}" for term, power in zip(curve.terms, powers, strict=False))
    return " ".join(terms).lstrip("+").replace(" +", " + ").replace(" -", " − ")


def _model_half(prediction: Prediction, point: Point) -> Iterator[Block]:
    model, curve, open_water = prediction.model, prediction.hull.curve, prediction.open_water
    ship, propeller, speed = model.ship, model.propulsor.propeller, point["speed_model_m_s"]
    given: dict[str, Any] = {
        "λ": ship.scale,
        "L [m]": ship.length_m,
        "S [m2]": ship.wetted_surface_m2,
        "S_BK [m2]": ship.bilge_keel_area_m2,
        "A_T [m2]": ship.transverse_area_m2,
        "k_s [µm]": ship.hull_roughness_um,
        "N": ship.shafts,
        "D [m]": propeller.diameter_m,
        "Z": propeller.blades,
        "P/D": propeller.pitch_ratio,
        "c [m]": propeller.chord_m,
        "t [m]": propeller.thickness_m,
        "k_p [µm]": propeller.roughness_um,
    }
    given = {name: value for name, value in given.items() if value is not None}
    yield Table(list(given), [[f"{value:g}" for value in given.values()]], 0)
    if model.as_propulsor:
        yield Text(
            "The device counts as propulsor: the resistance is the bare hull's, the curves are "
            "the unit's, and the thrust includes the device's †."
        )

    measured = (
        curve.speed,
        curve.force,
        curve.density,
        curve.viscosity,
        curve.ct,
        curve.cf,
        curve.cr,
    )
    headings = ["Resistance test\nV_M [m/s]", "R_M [N]", "ρ_R [kg/m3]", "ν [m2/s]"]
    headings += ["C_TM =\nR_M/(½ρ_R V_M² S/λ²)", "C_FM", "C_R =\nC_TM − (1+k) C_FM"]
    yield Table(
        headings, [[_figures(x[i]) for x in measured] for i in _around(curve.speed, speed)], 0
    )
    yield _steps("Resistance", resistance_steps(prediction.method), {"value": point})

    curves = [("K_T(J)", open_water.behind.kt), ("K_Q(J)", open_water.behind.kq)]
    curves += [("K_TS(J)", open_water.ship.kt), ("K_QS(J)", open_water.ship.kq)]
    yield Table(["Open water", "least-squares fit"], [[x, _polynomial(y)] for x, y in curves], 2)
    scaling, reynolds = (
        prediction.method.extrapolation.propeller_scaling.declaration,
        open_water.scaling_input.get("reynolds"),
    )
    yield Text(
        f"Scale correction {scaling.name}: {scaling.description}"
        + (f"; Re_c = {span(reynolds, '.4g')}." if reynolds is not None else ".")
    )

    tested = prediction.tested
    values = {k: np.broadcast_to(x, tested.w.shape) for k, x in factor_columns(tested).items()}
    runs = {
        f"{values['speed_kn'][i]:.2f} kn": {key: float(x[i]) for key, x in values.items()}
        for i in _around(tested.conditions.speed, speed)
    }
    yield _steps("Self-propulsion", reduction_steps(prediction), runs)
    if not np.isclose(tested.conditions.speed, speed, rtol=1e-9).any():
        found = ", ".join(
            f"{QUANTITIES[k].symbol} = {_figures(point[k])}" for k in ("w_model", "t", "eta_r")
        )
        yield Text(f"Interpolated over speed by PCHIP to {point['speed_kn']:.2f} kn: {found}.")


def _ship_half(rows: Rows) -> Iterator[Block]:
    first = rows[0][0]
    steps = powering_steps(
        first.method.extrapolation.settings, first.model.ship.stern == OPEN_SHAFTS
    )
    columns = {prediction.method.name: point for prediction, point in rows}
    if all_agree(first.model.device, list(columns.values())):
        columns, rows = {"all methods": rows[0][1]}, rows[:1]
    formulas = [
        [x.method.name, method.description, listed(x.wake.parameters), method.source]
        for x, _ in rows
        for method in [x.method.wake.declaration]
    ]
    yield Table(["Wake method", "formula", "parameters", "source"], formulas, 4)
    names = list(columns)
    for start in range(0, len(names), _SIDE_BY_SIDE):
        yield _steps(
            "Full scale",
            steps,
            {name: columns[name] for name in names[start : start + _SIDE_BY_SIDE]},
        )
