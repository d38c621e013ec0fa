"""`calibrate`: fitting a method's parameters to full-scale data."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import click

from wakescale.base.validation import FilePath
from wakescale.commands.common import options
from wakescale.commands.common.arguments import MethodsSource, documented, open_log, several
from wakescale.commands.common.console import check_output, prints_study
from wakescale.output.study import Study, with_inputs
from wakescale.readers.archive import Archive
from wakescale.records.case import Case
from wakescale.registry.loading import Plugin


@documented
def calibrate(
    sources: Iterable[FilePath | Case],
    method: str,
    parameter: str | Iterable[str] | None = None,
    *,
    target: str = "wake",
    save: str | None = None,
    methods: MethodsSource = None,
    plugins: Iterable[Plugin] = (),
) -> Study:
    """Fit a method's parameters to full-scale data. The fits are in `details["fits"]`.

    Args:
        sources: Cases with `full_scale` tables, folders of such cases, or tables of records.
        method: The name of an entry in the methods file, or of an installed wake method.
        parameter: The name of the parameter to fit, or several names for a joint fit. A parameter
            of another stage is written as in "correlation_allowance.size". The default is the wake
            method's only numeric parameter.
        target: "wake" fits the ship's wake fraction, "increment" its rise over the bare hull,
            and "power" the trial's delivered power.
        save: A name under which the fit is added to the methods file. If there is no such file,
            one is written beside the first source.
    """
    return _calibrate(sources, method, methods, parameter, target, save, plugins)


def _calibrate(
    sources: Iterable[FilePath | Case],
    method: str,
    methods: MethodsSource,
    parameter: str | Iterable[str] | None,
    target: str,
    save: str | None,
    plugins: Iterable[Plugin],
    output: Path | None = None,
) -> Study:
    from wakescale.commands.calibrate.calibration import fit_parameters
    from wakescale.commands.calibrate.saving import save_calibration

    archive = Archive.collect(several(sources), tables=True)
    log = open_log(methods or archive.find_methods(), plugins, [method])
    log.findings += archive.notes(log.methods)
    study = fit_parameters(archive.read(), log, several(parameter or ()), target)
    study = with_inputs(study, archive.unread_files())
    check_output(study, output)
    return study if save is None else save_calibration(study, save, log, archive.folder)


@click.command("calibrate")
@click.argument("paths", metavar="[FILE]...", nargs=-1, type=options.PATH)
@options.fleet
@click.option("--method", required=True, metavar="NAME", help="The method to calibrate.")
@click.option(
    "--parameter",
    multiple=True,
    metavar="NAME",
    help="The parameter to fit; STAGE.NAME for another stage's. Repeat it for a joint fit. "
    "The default is the wake method's only numeric parameter.",
)
@click.option(
    "--target",
    type=click.Choice(["wake", "increment", "power"]),
    default="wake",
    show_default=True,
    help="Fit the ship's wake, its rise over the bare hull, or the trial's power.",
)
@click.option("--save", metavar="NAME", help="Add the fit to the methods file as this entry.")
@options.methods
@options.output
@options.plugins
@prints_study
def command(paths: tuple[Path, ...], example: str | None, **arguments: Any) -> Study:
    """Fit a method's parameters to full-scale data.

    Each FILE is a table of records, a case (.toml) with full_scale tables, or a folder of cases.
    """
    output = click.get_current_context().params["output"]
    return _calibrate(options.sources(paths, example), output=output, **arguments)
