"""The report as a workbook, with real numbers and a native chart."""

import io
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import xlsxwriter

from wakescale.base.arrays import Array
from wakescale.records.case import Case
from wakescale.records.measurements import Water
from wakescale.records.quantities import QUANTITIES
from wakescale.records.results import Result
from wakescale.studies.report_contents import ReportContents
from wakescale.writers.answers import Point, answers, by_configuration
from wakescale.writers.spreadsheet import Sheet, sheet_name
from wakescale.writers.summaries import listed

_MAIN = ("speed_kn", "w_ship", "rpm", "delivered_power_kw", "saving_percent", "speed_gain_kn")
_FIXED = ("Summary", "Inputs", "Provenance", "History")  # Excel reserves the last
_UNITS = {"m_s": "m/s", "n": "N", "nm": "N m", "rps": "1/s", "kn": "kn", "kw": "kW", "c": "°C"}
_DASHES = ("solid", "dash", "round_dot", "dash_dot", "long_dash", "long_dash_dot_dot")


def report_workbook(contents: ReportContents) -> bytes:
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        summary = Sheet(book, "Summary", [22, 10, 20])
        _summary(summary, contents)
        chart = book.add_chart({"type": "scatter", "subtype": "straight_with_markers"})
        taken = {name.casefold() for name in _FIXED}
        for name, results in by_configuration(contents.tested).items():
            _configuration(Sheet(book, sheet_name(name, taken), [20]), results, chart)
        if chart.series:
            _place(chart, summary, contents)
        _inputs(Sheet(book, "Inputs", [30]), contents.case)
        _provenance(Sheet(book, "Provenance", [24, 24, 24, 24]), contents)
    return stream.getvalue()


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
    found = answers(study)
    rows = [row for answer in found for row in answer.rows]
    sheet.title(contents.case.name)
    sheet.page.freeze_panes(2, 0)
    sheet.page.fit_to_pages(1, 0)
    names = [[x.configuration, x.device, x.method] for x, _ in rows]
    _table(
        sheet,
        ["Configuration", "Device", "Method"],
        names,
        list(_columns([x for _, x in rows], _MAIN)),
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
        sheet.headings(["Configuration", "Device", "Method", "xi_P [-]", "xi_n [-]"])
        for y in varied:
            sheet.add(
                [y.configuration, y.device, y.method, y.details["xi_p"], y.details["xi_n"]],
                [".3f"] * 5,
            )
    setbacks = [
        f"{x.configuration}, {x.method}, {x.status}: {x.reason}" for x in study.results if x.reason
    ]
    for title, texts in (
        ("Skipped or failed", setbacks),
        ("Warnings", study.warnings),
        ("Notes", study.notes),
    ):
        if texts:
            sheet.title(title)
        for text in texts:
            sheet.add([text])


def _configuration(sheet: Sheet, results: list[Result], chart: Any) -> None:
    sheet.title(str(results[0].configuration))
    sheet.page.freeze_panes(2, 2)
    points = [point for result in results for point in result.points]
    columns = list(_columns(points, dict.fromkeys([*_MAIN, *QUANTITIES])))
    owners = [x for x in results for _ in range(x.size)]
    columns.append(("Chart label", "", [f"{x.configuration}, {x.method}" for x in owners]))
    _table(sheet, ["Method"], [[x.method] for x in owners], columns)
    power = 1 + next((i for i, x in enumerate(columns) if x[0].startswith("Delivered power [")), 0)
    first = 2
    drawn: list[Array] = []
    for i, result in enumerate(results):
        last = first + result.size - 1
        is_new = result.size and not any(
            np.array_equal(result["delivered_power_kw"], x) for x in drawn
        )
        if is_new and len(chart.series) < 255:
            drawn.append(result["delivered_power_kw"])
            chart.add_series(
                {
                    "name": [sheet.name, first, len(columns)],
                    "categories": [sheet.name, first, 1, last, 1],
                    "values": [sheet.name, first, power, last, power],
                    "line": {"width": 1.25, "dash_type": _DASHES[i % len(_DASHES)]},
                    "marker": {"type": "automatic", "size": 5},
                }
            )
        first = last + 1


def _place(chart: Any, summary: Sheet, contents: ReportContents) -> None:
    speeds = np.concatenate([x["speed_kn"] for x in contents.tested.results if x.size])
    limits = {"min": math.floor(speeds.min() - 0.01), "max": math.ceil(speeds.max() + 0.01)}
    chart.set_title({"name": "Speed and power"})
    chart.set_x_axis({"name": QUANTITIES["speed_kn"].heading, "num_format": "0.0", **limits})
    least = min(x["delivered_power_kw"].min() for x in contents.tested.results if x.size)
    step = 10.0 ** math.floor(math.log10(least / 5))
    power = {"name": QUANTITIES["delivered_power_kw"].heading, "num_format": "#,##0"}
    chart.set_y_axis({**power, "min": step * (least // step)})
    chart.set_size({"width": 820, "height": 440})
    summary.page.insert_chart(summary.row + 1, 0, chart)


def _inputs(sheet: Sheet, case: Case) -> None:
    sheet.title(case.name)
    sheet.page.freeze_panes(1, 0)
    for line in case.notes.strip().splitlines():
        sheet.add([line])
    for key in ("ship", "propeller", "open_water", "open_water_low", "uncertainty"):
        _record(sheet, key, getattr(case, key))
    for name, configuration in case.configurations.items():
        _record(sheet, f"configurations.{name}", configuration)
    for key in ("analysis", "extra"):
        if values := getattr(case, key):
            sheet.title(key)
            sheet.add([listed(values)])


def _record(sheet: Sheet, title: str, record: object) -> None:
    """Its single values, then its columns, then the records inside it."""
    if record is None:
        return
    values = {key: x for key, x in vars(record).items() if key not in ("source", "own_form_factor")}
    if isinstance(water := values.get("water"), Water):
        values |= vars(water)
    sheet.title(title)
    for key, value in values.items():
        if isinstance(value, str | int | float) or (isinstance(value, Mapping) and value):
            sheet.add([key, listed(value) if isinstance(value, Mapping) else value])
    if columns := {key: x.tolist() for key, x in values.items() if isinstance(x, np.ndarray)}:
        sheet.headings([_with_unit(key) for key in columns])
        for row in zip(*columns.values(), strict=True):
            sheet.add(row)
    for key, value in values.items():
        if hasattr(value, "__attrs_attrs__"):
            _record(sheet, f"{title}.{key}", value)


def _with_unit(key: str) -> str:
    suffix = next((x for x in _UNITS if key.endswith(f"_{x}")), None)
    if suffix is None:
        return key if key == "rpm" else f"{key} [-]"
    return f"{key.removesuffix(f'_{suffix}')} [{_UNITS[suffix]}]"


def _provenance(sheet: Sheet, contents: ReportContents) -> None:
    study = contents.chosen
    sheet.title("Provenance")
    sheet.page.freeze_panes(1, 0)
    for key in ("wakescale", "numpy", "methods"):
        sheet.add([key, study.provenance[key]])
    for key in ("samples", "seed", "illustrative"):
        if key in study.details:
            sheet.add([key, study.details[key]])
    sheet.title("Input files and their SHA-256")
    for file in study.provenance["inputs"]:
        sheet.add(file.values())
    sheet.title("Plugins")
    used = ((stage, *x.values()) for result in study.results for stage, x in result.plugins.items())
    for row in dict.fromkeys(used):
        sheet.add(row[:5])
    sheet.title("Settings")
    results = [result for result in study.results if result.settings]
    sheet.headings(["Configuration", "Method", *(results[0].settings if results else ())])
    for result in results:
        values = (listed(x) if isinstance(x, Mapping) else x for x in result.settings.values())
        sheet.add([result.configuration, result.method, *values])
