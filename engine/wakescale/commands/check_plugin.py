"""`check-plugin`: the conformance checks of `wakescale.testing`, from the command line."""

from pathlib import Path

import click

from wakescale.commands.common import options
from wakescale.commands.common.console import FAILED, handled, results_only, show_traceback
from wakescale.output.blocks import printable_lines
from wakescale.readers.case import load_case


@click.command("check-plugin")
@click.argument("name")
@click.option(
    "--case", type=options.PATH, metavar="CASE", help="Take the devices and extras from this case."
)
@options.plugins
@handled
def command(name: str, case: Path | None, plugins: tuple[Path, ...]) -> int:
    """Run the conformance checks on a method, or on all of a distribution's."""

    from wakescale.testing import run_checks

    with results_only():
        data = None if case is None else load_case(case)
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
        click.echo(f"{skipped} method{'s' if skipped > 1 else ''} could not be checked.")
    return FAILED if failed else 0
