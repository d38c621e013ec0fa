"""The workbook's record of what went in: the case's inputs, and the provenance."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from wakescale.commands.report.client_view import without_secret_ranges
from wakescale.commands.report.contents import ReportContents
from wakescale.output.credits import provided_by
from wakescale.output.spreadsheet import WRAPPED, Sheet
from wakescale.output.tables import listed, setting
from wakescale.records.measurements import Water
from wakescale.records.results import label_of

_NOT_KEYS = ("source", "own_form_factor")  # fields that a case file does not have
_UNITS = {"m_s": "m/s", "n": "N", "nm": "N m", "rps": "1/s", "kn": "kn", "kw": "kW", "c": "°C"}


def inputs(book: Any, page: Any, contents: ReportContents) -> None:
    case, sheet, secret = (
        contents.case,
        Sheet.of_tables(book, page, [30], 1),
        contents.secret_parameters,
    )
    sheet.title(case.name)
    if notes := case.notes.strip():
        sheet.paragraph(notes)
    for key in (
        "ship",
        "propeller",
        "open_water",
        "open_water_low",
        "open_water_series",
        "tank",
        "engine",
    ):
        _record(sheet, key, getattr(case, key))
    if case.uncertainty:
        _values(sheet, "uncertainty", without_secret_ranges(vars(case.uncertainty), secret))
    for name, configuration in case.configurations.items():
        _record(sheet, f"configurations.{name}", configuration)
    analysis = {
        key: {
            name: y
            for name, y in x.items()
            if name == "name" or x["name"] in contents.public_plugins
        }
        if isinstance(x, Mapping)
        else x
        for key, x in case.analysis.items()
    }
    for key, values in (("analysis", analysis), ("extra", case.extra)):
        if values:
            sheet.title(key)
            sheet.paragraph(listed(values))


def _record(sheet: Sheet, title: str, record: object) -> None:
    if isinstance(record, tuple):
        for number, item in enumerate(record, 1):
            _record(sheet, f"{title}.{number}", item)
        return
    if record is None or all(x is None for x in vars(record).values()):
        return
    _values(sheet, title, vars(record))


def _values(sheet: Sheet, title: str, given: Mapping[str, Any]) -> None:
    """The single values, then the columns, and then the records among them."""
    values = {key: x for key, x in given.items() if key not in _NOT_KEYS and key[0] != "_"}
    values |= {"device": "none"} if given.get("_takes_devices_off") else {}
    if not values.get("as_built", True):
        del values["as_built"]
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


def provenance(book: Any, page: Any, contents: ReportContents) -> None:
    study, sheet = contents.chosen, Sheet.of_tables(book, page, [24, 24, 24, 60], 4)
    sheet.title("Provenance")
    for key in ("wakescale", "source_sha256", "numpy", "methods"):
        if key in study.provenance:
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
        for result in contents.credited.results
        for stage, x in result.plugins.items()
    )
    for row in dict.fromkeys(used):
        sheet.add(row, style=WRAPPED)
    sheet.title("Settings")
    sheet.headings(["Method", "Setting", "Value", "Configurations"])
    users: dict[tuple[str, str, str], list[str]] = {}
    for result in (x for x in contents.credited.results if x.size):
        for key, value in result.settings.items():
            users.setdefault((result.method, key, setting(value)), []).append(label_of(result))
    order = list(contents.titles.values())
    for key_and_value in sorted(users, key=lambda x: order.index(x[0])):
        sheet.add([*key_and_value, ", ".join(users[key_and_value])], style=WRAPPED)
