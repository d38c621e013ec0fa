"""The client's report and its plots."""

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING

from wakescale.api.arguments import (
    FilePath,
    MethodsSource,
    Targets,
    listed,
    open_log,
    optional_path,
)
from wakescale.records.case import Case
from wakescale.records.results import Study
from wakescale.registry.discovery import Plugin

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def report(
    case: Case,
    output: FilePath | None = None,
    methods: MethodsSource = None,
    *,
    plots: FilePath | None = None,
    plot_format: str = "svg",
    speed_kn: Targets = None,
    power_kw: Targets = None,
    samples: int | None = None,
    seed: int = 0,
    only: Iterable[str] = (),
    plugins: Iterable[Plugin] = (),
    progress: Callable[[int], None] | None = None,
) -> Study:
    """Write the report to `output` (.html or .xlsx), and its plots to the folder `plots`.

    `samples` adds 95 % intervals. Returns the study with which the report opens.
    """
    from wakescale.studies.report_contents import gather
    from wakescale.writers.report import check_targets, write_report

    path, folder = optional_path(output), optional_path(plots)
    check_targets(path, folder, plot_format)
    log = open_log(methods, plugins, only, case)
    contents = gather(case, log, listed(speed_kn), listed(power_kw), samples, seed, progress)
    return write_report(contents, path, folder, plot_format)


def figures(
    case: Case,
    methods: MethodsSource = None,
    *,
    speed_kn: Targets = None,
    power_kw: Targets = None,
    samples: int | None = None,
    seed: int = 0,
    only: Iterable[str] = (),
    plugins: Iterable[Plugin] = (),
) -> "dict[str, Figure]":
    """The report's plots as matplotlib figures, by name."""
    from wakescale.studies.report_contents import gather
    from wakescale.writers.report.plots import all_plots, by_name

    log = open_log(methods, plugins, only, case)
    contents = gather(case, log, listed(speed_kn), listed(power_kw), samples, seed)
    return by_name(all_plots(contents))
