"""`new-case`: a new case file, from the template or from the tank's own files."""

from collections.abc import Iterable, Sequence
from pathlib import Path

import click

from wakescale.base.errors import InputError
from wakescale.base.validation import FilePath
from wakescale.commands.common import options
from wakescale.commands.common.arguments import several
from wakescale.commands.common.console import handled, quoted
from wakescale.output.blocks import printable
from wakescale.output.files import TEMPLATES, write_new_files


def new_case(folder: FilePath, *, from_files: FilePath | Iterable[FilePath] = ()) -> Path:
    """Write a commented case file to edit, and return its path.

    Args:
        folder: The folder in which case.toml is written.
        from_files: Workbooks or text files. The case then points at the tables found in them,
            and you fill in the particulars.
    """
    if files := [Path(file) for file in several(from_files)]:
        return _case_from(Path(folder), files)[0]
    write_new_files(Path(folder), {"case.toml": (TEMPLATES / "case.toml").read_text("utf-8")})
    return Path(folder, "case.toml")


def _case_from(folder: Path, files: Sequence[Path]) -> tuple[Path, list[str]]:
    """Write a case that points at the tables in `files`. Returns it, and lines on what it holds."""
    from wakescale.commands.new_case.draft import Draft
    from wakescale.commands.new_case.inventory import take_inventory

    inventory = take_inventory(files)
    if not inventory.tests:
        reasons = "".join(f"\n- {reason}" for reason in inventory.left_out)
        remedy = "A table needs a row of headings with units, such as speed [m/s], resistance [N]."
        raise InputError("no open-water, resistance or propulsion test is found", remedy + reasons)
    draft = Draft.of(folder, inventory)
    write_new_files(folder, {"case.toml": draft.text})
    return folder / "case.toml", draft.summary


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
def command(folder: Path, files: tuple[Path, ...], more: tuple[Path, ...]) -> None:
    """Write a commented case to edit, or one that points at your own files."""
    if not files:
        if more:
            raise InputError("one folder is needed", "Put --from before the files to look through.")
        path = quoted(new_case(folder))
        click.echo(f"Wrote {path}. It runs as it is:\n  wakescale compare {path}")
        return

    written, summary = _case_from(folder, [*files, *more])
    path = quoted(written)
    click.echo("\n".join([f"Wrote {path}:", *(f"  {printable(line)}" for line in summary)]))
    click.echo(f"Complete the lines marked FILL IN, then run:\n  wakescale compare {path}")
