"""`uncertainty`: 95 % intervals on power, propeller speed and saving."""

from collections.abc import Callable, Iterable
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
from wakescale.commands.common.console import prints_study, progress
from wakescale.comparison.run import compare_case
from wakescale.output.study import Study
from wakescale.records.case import Case
from wakescale.registry.loading import Plugin

SAMPLES = 10_000


@documented
def uncertainty(
    case: Case,
    methods: MethodsSource = None,
    *,
    samples: int = SAMPLES,
    seed: int = 0,
    only: Iterable[str] = (),
    speed_kn: Targets = None,
    power_kw: Targets = None,
    plugins: Iterable[Plugin] = (),
    progress: Callable[[int], None] | None = None,
) -> Study:
    """Compare the methods, with 95 % intervals from random samples of the measurements.

    Args:
        samples: The number of samples.
        progress: A function that is called with the size of each finished batch of samples.
    """
    from wakescale.commands.uncertainty.intervals import with_intervals

    log = open_log(methods, plugins, only, case)
    comparison = compare_case(case, log, as_list(speed_kn), as_list(power_kw))
    return with_intervals(comparison, samples, seed, progress)


@click.command("uncertainty")
@options.case
@click.option(
    "--samples", type=int, default=SAMPLES, show_default=True, help="The number of random samples."
)
@options.seed
@options.methods
@options.only
@options.speeds
@options.all_speeds
@options.output
@options.plugins
@prints_study
def command(path: Path | None, example: str | None, **arguments: Any) -> Study:
    """Give 95 % intervals on power, propeller speed and saving."""
    case = options.load_one(path, example)
    with progress(arguments["samples"]) as advance:
        return uncertainty(case, progress=advance, **arguments)
