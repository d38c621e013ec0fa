"""Plots of power, propeller speed and saving, and of their dependence on the axial factor."""

from collections.abc import Sequence

import numpy as np

from wakescale.base.wording import some
from wakescale.commands.report.cells import Figures
from wakescale.commands.report.contents import ReportContents, Sweep
from wakescale.commands.report.curves import (
    HEIGHT,
    Curve,
    Curves,
    Placed,
    Styles,
    as_built_curves,
    axis_name,
    draw,
    groups,
    mark_extended,
)
from wakescale.commands.report.design_point import POWER, SAVING
from wakescale.output import rounding
from wakescale.output.plotting import REFERENCE, Plot, label, legend, name_axes, panels
from wakescale.output.safe_matplotlib import MaxNLocator, StrMethodFormatter
from wakescale.output.side_by_side import SideBySide
from wakescale.output.symbols import typeset
from wakescale.physics.constants import KNOT
from wakescale.records.quantities import QUANTITIES
from wakescale.records.results import Point, baseline_label, error_key, label_of

_UNFAIRED = f"{SAVING}_measured"
_AXIAL = "Axial factor f_ax [-]"
_AXIAL_MEANING = typeset("The axial factor f_ax is the share of the device's wake that is scaled.")
Design = dict[tuple[str | None, str], tuple[SideBySide, Point]]  # by configuration and method


def plots(contents: ReportContents, styles: Styles) -> Placed:
    design: Design = {
        (result.configuration, result.method): (compared, point)
        for compared in contents.design
        for result, point in compared.rows
    }
    if built := as_built_curves(contents):
        yield Figures("as built"), _curves(built)
    for group in groups(contents, styles):
        name = group.configuration
        saving = [x for x in group.own if np.isfinite(x.result.columns.get(SAVING, np.nan)).any()]
        if max(x.result.size for x in group.own) > 1:
            yield Figures("power", name), _curves(group)
            if saving:
                yield Figures("saving", name), _savings(group, saving, design)
        elif any(POWER in point for _, point in _points(group.own, design)):
            yield Figures("power", name), _dots(group, design)
        swept = [x for x in group.own if x.result.configuration in contents.sweeps]
        if points := _points(swept, design):
            if contents.by_design:
                yield Figures("axial factor", name), _axial_by_design(group, points, contents)
            else:
                yield Figures("axial factor", name), _axial(group, points, contents.sweeps[name])


def _points(curves: Sequence[Curve], design: Design) -> list[tuple[Curve, Point]]:
    keys = [(x.result.configuration, x.result.method) for x in curves]
    return [(x, design[key][1]) for x, key in zip(curves, keys, strict=True) if key in design]


def _place(points: Sequence[tuple[Curve, Point]]) -> str:
    speeds = {f"{point['speed_kn']:.2f} kn" for _, point in points}
    return speeds.pop() if len(speeds) == 1 else "the design point"


def _curves(group: Curves) -> Plot:
    keys, what = [POWER, "rpm"], "delivered power and propeller speed"
    if not any(POWER in x.result.columns for x in group.own):
        keys, what = ["resistance_ship_kn", "effective_power_kw"], "resistance and effective power"
    figure, all_axes = panels(f"{group.subject}: {what}", 2, 2.8)
    for axes, key in zip(all_axes, keys, strict=True):
        for curve in (x for x in group.every if key in x.result.columns):
            draw(axes, curve, "speed_kn", key)
        name_axes(axes, axis_name("speed_kn"), axis_name(key))
        axes.yaxis.set_major_formatter(StrMethodFormatter("{x:,g}"))
    legend(figure, all_axes[0])
    return Plot(f"power-{group.configuration}", f"The ship's {what} over speed.", figure)


def _bar(point: Point, key: str) -> list[float] | None:
    """The 95 % interval, or else the ± to either side."""
    value, error = point.get(key), point.get(error_key(key))
    if "rpm_interval" in point:
        return point.get(f"{key}_interval")
    if value is None or error is None or not rounding.telling(key, [value], [error]):
        return None
    return [value - error, value + error]


def _bar_words(point: Point) -> str:
    return "the 95 % intervals" if "rpm_interval" in point else "the ± of the tables"


def _savings(group: Curves, curves: Sequence[Curve], design: Design) -> Plot:
    baselines = {baseline_label(x.result) for x in curves}
    against = baselines.pop() if len(baselines) == 1 else "each one's baseline"
    subject = group.subject if group.baseline else some((x.name for x in curves), 2)
    figure, (axes,) = panels(f"{subject}: saving against {against}", 1, HEIGHT)
    axes.axhline(0, **REFERENCE)
    caption = "The saving in delivered power at equal speed."
    for curve in curves:
        result, is_faired = curve.result, _UNFAIRED in curve.result.columns
        draw(axes, curve, "speed_kn", SAVING, **({"markevery": []} if is_faired else {}))
        if is_faired:
            tested = ~result["extended"].astype(bool)
            marks = {**curve.style, "linestyle": "none"}
            axes.plot(result["speed_kn"][tested], result[_UNFAIRED][tested], **marks)
    if any(_UNFAIRED in x.result.columns for x in curves):
        caption += " The curves are faired, and the markers are the unfaired savings."
    name_axes(axes, axis_name("speed_kn"), axis_name(SAVING))
    bars = [(x, point) for x, point in _points(curves, design) if _bar(point, SAVING)]
    step = 0.012 * np.ptp(axes.get_xlim())
    for i, (curve, point) in enumerate(bars):  # side by side, so that none hides another
        speed = point["speed_kn"] + step * (i - (len(bars) - 1) / 2)
        axes.plot([speed] * 2, _bar(point, SAVING) or [], color=curve.style["color"], marker="_")
    legend(figure, axes)
    if bars:
        caption += f" The bars are {_bar_words(bars[0][1])} at {_place(bars)}."
    return Plot(f"saving-{group.configuration}", caption, figure)


def _dots(group: Curves, design: Design) -> Plot:
    """For one speed: a row for each result."""
    rows = [(x, point) for x, point in _points(group.own, design) if POWER in point]
    has_saving = any(point.get(SAVING) is not None for _, point in rows)
    keys = [POWER, "rpm", *([SAVING] if has_saving else [])]
    heading = f"{group.subject} at {_place(rows)}"
    figure, all_axes = panels(heading, len(keys), 1.2 + 0.28 * len(rows), sharey=True)
    reference = {SAVING: 0.0}
    for _, point in _points(group.every[:1] if group.baseline else [], design):
        if abs(point["speed_kn"] / rows[0][1]["speed_kn"] - 1) < 1e-6:
            reference = {**point, **reference}
    for axes, key in zip(all_axes, keys, strict=True):
        for y, (curve, point) in enumerate(rows):
            if ends := _bar(point, key):
                axes.plot(ends, [y, y], color=curve.style["color"], marker="|")
            value = np.array([point.get(key)], dtype=float)
            axes.plot(value, [y], **{**curve.style, "markersize": 7, "markeredgewidth": 1.5})
            if point.get("extended"):
                mark_extended(axes, value, [y])
        if has_saving and key in reference:
            axes.axvline(reference[key], **REFERENCE)
        axes.set(xlabel=QUANTITIES[key].heading)
        axes.margins(x=0.12)
        axes.xaxis.set_major_locator(MaxNLocator(3))
        axes.xaxis.set_major_formatter(StrMethodFormatter("{x:,g}"))
    all_axes[0].set_yticks(range(len(rows)), [label(x.name, 26) for x, _ in rows])
    all_axes[0].set_ylim(len(rows) - 0.5, -0.5)
    legend(figure, all_axes[0])
    caption = "The prediction at the one tested speed."
    if group.baseline and has_saving:
        caption += f" The vertical line is {label_of(group.baseline.result)}."
    if any(_bar(point, key) for _, point in rows for key in keys):
        caption += f" The bars are {_bar_words(rows[0][1])}."
    return Plot(f"power-{group.configuration}", caption, figure)


def _nearest(sweep: Sweep, point: Point) -> int:
    return int(np.abs(sweep.speed_ship / KNOT - point["speed_kn"]).argmin())


def _axial_by_design(
    group: Curves, points: Sequence[tuple[Curve, Point]], contents: ReportContents
) -> Plot:
    names = some((x.name for x, _ in points), 2)
    figure, (axes,) = panels(f"{names}: the axial factor at {_place(points)}", 1, HEIGHT)
    for curve, point in points:
        sweep = contents.sweeps[str(curve.result.configuration)]
        saving = sweep.saving_percent[:, _nearest(sweep, point)]
        axes.plot(sweep.factor, saving, label=label(curve.name), **{**curve.style, "markevery": []})
        at = np.array([[sweep.places[curve.result.method]], [point[SAVING]]], dtype=float)
        axes.plot(*at, **{**curve.style, "markersize": 8, "markeredgewidth": 1.5})
        if point.get("extended"):
            mark_extended(axes, *at)
    name_axes(axes, _AXIAL, axis_name(SAVING))
    legend(figure, axes)
    caption = f"{_AXIAL_MEANING} The markers are at the value that the prediction uses."
    return Plot(f"axial-factor-{group.configuration}", caption, figure)


def _axial(group: Curves, points: Sequence[tuple[Curve, Point]], sweep: Sweep) -> Plot:
    at, speed = _nearest(sweep, points[0][1]), points[0][1]["speed_kn"]
    figure, (wake, saving) = panels(
        f"{group.subject}: the axial factor at {_place(points)}", 2, HEIGHT
    )
    for axes, key, values in (
        (wake, "w_ship", sweep.w_ship),
        (saving, SAVING, sweep.saving_percent),
    ):
        axes.plot(sweep.factor, values[:, at], label=label(f"{sweep.formula} formula"), **REFERENCE)
        for curve, point in points:
            across, style = [0.0, 1.0], curve.style
            if curve.result.method in sweep.places:
                across = [sweep.places[curve.result.method]]
                style = {**style, "linestyle": "none", "markersize": 8, "markeredgewidth": 1.5}
            up = np.array([point[key]] * len(across), dtype=float)
            axes.plot(across, up, label=label(curve.name), **style)
            if point.get("extended"):
                mark_extended(axes, across, up)
        name_axes(axes, _AXIAL, axis_name(key))
        axes.set_xlim(-0.05, 1.05)
        axes.margins(y=0.08)
    legend(figure, wake)
    caption = _AXIAL_MEANING
    placed = [
        (sweep.places[x.result.method], y) for x, y in points if x.result.method in sweep.places
    ]
    if len(placed) < len(points):
        caption += " A method for which no such factor is stated is a level line."
    on_curve = np.interp([x for x, _ in placed], sweep.factor, sweep.w_ship[:, at])
    if not np.allclose(on_curve, [y["w_ship"] for _, y in placed], rtol=0, atol=5e-4):
        caption += " A method off the curve differs in more than the axial factor."
    if _place(points) != f"{speed:.2f} kn":
        caption += f" The curve is at {speed:.2f} kn, and each method is at its own speed."
    return Plot(f"axial-factor-{group.configuration}", caption, figure)
