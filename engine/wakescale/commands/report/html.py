"""The report as one page: the client's part, and then the appendices."""

from collections.abc import Iterable, Iterator
from pathlib import PurePath

from wakescale.commands.report.cells import Figures, InAppendix, Part
from wakescale.commands.report.client_view import CONFIDENTIAL, is_secret, without_secret_ranges
from wakescale.commands.report.contents import ReportContents
from wakescale.commands.report.plots import Plots
from wakescale.commands.report.sections import FURTHER, body, titles
from wakescale.commands.uncertainty import outcome as uncertainty
from wakescale.output.blocks import Block, Heading, Table, Text
from wakescale.output.page import page, provenance
from wakescale.output.plotting import Plot
from wakescale.output.study import Study
from wakescale.output.tables import entry_settings, listed, setting_by_entry


def report_page(contents: ReportContents, plots: Plots) -> str:
    def drawn(parts: Iterable[Part]) -> Iterator[Block | Plot]:
        for part in parts:
            assert not isinstance(part, InAppendix)  # `body` has moved it
            yield from plots.get(part, []) if isinstance(part, Figures) else [part]

    study = contents.chosen
    record: list[Part] = [
        *_uncertainty(contents),
        *_settings(study),
        *provenance(contents.credited),
        *_tables(study),
    ]
    sections = body(contents)
    further = sections.pop(FURTHER)
    sections |= {"Appendix C: Provenance": record, FURTHER: further}
    filled = {heading: drawn(parts) for heading, parts in sections.items()}
    return page(*titles(contents), filled, contents.case.report, contents=True)


def _uncertainty(contents: ReportContents) -> Iterator[Block]:
    study, secret = contents.chosen, contents.secret_parameters
    if study.command != "uncertainty":
        return
    yield Heading("Uncertainty")
    yield Text(uncertainty.basis(study))
    sizes = without_secret_ranges(study.details["uncertainty"], secret)
    yield Text(f"Standard uncertainties: {listed(sizes)}.")
    for block in (x for compared in contents.design for x in uncertainty.ranking(compared)):
        if isinstance(block, Table):
            rows = [
                [f"a {CONFIDENTIAL} parameter", *row[1:]] if is_secret(row[0], secret) else row
                for row in block.rows
            ]
            block = block._replace(rows=rows)
        yield block


def _settings(study: Study) -> Iterator[Block]:
    entries = entry_settings(study)
    keys = [key for key in next(iter(entries.values()), {}) if key not in ("wake", "parameters")]
    rows = [[key, setting_by_entry(entries, key)] for key in keys]
    yield Heading("Settings")
    yield Table(["setting", "value"], rows, 2)


def _tables(study: Study) -> Iterator[Block]:
    rows = [
        [x["table"], f"{PurePath(x['file']).name}, {x['place'].replace(x['table'] + '.', '')}"]
        for x in study.details["tables"]
    ]
    if rows:
        yield Heading("Tables")
        yield Table(["table", "read from"], rows, 2)
