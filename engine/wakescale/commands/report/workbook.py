"""The report as a workbook: the page's tables with real numbers, charts, and every value."""

import io
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import xlsxwriter

from wakescale.commands.report import workbook_record
from wakescale.commands.report.cells import Figures, Part
from wakescale.commands.report.charts import Cells, charts
from wakescale.commands.report.check_sheet import write_check
from wakescale.commands.report.contents import ReportContents
from wakescale.commands.report.sections import body, titles
from wakescale.output.blocks import Heading, Table, Text
from wakescale.output.page import title_fields
from wakescale.output.palette import looks
from wakescale.output.side_by_side import by_configuration
from wakescale.output.spreadsheet import Sheet, sheet_name
from wakescale.records.quantities import QUANTITIES
from wakescale.records.results import Point, Result, label_of

_MAIN = ("speed_kn", "w_ship", "rpm", "delivered_power_kw", "saving_percent", "speed_gain_kn")
_FIXED = ("Check", "Inputs", "Provenance", "History")  # Excel reserves the last name
_CHART_ROWS = 20


def report_workbook(contents: ReportContents) -> bytes:
    stream = io.BytesIO()
    taken = {name.casefold() for name in _FIXED}
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        sheets: list[Sheet] = []
        for heading, parts in body(contents).items():
            if all(isinstance(part, Figures) for part in parts):
                continue
            name = heading.rpartition(": ")[2].removeprefix("1 ")
            page = book.add_worksheet(sheet_name(name, taken))
            sheets.append(_section(book, page, heading, parts, None if sheets else contents))
        write_check(book, book.add_worksheet("Check"), contents)
        places = {}
        for name, results in by_configuration(contents.record).items():
            sheet = Sheet.of_records(
                book, book.add_worksheet(sheet_name(label_of(results[0]), taken)), [20]
            )
            places[name] = _configuration(sheet, results)
        _insert_charts(sheets[0], contents, places)
        workbook_record.inputs(book, book.add_worksheet("Inputs"), contents)
        workbook_record.provenance(book, book.add_worksheet("Provenance"), contents)
    return stream.getvalue()


def _section(
    book: Any, page: Any, heading: str, parts: Iterable[Part], titled: ReportContents | None
) -> Sheet:
    blocks = [x for x in parts if isinstance(x, Heading | Text | Table)]
    tables = [x for x in blocks if isinstance(x, Table)]
    columns = max((len(x.headings) for x in tables), default=1)
    sheet = Sheet.of_tables(book, page, _widths(tables), columns)
    if titled:
        _title_block(sheet, titled)
    sheet.title(heading)
    for block in blocks:
        if isinstance(block, Table):
            sheet.table(block)
        elif isinstance(block, Heading):
            sheet.title(block.text)
        else:
            sheet.paragraph(block.text)
    return sheet


def _widths(tables: Sequence[Table]) -> list[float]:
    """Columns of words are wider than columns of numbers. Longer texts wrap."""
    widths: dict[int, float] = {}
    for table in tables:
        for row in (x for x in table.rows if len(x) > 1):
            for i, cell in enumerate(row[: table.words]):
                widths[i] = max(widths.get(i, 14), min(len(cell) + 2, 44))
    return [widths[i] for i in range(len(widths))]


def _title_block(sheet: Sheet, contents: ReportContents) -> None:
    block, (title, subtitle) = contents.case.report, titles(contents)
    sheet.title(title)
    sheet.add([subtitle])
    for name, text in {"Organisation": block.organisation, **title_fields(block)}.items():
        if text:
            sheet.add([name, text])


def _insert_charts(sheet: Sheet, contents: ReportContents, places: dict[str, Cells]) -> None:
    styles = looks(x.method for x in contents.tested.results)
    for row in charts(sheet.book, places, styles, contents.built):
        sheet.keep_together(_CHART_ROWS)
        for i, chart in enumerate(row):
            sheet.page.insert_chart(sheet.row, 0, chart, {"x_offset": 570 * i})
        sheet.skip(_CHART_ROWS)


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


def _configuration(sheet: Sheet, results: list[Result]) -> Cells:
    sheet.title(label_of(results[0]))
    points = [point for result in results for point in result.points]
    marks = ["extended"] if any(x.get("extended") for x in points) else []
    keys = dict.fromkeys([_MAIN[0], *marks, *_MAIN, *(x for x in QUANTITIES if x != "extended")])
    columns = list(_columns(points, keys))
    # So that a tested speed such as 14.9996 kn is not taken for a design speed of 15 kn.
    columns[:1] = [(heading, ".4f", values) for heading, _, values in columns[:1]]
    for name in dict.fromkeys(name for point in points for name in point.get("values", ())):
        columns.append((name, "", [point["values"].get(name) for point in points]))
    owners = [x for x in results for _ in range(x.size)]
    columns.append(("Chart label", "", [f"{label_of(x)}, {x.method}" for x in owners]))
    headings = ["Method", *(heading for heading, _, _ in columns)]
    sheet.headings(headings)
    forms = ["", *(form for _, form, _ in columns)]
    for i, owner in enumerate(owners):
        sheet.add([owner.method, *(values[i] for _, _, values in columns)], forms)
    found = {x: headings.index(y) for x in keys if (y := QUANTITIES[x].heading) in headings}
    return Cells(sheet.page.name, [x for x in results if x.size], found | {"label": len(columns)})
