"""Plots of the model tests, with the measured points over the curves that are used."""

from typing import Any, NamedTuple

import numpy as np

from wakescale.base.arrays import Array
from wakescale.base.wording import some
from wakescale.commands.report import analyses
from wakescale.commands.report.analyses import Analysis
from wakescale.commands.report.cells import Figures
from wakescale.commands.report.contents import ReportContents, by_curves, with_power
from wakescale.commands.report.curves import (
    HEIGHT,
    Placed,
    Style,
    Styles,
    axis_name,
    configuration_styles,
    mark_extended,
)
from wakescale.commands.report.model_tests import under
from wakescale.output.plotting import (
    REFERENCE,
    Plot,
    label,
    legend,
    name_axes,
    panels,
    symbolic,
)
from wakescale.output.safe_matplotlib import Axes
from wakescale.physics.constants import KNOT
from wakescale.physics.interpolation import over_speed
from wakescale.physics.propeller import efficiency
from wakescale.physics.runs import Groups
from wakescale.pipeline import Prediction
from wakescale.pipeline.resistance import Prohaska
from wakescale.pipeline.self_propulsion import each_run
from wakescale.pipeline.speeds import at_speeds
from wakescale.records.quantities import QUANTITIES
from wakescale.records.results import Point, Result, label_of


def plots(contents: ReportContents, styles: Styles) -> Placed:
    looks, basis = configuration_styles(contents), under(contents)
    points = {(x.configuration, y.method): point for x in contents.design for y, point in x.rows}
    for group in by_curves(contents.predictions[key] for key in points):
        users = []
        for x in group:
            name = x.model.name if contents.by_design else x.method.name
            style = (looks if contents.by_design else styles)[name]
            shown = x.model.setup.label() if contents.by_design else name
            users.append(_OperatingPoint(x, points[x.model.name, x.method.name], shown, style))
        is_aside = contents.built and not any(x.setup.as_built for x in group)
        yield Figures("open-water", "steps" if is_aside else ""), _open_water(users)

    first = contents.first_analyses()
    for i, (hull, family) in enumerate(contents.families.items()):
        own = {name: first[name] for name in family if name in first}
        suffix, subject = (
            f"-{hull}" if i else "",
            f": {contents.subject(family)}" if contents.families.keys() - {hull} else "",
        )
        towed = {
            name: x
            for name, x in own.items()
            if x.hull.tests.owner(x.hull.tests.test).name == name and x.hull.curve.speed.size > 1
        }
        propelled = {
            x.model.name: x for x in with_power(own.values()) if not x.model.borrows_factors
        }
        for topic, plot in (
            ("resistance", towed and _resistance(towed, looks, subject)),
            ("self-propulsion", propelled and _factors(propelled, looks, subject)),
        ):
            if isinstance(plot, Plot):
                yield Figures(topic, hull), Plot(topic + suffix, plot.caption + basis, plot.figure)
        fits = {x.hull.tests.prohaska: (name, x) for name, x in reversed(own.items())}
        for name, analysis in reversed(fits.values()):
            if analysis.hull.prohaska:
                yield Figures("resistance", hull), _prohaska(name, analysis, analysis.hull.prohaska)
    for name, results in contents.load_variation.items():
        yield Figures("load-variation"), _load_variation(name, results[0], styles)


class _OperatingPoint(NamedTuple):
    prediction: Prediction
    point: Point
    name: str
    style: Style


def _points_over_curve(
    axes: Axes, runs: tuple[Array, Array], curve: tuple[Array, Array], name: str, style: Style
) -> None:
    axes.plot(*curve, **{**style, "marker": "none"})
    axes.plot(*runs, **{**style, "linestyle": "none"})
    axes.plot([], [], label=label(name), **style)


def _finer(speed: Array) -> Array:
    return np.union1d(np.linspace(speed[0], speed[-1], 80), speed)


def _curve_words(faired: list[bool]) -> str:
    if all(faired):
        return "the curves are faired"
    return (
        "the curves are "
        + ("faired where the speeds allow, else " if any(faired) else "")
        + "not faired"
    )


def _resistance(predictions: dict[str, Analysis], styles: Styles, subject: str) -> Plot:
    figure, (force, residuary) = panels(f"Resistance test{subject}", 2, HEIGHT)
    faired = []
    for name, x in predictions.items():
        curve, test, speed = x.hull.curve, x.hull.tests.test, _finer(x.hull.curve.speed)
        cr, viscous = x.hull.at("cr", speed), over_speed(curve.speed, curve.viscous, speed)
        reference = over_speed(curve.speed, curve.force / curve.ct / curve.speed**2, speed)
        used = reference * speed**2 * (viscous + cr)
        for axes, runs, values in (
            (force, test.resistance_n, used),
            (residuary, 1e3 * curve.cr_by_run, 1e3 * cr),
        ):
            points = (test.speed_m_s, runs)
            _points_over_curve(axes, points, (speed, values), analyses.label(x), styles[name])
        faired.append(not np.array_equal(curve.cr, curve.measured_cr))
    name_axes(force, axis_name("speed_model_m_s"), "Model resistance R_M [N]")
    name_axes(residuary, axis_name("speed_model_m_s"), "Residuary, 1000 C_R [-]")
    legend(figure, force)
    return Plot("resistance", f"The points are the runs; {_curve_words(faired)}.", figure)


def _open_water(users: list[_OperatingPoint]) -> Plot:
    first = users[0].prediction
    test, low, analysis = first.model.propulsor.test, first.model.propulsor.low, first.open_water
    names = some(dict.fromkeys(analyses.label(x.prediction) for x in users), 2)
    names = "the ship as built" if all(x.prediction.setup.as_built for x in users) else names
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
    for symbol, values, i, shift in (
        ("K_T", kt, 8, -13),
        ("10 K_Q", 10 * kq, 4, 6),
        ("η_0", eta, 44, 8),
    ):
        place: Any = {"xy": (j[i], values[i]), "xytext": (0, shift)}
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
    for _, point, user, style in users:
        values = np.array([point["kt_ship"], 10 * point["kq_ship"], point["eta_0"]])
        name, at = "" if user in seen else label(user), [point["j_ship"]] * 3
        axes.plot(at, values, label=name, **{**style, "linestyle": "none"})
        if point.get("extended"):
            mark_extended(axes, at, values)
        seen.add(user)
    name_axes(axes, "Advance ratio J [-]", "K_T, 10 K_Q and η_0 [-]")
    legend(figure, axes)
    caption = "The test's points and fit, the full-scale curves, and the ship's operating points."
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


def _factors(predictions: dict[str, Prediction], styles: Styles, subject: str) -> Plot:
    one_speed = all(x.tested.w.size == 1 for x in predictions.values())
    height = 1.2 + 0.28 * len(predictions) if one_speed else HEIGHT
    figure, all_axes = panels(f"Self-propulsion test{subject}", 3, height, sharey=one_speed)
    for y, (name, x) in enumerate(predictions.items()):
        with np.errstate(all="ignore"):
            speed, measured = _measured_factors(x)
            curve = at_speeds(x.tested, _finer(x.tested.conditions.speed))
        knots, used = curve.resistance.speed_ship / KNOT, (curve.w, curve.t, curve.eta_r)
        for axes, runs, values in zip(all_axes, measured, used, strict=True):
            if one_speed:
                axes.plot(runs, [y] * runs.size, **{**styles[name], "linestyle": "none"})
            else:
                _points_over_curve(
                    axes, (speed, runs), (knots, values), analyses.label(x), styles[name]
                )
    for axes, key in zip(all_axes, ("w_model", "t", "eta_r"), strict=True):
        heading = axis_name(key).replace("Relative rotative", "Rotative")
        if one_speed:
            name_axes(axes, heading)
            axes.set_ylim(len(predictions) - 0.5, -0.5)
            axes.set_yticks(
                range(len(predictions)),
                [label(analyses.label(x), 26) for x in predictions.values()],
            )
            axes.locator_params("x", nbins=3)
        else:
            name_axes(axes, axis_name("speed_kn"), heading)
        _widen(axes, "x" if one_speed else "y")
    caption = "The model's propulsion factors."
    if not one_speed:
        legend(figure, all_axes[0])
        faired = [x.tested.measured is not None for x in predictions.values()]
        caption += f" The points are the runs; {_curve_words(faired)}."
    return Plot("self-propulsion", caption, figure)


def _widen(axes: Axes, which: str, least: float = 0.02) -> None:
    """So that rounding in the last figure does not look like scatter."""
    low, high = getattr(axes, f"get_{which}lim")()
    more = max(least - (high - low), 0) / 2
    axes.set(**{f"{which}lim": (low - more, high + more)})


def _prohaska(name: str, prediction: Analysis, fit: Prohaska) -> Plot:
    figure, (axes,) = panels(f"{analyses.label(prediction)}: Prohaska's form factor", 1, HEIGHT)
    ends = np.array([0, 1.05 * fit.abscissa.max()])
    found = f"1+k = {fit.intercept[0]:.3f} ± {fit.standard_error[0]:.3f}"
    axes.plot(fit.abscissa, fit.ordinate, "o", color="0.15", markerfacecolor="none", label="runs")
    axes.plot(ends, fit.intercept + fit.slope * ends, label=found, **REFERENCE)
    name_axes(axes, "Fr^4/C_FM [-]", "C_TM/C_FM [-]")
    axes.set(xlim=ends)
    legend(figure, axes)
    line = prediction.method.extrapolation["friction_line"].declaration.name
    caption = (
        f"The runs from Froude number 0.1 to 0.2, with the friction line {line}. The ± is the "
        "standard error of the intercept."
    )
    return Plot(f"prohaska-{name}", caption, figure)


def _load_variation(name: str, result: Result, styles: Styles) -> Plot:
    figure, all_axes = panels(
        f"{label_of(result)}: load variation at {result['speed_kn'][0]:.2f} kn", 2, HEIGHT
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
        f"load-variation-{name}",
        "How efficiency and propeller speed change with added resistance.",
        figure,
    )
