"""The command for nominal wake fields. Their code is imported only when it runs."""

from pathlib import Path
from typing import Any

import click

import wakescale
from wakescale.base.errors import InputError
from wakescale.base.validation import check_choice
from wakescale.cli import options
from wakescale.cli.console import conclude, handled, results_only, write_study
from wakescale.writers.blocks import View, printable


@click.command()
@click.argument("path", metavar="[FIELD.toml]", required=False, type=options.PATH)
@click.option("--example", metavar="NAME", help="The shipped field: constructed.")
@options.only
@options.methods
@options.output
@options.plugins
@handled
def field(
    path: Path | None, example: str | None, form: str | None, output: Path | None, **arguments: Any
) -> int:
    """Scale a nominal wake field.

    --output FILE.csv holds the scaled fields, and --output FILE.html is a report with plots.
    """
    from wakescale.fields.reader import EXAMPLE

    if (path is None) == (example is None):
        raise InputError("one field file is needed", f"Give one, or --example {EXAMPLE.stem}.")
    if example is not None:
        check_choice(example, [EXAMPLE.stem], "example")
    is_page = output is not None and output.suffix.lower() in (".html", ".htm")
    with results_only():
        study = wakescale.scale_field(
            path or EXAMPLE, report=output if is_page else None, **arguments
        )
    if is_page:
        click.echo(printable(f"Wrote {output}"))
    else:
        write_study(study, form, output, View())
    return conclude(study)
