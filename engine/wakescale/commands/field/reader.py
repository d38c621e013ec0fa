"""Field files."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import attrs

from wakescale.base.errors import InputError, PluginError, located
from wakescale.base.validation import (
    FRACTION,
    POSITIVE,
    Range,
    check_choice,
    check_keys,
    check_type,
)
from wakescale.commands.field.figures import Design
from wakescale.commands.field.survey import Constant
from wakescale.commands.field.survey_tables import WakeSurvey, read_survey
from wakescale.plugin import FieldMethod, GeosimModels, Parameter, WakeField
from wakescale.readers.case import EXAMPLES, example_names, load_example, read_case
from wakescale.readers.documents import Document, optional, read_document, require
from wakescale.records.case import Case
from wakescale.registry.discovery import Registry
from wakescale.registry.guard import Installed

EXAMPLE = EXAMPLES / "field" / "constructed.toml"
FRICTION = Range(5e-4, 0.02, hint="The value is C_F itself, such as 0.003.")
_TOP_KEYS = (
    "format",
    "name",
    "notes",
    "model",
    "methods",
    "case",
    "speed_kn",
    "configuration",
    "wake_method",
    "ship",
    "propeller",
    "plot_radii",
)
_STERNS = ("single-screw", "twin-skeg", "twin-open-shaft")
_SHIP_KEYS = ("block_coefficient", "draught_aft_m", "displacement_m3")


class FieldEntry(NamedTuple):
    """A `[methods.NAME]` table. `shown` is its parameters as a result records them."""

    method: Installed[FieldMethod] | PluginError
    values: dict[str, Any]
    shown: dict[str, Any]


class FieldJob(NamedTuple):
    name: str
    notes: str
    document: Document
    model: WakeSurvey
    entries: dict[str, FieldEntry]
    design: dict[str, Any]  # what the file itself gives
    stern: str | None
    ducted: bool | None
    plot_radii: tuple[float, ...]
    case: Case | None
    speed_kn: float | None
    configuration: str | None
    wake_method: str | None


def read_field_file(path: Path, registry: Registry, only: Sequence[str] = ()) -> FieldJob:
    document = read_document(path, path.name if path == EXAMPLE else None)
    root = document.root
    with located(document.name):
        check_keys(root, _TOP_KEYS)
        spec, tables = require(root, "model", Mapping), require(root, "methods", Mapping)
        with located(place="model"):
            model = read_survey(document, "model", spec)
        if not tables:
            raise InputError(
                "the file names no method",
                "Add a table such as [methods.uniform].",
                place="methods",
            )
        for name in only:
            check_choice(name, tables, "methods")
        entries = {}
        for name in only or tables:
            with located(place=f"methods.{name}"):
                entries[name] = _entry(document, name, tables[name], registry)
        radii = optional(root, "plot_radii", list, [])
        for radius in radii:
            Range(
                model.field.inner_radius,
                model.field.outer_radius,
                hint="The survey covers only these radii.",
            ).check(radius, "plot_radii")
        if "speed_kn" in root:
            POSITIVE.check(root["speed_kn"], "speed_kn")
        return FieldJob(
            optional(root, "name", str, path.stem),
            optional(root, "notes", str, ""),
            document,
            model,
            entries,
            _design(root),
            *_stern(root),
            tuple(radii),
            _case(document),
            root.get("speed_kn"),
            optional(root, "configuration", str),
            optional(root, "wake_method", str),
        )


def _case(document: Document) -> Case | None:
    name = optional(document.root, "case", str)
    if name is None:
        for key in ("speed_kn", "configuration", "wake_method"):
            if key in document.root:
                raise InputError("this key needs a case", 'Add case = "FILE.toml".', place=key)
        return None
    path = document.folder / name.replace("\\", "/")
    return load_example(name) if name in example_names() and not path.is_file() else read_case(path)


def _design(root: Mapping[str, Any]) -> dict[str, Any]:
    given: dict[str, Any] = {}
    others = [key for key in attrs.fields_dict(Design) if key not in _SHIP_KEYS]
    for table, keys, other in (("ship", _SHIP_KEYS, "stern"), ("propeller", others, "ducted")):
        values = optional(root, table, Mapping, {})
        with located(place=table):
            check_keys(values, (*keys, other))
            values = {key: x for key, x in values.items() if key != other}
            Design(**values)
        given |= values
    return given


def _stern(root: Mapping[str, Any]) -> tuple[str | None, bool | None]:
    """The kind of stern, and whether it has a duct, where the file says so."""
    stern = root.get("ship", {}).get("stern")
    if stern is not None:
        check_choice(stern, _STERNS, "ship.stern")
    with located(place="propeller"):
        return stern, optional(root.get("propeller", {}), "ducted", bool)


def _entry(document: Document, name: str, table: Any, registry: Registry) -> FieldEntry:
    check_type(table, Mapping, "")
    try:
        method = registry.get(FieldMethod, optional(table, "method", str, name))
    except PluginError as error:
        return FieldEntry(error, {}, {})
    declared = {parameter.name: parameter for parameter in method.declaration.parameters}
    check_keys(table, (*declared, "method"))
    values, shown = {}, {}
    for key in (key for key in declared if key in table):
        with located(place=key):
            values[key] = _value(document, f"methods.{name}.{key}", declared[key], table[key])
        shown[key] = "tabulated" if isinstance(table[key], dict | list) else table[key]
    return FieldEntry(method, values, shown)


def _value(document: Document, key: str, parameter: Parameter, given: Any) -> Any:
    if parameter.type is WakeField:
        if isinstance(given, Mapping):
            return read_survey(document, key, given).field
        FRACTION.check(given, "")
        return Constant(given)
    if parameter.type is not GeosimModels:
        parameter.check_one(given, "")
        return given
    check_type(given, list, "")
    models = []
    for number, spec in enumerate(given, start=1):
        with located(place=str(number)):
            check_type(spec, Mapping, "")
            FRICTION.check(require(spec, "friction"), "friction")
            models.append(
                (
                    spec["friction"],
                    read_survey(document, f"{key}.{number}", spec, ("friction",)).field,
                )
            )
    if len({friction for friction, _ in models}) < 2:
        raise InputError("two models with different `friction` are needed", f"Add a [[{key}]].")
    return GeosimModels(models)
