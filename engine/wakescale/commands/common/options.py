"""Options that several commands share. Their names match the arguments of the public functions."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import click

from wakescale.base.errors import InputError
from wakescale.base.validation import check_choice
from wakescale.readers.archive import FLEET
from wakescale.readers.case import load_case, load_example
from wakescale.records.case import Case

_Function = TypeVar("_Function", bound=Callable[..., Any])
PATH = click.Path(path_type=Path, readable=False)


def _together(*options: Any) -> Callable[[_Function], _Function]:
    def apply(function: _Function) -> _Function:
        for option in reversed(options):
            function = option(function)
        return function

    return apply


example = click.option(
    "--example",
    metavar="NAME",
    help="A shipped case: bulk-carrier, kcs, kcs-pss, kvlcc2-imo, kvlcc2-psd or tanker.",
)
case = _together(click.argument("path", metavar="[CASE]", required=False, type=PATH), example)
plugins = _together(
    click.option(
        "--plugin",
        "plugins",
        multiple=True,
        type=PATH,
        metavar="FILE.py",
        help="Register this plugin for the run. May be repeated.",
    ),
    click.option("--debug", is_flag=True, help="Show tracebacks."),
)
methods = click.option(
    "--methods",
    type=PATH,
    metavar="FILE",
    help="The methods file. The default is methods.toml beside the case or in the working folder. "
    "Without a file, every installed method runs.",
)
only = click.option(
    "--method", "only", multiple=True, metavar="NAME", help="Run only this method. May be repeated."
)
speeds = _together(
    click.option(
        "--speed", "speed_kn", type=float, multiple=True, metavar="KN", help="At this ship speed."
    ),
    click.option(
        "--power",
        "power_kw",
        type=float,
        multiple=True,
        metavar="KW",
        help="At this delivered power. It is not a brake power.",
    ),
)
mcr_percent = click.option(
    "--mcr-percent",
    type=float,
    multiple=True,
    metavar="PERCENT",
    help="At this percentage of the engine's MCR, which is a brake power.",
)
configurations = click.option(
    "--configuration",
    "configurations",
    multiple=True,
    metavar="NAME",
    help="Run only this configuration, with its baseline. May be repeated.",
)
primary = click.option(
    "--primary", metavar="NAME", help="The method that gives the answer. Tables put it first."
)
all_speeds = click.option(
    "--all-speeds", is_flag=True, help="Show every tested speed in the table."
)
seed = click.option(
    "--seed", type=int, default=0, show_default=True, help="The seed of the random samples."
)
output = _together(
    click.option(
        "--format",
        "form",
        type=click.Choice(["table", "json", "csv"]),
        help="By default the ending of --output decides, and otherwise a table is printed.",
    ),
    click.option("--output", type=PATH, metavar="FILE", help="Write the results to this file."),
)


def load_one(path: Path | None, example: str | None) -> Case:
    if path is not None and example is None:
        return load_case(path)
    if example is not None and path is None:
        return load_example(example)
    raise InputError("one case is needed", "Give a case file, or --example NAME.")


fleet = click.option("--example", metavar="NAME", help="The shipped, constructed ships: fleet.")


def sources(paths: tuple[Path, ...], example: str | None) -> tuple[Path, ...]:
    if bool(paths) == (example is not None):
        remedy = f"Give files or folders, or --example {FLEET.name}."
        raise InputError("one source of full-scale data is needed", remedy)
    if example is not None:
        check_choice(example, [FLEET.name], "example")
    return paths or (FLEET,)
