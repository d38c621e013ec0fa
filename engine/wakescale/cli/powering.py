"""Commands that take a case to full scale."""

from pathlib import Path
from typing import Any

import click

import wakescale
from wakescale.api.powering import SAMPLES
from wakescale.cli import options
from wakescale.cli.console import prints_study, progress
from wakescale.records.results import Study


@click.command()
@options.case
@options.methods
@options.only
@options.speeds
@options.all_speeds
@options.output
@options.plugins
@prints_study
def compare(path: Path | None, example: str | None, **arguments: Any) -> Study:
    """Every configuration under every method, side by side."""
    return wakescale.compare(options.load(path, example), **arguments)


@click.command()
@options.case
@click.option("--method", required=True, metavar="NAME", help="An entry, or an installed method.")
@options.methods
@options.speeds
@options.all_speeds
@click.option("--show-columns", is_flag=True, help="Show which column was taken for what.")
@options.output
@options.plugins
@prints_study
def predict(path: Path | None, example: str | None, **arguments: Any) -> Study:
    """One method, with every intermediate value."""
    return wakescale.predict(options.load(path, example), **arguments)


@click.command()
@click.option("--device", required=True, help="PSS, PSD, WED or another word.")
@click.option("--w-bare", required=True, type=float, help="The model's wake without the device.")
@click.option("--w-device", required=True, type=float, help="The model's wake with it.")
@click.option("--t-bare", required=True, type=float, help="The thrust deduction without it.")
@click.option("--t-device", required=True, type=float, help="The thrust deduction with it.")
@click.option("--friction-ratio", required=True, type=float, help="r, ship over model.")
@options.methods
@options.only
@options.output
@options.plugins
@prints_study
def wake(**arguments: Any) -> Study:
    """Ship wakes alone, by every method."""
    return wakescale.ship_wakes(**arguments)


@click.command("load-variation")
@options.case
@options.methods
@options.only
@options.output
@options.plugins
@prints_study
def load_variation(path: Path | None, example: str | None, **arguments: Any) -> Study:
    """The load variation coefficients xi_P and xi_n."""
    return wakescale.load_variation(options.load(path, example), **arguments)


@click.command()
@options.case
@click.option("--samples", type=int, default=SAMPLES, show_default=True, help="How many to draw.")
@options.seed
@options.methods
@options.only
@options.speeds
@options.all_speeds
@options.output
@options.plugins
@prints_study
def uncertainty(path: Path | None, example: str | None, **arguments: Any) -> Study:
    """95 % intervals on power, rpm and saving."""
    case = options.load(path, example)
    with progress(arguments["samples"]) as advance:
        return wakescale.uncertainty(case, progress=advance, **arguments)
