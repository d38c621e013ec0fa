"""The command for the client's report."""

from pathlib import Path
from typing import Any

import click

import wakescale
from wakescale.api.powering import SAMPLES
from wakescale.cli import options
from wakescale.cli.console import conclude, handled, progress, results_only
from wakescale.writers.blocks import printable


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
        study = wakescale.report(case, progress=advance, **arguments)
    written = [str(arguments[key]) for key in ("output", "plots") if arguments[key]]
    click.echo(printable(f"Wrote {' and '.join(written)}"))
    return conclude(study)
