"""`load-variation`: the load variation coefficients."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import click

from wakescale.commands.common import options
from wakescale.commands.common.arguments import MethodsSource, documented, open_log
from wakescale.commands.common.console import prints_study
from wakescale.output.study import Study
from wakescale.records.case import Case
from wakescale.registry.loading import Plugin


@documented
def load_variation(
    case: Case,
    methods: MethodsSource = None,
    *,
    only: Iterable[str] = (),
    plugins: Iterable[Plugin] = (),
) -> Study:
    """Find ξ_P and ξ_n. They are `xi_p` and `xi_n` in the `details` of each result."""
    from wakescale.commands.load_variation.coefficients import vary_load

    return vary_load(case, open_log(methods, plugins, only, case))


@click.command("load-variation")
@options.case
@options.methods
@options.only
@options.output
@options.plugins
@prints_study
def command(path: Path | None, example: str | None, **arguments: Any) -> Study:
    """The load variation coefficients xi_P and xi_n."""
    return load_variation(options.load_one(path, example), **arguments)
