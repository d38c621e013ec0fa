"""Commands that take a case to full scale."""

from pathlib import Path
from typing import Any

import click

from wakescale import api
from wakescale.cli import options
from wakescale.cli.console import handled, prints_study, progress
from wakescale.results import Study
from wakescale.writers.blocks import printable


@click.command()
@options.case
@options.methods
@options.only
@options.speeds
@options.output
@options.plugins
@prints_study
def compare(path: Path | None, example: str | None, **arguments: Any) -> Study:
    """Every configuration under every method, side by side."""
    return api.compare(options.load(path, example), **arguments)


@click.command()
@options.case
@click.option("--method", required=True, metavar="NAME", help="An entry, or an installed method.")
@options.methods
@options.speeds
@click.option("--show-columns", is_flag=True, help="Show which column was taken for what.")
@options.output
@options.plugins
@prints_study
def predict(path: Path | None, example: str | None, **arguments: Any) -> Study:
    """One method, with every intermediate value."""
    return api.predict(options.load(path, example), **arguments)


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
    return api.ship_wakes(**arguments)


@click.command("load-variation")
@options.case
@options.methods
@options.only
@options.output
@options.plugins
@prints_study
def load_variation(path: Path | None, example: str | None, **arguments: Any) -> Study:
    """The load variation coefficients xi_P and xi_n."""
    return api.load_variation(options.load(path, example), **arguments)


@click.command()
@options.case
@click.option("--samples", type=int, default=10_000, show_default=True, help="How many to draw.")
@options.seed
@options.methods
@options.only
@options.speeds
@options.output
@options.plugins
@prints_study
def uncertainty(path: Path | None, example: str | None, **arguments: Any) -> Study:
    """95 % intervals on power, rpm and saving."""
    case = options.load(path, example)
    with progress(arguments["samples"]) as advance:
        return api.uncertainty(case, progress=advance, **arguments)


@click.command("new-case")
@click.argument("folder", metavar="DIR", type=options.PATH)
@handled
def new_case(folder: Path) -> None:
    """Write a commented case to edit."""
    path = printable(str(api.new_case(folder)))
    click.echo(f"Wrote {path}. It runs as it is:\n  wakescale compare {path}")
