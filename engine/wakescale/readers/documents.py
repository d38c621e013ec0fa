"""TOML documents, and records built from their tables."""

import re
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any, TypeVar

import attrs
import tomli

from wakescale.base.errors import InputError, located
from wakescale.base.validation import Range, check_keys, check_type
from wakescale.readers.files import decode, read_file
from wakescale.records.settings import InputFile

FORMAT = 1
_Record = TypeVar("_Record")


class Document:
    """A TOML file, with the files that it names and the remarks made while reading them."""

    def __init__(self, path: Path, name: str | None = None, needs_format: bool = True) -> None:
        self.name = name or str(path)
        self.folder = path.parent
        raw, file = read_file(path, self.name)
        self.files: list[InputFile] = [file]
        self.text, code_page = decode(raw, self.name)
        self.remarks = (
            [f"{path.name} is not UTF-8, and was read as {code_page}"] if code_page else []
        )
        self.root = self._parse()
        with located(self.name):
            if needs_format and "format" not in self.root:
                raise InputError(
                    "this key is missing", f"Start with format = {FORMAT}.", place="format"
                )
            version = self.root.pop("format", FORMAT)
            Range(1, whole=True).check(version, "format")
            if version > FORMAT:
                cause = (
                    f"format {version} is newer than this wakescale, which reads format {FORMAT}"
                )
                raise InputError(cause, "Upgrade wakescale.", place="format")

    def read_beside(self, relative: str, key: str) -> bytes:
        """The file that `key` names."""
        try:
            raw, file = read_file(self.folder / relative, relative)
        except InputError as error:
            cause, remedy = (
                f"{relative}: {error.cause}",
                f"{error.remedy} Paths start at this file.",
            )
            raise InputError(cause, remedy, place=key) from None
        self.files.append(file)
        return raw

    def _parse(self) -> dict[str, Any]:
        try:
            return tomli.loads(self.text)
        except (ValueError, RecursionError) as error:
            remedy = (
                "Text needs straight quotes, decimals need a point, and a key may stand only once."
            )
            if re.search("escape|Unescaped|hex value", str(error), re.I):
                remedy = "Write a Windows path with / or in 'single quotes'."
            raise InputError(f"this is not valid TOML: {error}", remedy, file=self.name) from None


def require(table: Mapping[str, Any], key: str, kind: type = object) -> Any:
    if key not in table:
        remedy = "Add this table." if kind is Mapping else f"Add a line {key} = ..."
        raise InputError("this key is missing", remedy, place=key)
    check_type(table[key], kind, key)
    return table[key]


def optional(table: Mapping[str, Any], key: str, kind: type, default: Any = None) -> Any:
    return require(table, key, kind) if key in table else default


def pick(table: Mapping[str, Any], keys: Collection[str]) -> dict[str, Any]:
    return {key: value for key, value in table.items() if key in keys}


def build(record: type[_Record], table: Mapping[str, Any]) -> _Record:
    """A record whose fields are the table's keys."""
    fields = attrs.fields_dict(record)  # type: ignore[arg-type]
    check_keys(table, fields)
    for name, field in fields.items():
        if field.default is attrs.NOTHING:
            require(table, name)
    return record(**table)
