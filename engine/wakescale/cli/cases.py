"""The command that starts a case."""

from pathlib import Path

import click

import wakescale
from wakescale.base.errors import InputError
from wakescale.cli import options
from wakescale.cli.console import handled
from wakescale.writers.blocks import printable


@click.command("new-case")
@click.argument("folder", metavar="DIR", type=options.PATH)
@click.option(
    "--from",
    "files",
    multiple=True,
    type=options.PATH,
    metavar="FILE...",
    help="Look through these workbooks or text files, and point the case at their tables.",
)
@click.argument("more", metavar="", nargs=-1, type=options.PATH)  # click's options take one value
@handled
def new_case(folder: Path, files: tuple[Path, ...], more: tuple[Path, ...]) -> None:
    """Write a commented case to edit, or one that points at your own files."""
    if not files:
        if more:
            raise InputError("one folder is needed", "Put --from before the files to look through.")
        path = _quoted(wakescale.new_case(folder))
        click.echo(f"Wrote {path}. It runs as it is:\n  wakescale compare {path}")
        return
    from wakescale.writers.scaffold import case_from

    written, summary = case_from(folder, [*files, *more])
    path = _quoted(written)
    click.echo("\n".join([f"Wrote {path}:", *(f"  {printable(line)}" for line in summary)]))
    click.echo(f"Complete the lines marked FILL IN, then run:\n  wakescale compare {path}")


def _quoted(path: Path) -> str:
    """As it would be typed in a shell."""
    text = printable(str(path))
    return f'"{text}"' if " " in text else text
