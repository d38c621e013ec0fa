"""The client's report, as a page or a workbook."""

import warnings
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from wakescale.base.errors import InputError
from wakescale.base.findings import Finding
from wakescale.base.validation import FilePath, check_choice
from wakescale.commands.common import options
from wakescale.commands.common.arguments import (
    MethodsSource,
    Targets,
    as_list,
    documented,
    open_log,
    optional_path,
    with_configurations,
)
from wakescale.commands.common.console import conclude, handled, progress, results_only
from wakescale.commands.report.kinds import ReportFinding
from wakescale.commands.uncertainty import SAMPLES
from wakescale.output.blocks import printable
from wakescale.output.files import write_file
from wakescale.output.study import Study, with_findings
from wakescale.records.case import Case
from wakescale.registry.loading import Plugin

if TYPE_CHECKING:
    from wakescale.commands.report.contents import ReportContents
    from wakescale.output.safe_matplotlib import Figure


@documented
def report(
    case: Case,
    output: FilePath | None = None,
    methods: MethodsSource = None,
    *,
    plots: FilePath | None = None,
    plot_format: str = "svg",
    speed_kn: Targets = None,
    power_kw: Targets = None,
    mcr_percent: Targets = None,
    configurations: Iterable[str] = (),
    primary: str | None = None,
    samples: int | None = None,
    seed: int = 0,
    only: Iterable[str] = (),
    plugins: Iterable[Plugin] = (),
    progress: Callable[[int], None] | None = None,
) -> Study:
    """Write the client's report, and return the study at its design point.

    Args:
        output: The report's file. Its name ends in .html or .xlsx.
        plots: A folder in which each plot is written as a file.
        plot_format: "svg" or "png".
        samples: A number of random samples, which adds 95 % intervals.
        progress: A function that is called with the size of each finished batch of samples.
    """
    from wakescale.commands.report.agreement import differences
    from wakescale.commands.report.for_client import report_contents
    from wakescale.commands.report.gathering import DesignPoint, run_studies
    from wakescale.commands.report.summary import unanswered

    path, folder = optional_path(output), optional_path(plots)
    _check_targets(path, folder, plot_format)
    log = open_log(methods, plugins, only, case, primary)
    point = DesignPoint(*map(as_list, (speed_kn, power_kw, mcr_percent)))
    case = with_configurations(case, configurations)
    studies = run_studies(case, log, point, samples, seed, progress)
    contents = report_contents(studies)
    differing = differences(contents) if path else []
    contents = contents._replace(findings=[*contents.findings, *differing])
    missing = (x._replace(remedy="Its summary gives the reason.") for x in unanswered(contents))
    study = with_findings(studies.study, *differing, *missing)
    return _write(study, contents, path, folder, plot_format)


@documented
def figures(
    case: Case,
    methods: MethodsSource = None,
    *,
    speed_kn: Targets = None,
    power_kw: Targets = None,
    mcr_percent: Targets = None,
    configurations: Iterable[str] = (),
    primary: str | None = None,
    samples: int | None = None,
    seed: int = 0,
    only: Iterable[str] = (),
    plugins: Iterable[Plugin] = (),
) -> "dict[str, Figure]":
    """Draw the report's plots, and return them as matplotlib figures by name.

    Args:
        samples: A number of random samples, which adds 95 % intervals.
    """
    from wakescale.commands.report.for_client import report_contents
    from wakescale.commands.report.gathering import DesignPoint, run_studies
    from wakescale.commands.report.plots import all_plots, by_name

    log = open_log(methods, plugins, only, case, primary)
    point = DesignPoint(*map(as_list, (speed_kn, power_kw, mcr_percent)))
    studies = run_studies(with_configurations(case, configurations), log, point, samples, seed)
    return by_name(all_plots(report_contents(studies)))


def _check_targets(output: Path | None, plots: Path | None, plot_format: str) -> None:
    """Refuse a wrong file name before the long calculation starts."""
    check_choice(plot_format, ("svg", "png"), "plot_format")
    if output is None and plots is None:
        raise InputError(
            "no output is asked for", "Give a file for the report, or a folder for the plots."
        )
    if output is not None and output.suffix.lower() not in (".html", ".htm", ".xlsx"):
        raise InputError(
            "a report cannot be written in this format",
            "End the name in .html or .xlsx.",
            file=str(output),
        )


def _write(
    study: Study,
    contents: "ReportContents",
    output: Path | None,
    plots: Path | None,
    plot_format: str,
) -> Study:
    if output is not None and output.suffix.lower() == ".xlsx":
        from wakescale.commands.report.workbook import report_workbook

        write_file(output, report_workbook(contents), study._inputs)
        output = None
    if output is None and plots is None:
        return study
    from wakescale.commands.report.html import report_page
    from wakescale.commands.report.plots import all_plots, by_name
    from wakescale.output.plotting import ONE_AT_A_TIME, save_plots

    drawn = all_plots(contents)
    if output is not None:
        write_file(output, report_page(contents, drawn).encode(), study._inputs)
    if plots is None:
        return study
    with ONE_AT_A_TIME, warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        save_plots(by_name(drawn), plots, plot_format, study._inputs)
    if any("Glyph" in str(x.message) for x in caught):
        boxes = "the font of the PNG plots lacks some letters of a name, and shows them as boxes"
        return with_findings(
            study, Finding(ReportFinding.MISSING_LETTERS, boxes, "Write the plots as SVG.")
        )
    return study


@click.command("report")
@options.case
@click.option("--output", type=options.PATH, metavar="FILE", help="The report: .html or .xlsx.")
@click.option("--plots", type=options.PATH, metavar="DIR", help="Write each plot to this folder.")
@click.option("--plot-format", type=click.Choice(["svg", "png"]), default="svg", show_default=True)
@options.speeds
@options.mcr_percent
@click.option("--uncertainty", "sampled", is_flag=True, help="Add 95 % intervals.")
@click.option(
    "--samples", type=int, help=f"Add 95 % intervals from so many samples. Default: {SAMPLES}."
)
@options.seed
@options.methods
@options.only
@options.primary
@options.configurations
@options.plugins
@handled
def command(path: Path | None, example: str | None, sampled: bool, **arguments: Any) -> int:
    """Write the report for the client, as a page or a workbook."""
    case = options.load_one(path, example)
    if sampled and arguments["samples"] is None:
        arguments["samples"] = SAMPLES
    with results_only(), progress(arguments["samples"] or 0) as advance:
        study = report(case, progress=advance, **arguments)
    written = [str(arguments[key]) for key in ("output", "plots") if arguments[key]]
    click.echo(printable(f"Wrote {' and '.join(written)}"))
    return conclude(study)
