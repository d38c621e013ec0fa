"""The report's plots in order, each with a name that is fit for a file."""

import re
from collections.abc import Mapping

from wakescale.commands.report import engine_plot, model_plots, ship_plots
from wakescale.commands.report.cells import Figures
from wakescale.commands.report.contents import ReportContents
from wakescale.output.plotting import Plot, house_style, line_styles
from wakescale.output.safe_matplotlib import Figure

Plots = Mapping[Figures, list[Plot]]


def all_plots(contents: ReportContents) -> Plots:
    """By their place in the report."""
    styles = line_styles(result.method for result in contents.tested.results)
    taken: set[str] = set()
    found: dict[Figures, list[Plot]] = {}
    with house_style():
        for module in (ship_plots, model_plots, engine_plot):
            for place, plot in module.plots(contents, styles):
                found.setdefault(place, []).append(plot._replace(name=_file_name(plot.name, taken)))
    return found


def by_name(plots: Plots) -> dict[str, Figure]:
    return {plot.name: plot.figure for some in plots.values() for plot in some}


def _file_name(text: str, taken: set[str]) -> str:
    name = stem = "-".join(re.findall(r"[a-z0-9]+", text.lower()))[:60]
    while name in taken:
        name = f"{stem}-{len(taken)}" if name == stem else f"{name}-2"
    taken.add(name)
    return name
