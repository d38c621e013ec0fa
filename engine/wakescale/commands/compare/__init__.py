"""`compare`: every configuration under every method."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import click

from wakescale.commands.common import options
from wakescale.commands.common.arguments import (
    MethodsSource,
    Targets,
    as_list,
    documented,
    open_log,
)
from wakescale.commands.common.console import prints_study
from wakescale.commands.compare.comparison import compare_case
from wakescale.output.study import Study
from wakescale.records.case import Case
from wakescale.registry.loading import Plugin


@documented
def compare(
    case: Case,
    methods: MethodsSource = None,
    *,
    only: Iterable[str] = (),
    speed_kn: Targets = None,
    power_kw: Targets = None,
    plugins: Iterable[Plugin] = (),
) -> Study:
    """Predict the ship's power and propeller speed for every configuration, by every method."""
    log = open_log(methods, plugins, only, case)
    return compare_case(case, log, as_list(speed_kn), as_list(power_kw)).study()


@click.command("compare")
@options.case
@options.methods
@options.only
@options.speeds
@options.all_speeds
@options.output
@options.plugins
@prints_study
def command(path: Path | None, example: str | None, **arguments: Any) -> Study:
    """Every configuration under every method, side by side."""
    return compare(options.load_one(path, example), **arguments)
