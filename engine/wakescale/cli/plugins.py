"""Commands for the users and authors of plugins."""

from pathlib import Path
from typing import Any

import click

import wakescale
from wakescale.cli import options
from wakescale.cli.console import FAILED, handled, prints_study, results_only, show_traceback
from wakescale.records.results import Study
from wakescale.writers.blocks import printable_lines


@click.command()
@click.argument("name", required=False)
@options.output
@options.plugins
@prints_study
def methods(**arguments: Any) -> Study:
    """What is installed and by whom, or one method in full."""
    return wakescale.installed_methods(**arguments)


@click.command("new-plugin")
@click.argument("folder", metavar="DIR", type=options.PATH)
@handled
def new_plugin(folder: Path) -> None:
    """Write an installable package with a working wake method."""
    name = wakescale.new_plugin(folder)
    path = str(folder) if folder.is_absolute() else f"./{folder}"
    path = f'"{path}"' if " " in path else path
    steps = [
        f"pip install -e {path}",
        f"wakescale check-plugin {name}",
        "wakescale compare --example tanker",
    ]
    click.echo(printable_lines("\n  ".join([f"Wrote the method {name}. Next:", *steps])))


@click.command("check-plugin")
@click.argument("name")
@options.plugins
@handled
def check_plugin(name: str, plugins: tuple[Path, ...]) -> int:
    """Run the conformance checks on a method, or on all of a distribution's."""
    from tempfile import TemporaryDirectory

    from hypothesis.configuration import set_hypothesis_home_dir

    from wakescale.testing import run_checks

    with TemporaryDirectory() as scratch, results_only():
        set_hypothesis_home_dir(scratch)  # leave nothing in the user's folder
        try:
            outcomes = run_checks(name, plugins=plugins)
        finally:
            set_hypothesis_home_dir(None)
    subject = None
    for outcome in outcomes:
        if subject != outcome.subject:
            subject = outcome.subject
            click.echo(printable_lines(subject))
        click.echo(printable_lines(f"  {outcome}".replace("\n", "\n        ")))
        if outcome.error and click.get_current_context().params["debug"]:
            show_traceback(outcome.error)
    failed = sum(not outcome.passed for outcome in outcomes)
    click.echo(
        f"{failed} of {len(outcomes)} checks failed."
        if failed
        else f"All {len(outcomes)} checks passed."
    )
    return FAILED if failed else 0
