"""The report's plots in order, each with a name that is fit for a file."""

import re
from collections.abc import Iterable, Mapping

from matplotlib.figure import Figure

from wakescale.studies.report_contents import ReportContents
from wakescale.writers.plotting import Plot, house_style, line_styles
from wakescale.writers.report import model_plots, ship_plots


def all_plots(contents: ReportContents) -> dict[str, list[Plot]]:
    """By the section that shows them."""
    styles = line_styles(result.method for result in contents.tested.results)
    taken: set[str] = set()
    with house_style():
        return {
            "Full-scale prediction": _named(ship_plots.plots(contents, styles), taken),
            "Model tests": _named(model_plots.plots(contents, styles), taken),
        }


def by_name(sections: Mapping[str, list[Plot]]) -> dict[str, Figure]:
    return {plot.name: plot.figure for plots in sections.values() for plot in plots}


def _named(plots: Iterable[Plot], taken: set[str]) -> list[Plot]:
    named = []
    for plot in plots:
        name = stem = "-".join(re.findall(r"[a-z0-9]+", plot.name.lower()))[:60]
        while name in taken:
            name = f"{stem}-{len(taken)}" if name == stem else f"{name}-2"
        taken.add(name)
        named.append(plot._replace(name=name))
    return named
