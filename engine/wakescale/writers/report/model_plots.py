"""Plots of the model tests: open water, self-propulsion factors, Prohaska and load variation."""

from collections.abc import Iterator

import numpy as np

from wakescale.physics.constants import KNOT
from wakescale.physics.propeller import efficiency
from wakescale.pipeline import Prediction
from wakescale.pipeline.open_water import OpenWaterAnalysis
from wakescale.pipeline.resistance import Prohaska
from wakescale.records.quantities import QUANTITIES
from wakescale.records.results import Result
from wakescale.studies.report_contents import ReportContents
from wakescale.writers.answers import Point, answers
from wakescale.writers.plotting import REFERENCE, Plot, label, legend, line_styles, panels
from wakescale.writers.report.ship_plots import Styles


def plots(contents: ReportContents, styles: Styles) -> Iterator[Plot]:
    curves: dict[OpenWaterAnalysis, list[tuple[Prediction, Point]]] = {}
    for answer in answers(contents.chosen):
        for result, point in answer.rows:
            prediction = contents.predictions[answer.configuration, result.method]
            curves.setdefault(prediction.open_water, []).append((prediction, point))
    yield from (_open_water(users, styles) for users in curves.values())

    first: dict[str, Prediction] = {}  # with the device as hull, where any entry sees it so
    for prediction in sorted(contents.predictions.values(), key=lambda x: x.model.as_propulsor):
        first.setdefault(prediction.model.name, prediction)
    if first:
        yield _factors(first)
    fits = {x.model.hull.prohaska: x for x in reversed(first.values())}
    for prediction in reversed(fits.values()):
        if prediction.hull.prohaska:
            yield _prohaska(prediction, prediction.hull.prohaska)
    for name, results in contents.load_variation.items():
        yield _load_variation(name, results[0], styles)


def _open_water(users: list[tuple[Prediction, Point]], styles: Styles) -> Plot:
    first = users[0][0]
    test, low, analysis = first.model.propulsor.test, first.model.propulsor.low, first.open_water
    names = ", ".join(dict.fromkeys(prediction.model.name for prediction, _ in users))
    what = "propeller and device together" if first.model.as_propulsor else "the propeller"
    figure, (axes,) = panels(f"Open water, {what}: {names}", 1, 3.5)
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
        ("10 K_Q", 10 * kq, 14, 6),
        ("η_0", eta, 44, 8),
    ):
        axes.annotate(
            symbol, (j[at], values[at]), (0, shift), textcoords="offset points", ha="center"
        )
    for table, name, marker in ((test, "measured", "."), (low, "measured, low Reynolds", "+")):
        if table:
            points = (np.tile(table.j, 2), np.r_[table.kt, 10 * table.kq])
            axes.plot(*points, marker, color="0.15", label=name)
    seen = set()
    for prediction, point in users:
        method = prediction.method.name
        values = np.array([point["kt_ship"], 10 * point["kq_ship"], point["eta_0"]])
        name = "" if method in seen else label(method)
        axes.plot(
            [point["j_ship"]] * 3, values, label=name, **{**styles[method], "linestyle": "none"}
        )
        seen.add(method)
    axes.set(xlabel="Advance ratio J [-]", ylabel="K_T, 10 K_Q and η_0 [-]")
    legend(figure, axes)
    caption = (
        "The test's points and fit, the full-scale curves, and each method's operating points."
    )
    return Plot(f"open-water-{first.model.name}", caption, figure)


def _factors(predictions: dict[str, Prediction]) -> Plot:
    one_speed = all(x.tested.w.size == 1 for x in predictions.values())
    height = 1.2 + 0.28 * len(predictions) if one_speed else 2.7
    figure, all_axes = panels("Self-propulsion factors", 3, height, sharey=one_speed)
    styles = line_styles(predictions)
    for axes, key, stage in zip(
        all_axes, ("w_model", "t", "eta_r"), ("w", "t", "eta_r"), strict=True
    ):
        heading = f"{QUANTITIES[key].label} [-]"
        for y, (name, prediction) in enumerate(predictions.items()):
            values = getattr(prediction.tested, stage)
            # Colours stand for methods, so configurations are told apart in grey.
            style = {**styles[name], "color": "0.2", "markersize": 6 if one_speed else 3.5}
            speed = prediction.tested.resistance.speed_ship / KNOT
            axes.plot(
                *((values, [y]) if one_speed else (speed, values)), label=label(name), **style
            )
        if one_speed:
            axes.set(xlabel=heading, ylim=(len(predictions) - 0.5, -0.5))
            axes.set_yticks(range(len(predictions)), [label(name, 26) for name in predictions])
            axes.margins(x=0.15)
            axes.locator_params("x", nbins=3)
        else:
            axes.set(xlabel=QUANTITIES["speed_kn"].heading, ylabel=heading)
    if not one_speed:
        legend(figure, all_axes[0])
    return Plot("self-propulsion", "The model's factors, from which every method starts.", figure)


def _prohaska(prediction: Prediction, fit: Prohaska) -> Plot:
    figure, (axes,) = panels(f"{prediction.model.name}: Prohaska's form factor", 1, 2.8)
    ends = np.array([0, 1.05 * fit.x.max()])
    found = f"1+k = {fit.intercept[0]:.3f} ± {fit.standard_error[0]:.3f}"
    axes.plot(fit.x, fit.y, "o", color="0.15", markerfacecolor="none", label="runs")
    axes.plot(ends, fit.intercept + fit.slope * ends, label=found, **REFERENCE)
    axes.set(xlabel="Fr⁴/C_FM [-]", ylabel="C_TM/C_FM [-]", xlim=ends)
    legend(figure, axes)
    line = prediction.method.extrapolation.friction_line.declaration.name
    caption = f"Runs from Froude number 0.1 to 0.2, with the {line} line; ± is the standard error."
    return Plot(f"prohaska-{prediction.model.name}", caption, figure)


def _load_variation(name: str, result: Result, styles: Styles) -> Plot:
    figure, all_axes = panels(f"{name}: load variation at {result['speed_kn'][0]:.2f} kn", 2, 2.8)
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
        axes.set_title(f"ξ_{which} = {slope:.3f}")
    legend(figure, all_axes[0])
    return Plot(
        f"load-variation-{name}", "How efficiency and rpm answer to added resistance †.", figure
    )
