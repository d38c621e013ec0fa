"""Commands that derive a method's factors."""

from typing import Any

import click

import wakescale
from wakescale.cli import options
from wakescale.cli.console import prints_study
from wakescale.records.results import Study


@click.command()
@click.argument("sources", metavar="FILE...", nargs=-1, required=True, type=options.PATH)
@click.option("--method", required=True, metavar="NAME", help="An entry, or an installed method.")
@click.option("--parameter", metavar="NAME", help="Default: the method's only numeric one.")
@click.option(
    "--target",
    type=click.Choice(["wake", "increment"]),
    default="wake",
    show_default=True,
    help="Fit the ship's wake, or its rise over the bare hull.",
)
@click.option("--save", metavar="NAME", help="Add the fit to the methods file as this entry.")
@options.methods
@options.output
@options.plugins
@prints_study
def calibrate(**arguments: Any) -> Study:
    """Fit a method's parameter to full-scale data.

    Each FILE is a table of records, or a case (.toml) with full_scale tables.
    """
    return wakescale.calibrate(**arguments)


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
