"""`examples`: copies of the example files, to run and to edit."""

from pathlib import Path

import click

from wakescale.base.validation import FilePath
from wakescale.commands.common import options
from wakescale.commands.common.console import handled, quoted
from wakescale.output.files import METHODS_FILE, write_new_files
from wakescale.readers.case import EXAMPLES


def examples(folder: FilePath) -> list[Path]:
    """Copy the example cases, the example workbook and a methods.toml, and return their paths.

    If one of these files is in the folder already, no file is written.

    Args:
        folder: The folder for the copies. The folder is made if necessary.
    """
    files = {
        path.relative_to(EXAMPLES).as_posix(): path.read_bytes()
        for path in sorted(EXAMPLES.rglob("*"))
        if path.is_file() and not path.name.startswith((".", "~$"))
    }
    files[METHODS_FILE.name] = METHODS_FILE.read_bytes()
    write_new_files(Path(folder), files)
    return [Path(folder, name) for name in files]


@click.command("examples")
@click.argument("folder", metavar="DIR", type=options.PATH)
@handled
def command(folder: Path) -> None:
    """Copy the example files to a folder.

    DIR receives the example cases, their workbooks and a methods.toml.
    No file is overwritten.
    """
    written = examples(folder)
    click.echo(
        f"Wrote {len(written)} files to {quoted(folder)}. Try these commands:\n"
        f"  wakescale compare {quoted(folder / 'kvlcc2-psd.toml')}\n"
        f"  wakescale new-case my-ship --from {quoted(folder / 'bulk-carrier' / 'tests.xlsx')}\n"
        "  wakescale manual"
    )
