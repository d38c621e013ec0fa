"""Plots of the prediction: power, rpm and saving, and their dependence on the axial factor."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from wakescale.commands.common.side_by_side import SideBySide, by_configuration, named, side_by_side
from wakescale.commands.common.tables import title
from wakescale.commands.compare.outcome import labelled
from wakescale.commands.report.cells import Figures
from wakescale.commands.report.contents import ReportContents, Sweep
from wakescale.output import rounding
from wakescale.output.plotting import REFERENCE, Plot, label, legend, name_axes, panels
from wakescale.output.rounding import Point
from wakescale.output.safe_matplotlib import Axes, MaxNLocator, StrMethodFormatter
from wakescale.physics.constants import KNOT
from wakescale.records.quantities import QUANTITIES
from wakescale.records.results import Result

Styles = Mapping[str, Mapping[str, Any]]
Placed = Iterator[tuple[Figures, Plot]]
HEIGHT = 2.4  # inches, without the legend
_POWER_AND_RATE = ("delivered_power_kw", "rpm")
_SAVING = "saving_percent"


def plots(contents: ReportContents, styles: Styles) -> Placed:
    tested = {
        name: [result for result in results if result.size]
        for name, results in by_configuration(contents.tested).items()
    }
    chosen: dict[str, SideBySide] = {}
    for compared in side_by_side(contents.chosen):  # where blockage parts the entries, the most
        if len(compared.rows) > len(chosen.setdefault(compared.configuration, compared).rows):
            chosen[compared.configuration] = compared
    baselines = {results[0].baseline for results in tested.values() if results}
    for name, results in tested.items():
        compared = chosen[name]
        if not results or (
            name in baselines and not compared.baseline and len(named(results)) == 1
        ):
            continue  # a baseline on which the methods agree is drawn with its devices
        base = tested.get(compared.baseline or "", [])
        if max(result.size for result in results) > 1:
            yield Figures("power", name), _curves(compared, results, base, styles)
            if compared.baseline:
                yield Figures("saving", name), _savings(compared, results, styles)
        elif compared.rows:
            yield (
                Figures("power", name),
                _dots(compared, chosen.get(compared.baseline or ""), styles),
            )
        if name in contents.sweeps and compared.rows:
            yield Figures("saving", name), _axial(compared, contents.sweeps[name], styles)


def axis_name(key: str) -> str:
    quantity = QUANTITIES[key]
    return " ".join(filter(None, [quantity.label, quantity.symbol, f"[{quantity.unit or '-'}]"]))


def baseline_name(results: list[Result]) -> str:
    """For the one curve that stands for a baseline."""
    first = results[0]
    return str(first.configuration) + (f", {first.method}" if len(named(results)) > 1 else "")


def _draw(axes: Axes, result: Result, key: str, name: str, style: Mapping[str, Any]) -> None:
    every = max(result.size // 12, 1)
    axes.plot(result["speed_kn"], result[key], label=label(name), markevery=every, **style)
    name_axes(axes, axis_name("speed_kn"), axis_name(key))


def _curves(
    compared: SideBySide, results: list[Result], base: list[Result], styles: Styles
) -> Plot:
    figure, (power, rate) = panels(
        f"{title(compared.configuration, compared.device)}: power and rpm", 2
    )
    for axes, key in zip((power, rate), _POWER_AND_RATE, strict=True):
        for result in base[:1]:
            style = {**REFERENCE, "marker": ".", "markersize": 3, "zorder": 3}
            _draw(axes, result, key, baseline_name(base), style)
        for name, result in named(results).items():
            _draw(axes, result, key, name, styles[result.method])
    power.yaxis.set_major_formatter(StrMethodFormatter("{x:,g}"))
    legend(figure, power)
    caption = "Delivered power and propeller speed at the tested speeds."
    return Plot(f"power-{compared.configuration}", caption, figure)


def _bar(point: Point, key: str) -> list[float] | None:
    """The 95 % interval, else a standard error to either side."""
    value, error = point.get(key), point.get(rounding.error_key(key))
    if "rpm_interval" in point:
        return point.get(f"{key}_interval")
    if value is None or error is None or not rounding.telling(key, [value], [error]):
        return None
    return [value - error, value + error]


def _bar_words(point: Point) -> str:
    return "95 % intervals" if "rpm_interval" in point else "± one standard error"


def _savings(compared: SideBySide, results: list[Result], styles: Styles) -> Plot:
    heading = (
        f"{title(compared.configuration, compared.device)}: saving against {compared.baseline}"
    )
    figure, (axes,) = panels(heading, 1, HEIGHT)
    axes.axhline(0, **REFERENCE)
    for result in results:
        _draw(axes, result, "saving_percent", result.method, styles[result.method])
    caption = "The saving in delivered power at equal speed, by each method."
    bars = [(x, point, ends) for x, point in compared.rows if (ends := _bar(point, _SAVING))]
    for i, (result, point, ends) in enumerate(bars):  # side by side, so that none hides another
        speed = point["speed_kn"] + 0.012 * np.ptp(axes.get_xlim()) * (i - (len(bars) - 1) / 2)
        axes.plot([speed] * 2, ends, color=styles[result.method]["color"], marker="_")
    legend(figure, axes)
    if bars:
        caption += f" The bars are {_bar_words(bars[0][1])} at {compared.place}."
    return Plot(f"saving-{compared.configuration}", caption, figure)


def _dots(compared: SideBySide, base: SideBySide | None, styles: Styles) -> Plot:
    """One speed: a row for each method."""
    rows = labelled(compared)
    keys = [*_POWER_AND_RATE, *(["saving_percent"] if compared.baseline else [])]
    heading = f"{title(compared.configuration, compared.device)} at {compared.place}"
    figure, all_axes = panels(heading, len(keys), 1.2 + 0.28 * len(rows), sharey=True)
    reference = {"saving_percent": 0.0}
    if base and base.rows and abs((base.at or 0) / (compared.at or 1) - 1) < 1e-6:
        reference = {**base.rows[0][1], **reference}
    for axes, key in zip(all_axes, keys, strict=True):
        for y, (_, result, point) in enumerate(rows):
            style = styles[result.method]
            if ends := _bar(point, key):
                axes.plot(ends, [y, y], color=style["color"], marker="|")
            axes.plot([point[key]], [y], **{**style, "markersize": 7, "markeredgewidth": 1.5})
        if compared.baseline and key in reference:
            axes.axvline(reference[key], **REFERENCE)
        axes.set(xlabel=QUANTITIES[key].heading)
        axes.margins(x=0.12)
        axes.xaxis.set_major_locator(MaxNLocator(3))
        axes.xaxis.set_major_formatter(StrMethodFormatter("{x:,g}"))
    all_axes[0].set_yticks(range(len(rows)), [label(name, 26) for name, _, _ in rows])
    all_axes[0].set_ylim(len(rows) - 0.5, -0.5)
    caption = "The prediction by each method at the one tested speed."
    caption += f" The vertical line is {compared.baseline}." if compared.baseline else ""
    if any(_bar(point, key) for *_, point in rows for key in keys):
        caption += f" The bars are {_bar_words(rows[0][2])}."
    return Plot(f"power-{compared.configuration}", caption, figure)


def _axial(compared: SideBySide, sweep: Sweep, styles: Styles) -> Plot:
    speed = compared.rows[0][1]["speed_kn"]
    at = int(np.abs(sweep.speed_ship / KNOT - speed).argmin())
    heading = (
        f"{title(compared.configuration, compared.device)}: the axial factor at {compared.place}"
    )
    figure, (wake, saving) = panels(heading, 2, HEIGHT)
    for axes, key, curve in (
        (wake, "w_ship", sweep.w_ship),
        (saving, "saving_percent", sweep.saving_percent),
    ):
        axes.plot(sweep.factor, curve[:, at], label=label(f"{sweep.formula} formula"), **REFERENCE)
        for result, point in compared.rows:
            style, name = styles[result.method], label(result.method)
            if result.method in sweep.places:
                marks = {**style, "linestyle": "none", "markersize": 8, "markeredgewidth": 1.5}
                axes.plot([sweep.places[result.method]], [point[key]], label=name, **marks)
            else:
                axes.plot([0, 1], [point[key]] * 2, label=name, **style)
        name_axes(axes, "Axial factor F [-]", axis_name(key))
        axes.set_xlim(-0.05, 1.05)
        axes.margins(y=0.08)
    legend(figure, wake)
    caption = "F is the share of the device's wake that scales with friction."
    if any(result.method not in sweep.places for result, _ in compared.rows):
        caption += " A method that has no such factor is a level line."
    placed = [(sweep.places[x.method], y) for x, y in compared.rows if x.method in sweep.places]
    on_curve = np.interp([x for x, _ in placed], sweep.factor, sweep.w_ship[:, at])
    if not np.allclose(on_curve, [y["w_ship"] for _, y in placed], rtol=0, atol=5e-4):
        caption += " A method off the curve differs in more than F."
    if compared.key != "speed_kn":
        caption += f" The curve is at {speed:.2f} kn, and each method at its own speed."
    return Plot(f"axial-factor-{compared.configuration}", caption, figure)
