"""Methods files, with the files that they include and the entries that they extend."""

import os
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import attrs

from wakescale.base.devices import ALL_OTHERS, device_key
from wakescale.base.errors import InputError, located, suggest
from wakescale.base.validation import FilePath, check_choice, check_keys, check_type
from wakescale.readers.documents import optional, pick, read_document, require
from wakescale.records.by_loading import BY_LOADING, is_by_loading
from wakescale.records.case import Case
from wakescale.records.links import label_key
from wakescale.records.methods import Entry, InputFile, Methods
from wakescale.records.settings import SETTING_KEYS

FILE_NAME = "methods.toml"
_ENTRY_KEYS = ("wake", "extends", "title", "parameters", "calibration", *SETTING_KEYS)
_LONGEST_CHAIN = 50  # of files that include each other, or of entries that extend each other


def load_methods(path: FilePath) -> Methods:
    """Read a methods file, and the files that it includes.

    Args:
        path: The methods file, in TOML.
    """
    return load_draft(Path(path), Path(path))


def load_draft(draft: Path, path: Path) -> Methods:
    """Read the file `draft` as if it stood at `path`."""
    content = _Content()
    content.add_file(draft, (path,))
    *included, file = content.files
    with located(file.name):
        methods = Methods(
            entries=content.entries,
            defaults=content.defaults,
            primary=content.primary,
            file=file,
            included=tuple(included),
            origin=path.name,
            places=content.places,
            calibrations=content.calibrations,
            replaced=content.replaced,
        )
    if methods.entries and methods.primary is not None:
        with located(*content.places["primary"]):
            check_choice(methods.primary, list(methods.entries), "")
    return methods


def find_methods(case: Case | None = None, beside: Path | None = None) -> Methods:
    """methods.toml beside the input, then in the working folder, then every installed method."""
    if case and case.files:
        beside = case.files[0].path
    places = [(beside.parent / FILE_NAME, "beside the case")] if beside else []
    for path, where in [*places, (Path(FILE_NAME), "in the working folder")]:
        if path.is_file():
            return attrs.evolve(load_methods(path), origin=f"{FILE_NAME} {where}")
    return Methods(origin=f"every installed method (no {FILE_NAME} found)")


class _Defined(NamedTuple):
    """An entry, with the file and the place of each key, and the record of its calibration."""

    entry: Entry
    places: dict[str, tuple[str, str]]
    calibration: Any


@attrs.define
class _Content:
    """What the files read so far define. A later file overrides an earlier one."""

    files: list[InputFile] = attrs.Factory(list)
    defaults: dict[str, Any] = attrs.Factory(dict)
    primary: str | None = None
    replaced: dict[str, str] = attrs.Factory(dict)
    _defined: dict[str, _Defined] = attrs.Factory(dict)
    _places: dict[str, tuple[str, str]] = attrs.Factory(dict)

    @property
    def entries(self) -> dict[str, Entry]:
        return {name: x.entry for name, x in self._defined.items()}

    @property
    def calibrations(self) -> dict[str, Any]:
        return {name: x.calibration for name, x in self._defined.items() if x.calibration}

    @property
    def places(self) -> dict[str, tuple[str, str]]:
        return self._places | {
            f"methods.{name}.{key}".removesuffix("."): place
            for name, x in self._defined.items()
            for key, place in x.places.items()
        }

    def add_file(self, source: Path, chain: tuple[Path, ...]) -> None:
        """`chain` holds the files that led to this file, and ends with this file."""
        try:
            document = read_document(source, str(chain[-1]), needs_format=False)
            with located(document.name):
                check_keys(document.root, ("format", "include", "primary", "defaults", "methods"))
                includes = _includes(document.root)
        except InputError as error:
            raise _in_chain(error, chain) from None
        for relative in includes:
            self._include(relative, chain)
        try:
            with located(document.name):
                self._add_tables(document.root, document.name)
        except InputError as error:
            raise _in_chain(error, chain) from None
        self.files.append(document.files[0])

    def _include(self, relative: str, chain: tuple[Path, ...]) -> None:
        path = chain[-1].parent / relative
        real = _real(path)
        if real is not None and real == _real(Path(os.path.normpath(path))):
            path = Path(os.path.normpath(path))
        if real in map(_real, chain) or len(chain) > _LONGEST_CHAIN:
            what = "in a cycle" if len(chain) <= _LONGEST_CHAIN else "too deeply"
            cause = f"the files include each other {what}: {_arrows((*chain, path))}"
            remedy = "Remove one of these includes."
            raise InputError(cause, remedy, file=str(chain[-1]), place="include")
        if real not in [str(x.path) for x in self.files]:
            self.add_file(path, (*chain, path))

    def _add_tables(self, root: Mapping[str, Any], file: str) -> None:
        defaults = Methods(defaults=root.get("defaults", {})).defaults
        self.defaults |= defaults
        self._places |= {f"defaults.{key}": (file, f"defaults.{key}") for key in defaults}
        if "primary" in root:
            self.primary = require(root, "primary", str)
            self._places["primary"] = (file, "primary")
        tables = optional(root, "methods", Mapping, {})
        own: dict[str, _Defined] = {}
        for name in tables:
            self._define((name,), tables, own, file)
        self.replaced |= {x: self._defined[x].places[""][0] for x in tables if x in self._defined}
        self._defined |= {name: own[name] for name in tables}

    def _define(
        self, chain: tuple[str, ...], tables: Mapping[str, Any], own: dict[str, _Defined], file: str
    ) -> _Defined:
        """The last entry of `chain`. Each entry before it extends the next."""
        name = chain[-1]
        if name in own:
            return own[name]
        with located(file, "methods"):
            table = require(tables, name, Mapping)
        with located(file, f"methods.{name}"):
            check_keys(table, _ENTRY_KEYS)
            parent = optional(table, "extends", str)
            if parent is None:
                base = None
            elif parent in self._defined and (parent == name or parent not in tables):
                base = self._defined[parent]
            elif parent in chain or len(chain) > _LONGEST_CHAIN:
                what = "in a cycle" if parent in chain else "too deeply"
                cause = f"the entries extend each other {what}: {_arrows((*chain, parent))}"
                raise InputError(cause, "Give one of them a `wake` instead.", place="extends")
            elif parent in tables:
                base = self._define((*chain, parent), tables, own, file)
            else:
                cause = f'there is no entry "{parent}": {_arrows((*chain, parent))}'
                others = [x for x in (*self._defined, *tables) if x not in chain]
                raise InputError(cause, suggest(parent, others), place="extends")
            own[name] = _extended(base, table, file, f"methods.{name}")
        return own[name]


def _extended(base: _Defined | None, table: Mapping[str, Any], file: str, place: str) -> _Defined:
    """Parameters and their calibration belong to a wake method, and a title to one entry."""
    entry = Entry(
        wake=table.get("wake", base.entry.wake) if base else require(table, "wake"),
        parameters=table.get("parameters", {}),
        settings=pick(table, SETTING_KEYS),
        title=table.get("title"),
    )
    places = {"": (file, place)} | {key: (file, f"{place}.{key}") for key in table}
    places |= {f"parameters.{x}": (file, f"{place}.parameters.{x}") for x in entry.parameters}
    calibration = table.get("calibration")
    if base is None:
        return _Defined(entry, places, calibration)
    settings = {**base.entry.settings, **entry.settings}
    for key in BY_LOADING:
        inherited = base.entry.settings.get(key)
        has_numbers = isinstance(inherited, int | float) or is_by_loading(inherited)
        if has_numbers and is_by_loading(entry.settings.get(key)):
            settings[key] = _joined(inherited, entry.settings[key], label_key)
    entry = attrs.evolve(entry, settings=settings)
    if entry.wake == base.entry.wake:
        calibration = calibration or (None if entry.parameters else base.calibration)
        entry = attrs.evolve(entry, parameters=_merged(base.entry.parameters, entry.parameters))
    return _Defined(entry, base.places | places, calibration)


def _merged(base: Mapping[str, Any], own: Mapping[str, Any]) -> dict[str, Any]:
    merged = {**base, **own}
    for name, value in own.items():
        if isinstance(value, Mapping) and name in base:
            merged[name] = _joined(base[name], value, device_key)
    return merged


def _joined(inherited: Any, own: Mapping[str, Any], key_of: Callable[[str], str]) -> dict[str, Any]:
    """A table by device or by loading. What it does not name keeps the inherited value."""
    table = inherited if isinstance(inherited, Mapping) else {ALL_OTHERS: inherited}
    named = set(map(key_of, own))
    return {key: value for key, value in table.items() if key_of(key) not in named} | dict(own)


def _includes(root: Mapping[str, Any]) -> list[str]:
    given = root.get("include", [])
    paths = given if isinstance(given, list) else [given]
    for path in paths:
        check_type(path, str, "include")
    return paths


def _real(path: Path) -> str | None:
    try:
        return os.path.realpath(path)
    except ValueError:  # no file can have this name, as reading it will say
        return None


def _arrows(chain: tuple[object, ...]) -> str:
    return " -> ".join(map(str, chain))


def _in_chain(error: InputError, chain: tuple[Path, ...]) -> InputError:
    if chain[1:]:
        way = f"The chain of includes is {_arrows(chain)}; a path starts at the including file."
        error.remedy = f"{error.remedy} {way}".strip()
    return error
