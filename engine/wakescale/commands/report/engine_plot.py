"""Power against rate, with the cubic curve through MCR and the engine's limit."""

import numpy as np

from wakescale.base.arrays import Array
from wakescale.commands.common.side_by_side import by_configuration, named
from wakescale.commands.common.tables import title
from wakescale.commands.compare.engine import rating_kw
from wakescale.commands.report.cells import Figures
from wakescale.commands.report.contents import ReportContents
from wakescale.commands.report.powering import rate_at_rating
from wakescale.commands.report.ship_plots import Placed, Styles, axis_name, baseline_name
from wakescale.output.plotting import REFERENCE, Plot, label, legend, name_axes, panels
from wakescale.output.safe_matplotlib import Axes, StrMethodFormatter
from wakescale.physics.engine import nominal_rate
from wakescale.records.equipment import Engine
from wakescale.records.results import Result


def plots(contents: ReportContents, styles: Styles) -> Placed:
    engine = contents.case.engine
    if engine is None or not (engine.mcr_rpm or engine.limit):
        return
    tested = {
        name: own
        for name, results in by_configuration(contents.tested).items()
        if (own := [x for x in results if x.size])
    }
    baselines = {results[0].baseline for results in tested.values()}
    for name, results in tested.items():
        if name not in baselines or results[0].baseline or len(named(results)) > 1:
            base = tested.get(results[0].baseline or "", [])
            yield Figures("engine"), _diagram(engine, results, base, styles)


def _brake(result: Result) -> Array:
    return result["brake_power_kw" if "brake_power_kw" in result.columns else "delivered_power_kw"]


def _rated(engine: Engine, result: Result) -> float | None:
    return rate_at_rating(engine, result.details["engine"]["light_running_percent"])


def _diagram(engine: Engine, results: list[Result], base: list[Result], styles: Styles) -> Plot:
    first = results[0]
    rates = [rate for x in (*results, *base[:1]) if (rate := _rated(engine, x))]
    heading = f"{title(first.configuration, first.device)}: the engine's load"
    figure, all_axes = panels(heading, 1 + bool(rates), 2.8)
    key = "brake_power_kw" if "brake_power_kw" in first.columns else "delivered_power_kw"
    for axes in all_axes:
        for x in base[:1]:
            style = {**REFERENCE, "marker": ".", "markersize": 3}
            axes.plot(x["rpm"], _brake(x), label=label(baseline_name(base)), **style)
        for name, x in named(results).items():
            every = max(x.size // 3, 1)
            axes.plot(x["rpm"], _brake(x), label=label(name), markevery=every, **styles[x.method])
        _draw_engine(axes, engine, min(_brake(x).min() for x in results))
        name_axes(axes, axis_name("rpm"), axis_name(key))
        axes.yaxis.set_major_formatter(StrMethodFormatter("{x:,g}"))
    caption = "Power against rate on trial."
    if rates:
        rating = rating_kw(engine)
        for x in named(results).values():
            marks = {**styles[x.method], "linestyle": "none", "markersize": 7}
            all_axes[1].plot([_rated(engine, x) or np.nan], [rating], **marks)
        rates.append(rate_at_rating(engine, 0) or rates[0])
        all_axes[1].set(
            xlim=(0.985 * min(rates), 1.015 * max(rates)), ylim=(0.93 * rating, 1.07 * rating)
        )
        caption += (
            " On the right, enlarged: the margin is the distance to the right of the cubic curve."
        )
    legend(figure, all_axes[0])
    return Plot(f"engine-{first.configuration}", caption, figure)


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
