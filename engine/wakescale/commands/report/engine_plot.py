"""Power against propeller speed, with the cubic curve through MCR and the engine's limit."""

import numpy as np

from wakescale.commands.report.cells import Figures
from wakescale.commands.report.contents import ReportContents
from wakescale.commands.report.curves import (
    Curve,
    Curves,
    Placed,
    Styles,
    as_built_curves,
    axis_name,
    draw,
    groups,
)
from wakescale.commands.report.engine import propeller_speed_at_rating
from wakescale.comparison.engine import rating_kw
from wakescale.output.plotting import Plot, legend, name_axes, panels
from wakescale.output.safe_matplotlib import Axes, StrMethodFormatter
from wakescale.physics.engine import nominal_rate
from wakescale.records.equipment import Engine


def plots(contents: ReportContents, styles: Styles) -> Placed:
    engine = contents.case.engine
    if engine is None or not (engine.mcr_rpm or engine.limit):
        return
    if built := as_built_curves(contents):
        yield Figures("engine", "as built"), _diagram(engine, built, list(built.own))
    for group in groups(contents, styles):
        if curves := [x for x in group.every if "rpm" in x.result.columns]:
            yield Figures("engine"), _diagram(engine, group, curves)


def _power_key(curve: Curve) -> str:
    return "brake_power_kw" if "brake_power_kw" in curve.result.columns else "delivered_power_kw"


def _rated(engine: Engine, curve: Curve) -> float | None:
    margin = curve.result.details["engine"]["light_running_percent"]
    return propeller_speed_at_rating(engine, margin)


def _diagram(engine: Engine, group: Curves, curves: list[Curve]) -> Plot:
    rated = [(x, rpm) for x in curves if (rpm := _rated(engine, x))]
    figure, all_axes = panels(f"{group.subject}: the engine's load", 1 + bool(rated), 2.8)
    for axes in all_axes:
        for x in curves:
            draw(axes, x, "rpm", _power_key(x), markevery=max(x.result.size // 3, 1))
        _draw_engine(axes, engine, min(x.result[_power_key(x)].min() for x in curves))
        name_axes(axes, axis_name("rpm"), axis_name(_power_key(curves[0])))
        axes.yaxis.set_major_formatter(StrMethodFormatter("{x:,g}"))
    caption = "Power against propeller speed on trial."
    if rated:
        rating = rating_kw(engine)
        for x, rpm in rated:
            all_axes[1].plot([rpm], [rating], **{**x.style, "linestyle": "none", "markersize": 7})
        shown = [*(rpm for _, rpm in rated), propeller_speed_at_rating(engine, 0) or 0]
        all_axes[1].set(
            xlim=(0.985 * min(shown), 1.015 * max(shown)), ylim=(0.93 * rating, 1.07 * rating)
        )
        caption += (
            " The right panel is enlarged: the light-running margin is the distance to the right "
            "of the cubic curve."
        )
    legend(figure, all_axes[0])
    return Plot(f"engine-{group.configuration}", caption, figure)


def _draw_engine(axes: Axes, engine: Engine, least_power: float) -> None:
    if engine.mcr_rpm:
        power = np.linspace(min(least_power, 0.8 * rating_kw(engine)), engine.mcr_kw, 60)
        rate = nominal_rate(power, engine.mcr_kw, engine.mcr_rpm)
        axes.plot(rate, power, color="0.6", linewidth=2.6, zorder=1, label="cubic curve")
        axes.plot([engine.mcr_rpm], [engine.mcr_kw], "*", color="0.1", markersize=9, label="MCR")
    if engine.ncr_percent:
        axes.axhline(rating_kw(engine), color="0.3", linewidth=0.7, dashes=(8, 4), label="NCR")
    if engine.limit:
        view, order = axes.get_xlim(), np.argsort(engine.limit.rpm)
        rate, power = engine.limit.rpm[order], engine.limit.brake_power_kw[order]
        if rate[0] < view[1] and rate[-1] > view[0]:  # its slow end would dwarf the tests
            inside = np.unique(np.clip(rate, *view))
            rate, power = inside, np.interp(inside, rate, power)
        axes.plot(rate, power, color="0.0", linewidth=2.0, zorder=1, label="engine's limit")
