"""The command that starts a case."""

from pathlib import Path

import click

import wakescale
from wakescale.cli import options
from wakescale.cli.console import handled
from wakescale.writers.blocks import printable


@click.command("new-case")
@click.argument("folder", metavar="DIR", type=options.PATH)
@handled
def new_case(folder: Path) -> None:
    """Write a commented case to edit."""
    path = printable(str(wakescale.new_case(folder)))
    click.echo(f"Wrote {path}. It runs as it is:\n  wakescale compare {path}")
