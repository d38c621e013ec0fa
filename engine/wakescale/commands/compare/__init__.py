"""`compare`: every configuration under every method."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import attrs
import click

from wakescale.commands.common import options
from wakescale.commands.common.arguments import (
    MethodsSource,
    Targets,
    as_list,
    documented,
    open_log,
    with_configurations,
)
from wakescale.commands.common.console import prints_study
from wakescale.commands.compare.comparison import compare_case
from wakescale.commands.compare.designs import rank_designs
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
    mcr_percent: Targets = None,
    configurations: Iterable[str] = (),
    primary: str | None = None,
    plugins: Iterable[Plugin] = (),
) -> Study:
    """Predict the ship's power and propeller speed for every configuration, by every method."""
    log = open_log(methods, plugins, only, case, primary)
    targets = map(as_list, (speed_kn, power_kw, mcr_percent))
    comparison = compare_case(with_configurations(case, configurations), log, *targets)
    return comparison.study(attrs.evolve(comparison.outcome, designs=rank_designs(comparison)))


@click.command("compare")
@options.case
@options.methods
@options.only
@options.primary
@options.configurations
@options.speeds
@options.mcr_percent
@options.all_speeds
@options.output
@options.plugins
@prints_study
def command(path: Path | None, example: str | None, **arguments: Any) -> Study:
    """Every configuration under every method, side by side."""
    return compare(options.load_one(path, example), **arguments)
