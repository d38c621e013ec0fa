"""`minimum-power`: the IMO's minimum propulsion power."""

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
def minimum_power(
    case: Case,
    methods: MethodsSource = None,
    *,
    only: Iterable[str] = (),
    plugins: Iterable[Plugin] = (),
) -> Study:
    """Assess the IMO's levels 1 and 2. This is an aid to design, and not a statutory approval.

    Each configuration has a result for "imo-default". With an `overload` test it also has one for
    each method. Their `details` hold `level_1_kw`, `level_1_met`, `level_2_met` and `sufficient`.
    """
    from wakescale.commands.minimum_power.assessment import assess

    return assess(case, open_log(methods, plugins, only, case))


@click.command("minimum-power")
@options.case
@options.methods
@options.only
@options.output
@options.plugins
@prints_study
def command(path: Path | None, example: str | None, **arguments: Any) -> Study:
    """The IMO's minimum propulsion power, levels 1 and 2.

    It is an aid to design, and no statutory approval. Try --example kvlcc2-imo.
    """
    return minimum_power(options.load_one(path, example), **arguments)
