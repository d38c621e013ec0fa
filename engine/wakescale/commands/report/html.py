"""The report as one page: the client's part, then the calculation and its provenance."""

from collections.abc import Iterable, Iterator
from pathlib import PurePath

from wakescale.commands.common.side_by_side import side_by_side
from wakescale.commands.common.tables import entry_settings, listed, setting_by_entry
from wakescale.commands.report.cells import Figures, Part
from wakescale.commands.report.contents import ReportContents
from wakescale.commands.report.plots import Plots
from wakescale.commands.report.sections import body, titles
from wakescale.commands.uncertainty import outcome as uncertainty
from wakescale.output.blocks import Block, Heading, Table, Text
from wakescale.output.page import page, provenance
from wakescale.output.plotting import Plot
from wakescale.output.study import Study


def report_page(contents: ReportContents, plots: Plots) -> str:
    def drawn(parts: Iterable[Part]) -> Iterator[Block | Plot]:
        for part in parts:
            yield from plots.get(part, []) if isinstance(part, Figures) else [part]

    study = contents.chosen
    record = [*_uncertainty(study), *_settings(study), *provenance(study), *_columns(study)]
    sections = {**body(contents), "Appendix B: Provenance": record}
    filled = {heading: drawn(parts) for heading, parts in sections.items()}
    return page(*titles(contents), filled, contents.case.report)


def _uncertainty(study: Study) -> Iterator[Block]:
    if study.command == "uncertainty":
        yield Heading("Uncertainty")
        yield Text(uncertainty.basis(study))
        yield Text(f"Standard uncertainties: {listed(study.details['uncertainty'])}.")
        for compared in side_by_side(study):
            yield from uncertainty.ranking(compared)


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
        yield Heading("Tables")
        yield Table(["table", "read from"], rows, 2)
