"""The report as one page: the answer first, then curves, the calculation and its provenance."""

from collections.abc import Iterator, Mapping
from pathlib import PurePath

from wakescale.records.quantities import QUANTITIES, show
from wakescale.records.results import Study
from wakescale.studies.report_contents import ReportContents
from wakescale.writers.answers import Answer, answers, by_configuration
from wakescale.writers.blocks import Block, Heading, Table, Text
from wakescale.writers.page import about, page, provenance, remarks
from wakescale.writers.plotting import Plot
from wakescale.writers.report.sheet import calculation_sheet
from wakescale.writers.summaries import (
    comparison,
    entry_settings,
    listed,
    setbacks,
    setting_by_entry,
    uncertainty,
)
from wakescale.writers.summaries.load_variation import coefficients


def report_page(contents: ReportContents, plots: Mapping[str, list[Plot]]) -> str:
    study = contents.chosen
    return page(
        contents.case.name,
        "Full-scale powering prediction from model tests",
        {
            "Result": _result(study),
            "Remarks": [*remarks(study), *about(study)],
            **plots,
            "Load variation": _load_variation(contents),
            "Uncertainty": _uncertainty(study),
            "Calculation sheet": calculation_sheet(contents),
            "Provenance": [*_settings(study), *provenance(study), *_columns(study)],
        },
    )


def _result(study: Study) -> Iterator[Block]:
    results = by_configuration(study)
    for answer in sorted(answers(study), key=lambda x: x.baseline is None):
        yield comparison.heading(answer)
        savings = answer.extent("saving_percent")
        if savings:
            low, high = (show("saving_percent", x) for x in savings)
            amount = f"{low} %" if low == high else f"{low} % to {high} %, depending on the method"
            yield Text(f"The saving in delivered power is {amount}.")
        if answer.rows:
            yield _table(answer)
            if spread := comparison.spread(answer):
                width = uncertainty.widest_saving(answer)
                beside = f" The widest interval on the saving spans {width:.2f} points." * bool(
                    width
                )
                yield Text(f"{spread}.{beside}")
        yield from setbacks(results[answer.configuration])
    if study.command == "uncertainty":
        yield Text(uncertainty.basis(study))
    if study.warnings:
        yield Text("Read this result together with the warnings below.")


def _table(answer: Answer) -> Table:
    rows = comparison.labelled(answer)
    keys = ["w_ship", *["speed_kn"] * (answer.key != "speed_kn"), "rpm", "delivered_power_kw"]
    keys += ["saving_percent", "speed_gain_kn"]
    headings, cells = ["Method"], [[name] for name, _, _ in rows]
    for key in (key for key in keys if answer.extent(key)):
        sampled = any(point.get(f"{key}_interval") for _, _, point in rows)
        headings += [QUANTITIES[key].heading, *["95 % interval"] * sampled]
        for row, (_, _, point) in zip(cells, rows, strict=True):
            row += [show(key, point.get(key)), *[uncertainty.interval(point, key)] * sampled]
    return Table(headings, cells)


def _load_variation(contents: ReportContents) -> Iterator[Block]:
    for name, results in contents.load_variation.items():
        yield Heading(name)
        yield coefficients(results)


def _uncertainty(study: Study) -> Iterator[Block]:
    if study.command == "uncertainty":
        yield Text(uncertainty.basis(study))
        yield Text(f"Standard uncertainties: {listed(study.details['uncertainty'])}.")
        for answer in answers(study):
            yield from uncertainty.ranking(answer)


def _settings(study: Study) -> Iterator[Block]:
    entries = entry_settings(study)
    keys = [key for key in next(iter(entries.values()), {}) if key not in ("wake", "parameters")]
    rows = [[key, setting_by_entry(entries, key)] for key in keys]
    yield Heading("Settings")
    yield Table(["setting", "value"], rows, 2)


def _columns(study: Study) -> Iterator[Block]:
    rows = [
        [x["table"], f"{PurePath(x['file']).name}, {x['place'].replace(x['table'] + '.', '')}"]
        for x in study.details["tables"]
    ]
    if rows:
        yield Table(["table", "read from"], rows, 2)
