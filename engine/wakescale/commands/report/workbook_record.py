"""The workbook's record of what went in: the case's inputs, and the provenance."""

from collections.abc import Mapping

import numpy as np

from wakescale.commands.common.tables import listed
from wakescale.commands.report.contents import ReportContents
from wakescale.output.credits import provided_by
from wakescale.output.spreadsheet import Sheet
from wakescale.records.case import Case
from wakescale.records.measurements import Water

_UNITS = {"m_s": "m/s", "n": "N", "nm": "N m", "rps": "1/s", "kn": "kn", "kw": "kW", "c": "°C"}


def inputs(sheet: Sheet, case: Case) -> None:
    sheet.title(case.name)
    sheet.page.freeze_panes(1, 0)
    for line in case.notes.strip().splitlines():
        sheet.add([line])
    for key in (
        "ship",
        "propeller",
        "open_water",
        "open_water_low",
        "open_water_series",
        "tank",
        "engine",
        "uncertainty",
    ):
        _record(sheet, key, getattr(case, key))
    for name, configuration in case.configurations.items():
        _record(sheet, f"configurations.{name}", configuration)
    for key in ("analysis", "extra"):
        if values := getattr(case, key):
            sheet.title(key)
            sheet.add([listed(values)])


def _record(sheet: Sheet, title: str, record: object) -> None:
    """Its single values, then its columns, then the records inside it."""
    if isinstance(record, tuple):
        for number, item in enumerate(record, 1):
            _record(sheet, f"{title}.{number}", item)
        return
    if record is None or all(x is None for x in vars(record).values()):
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
        if hasattr(value, "__attrs_attrs__") or isinstance(value, tuple):
            _record(sheet, f"{title}.{key}", value)


def _with_unit(key: str) -> str:
    suffix = next((x for x in _UNITS if key.endswith(f"_{x}")), None)
    if suffix is None:
        return key if key == "rpm" else f"{key} [-]"
    return f"{key.removesuffix(f'_{suffix}')} [{_UNITS[suffix]}]"


def provenance(sheet: Sheet, contents: ReportContents) -> None:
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
    used = (
        (stage, x["name"], provided_by(x), x["source"])
        for result in study.results
        for stage, x in result.plugins.items()
    )
    for row in dict.fromkeys(used):
        sheet.add(row)
    sheet.title("Settings")
    results = [result for result in study.results if result.settings]
    sheet.headings(["Configuration", "Method", *(results[0].settings if results else ())])
    for result in results:
        values = (listed(x) if isinstance(x, Mapping) else x for x in result.settings.values())
        sheet.add([result.configuration, result.method, *values])
