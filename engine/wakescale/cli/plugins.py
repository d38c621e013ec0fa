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
@click.option(
    "--case", type=options.PATH, metavar="CASE", help="Take the devices and extras from this case."
)
@options.plugins
@handled
def check_plugin(name: str, case: Path | None, plugins: tuple[Path, ...]) -> int:
    """Run the conformance checks on a method, or on all of a distribution's."""
    from wakescale.testing import run_checks

    with results_only():
        data = None if case is None else wakescale.load_case(case)
        outcomes = run_checks(name, plugins=plugins, case=data)
    subject = None
    for outcome in outcomes:
        if subject != outcome.subject:
            subject = outcome.subject
            click.echo(printable_lines(subject))
        click.echo(printable_lines(f"  {outcome}".replace("\n", "\n        ")))
        if outcome.error and click.get_current_context().params["debug"]:
            show_traceback(outcome.error)
    failed = sum(not outcome.passed for outcome in outcomes)
    skipped = sum(bool(outcome.skipped) for outcome in outcomes)
    made = len(outcomes) - skipped
    if made:
        click.echo(f"{failed} of {made} checks failed." if failed else f"All {made} checks passed.")
    if skipped:
        click.echo(f"{skipped} method{'s' * (skipped > 1)} could not be checked.")
    return FAILED if failed else 0
