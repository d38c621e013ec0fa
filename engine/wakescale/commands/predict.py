"""`predict`: one method, with every intermediate value."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import groupby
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
)
from wakescale.commands.common.console import prints_study
from wakescale.comparison.run import compare_case, tables_read
from wakescale.comparison.scatter_of_tests import ScatterOfTest
from wakescale.output.blocks import Block, Heading, Table, Text, View
from wakescale.output.comparison.outcome import ComparisonOutcome, outcome_of, study_of
from wakescale.output.comparison.speed_tables import RESISTANCE, by_speed, saving_keys
from wakescale.output.credits import provided_by
from wakescale.output.side_by_side import SideBySide, campaign_of, method_title, side_by_side
from wakescale.output.study import Study
from wakescale.output.table_accounts import table_accounts
from wakescale.output.tables import (
    engine_table,
    footnotes,
    joined_settings,
    listed,
    marked,
    opening,
    skips_and_failures,
)
from wakescale.records.campaign import Campaign
from wakescale.records.case import Case
from wakescale.records.quantities import QUANTITIES, number
from wakescale.records.results import is_scaled, label_of
from wakescale.registry.loading import Plugin

_MAIN = (
    "w_model",
    "t",
    "eta_r",
    "w_ship",
    "effective_power_kw",
    "rpm",
    "delivered_power_kw",
)
_SIDE_BY_SIDE = 3
_SCATTER = {  # the label and the format of each quantity
    "resistance_percent": ("resistance, %", ".2f"),
    "w": ("w", ".4f"),
    "t": ("t", ".4f"),
    "eta_r": ("eta_R", ".4f"),
    "kt": ("open water, K_T", ".4f"),
    "kq": ("open water, K_Q", ".5f"),
}


@attrs.frozen(kw_only=True)
class PredictionOutcome(ComparisonOutcome):
    command = "predict"

    scatter: Sequence[ScatterOfTest]

    def blocks(self, study: Study, view: View) -> Iterator[Block]:
        yield from opening(study)
        first = study.results[0]
        if wake := first.plugins.get("wake"):
            yield Text(f"Method {method_title(first)}: {wake['name']} from {provided_by(wake)}")
            settings = joined_settings(study.results)
            others = {k: v for k, v in settings.items() if k not in ("wake", "parameters")}
            yield Text(f"Settings: {listed(others)}")
        shown = list(self._results(study))
        yield from shown
        found = [compared for compared in side_by_side(study, view.all_speeds) if compared.rows]
        for start in range(0, len(found), _SIDE_BY_SIDE):
            yield Heading("Intermediate values")
            yield _intermediates(found[start : start + _SIDE_BY_SIDE])
        if sum(result.size for result in study.results) > len(found):
            yield Text("These are at the middle tested speed. See --speed KN and --all-speeds.")
        yield from footnotes(study, shown)
        yield from _scatter_table(self.scatter, campaign_of(study))
        yield from table_accounts(self.tables or ())
        if view.show_columns:
            for table in self.tables or ():
                yield Heading(f"{table['table']}: {table['file']}, {table['place']}")
                yield Table(
                    ["quantity", "taken from"], [list(x) for x in table["columns"].items()], 2
                )

    def _results(self, study: Study) -> Iterator[Block]:
        for result in study.results:
            yield Heading(label_of(result, with_device=True))
            if result.size:
                if (
                    is_scaled(result)
                    and "w_ship" in result.columns
                    and result.settings["parameters"]
                ):
                    yield Text(f"Parameters: {listed(result.settings['parameters'])}")
                if extra := result.details.get("extra"):
                    yield Text(f"Extras read: {listed(extra)}")
                keys = [*(_MAIN if "w_ship" in result.columns else RESISTANCE)]
                blockage = [x for x in ["blockage_correction"] if x in result.columns]
                yield by_speed(result, [*blockage, *keys, *saving_keys([result])])
            yield from engine_table([result])
            yield from skips_and_failures([result])
        yield from self.retest_table(study)

    def summary(self, study: Study) -> Mapping[str, Any]:
        return {}


def _scatter_table(tests: Sequence[ScatterOfTest], campaign: Campaign) -> Iterator[Block]:
    rows: list[list[str]] = []
    for name, own in groupby(tests, lambda test: test["configuration"]):
        rows.append([f"{campaign.label(name)}:"])
        for test in own:
            label, form = _SCATTER[test["quantity"]]
            label = "unappended, %" if test["test"] == "resistance_unappended" else label
            sizes = (test["scatter"], test["among_repeats"], test["usual"])
            rows.append(
                [label, str(test["runs"]), str(test["speeds"]), *(number(x, form) for x in sizes)]
            )
    if rows:
        yield Heading("Scatter of the tests")
        yield Table(
            ["", "runs", "speeds\nor J", "about the\ncurve", "among\nrepeats", "usual"], rows
        )
        yield Text(
            "Each is the standard deviation of one run. A dash means too few runs. A short test "
            "shows the scatter of its fit with the baseline."
        )


def _intermediates(columns: list[SideBySide]) -> Table:
    points = [compared.rows[0][1] for compared in columns]
    rows = [
        [quantity.heading, *(quantity.show(point.get(key)) for point in points)]
        for key, quantity in QUANTITIES.items()
        if key != "extended" and any(point.get(key) is not None for point in points)
    ]
    rows += [
        [name, *(number(point.get("values", {}).get(name), ".6g") for point in points)]
        for name in dict.fromkeys(name for point in points for name in point.get("values", ()))
    ]
    return Table(["", *(marked(label_of(x.first), x.rows[0][1]) for x in columns)], rows)


@documented
def predict(
    case: Case,
    method: str,
    methods: MethodsSource = None,
    *,
    speed_kn: Targets = None,
    power_kw: Targets = None,
    plugins: Iterable[Plugin] = (),
) -> Study:
    """Predict every configuration by one method. The study prints every intermediate value.

    Args:
        method: The name of an entry in the methods file, or of an installed wake method.
    """
    log = open_log(methods, plugins, [method], case)
    comparison = compare_case(case, log, as_list(speed_kn), as_list(power_kw))
    outcome = outcome_of(comparison).extended(
        PredictionOutcome, tables=tables_read(case), scatter=comparison.runs.scatter
    )
    return study_of(comparison, outcome)


@click.command("predict")
@options.case
@click.option("--method", required=True, metavar="NAME", help="The method to run.")
@options.methods
@options.speeds
@options.all_speeds
@click.option("--show-columns", is_flag=True, help="Show which column was taken for what.")
@options.output
@options.plugins
@prints_study
def command(path: Path | None, example: str | None, **arguments: Any) -> Study:
    """One method, with every intermediate value."""
    return predict(options.load_one(path, example), **arguments)
