"""`correlate`: ranking the methods by the sea trials of a fleet."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import click

from wakescale.base.validation import FilePath
from wakescale.commands.common import options
from wakescale.commands.common.arguments import MethodsSource, documented, open_log, several
from wakescale.commands.common.console import (
    MANY_CASES,
    check_output,
    conclude,
    handled,
    progress,
    results_only,
    write_study,
)
from wakescale.output.blocks import View, printable
from wakescale.output.files import write_file
from wakescale.output.study import Study, with_inputs
from wakescale.readers.archive import Archive, calibrations
from wakescale.records.case import Case
from wakescale.registry.loading import Plugin


@documented
def correlate(
    cases: Iterable[FilePath | Case],
    methods: MethodsSource = None,
    *,
    only: Iterable[str] = (),
    devices: Iterable[str] = (),
    save: str | None = None,
    report: FilePath | None = None,
    plugins: Iterable[Plugin] = (),
    progress: Callable[[int], None] | None = None,
) -> Study:
    """Compare every method with sea trials. `details["correlations"]` lists the best one first.

    Args:
        cases: Cases with trials in their `full_scale` tables, or folders of such cases.
        devices: Only the trials with these devices count. "none" is a hull without a device.
        save: A name under which the best method, with its C_P and C_N, is added to the methods
            file.
        report: An HTML page to write.
        progress: A function that is called with 1 for each finished case.
    """
    archive = Archive.collect(several(cases), tables=False)
    return _correlate(archive, methods, only, devices, save, plugins, report, progress)


def _correlate(
    archive: Archive,
    methods: MethodsSource,
    only: Iterable[str],
    devices: Iterable[str],
    save: str | None,
    plugins: Iterable[Plugin],
    report: FilePath | None,
    progress: Callable[[int], None] | None,
    output: Path | None = None,
) -> Study:
    from wakescale.commands.correlate.correlation import rank_methods
    from wakescale.commands.correlate.saving import save_correlation

    log = open_log(methods or archive.find_methods(), plugins, only)
    log.findings += archive.notes(log.methods)
    study = rank_methods(archive.read(progress), log, several(devices), calibrations(log.methods))
    study = with_inputs(study, archive.unread_files())
    check_output(study, output)
    if report is not None:
        from wakescale.commands.correlate.page import correlation_page

        write_file(Path(report), correlation_page(study).encode(), study._inputs)
    return study if save is None else save_correlation(study, save, log, archive.folder)


@click.command("correlate")
@click.argument("paths", metavar="[CASE]...", nargs=-1, type=options.PATH)
@options.fleet
@click.option(
    "--device",
    "devices",
    multiple=True,
    metavar="NAME",
    help='Use only trials with this device; "none" is a bare hull. May be repeated.',
)
@click.option(
    "--save", metavar="NAME", help="Save the best method with its C_P and C_N under this name."
)
@options.methods
@options.only
@options.output
@options.plugins
@handled
def command(
    paths: tuple[Path, ...],
    example: str | None,
    form: str | None,
    output: Path | None,
    **arguments: Any,
) -> int:
    """Rank the methods by a fleet's sea trials.

    Each CASE has trials in its full_scale tables; a folder stands for the cases in it.
    --output FILE.html is a page with plots.
    """
    archive = Archive.collect(options.sources(paths, example), tables=False)
    page = output if output and output.suffix.lower() in (".html", ".htm") else None
    with results_only(), progress(len(archive.sources), "cases", MANY_CASES) as advance:
        study = _correlate(
            archive, report=page, progress=advance, output=None if page else output, **arguments
        )
    if page:
        click.echo(printable(f"Wrote {page}"))
    else:
        write_study(study, form, output, View())
    return conclude(study)
