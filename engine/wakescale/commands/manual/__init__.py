"""`manual`: the whole manual as one HTML page."""

from pathlib import Path

import click

from wakescale.base.errors import InputError
from wakescale.base.validation import FilePath
from wakescale.commands.common import options
from wakescale.commands.common.console import handled, quoted
from wakescale.output.files import MANUAL, write_file


def manual(output: FilePath | None = None) -> Path:
    """Write the whole manual as one HTML page that needs no network, and return the page's path.

    Args:
        output: The .html file to write. By default the page is written to a temporary folder,
            and is opened in the browser.
    """
    import tempfile
    import webbrowser

    from wakescale.commands.manual.page import manual_page

    if output is not None and Path(output).suffix.lower() not in (".html", ".htm"):
        remedy = "Give a file name that ends in .html."
        raise InputError("the manual is written only as an HTML page", remedy, file=str(output))
    content = manual_page(MANUAL).encode()
    path = Path(output or Path(tempfile.mkdtemp(prefix="wakescale-"), "manual.html"))
    write_file(path, content)
    if output is None:
        webbrowser.open(path.as_uri())
    return path


@click.command("manual")
@click.option(
    "--output",
    type=options.PATH,
    metavar="FILE.html",
    help="Write the manual to this file, and do not open the browser.",
)
@handled
def command(output: Path | None) -> None:
    """Open the manual in the browser.

    The manual is one HTML page that needs no network.
    """
    click.echo(f"Wrote {quoted(manual(output))}")
    if output is None:
        click.echo("If no browser shows the manual, open this file in a browser yourself.")
