"""Commands that judge methods by full-scale data, and derive their factors."""

from pathlib import Path
from typing import Any

import click

import wakescale
from wakescale.base.errors import InputError
from wakescale.base.validation import check_choice
from wakescale.cli import options
from wakescale.cli.console import (
    conclude,
    handled,
    prints_study,
    progress,
    results_only,
    write_study,
)
from wakescale.records.results import Study
from wakescale.writers.blocks import View, printable

_MANY_SHIPS = 20
_example = click.option("--example", metavar="NAME", help="The shipped, constructed ships: fleet.")


def _sources(paths: tuple[Path, ...], example: str | None) -> tuple[Path, ...]:
    from wakescale.readers.records import EXAMPLE

    if bool(paths) == (example is not None):
        remedy = f"Give files or folders, or --example {EXAMPLE.name}."
        raise InputError("one source of full-scale data is needed", remedy)
    if example is not None:
        check_choice(example, [EXAMPLE.name], "example")
    return paths or (EXAMPLE,)


@click.command()
@click.argument("paths", metavar="[CASE]...", nargs=-1, type=options.PATH)
@_example
@click.option(
    "--device",
    "devices",
    multiple=True,
    metavar="NAME",
    help="Only trials with this device; none for a bare hull. May be repeated.",
)
@click.option("--save", metavar="NAME", help="Add the best entry, with its C_P and C_N, as this.")
@options.methods
@options.only
@options.output
@options.plugins
@handled
def correlate(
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
    from wakescale.readers.records import Archive

    cases = _sources(paths, example)
    page = output if output and output.suffix.lower() in (".html", ".htm") else None
    total = len(Archive(cases, tables=False).sources)
    with results_only(), progress(total, "cases", _MANY_SHIPS) as advance:
        study = wakescale.correlate(cases, report=page, progress=advance, **arguments)
    if page:
        click.echo(printable(f"Wrote {page}"))
    else:
        write_study(study, form, output, View())
    return conclude(study)


@click.command()
@click.argument("paths", metavar="[FILE]...", nargs=-1, type=options.PATH)
@_example
@click.option("--method", required=True, metavar="NAME", help="An entry, or an installed method.")
@click.option("--parameter", metavar="NAME", help="Default: the method's only numeric one.")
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
def calibrate(paths: tuple[Path, ...], example: str | None, **arguments: Any) -> Study:
    """Fit a method's parameter to full-scale data.

    Each FILE is a table of records, a case (.toml) with full_scale tables, or a folder of cases.
    """
    return wakescale.calibrate(_sources(paths, example), **arguments)


@click.command()
@click.option(
    "--bare", required=True, type=float, nargs=2, metavar="VX VT", help="Without the device."
)
@click.option("--device", required=True, type=float, nargs=2, metavar="VX VT", help="With it.")
@click.option(
    "--advance-ratio", required=True, type=float, metavar="J", help="V/(nD) of the bare hull."
)
@click.option("--radius", type=float, default=0.7, show_default=True, help="r/R.")
@options.output
@prints_study
def split(**arguments: Any) -> Study:
    """The axial factor from mean inflow velocities.

    Velocities are over V, and VT is positive with the propeller's turning.
    """
    return wakescale.split(**arguments)
