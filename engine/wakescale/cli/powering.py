"""Commands that take a case to full scale."""

from pathlib import Path
from typing import Any

import click

from wakescale import api
from wakescale.api import SAMPLES
from wakescale.cli import options
from wakescale.cli.console import conclude, handled, prints_study, progress, results_only
from wakescale.results import Study
from wakescale.writers.blocks import printable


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
    return api.compare(options.load(path, example), **arguments)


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
        return api.uncertainty(case, progress=advance, **arguments)


@click.command()
@options.case
@click.option("--output", type=options.PATH, metavar="FILE", help="The report: .html or .xlsx.")
@click.option("--plots", type=options.PATH, metavar="DIR", help="Write each plot to this folder.")
@click.option("--plot-format", type=click.Choice(["svg", "png"]), default="svg", show_default=True)
@options.speeds
@click.option("--uncertainty", "sampled", is_flag=True, help="Add 95 % intervals.")
@click.option("--samples", type=int, help=f"For the intervals; implies them. Default: {SAMPLES}.")
@options.seed
@options.methods
@options.only
@options.plugins
@handled
def report(path: Path | None, example: str | None, sampled: bool, **arguments: Any) -> int:
    """The document for the client."""
    case = options.load(path, example)
    if sampled and arguments["samples"] is None:
        arguments["samples"] = SAMPLES
    with results_only(), progress(arguments["samples"] or 0) as advance:
        study = api.report(case, progress=advance, **arguments)
    written = [str(arguments[key]) for key in ("output", "plots") if arguments[key]]
    click.echo(printable(f"Wrote {' and '.join(written)}"))
    return conclude(study)


@click.command("new-case")
@click.argument("folder", metavar="DIR", type=options.PATH)
@handled
def new_case(folder: Path) -> None:
    """Write a commented case to edit."""
    path = printable(str(api.new_case(folder)))
    click.echo(f"Wrote {path}. It runs as it is:\n  wakescale compare {path}")
