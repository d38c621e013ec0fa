"""`check-plugin`: the conformance checks of `wakescale.testing`, from the command line."""

from itertools import groupby
from pathlib import Path

import click

from wakescale.base.wording import counted
from wakescale.commands.common import options
from wakescale.commands.common.console import FAILED, handled, results_only, show_traceback
from wakescale.output.blocks import printable_lines
from wakescale.readers.case import example_names, load_case, load_example
from wakescale.registry.discovery import Registry


@click.command("check-plugin")
@click.argument("name")
@click.option(
    "--case", type=options.PATH, metavar="CASE", help="Take the devices and extras from this case."
)
@options.plugins
@handled
def command(name: str, case: Path | None, plugins: tuple[Path, ...]) -> int:
    """Check a method, or all of a distribution's, and run it on the shipped cases."""
    from wakescale.commands.check_plugin.shipped_cases import differences
    from wakescale.testing import run_checks

    with results_only():
        data = None if case is None else load_case(case)
        outcomes = run_checks(name, plugins=plugins, case=data)
        installed = Registry.discover(plugins).find(name)
    cases = {example: load_example(example) for example in example_names()}
    cases |= {case.name: data} if case and data else {}
    failed_cases = 0
    for plugin, (subject, own) in zip(
        installed, groupby(outcomes, lambda x: x.subject), strict=True
    ):
        click.echo(printable_lines(subject))
        is_usable = bool(plugin.declaration.step.setting)
        for outcome in own:
            is_usable &= outcome.passed
            click.echo(printable_lines(f"  {outcome}".replace("\n", "\n        ")))
            if outcome.error and click.get_current_context().params["debug"]:
                show_traceback(outcome.error)
        if is_usable:
            with results_only():
                found = list(differences(plugin, cases))
            click.echo(f"  Its difference from {plugin.declaration.step.default}, by case:")
            for difference in found:
                click.echo(printable_lines(f"    {difference.text}"))
            failed_cases += sum(difference.has_failed for difference in found)
    failed = sum(not outcome.passed for outcome in outcomes)
    skipped = sum(bool(outcome.skipped) for outcome in outcomes)
    made = len(outcomes) - skipped
    if made:
        click.echo(f"{failed} of {made} checks failed." if failed else f"All {made} checks passed.")
    if skipped:
        click.echo(f"{skipped} method{'s' if skipped > 1 else ''} could not be checked.")
    if failed_cases:
        click.echo(f"It failed on {counted(failed_cases, 'case')}.")
    return FAILED if failed or failed_cases or skipped else 0
