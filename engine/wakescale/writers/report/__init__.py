"""The client's report, as a page or a workbook."""

import warnings
from functools import cache
from pathlib import Path

import attrs

from wakescale.base.errors import InputError
from wakescale.base.validation import check_choice
from wakescale.records.results import Study
from wakescale.studies.report_contents import ReportContents
from wakescale.writers.files import write_file


def check_targets(output: Path | None, plots: Path | None, plot_format: str) -> None:
    """Before a long run, not after it."""
    check_choice(plot_format, ("svg", "png"), "plot_format")
    if output is None and plots is None:
        raise InputError("nothing is asked for", "Give an output file, or a folder for the plots.")
    if output is not None and output.suffix.lower() not in (".html", ".htm", ".xlsx"):
        raise InputError(
            "this is no kind of report", "End the name in .html or .xlsx.", file=str(output)
        )


def write_report(
    contents: ReportContents, output: Path | None, plots: Path | None, plot_format: str
) -> Study:
    from wakescale.writers.report.plots import all_plots, by_name

    study, drawn = contents.chosen, cache(lambda: all_plots(contents))
    if output is not None and output.suffix.lower() == ".xlsx":
        from wakescale.writers.report.workbook import report_workbook

        write_file(output, report_workbook(contents), study._inputs)
    elif output is not None:
        from wakescale.writers.report.html import report_page

        write_file(output, report_page(contents, drawn()).encode(), study._inputs)
    if plots is None:
        return study
    from wakescale.writers.plotting import save_plots

    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        save_plots(by_name(drawn()), plots, plot_format, study._inputs)
    if any("Glyph" in str(x.message) for x in caught):
        boxes = "the PNG font lacks some letters of a name, which show as boxes. SVG shows them."
        return attrs.evolve(study, warnings=(*study.warnings, boxes))
    return study
