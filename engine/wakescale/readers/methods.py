"""Methods files."""

from collections.abc import Mapping
from pathlib import Path

import attrs

from wakescale.base.errors import located
from wakescale.base.validation import FilePath, check_keys
from wakescale.readers.documents import optional, pick, read_document, require
from wakescale.records.case import Case
from wakescale.records.methods import Entry, Methods
from wakescale.records.settings import SETTING_KEYS

FILE_NAME = "methods.toml"


def load_methods(path: FilePath) -> Methods:
    """Read a methods file.

    Args:
        path: The methods file, in TOML.
    """
    path = Path(path)
    document = read_document(path, needs_format=False)
    with located(document.name):
        check_keys(document.root, ("format", "defaults", "methods"))
        tables = optional(document.root, "methods", Mapping, {})
        entries = {}
        for name in tables:
            with located(place="methods"):
                table = require(tables, name, Mapping)
            with located(place=f"methods.{name}"):
                # `calibration` records what a saved entry was fitted to; nothing reads it.
                check_keys(table, ("wake", "parameters", "calibration", *SETTING_KEYS))
                entries[name] = Entry(
                    wake=require(table, "wake"),
                    parameters=table.get("parameters", {}),
                    settings=pick(table, SETTING_KEYS),
                )
        defaults = document.root.get("defaults", {})
        return Methods(entries=entries, defaults=defaults, file=document.files[0], origin=path.name)


def find_methods(case: Case | None = None, beside: Path | None = None) -> Methods:
    """methods.toml beside the input, then in the working folder, then every installed method."""
    if case and case.files:
        beside = case.files[0].path
    places = [(beside.parent / FILE_NAME, "beside the case")] if beside else []
    for path, where in [*places, (Path(FILE_NAME), "in the working folder")]:
        if path.is_file():
            return attrs.evolve(load_methods(path), origin=f"{FILE_NAME} {where}")
    return Methods(origin=f"every installed method (no {FILE_NAME} found)")
