"""`field`: nominal wake fields (26th ITTC, Specialist Committee on Scaling of Wake Field).

A field is w = 1 − V_x/V over r/R and the angle in degrees, 0 at the top and clockwise seen from
astern.
"""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import click

from wakescale.base.errors import InputError
from wakescale.base.validation import FilePath, check_choice
from wakescale.commands.common import options
from wakescale.commands.common.arguments import MethodsSource, documented, methods_for, several
from wakescale.commands.common.console import conclude, handled, results_only, write_study
from wakescale.comparison.log import StudyLog
from wakescale.output.blocks import View, printable
from wakescale.output.files import write_file
from wakescale.output.study import Study
from wakescale.records.methods import Methods
from wakescale.registry.discovery import Registry
from wakescale.registry.loading import Plugin


@documented
def scale_field(
    path: FilePath,
    methods: MethodsSource = None,
    *,
    report: FilePath | None = None,
    only: Iterable[str] = (),
    plugins: Iterable[Plugin] = (),
) -> Study:
    """Scale a nominal wake field to the ship, by each method of a field file.

    Args:
        path: The field file, in TOML.
        methods: The methods file or `Methods` record for the case that the field file names.
        report: An HTML page to write.
    """
    from wakescale.commands.field.reader import read_field_file
    from wakescale.commands.field.scaling import scale_by_each

    path, registry = Path(path), Registry.discover(several(plugins))
    job = read_field_file(path, registry, several(only))
    chosen = methods_for(methods, job.case) if job.case else Methods(origin=f"those of {path.name}")
    study = scale_by_each(job, StudyLog(chosen, registry))
    if report is not None:
        from wakescale.commands.field.page import field_page

        write_file(Path(report), field_page(study, job.model.field).encode(), study._inputs)
    return study


@click.command("field")
@click.argument("path", metavar="[FIELD.toml]", required=False, type=options.PATH)
@click.option(
    "--example", metavar="NAME", help="Run the example field, which is named constructed."
)
@options.only
@options.methods
@options.output
@options.plugins
@handled
def command(
    path: Path | None, example: str | None, form: str | None, output: Path | None, **arguments: Any
) -> int:
    """Scale a nominal wake field to the ship.

    --output FILE.csv writes the scaled fields, and --output FILE.html writes a report with plots.
    """

    from wakescale.commands.field.reader import EXAMPLE

    if (path is None) == (example is None):
        raise InputError(
            "one field file is needed",
            f"Give the path of a field file, or --example {EXAMPLE.stem}.",
        )
    if example is not None:
        check_choice(example, [EXAMPLE.stem], "example")
    is_page = output is not None and output.suffix.lower() in (".html", ".htm")
    with results_only():
        study = scale_field(path or EXAMPLE, report=output if is_page else None, **arguments)
    if is_page:
        click.echo(printable(f"Wrote {output}"))
    else:
        write_study(study, form, output, View())
    return conclude(study)
