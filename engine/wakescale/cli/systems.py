"""The commands for the minimum propulsion power and for model shortening."""

from pathlib import Path
from typing import Any

import click

from wakescale.api import systems
from wakescale.cli import options
from wakescale.cli.console import prints_study
from wakescale.records.results import Study


@click.command("minimum-power")
@options.case
@options.methods
@options.only
@options.output
@options.plugins
@prints_study
def minimum_power(path: Path | None, example: str | None, **arguments: Any) -> Study:
    """The IMO's minimum propulsion power, levels 1 and 2.

    It is an aid to design, and no statutory approval. Try --example kvlcc2-imo.
    """
    return systems.minimum_power(options.load(path, example), **arguments)


@click.command()
@click.option("--length", "length_m", required=True, type=float, metavar="M", help="The ship's.")
@click.option("--speed", "speed_kn", required=True, type=float, metavar="KN", help="The ship's.")
@click.option(
    "--tunnel-speed",
    "tunnel_speed_m_s",
    required=True,
    type=float,
    metavar="M_S",
    help="Of the tunnel's water, in m/s.",
)
@click.option("--scale", required=True, type=float, metavar="N", help="40 for a model at 1:40.")
@options.output
@prints_study
def shorten(**arguments: Any) -> Study:
    """The length of a shortened model for a cavitation tunnel."""
    return systems.shorten(**arguments)
