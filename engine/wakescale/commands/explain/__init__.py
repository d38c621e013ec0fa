"""`explain`: why two methods differ, and where a device's saving comes from."""

from collections.abc import Iterable, Sequence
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
    methods_for,
    open_log,
    several,
    with_configurations,
)
from wakescale.commands.common.console import conclude, handled, results_only, write_study
from wakescale.comparison.run import compare_case
from wakescale.output.blocks import View, printable
from wakescale.output.comparison.outcome import outcome_of, study_of
from wakescale.output.files import write_file
from wakescale.output.study import Study
from wakescale.records.case import Case
from wakescale.registry.loading import Plugin


@documented
def explain(
    case: Case,
    method: str | Sequence[str] = (),
    methods: MethodsSource = None,
    *,
    speed_kn: Targets = None,
    power_kw: Targets = None,
    configurations: Iterable[str] = (),
    report: FilePath | None = None,
    plugins: Iterable[Plugin] = (),
) -> Study:
    """Split the difference between two methods, or each device's saving, among its causes.

    The parts are in `study.details["explanations"]`, and add up exactly.

    Args:
        method: Two names, to split the second method's difference from the first among the
            settings that differ. Or one name, to split each saving into resistance and the three
            efficiencies. The default is the `primary` of the methods file.
        speed_kn: One or more ship speeds, in knots. The default is the middle tested speed.
        power_kw: One or more delivered powers, in kW. The explanation is at the speed that the
            first method gives for each power.
        report: An HTML page to write, with a bar chart for each table.
    """
    from wakescale.commands.explain.explanation import check_explainable, explanations
    from wakescale.commands.explain.outcome import ExplanationOutcome

    chosen = methods_for(methods, case)
    names = several(method) or ([chosen.primary] if chosen.primary else [])
    if not 1 <= len(names) == len(set(names)) <= 2:
        raise InputError(
            "explain needs one method, or two different methods",
            "Give --method once to explain a saving, or twice to explain a difference.",
        )
    log = open_log(attrs.evolve(chosen, primary=None), plugins, names, case)
    case = with_configurations(case, configurations)
    check_explainable(case, len(names))
    comparison = compare_case(case, log, as_list(speed_kn), as_list(power_kw))
    study = study_of(
        comparison,
        outcome_of(comparison).extended(
            ExplanationOutcome, methods=names, explanations=explanations(comparison)
        ),
    )
    if report is not None:
        from wakescale.commands.explain.page import explanation_page

        write_file(Path(report), explanation_page(study).encode(), study._inputs)
    return study


@click.command("explain")
@options.case
@click.option(
    "--method",
    multiple=True,
    metavar="NAME",
    help="Once, to explain each saving. Twice, to explain why the two methods differ.",
)
@options.methods
@options.configurations
@options.speeds
@options.output
@options.plugins
@handled
def command(
    path: Path | None, example: str | None, form: str | None, output: Path | None, **arguments: Any
) -> int:
    """Why two methods differ, or where a saving comes from.

    --output FILE.html writes a page with a bar chart for each table.
    """
    is_page = output is not None and output.suffix.lower() in (".html", ".htm")
    if is_page and form is not None:
        raise InputError("a page has no --format", "Leave --format out.", file=str(output))
    with results_only():
        case = options.load_one(path, example)
        study = explain(case, report=output if is_page else None, **arguments)
    if is_page:
        click.echo(printable(f"Wrote {output}"))
    else:
        write_study(study, form, output, View())
    return conclude(study)
