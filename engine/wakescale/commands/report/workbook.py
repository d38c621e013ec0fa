"""The report as a workbook: the page's tables with real numbers, native charts, and every value."""

import io
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import xlsxwriter

from wakescale.commands.common.side_by_side import by_configuration, side_by_side
from wakescale.commands.report import wording, workbook_record
from wakescale.commands.report.cells import Part
from wakescale.commands.report.charts import Cells, charts
from wakescale.commands.report.contents import ReportContents
from wakescale.commands.report.sections import body, titles
from wakescale.output.blocks import Heading, Table, Text
from wakescale.output.page import title_fields
from wakescale.output.palette import looks
from wakescale.output.rounding import Point
from wakescale.output.spreadsheet import Sheet, sheet_name
from wakescale.output.symbols import typeset
from wakescale.records.quantities import QUANTITIES
from wakescale.records.results import Result

_MAIN = ("speed_kn", "w_ship", "rpm", "delivered_power_kw", "saving_percent", "speed_gain_kn")
_ERRORS = ("delivered_power_kw_standard_error", "saving_percent_standard_error")
_FIXED = ("Summary", "Inputs", "Provenance", "History")  # Excel reserves the last
_CHART_ROWS = 20


def report_workbook(contents: ReportContents) -> bytes:
    stream = io.BytesIO()
    taken = {name.casefold() for name in _FIXED}
    tested = by_configuration(contents.tested)
    names = {name: sheet_name(name, taken) for name in tested}
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        first = Sheet(book, "Summary", [22, 10, 20])
        _summary(first, contents)
        for heading, parts in body(contents).items():
            _section(book, sheet_name(heading.rpartition(": ")[2], taken), contents, heading, parts)
        places = {
            name: _configuration(Sheet(book, names[name], [20]), x) for name, x in tested.items()
        }
        drawn = {name: cells for name, cells in places.items() if cells.results}
        for row in charts(book, drawn, looks(x.method for x in contents.tested.results)):
            for i, chart in enumerate(row):
                first.page.insert_chart(first.row + 1, 0, chart, {"x_offset": 570 * i})
            first.row += _CHART_ROWS
        workbook_record.inputs(Sheet(book, "Inputs", [30]), contents.case)
        workbook_record.provenance(Sheet(book, "Provenance", [24, 24, 24, 24]), contents)
    return stream.getvalue()


def _section(
    book: Any, name: str, contents: ReportContents, heading: str, parts: Iterable[Part]
) -> None:
    blocks = [x for x in parts if isinstance(x, Heading | Text | Table)]
    sheet = Sheet(book, name, _widths([x for x in blocks if isinstance(x, Table)]))
    sheet.page.fit_to_pages(1, 0)
    sheet.page.freeze_panes(1, 0)
    if heading.startswith("1"):
        _title_block(sheet, contents)
    sheet.title(heading)
    for block in blocks:
        if isinstance(block, Table):
            sheet.table(block)
        elif isinstance(block, Heading):
            sheet.title(block.text)
        else:
            sheet.paragraph(block.text)


def _widths(tables: Sequence[Table]) -> list[float]:
    """Columns of words are wider than those of numbers. Longer texts wrap."""
    widths: dict[int, float] = {}
    for table in tables:
        for row in (x for x in table.rows if len(x) > 1):
            for i, cell in enumerate(row[: table.words]):
                widths[i] = max(widths.get(i, 13), min(len(cell) + 2, 44))
    return [widths[i] for i in range(len(widths))]


def _title_block(sheet: Sheet, contents: ReportContents) -> None:
    block, (title, subtitle) = contents.case.report, titles(contents)
    sheet.title(title)
    sheet.add([subtitle])
    for name, text in {"Organisation": block.organisation, **title_fields(block)}.items():
        if text:
            sheet.add([name, text])


def _columns(points: Sequence[Point], keys: Iterable[str]) -> Iterator[tuple[str, str, list[Any]]]:
    """Heading, format and values of each quantity that exists, and of its interval."""
    for key in keys:
        quantity = QUANTITIES[key]
        unit = f"[{quantity.unit or '-'}]"
        if any(point.get(key) is not None for point in points):
            yield f"{quantity.label} {unit}", quantity.form, [point.get(key) for point in points]
        intervals = [point.get(f"{key}_interval") for point in points]
        for end, word in enumerate(("low", "high")) if any(intervals) else ():
            values = [interval and interval[end] for interval in intervals]
            yield f"{quantity.label}, 95 % {word} {unit}", quantity.form, values


def _table(sheet: Sheet, headings: list[str], names: list[list[Any]], columns: list[Any]) -> None:
    sheet.headings([*headings, *(heading for heading, _, _ in columns)])
    forms = [""] * len(headings) + [form for _, form, _ in columns]
    for i, cells in enumerate(names):
        sheet.add([*cells, *(values[i] for _, _, values in columns)], forms)


def _summary(sheet: Sheet, contents: ReportContents) -> None:
    study = contents.chosen
    found = side_by_side(study)
    rows = [row for compared in found for row in compared.rows]
    sheet.title(contents.case.name)
    sheet.page.freeze_panes(2, 0)
    sheet.page.fit_to_pages(1, 0)
    names = [[x.configuration, x.device, x.method] for x, _ in rows]
    _table(
        sheet,
        ["Configuration", "Device", "Method"],
        names,
        list(_columns([x for _, x in rows], (*_MAIN, *_ERRORS))),
    )
    if savings := [(x, ends) for x in found if (ends := x.extent("saving_percent"))]:
        sheet.title("Spread between methods")
        sheet.headings(
            [
                "Configuration",
                "Device",
                "Baseline",
                "Least saving [%]",
                "Most saving [%]",
                "Spread [points]",
            ]
        )
        for x, (low, high) in savings:
            sheet.add([x.configuration, x.device, x.baseline, low, high, high - low], [".2f"] * 6)
    if varied := [x for results in contents.load_variation.values() for x in results]:
        sheet.title("Load variation")
        sheet.headings(
            ["Configuration", "Device", "Method", typeset("ξ_P [-]"), typeset("ξ_n [-]")]
        )
        for y in varied:
            sheet.add(
                [y.configuration, y.device, y.method, y.details["xi_p"], y.details["xi_n"]],
                [".3f"] * 5,
            )
    skips_and_failures = list(wording.skips_and_failures(contents, study.results))
    for title, texts in (
        ("Skipped or failed", skips_and_failures),
        ("Warnings", wording.warnings(contents)),
        ("Notes", wording.notes(contents)),
    ):
        if texts:
            sheet.title(title)
        for text in texts:
            sheet.paragraph(text)


def _configuration(sheet: Sheet, results: list[Result]) -> Cells:
    sheet.title(str(results[0].configuration))
    sheet.page.freeze_panes(2, 2)
    points = [point for result in results for point in result.points]
    columns = list(_columns(points, dict.fromkeys([*_MAIN, *QUANTITIES])))
    for name in dict.fromkeys(name for point in points for name in point["values"]):
        columns.append((name, "", [point["values"].get(name) for point in points]))
    owners = [x for x in results for _ in range(x.size)]
    columns.append(("Chart label", "", [f"{x.configuration}, {x.method}" for x in owners]))
    _table(sheet, ["Method"], [[x.method] for x in owners], columns)
    headings = ["Method", *(heading for heading, _, _ in columns)]
    found = {x: headings.index(y) for x in _MAIN if (y := QUANTITIES[x].heading) in headings}
    return Cells(sheet.name, [x for x in results if x.size], found | {"label": len(columns)})
