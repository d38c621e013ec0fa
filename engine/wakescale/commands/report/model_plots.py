"""Plots of the model tests, with the measured points over the curves that are used."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from wakescale.base.arrays import Array
from wakescale.commands.common.side_by_side import side_by_side
from wakescale.commands.report.cells import Figures
from wakescale.commands.report.contents import ReportContents, by_curves
from wakescale.commands.report.model_tests import under
from wakescale.commands.report.ship_plots import HEIGHT, Placed, Styles, axis_name
from wakescale.output.plotting import (
    REFERENCE,
    Plot,
    label,
    legend,
    line_styles,
    name_axes,
    panels,
    symbolic,
)
from wakescale.output.rounding import Point
from wakescale.output.safe_matplotlib import Axes
from wakescale.physics.constants import KNOT
from wakescale.physics.interpolation import over_speed
from wakescale.physics.propeller import efficiency
from wakescale.physics.runs import Groups
from wakescale.pipeline import Prediction
from wakescale.pipeline.resistance import Prohaska
from wakescale.pipeline.self_propulsion import each_run
from wakescale.records.quantities import QUANTITIES
from wakescale.records.results import Result


def plots(contents: ReportContents, styles: Styles) -> Placed:
    points = {
        (compared.configuration, result.method): point
        for compared in side_by_side(contents.chosen)
        for result, point in compared.rows
    }
    for group in by_curves(contents.predictions[key] for key in points):
        users = [(x, points[x.model.name, x.method.name]) for x in group]
        yield Figures("open-water"), _open_water(users, styles)

    first = contents.first_analyses()
    greys = _in_grey(first)
    towed = {
        name: x
        for name, x in first.items()
        if x.model.hull.owner(x.model.hull.test).name == name and x.hull.curve.speed.size > 1
    }
    if towed:
        yield Figures("resistance"), _resistance(towed, greys, under(contents))
    if first:
        yield Figures("self-propulsion"), _factors(first, greys, under(contents))
    fits = {x.model.hull.prohaska: x for x in reversed(first.values())}
    for prediction in reversed(fits.values()):
        if prediction.hull.prohaska:
            yield Figures("resistance"), _prohaska(prediction, prediction.hull.prohaska)
    for name, results in contents.load_variation.items():
        yield Figures("load-variation"), _load_variation(name, results[0], styles)


def _in_grey(names: Iterable[str]) -> Styles:
    """Colours stand for methods, so configurations are told apart without."""
    grey = {"color": "0.15", "markersize": 4, "linewidth": 1.0, "markeredgewidth": 0.8}
    return {name: style | grey for name, style in line_styles(names).items()}


def _points_over_curve(
    axes: Axes, runs: tuple[Array, Array], curve: tuple[Array, Array], name: str, style: Any
) -> None:
    speed = np.union1d(np.linspace(curve[0][0], curve[0][-1], 80), curve[0])
    axes.plot(speed, over_speed(*curve, speed), **{**style, "marker": "none"})
    axes.plot(*runs, **{**style, "linestyle": "none"})
    axes.plot([], [], label=label(name), **style)


def _curve_words(faired: list[bool]) -> str:
    if all(faired):
        return "the curves are faired"
    return (
        "the curves are "
        + ("faired where the speeds allow, else " if any(faired) else "")
        + "not faired"
    )


def _resistance(predictions: dict[str, Prediction], styles: Styles, basis: str) -> Plot:
    figure, (force, residuary) = panels("Resistance", 2, HEIGHT)
    faired = []
    for name, x in predictions.items():
        curve, test = x.hull.curve, x.model.hull.test
        used = curve.force * (curve.viscous + curve.cr) / curve.ct
        for axes, runs, values in (
            (force, test.resistance_n, used),
            (residuary, 1e3 * curve.cr_by_run, 1e3 * curve.cr),
        ):
            points = (test.speed_m_s, runs)
            _points_over_curve(axes, points, (curve.speed, values), name, styles[name])
        faired.append(not np.array_equal(curve.cr, curve.measured_cr))
    name_axes(force, axis_name("speed_model_m_s"), "Model resistance R_M [N]")
    name_axes(residuary, axis_name("speed_model_m_s"), "Residuary, 1000 C_R [-]")
    legend(figure, force)
    return Plot("resistance", f"The points are the runs; {_curve_words(faired)}.{basis}", figure)


def _open_water(users: list[tuple[Prediction, Point]], styles: Styles) -> Plot:
    first = users[0][0]
    test, low, analysis = first.model.propulsor.test, first.model.propulsor.low, first.open_water
    names = ", ".join(dict.fromkeys(prediction.model.name for prediction, _ in users))
    what = "propeller and device together" if first.model.as_propulsor else "the propeller"
    figure, (axes,) = panels(f"Open water, {what}: {names}", 1, 2.75)
    j = np.linspace(test.j.min(), test.j.max(), 80)
    for curves, name, dashes in (
        (analysis.model, "model, fitted", "--"),
        (analysis.ship, "full scale", "-"),
    ):
        kt, kq = curves.kt(j), curves.kq(j)
        eta = np.where((kt >= 0) & (kq > 0), efficiency(j, kt, np.where(kq > 0, kq, 1)), np.nan)
        for i, values in enumerate((kt, 10 * kq, eta)):
            axes.plot(j, values, label=None if i else name, **{**REFERENCE, "linestyle": dashes})
    for symbol, values, at, shift in (
        ("K_T", kt, 8, -13),
        ("10 K_Q", 10 * kq, 4, 6),
        ("η_0", eta, 44, 8),
    ):
        place: Any = {"xy": (j[at], values[at]), "xytext": (0, shift)}
        axes.annotate(**symbolic(symbol), **place, textcoords="offset points", ha="center")
    seen: set[str] = set()
    others = [(x, "measured, other Reynolds", "+") for x in first.model.propulsor.series]
    for table, name, marker in (
        (test, "measured", "."),
        (low, "measured, low Reynolds", "+"),
        *others,
    ):
        if table:
            points = (np.tile(table.j, 2), np.r_[table.kt, 10 * table.kq])
            axes.plot(*points, marker, color="0.15", label="" if name in seen else name)
            seen.add(name)
    for prediction, point in users:
        method = prediction.method.name
        values = np.array([point["kt_ship"], 10 * point["kq_ship"], point["eta_0"]])
        name = "" if method in seen else label(method)
        axes.plot(
            [point["j_ship"]] * 3, values, label=name, **{**styles[method], "linestyle": "none"}
        )
        seen.add(method)
    name_axes(axes, "Advance ratio J [-]", "K_T, 10 K_Q and η_0 [-]")
    legend(figure, axes)
    caption = (
        "The test's points and fit, the full-scale curves, and each method's operating points."
    )
    return Plot(f"open-water-{first.model.name}", caption, figure)


def _measured_factors(x: Prediction) -> tuple[Array, list[Array]]:
    """Each run's ship speed and factors. Load-varied runs give one point, at the ship's load."""
    tested = x.tested
    runs, by_run, _ = each_run(tested.model, tested.hull, tested.open_water)
    speed = runs.conditions.speed
    varied = tested.loading.varied if tested.loading else np.zeros(tested.w.size, bool)
    alone = ~varied[Groups(speed).of_run]
    by_speed = tested.measured or (tested.w, tested.t, tested.eta_r)
    factors = [np.r_[a[alone], b[varied]] for a, b in zip(by_run, by_speed, strict=True)]
    return x.model.ship_knots(np.r_[speed[alone], tested.conditions.speed[varied]]), factors


def _factors(predictions: dict[str, Prediction], styles: Styles, basis: str) -> Plot:
    one_speed = all(x.tested.w.size == 1 for x in predictions.values())
    height = 1.2 + 0.28 * len(predictions) if one_speed else HEIGHT
    figure, all_axes = panels("Self-propulsion factors", 3, height, sharey=one_speed)
    for y, (name, x) in enumerate(predictions.items()):
        with np.errstate(all="ignore"):
            speed, measured = _measured_factors(x)
        knots, used = (
            x.tested.resistance.speed_ship / KNOT,
            (x.tested.w, x.tested.t, x.tested.eta_r),
        )
        for axes, runs, values in zip(all_axes, measured, used, strict=True):
            if one_speed:
                axes.plot(runs, [y] * runs.size, **{**styles[name], "linestyle": "none"})
            else:
                _points_over_curve(axes, (speed, runs), (knots, values), name, styles[name])
    for axes, key in zip(all_axes, ("w_model", "t", "eta_r"), strict=True):
        heading = axis_name(key).replace("Relative rotative", "Rotative")
        if one_speed:
            name_axes(axes, heading)
            axes.set_ylim(len(predictions) - 0.5, -0.5)
            axes.set_yticks(range(len(predictions)), [label(name, 26) for name in predictions])
            axes.locator_params("x", nbins=3)
        else:
            name_axes(axes, axis_name("speed_kn"), heading)
        _widen(axes, "x" if one_speed else "y")
    caption = "The model's factors, from which every method starts."
    if not one_speed:
        legend(figure, all_axes[0])
        faired = [x.tested.measured is not None for x in predictions.values()]
        caption += f" The points are the runs; {_curve_words(faired)}."
    return Plot("self-propulsion", caption + basis, figure)


def _widen(axes: Axes, which: str, least: float = 0.02) -> None:
    """So that rounding in the last figure does not look like scatter."""
    low, high = getattr(axes, f"get_{which}lim")()
    more = max(least - (high - low), 0) / 2
    axes.set(**{f"{which}lim": (low - more, high + more)})


def _prohaska(prediction: Prediction, fit: Prohaska) -> Plot:
    figure, (axes,) = panels(f"{prediction.model.name}: Prohaska's form factor", 1, HEIGHT)
    ends = np.array([0, 1.05 * fit.x.max()])
    found = f"1+k = {fit.intercept[0]:.3f} ± {fit.standard_error[0]:.3f}"
    axes.plot(fit.x, fit.y, "o", color="0.15", markerfacecolor="none", label="runs")
    axes.plot(ends, fit.intercept + fit.slope * ends, label=found, **REFERENCE)
    name_axes(axes, "Fr^4/C_FM [-]", "C_TM/C_FM [-]")
    axes.set(xlim=ends)
    legend(figure, axes)
    line = prediction.method.extrapolation.friction_line.declaration.name
    caption = f"Runs from Froude number 0.1 to 0.2, with the {line} line; ± is the standard error."
    return Plot(f"prohaska-{prediction.model.name}", caption, figure)


def _load_variation(name: str, result: Result, styles: Styles) -> Plot:
    figure, all_axes = panels(
        f"{name}: load variation at {result['speed_kn'][0]:.2f} kn", 2, HEIGHT
    )
    pairs = (
        ("added_resistance_ratio", "efficiency_change", "P"),
        ("power_change", "rate_change", "n"),
    )
    for axes, (x, y, which) in zip(all_axes, pairs, strict=True):
        slope, across = result.details[f"xi_{which.lower()}"], 100 * result[x]
        axes.plot(across, slope * across, label="line through the origin", **REFERENCE)
        style = {**styles[result.method], "linestyle": "none"}
        axes.plot(across, 100 * result[y], label=label(f"runs, {result.method}"), **style)
        axes.set(xlabel=f"{QUANTITIES[x].label} [%]", ylabel=f"{QUANTITIES[y].label} [%]")
        axes.set_title(**symbolic(f"ξ_{which} = {slope:.3f}", "label"))
    legend(figure, all_axes[0])
    return Plot(
        f"load-variation-{name}", "How efficiency and rpm answer to added resistance †.", figure
    )
