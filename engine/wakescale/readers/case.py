"""Case files."""

import math
from collections.abc import Callable, Collection, Mapping
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from wakescale.base.errors import MissingKeyError, located
from wakescale.base.validation import FilePath, check_choice, check_keys, check_type
from wakescale.readers.documents import Document, build, optional, pick, read_document, require
from wakescale.readers.links import DESCRIPTION_KEYS, SHIP_KEYS, read_links
from wakescale.readers.measurements import (
    WATER_KEYS,
    ModelSize,
    check_one_temperature,
    read_engine_limit,
    read_test,
    read_water,
)
from wakescale.readers.missing import all_missing
from wakescale.readers.tables import Tables
from wakescale.readers.tables.account import unselected_rows
from wakescale.readers.tables.advice import Spec
from wakescale.readers.tables.unused import unused_columns
from wakescale.records.case import Case, Uncertainty
from wakescale.records.configuration import Configuration, WrittenShip
from wakescale.records.equipment import Engine, Tank, TitleBlock
from wakescale.records.particulars import PROHASKA, Propeller, Ship, with_keys

EXAMPLES = Path(__file__).parent.parent / "examples"

_TOP_KEYS = (
    "format",
    "name",
    "notes",
    "ship",
    "propeller",
    "open_water",
    "open_water_low",
    "open_water_series",
    "configurations",
    "tank",
    "engine",
    "report",
    "analysis",
    "uncertainty",
    "extra",
)
_SERIES = "open_water_series"
_CURVES = ("open_water", "open_water_low", "unit_open_water")
_TESTS = (
    "resistance",
    "resistance_unappended",
    "propulsion",
    "load_variation",
    "overload",
    "full_scale",
)
_WITH_PROPELLER = (_SERIES, *_CURVES, "propulsion", "load_variation", "overload")
_CONFIGURATION_KEYS = (
    *DESCRIPTION_KEYS,
    "ship",
    "propeller",
    "extra",
    _SERIES,
    *_CURVES,
    *_TESTS,
    *SHIP_KEYS,
)


class _Inherited(NamedTuple):
    """What a configuration's tables are read with, and what it hands on to others."""

    ship: Ship
    propeller: Propeller | None

    @property
    def model(self) -> ModelSize:
        diameter = self.propeller.diameter_m if self.propeller else math.nan
        return ModelSize(self.ship, diameter / self.ship.scale)


def example_names() -> list[str]:
    return sorted(_example_files())


def _example_files() -> dict[str, Path]:
    """An example is one file, or a folder with its case.toml."""
    files = {path.stem: path for path in EXAMPLES.glob("*.toml")}
    return files | {path.parent.name: path for path in EXAMPLES.glob("*/case.toml")}


def load_case(path: FilePath) -> Case:
    """Read a case file and the tables that it names.

    Args:
        path: The case file, in TOML.
    """
    return read_case(Path(path))


def load_example(name: str) -> Case:
    """Read one of the example cases.

    Args:
        name: "bulk-carrier", "kcs", "kcs-pss", "kvlcc2-imo", "kvlcc2-psd" or "tanker".
    """
    check_choice(name, example_names(), "example")
    path = _example_files()[name]
    return read_case(path, path.relative_to(EXAMPLES).as_posix())


def read_case(path: Path, name: str | None = None) -> Case:
    tables = Tables(read_document(path, name))
    with located(tables.document.name):
        try:
            return _case(tables, path.stem)
        except MissingKeyError as error:
            raise all_missing(tables, error) from None


def _case(tables: Tables, default_name: str) -> Case:
    document, root = tables.document, tables.document.root
    check_keys(root, _TOP_KEYS)
    ship = _section(root, "ship", _ship)
    propeller = None
    if "propeller" in root or _needs_propeller(root):
        propeller = _section(root, "propeller", lambda spec: build(Propeller, spec))
    top = _Inherited(ship, propeller)
    if _needs_propeller(root, ("propulsion",)):
        require(root, "open_water", Mapping)
    parts = _curves(tables, "", root, top)
    parts["configurations"] = _configurations(tables, top)
    sections: dict[str, Callable[[Spec], Any]] = {
        "uncertainty": partial(build, Uncertainty),
        "tank": partial(build, Tank),
        "engine": partial(_engine, tables),
        "report": partial(_title_block, document),
    }
    parts |= {key: _section(root, key, sections[key]) for key in pick(root, sections)}
    read = list(tables.done.values())
    found = (*document.remarks, *unselected_rows(read), *unused_columns(read))
    return Case(
        name=root.get("name", default_name),
        ship=ship,
        propeller=propeller,
        files=tuple(document.files),
        remarks=tuple(x.cause for x in found if x.is_note),
        findings=found,
        **parts,
        **pick(root, ("notes", "analysis", "extra")),
    )


def _needs_propeller(root: Spec, keys: Collection[str] = _WITH_PROPELLER) -> bool:
    """Whether the case has one of these tables. Resistance tests alone need no propeller."""
    specs = optional(root, "configurations", Mapping, {}).values()
    return any(key in x for x in (root, *specs) if isinstance(x, Mapping) for key in keys)


def _section(parent: Spec, key: str, read: Callable[[Spec], Any]) -> Any:
    spec = require(parent, key, Mapping)
    with located(place=key):
        return read(spec)


def _ship(spec: Spec) -> Ship:
    check_keys(spec, SHIP_KEYS)
    water = {"water": "sea", **pick(spec, WATER_KEYS)}
    if len(water) == 1:
        water["temperature_c"] = 15.0
    others = {key: value for key, value in spec.items() if key not in WATER_KEYS}
    return build(Ship, {**others, "water": read_water(water)})


def _engine(tables: Tables, spec: Spec) -> Engine:
    if "limit" in spec:
        limit = _section(spec, "limit", partial(read_engine_limit, tables))
        spec = {**spec, "limit": limit}
    return build(Engine, spec)


def _title_block(document: Document, spec: Spec) -> TitleBlock:
    if "logo" in spec:
        relative = require(spec, "logo", str).replace("\\", "/")
        spec = {**spec, "logo": document.read_beside(relative, "logo")}
    return build(TitleBlock, spec)


def _curves(tables: Tables, prefix: str, parent: Spec, state: _Inherited) -> dict[str, Any]:
    curves: dict[str, Any] = {}
    for key in pick(parent, _CURVES):
        spec = require(parent, key, Mapping)
        with located(place=key):
            curves[key] = read_test(tables, prefix + key, spec, state.model)
    for i, spec in enumerate(optional(parent, _SERIES, list, []), 1):
        key = f"{_SERIES}[{i}]"
        check_type(spec, Mapping, key)
        with located(place=key):
            test = read_test(tables, prefix + key, spec, state.model)
        curves.setdefault(_SERIES, []).append(test)
    return curves


def _configurations(tables: Tables, top: _Inherited) -> dict[str, Configuration]:
    specs = require(tables.document.root, "configurations", Mapping)

    with located(place="configurations"):
        for name in specs:
            _section(specs, name, lambda spec: check_keys(spec, _CONFIGURATION_KEYS))
    done: dict[str, Configuration] = {}
    states: dict[str | None, _Inherited] = {None: top}
    for name, link in read_links(tables.document.root).items():
        propeller = states[link.fitted_as or link.parent].propeller
        above = _Inherited(states[link.ship_from].ship, propeller)
        with located(place=f"configurations.{name}"):
            done[name], states[name] = _configuration(tables, name, specs[name], above)
    return {name: done[name] for name in specs}


def _configuration(
    tables: Tables, name: str, spec: Spec, state: _Inherited
) -> tuple[Configuration, _Inherited]:
    prefix, parts = f"configurations.{name}.", pick(spec, (*DESCRIPTION_KEYS, "extra"))
    if given := {**optional(spec, "ship", Mapping, {}), **pick(spec, SHIP_KEYS)}:
        check_keys(given, SHIP_KEYS)
        check_one_temperature(given)
        state = state._replace(ship=with_keys(state.ship, given))
        parts["ship"], parts["written_ship"] = state.ship, WrittenShip(tuple(given), state.ship)
        parts["own_form_factor"] = given.get("form_factor") == PROHASKA
    if "propeller" in spec:
        parts["propeller"] = _section(spec, "propeller", lambda table: build(Propeller, table))
        state = state._replace(propeller=parts["propeller"])
    for key in pick(spec, _TESTS):
        table = require(spec, key, Mapping)
        with located(place=key):
            parts[key] = read_test(tables, prefix + key, table, state.model)
    return Configuration(**parts, **_curves(tables, prefix, spec, state)), state
