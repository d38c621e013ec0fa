"""`compare`: every configuration under every method."""

import os
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import attrs
import click

from wakescale.base.errors import InputError
from wakescale.base.validation import FilePath
from wakescale.commands.common import options
from wakescale.commands.common.arguments import (
    MethodsSource,
    Targets,
    as_list,
    documented,
    open_log,
    several,
    with_configurations,
)
from wakescale.commands.common.console import MANY_CASES, prints_study, progress
from wakescale.comparison.as_built import ships_as_built
from wakescale.comparison.designs import rank_designs
from wakescale.comparison.log import StudyLog
from wakescale.comparison.run import compare_case
from wakescale.output.comparison.outcome import outcome_of, study_of
from wakescale.output.study import Study
from wakescale.readers.archive import FLEET, Archive
from wakescale.records.case import Case
from wakescale.registry.loading import Plugin


@documented
def compare(
    case: Case | FilePath | Iterable[Case | FilePath],
    methods: MethodsSource = None,
    *,
    only: Iterable[str] = (),
    speed_kn: Targets = None,
    power_kw: Targets = None,
    mcr_percent: Targets = None,
    configurations: Iterable[str] = (),
    primary: str | None = None,
    against: FilePath | None = None,
    plugins: Iterable[Plugin] = (),
) -> Study:
    """Predict the ship's power and propeller speed for every configuration, by every method.

    Args:
        case: The model tests, from `load_case` or built in Python. For a folder or several cases,
            `study.details["differences"]` compares the methods in each case.
        against: The JSON file of an earlier comparison. `study.details["against"]` then lists what
            moved and what changed, and `study.ok` is false if a result moved.
    """
    if not isinstance(case, Case):
        archive = Archive.collect(several(case), tables=False)
        return _of_archive(
            archive,
            methods,
            only,
            speed_kn,
            power_kw,
            mcr_percent,
            configurations,
            primary,
            against,
            plugins,
        )
    log = open_log(methods, plugins, only, case, primary)
    names = several(configurations)
    targets = [as_list(x) for x in (speed_kn, power_kw, mcr_percent)]
    if against is None:
        return _study(with_configurations(case, names), log, targets, bool(names))
    from wakescale.commands.compare.against import checked, read_stored

    stored = read_stored(Path(against))
    study = _study(with_configurations(case, names), stored.log(log), stored.targets(targets), True)
    return checked(study, stored, log.only, bool(names))


def _of_archive(
    archive: Archive,
    methods: MethodsSource,
    only: Iterable[str],
    speed_kn: Targets,
    power_kw: Targets,
    mcr_percent: Targets,
    configurations: Iterable[str],
    primary: str | None,
    against: FilePath | None,
    plugins: Iterable[Plugin],
    advance: Callable[[int], None] | None = None,
) -> Study:
    from wakescale.commands.compare.archive import compare_archive

    if against is not None:
        raise InputError("--against checks one case at a time", "Give one case file.")
    chosen = methods or archive.find_methods()
    log = open_log(chosen, plugins, only, primary=primary or next(iter(several(only)), None))
    targets = [as_list(x) for x in (speed_kn, power_kw, mcr_percent)]
    return compare_archive(archive, log, several(configurations), targets, advance)


def _study(case: Case, log: StudyLog, targets: list[list[float]], is_selection: bool) -> Study:
    comparison = compare_case(case, log, *targets)
    outcome = attrs.evolve(
        outcome_of(comparison),
        designs=rank_designs(comparison),
        as_built=ships_as_built(comparison),
        is_selection=is_selection,
    )
    return study_of(comparison, outcome)


@click.command("compare")
@click.argument("paths", metavar="[CASE]...", nargs=-1, type=options.PATH)
@options.example
@options.methods
@options.only
@options.primary
@options.configurations
@options.speeds
@options.mcr_percent
@options.all_speeds
@click.option(
    "--against",
    type=options.PATH,
    metavar="OLD.json",
    help="List what has moved since this stored JSON. The exit status is 1 if a result moved.",
)
@options.output
@options.plugins
@prints_study
def command(paths: tuple[Path, ...], example: str | None, **arguments: Any) -> Study:
    """Every configuration under every method, side by side.

    For a folder or several cases, it shows how the methods differ in each case.
    """
    if example == FLEET.name and not paths:
        paths, example = (FLEET,), None
    if example is not None or not (paths[1:] or any(map(os.path.isdir, paths))):
        return compare(options.load_one(next(iter(paths), None), example), **arguments)
    archive = Archive.collect(paths, tables=False)
    with progress(len(archive.sources), "cases", MANY_CASES) as advance:
        return _of_archive(archive, advance=advance, **arguments)
