"""Plots of the prediction: power, rpm and saving, and their dependence on the axial factor."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator, StrMethodFormatter

from wakescale.physics.constants import KNOT
from wakescale.records.quantities import QUANTITIES
from wakescale.records.results import Result
from wakescale.studies.report_contents import ReportContents, Sweep
from wakescale.writers.answers import Answer, answers, by_configuration
from wakescale.writers.plotting import REFERENCE, Plot, label, legend, panels
from wakescale.writers.summaries import title
from wakescale.writers.summaries.comparison import labelled

Styles = Mapping[str, Mapping[str, Any]]
_POWER_AND_RATE = ("delivered_power_kw", "rpm")


def plots(contents: ReportContents, styles: Styles) -> Iterator[Plot]:
    tested = {
        name: [result for result in results if result.size]
        for name, results in by_configuration(contents.tested).items()
    }
    chosen = {answer.configuration: answer for answer in answers(contents.chosen)}
    baselines = {results[0].baseline for results in tested.values() if results}
    for name, results in tested.items():
        answer = chosen[name]
        if not results or (name in baselines and not answer.baseline):
            continue  # a baseline is drawn with its devices
        base = tested.get(answer.baseline or "", [])
        if max(result.size for result in results) > 1:
            yield _curves(answer, results, base, styles)
            if answer.baseline:
                yield _savings(answer, results, styles)
        elif answer.rows:
            yield _dots(answer, chosen.get(answer.baseline or ""), styles)
        if name in contents.sweeps and answer.rows:
            yield _axial(answer, contents.sweeps[name], styles)


def _draw(axes: Axes, result: Result, key: str, name: str, style: Mapping[str, Any]) -> None:
    every = max(result.size // 12, 1)
    axes.plot(result["speed_kn"], result[key], label=label(name), markevery=every, **style)
    axes.set(xlabel=QUANTITIES["speed_kn"].heading, ylabel=QUANTITIES[key].heading)


def _curves(answer: Answer, results: list[Result], base: list[Result], styles: Styles) -> Plot:
    figure, (power, rate) = panels(
        f"{title(answer.configuration, answer.device)}: power and rpm", 2
    )
    for axes, key in zip((power, rate), _POWER_AND_RATE, strict=True):
        for result in base[:1]:
            name = f"{answer.baseline}, {result.method}"
            _draw(axes, result, key, name, {**REFERENCE, "marker": ".", "markersize": 3})
        for result in results:
            _draw(axes, result, key, result.method, styles[result.method])
    power.yaxis.set_major_formatter(StrMethodFormatter("{x:,g}"))
    legend(figure, power)
    caption = "Delivered power and propeller speed at the tested speeds."
    return Plot(f"power-{answer.configuration}", caption, figure)


def _savings(answer: Answer, results: list[Result], styles: Styles) -> Plot:
    heading = f"{title(answer.configuration, answer.device)}: saving against {answer.baseline}"
    figure, (axes,) = panels(heading, 1)
    axes.axhline(0, **REFERENCE)
    for result in results:
        _draw(axes, result, "saving_percent", result.method, styles[result.method])
    caption = "The saving in delivered power at equal speed, by each method."
    bars = [(x, point) for x, point in answer.rows if point.get("saving_percent_interval")]
    for i, (result, point) in enumerate(bars):  # side by side, so that none hides another
        speed = point["speed_kn"] + 0.012 * np.ptp(axes.get_xlim()) * (i - (len(bars) - 1) / 2)
        colour = styles[result.method]["color"]
        axes.plot([speed] * 2, point["saving_percent_interval"], color=colour, marker="_")
    legend(figure, axes)
    caption += f" The bars are 95 % intervals at {answer.place}." * bool(bars)
    return Plot(f"saving-{answer.configuration}", caption, figure)


def _dots(answer: Answer, base: Answer | None, styles: Styles) -> Plot:
    """One speed: a row for each method."""
    rows = labelled(answer)
    keys = [*_POWER_AND_RATE, *["saving_percent"] * bool(answer.baseline)]
    heading = f"{title(answer.configuration, answer.device)} at {answer.place}"
    figure, all_axes = panels(heading, len(keys), 1.2 + 0.28 * len(rows), sharey=True)
    reference = {"saving_percent": 0.0}
    if base and base.rows and abs((base.at or 0) / (answer.at or 1) - 1) < 1e-6:
        reference = {**base.rows[0][1], **reference}
    for axes, key in zip(all_axes, keys, strict=True):
        for y, (_, result, point) in enumerate(rows):
            style = styles[result.method]
            if point.get(f"{key}_interval"):
                axes.plot(point[f"{key}_interval"], [y, y], color=style["color"], marker="|")
            axes.plot([point[key]], [y], **{**style, "markersize": 7, "markeredgewidth": 1.5})
        if answer.baseline and key in reference:
            axes.axvline(reference[key], **REFERENCE)
        axes.set(xlabel=QUANTITIES[key].heading)
        axes.margins(x=0.12)
        axes.xaxis.set_major_locator(MaxNLocator(3))
        axes.xaxis.set_major_formatter(StrMethodFormatter("{x:,g}"))
    all_axes[0].set_yticks(range(len(rows)), [label(name, 26) for name, _, _ in rows])
    all_axes[0].set_ylim(len(rows) - 0.5, -0.5)
    caption = "The prediction by each method at the one tested speed."
    caption += f" The vertical line is {answer.baseline}." * bool(answer.baseline)
    caption += " The bars are 95 % intervals." * ("rpm_interval" in rows[0][2])
    return Plot(f"power-{answer.configuration}", caption, figure)


def _axial(answer: Answer, sweep: Sweep, styles: Styles) -> Plot:
    speed = answer.rows[0][1]["speed_kn"]
    at = int(np.abs(sweep.speed_ship / KNOT - speed).argmin())
    heading = f"{title(answer.configuration, answer.device)}: the axial factor at {answer.place}"
    figure, (wake, saving) = panels(heading, 2)
    for axes, key, curve in (
        (wake, "w_ship", sweep.w_ship),
        (saving, "saving_percent", sweep.saving_percent),
    ):
        axes.plot(sweep.factor, curve[:, at], label=label(f"{sweep.formula} formula"), **REFERENCE)
        for result, point in answer.rows:
            style, name = styles[result.method], label(result.method)
            if result.method in sweep.places:
                marks = {**style, "linestyle": "none", "markersize": 8, "markeredgewidth": 1.5}
                axes.plot([sweep.places[result.method]], [point[key]], label=name, **marks)
            else:
                axes.plot([0, 1], [point[key]] * 2, label=name, **style)
        heading = QUANTITIES[key].heading + " [-]" * (key == "w_ship")
        axes.set(xlabel="Axial factor F [-]", ylabel=heading, xlim=(-0.05, 1.05))
        axes.margins(y=0.08)
    legend(figure, wake)
    caption = "F is the share of the device's wake that scales with friction."
    if any(result.method not in sweep.places for result, _ in answer.rows):
        caption += " A method that has no such factor is a level line."
    if answer.key != "speed_kn":
        caption += f" The curve is at {speed:.2f} kn, and each method at its own speed."
    return Plot(f"axial-factor-{answer.configuration}", caption, figure)
