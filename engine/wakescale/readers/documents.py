"""TOML documents, and records built from their tables."""

import re
import unicodedata
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any, TypeVar

import attrs
import tomli

from wakescale.base.errors import InputError, MissingKeyError, located
from wakescale.base.findings import Finding
from wakescale.base.validation import Range, check_keys, check_type
from wakescale.readers.files import code_page_notes, decode, read_file
from wakescale.records.methods import InputFile

FORMAT = 1
_DEEPEST = 100
_UNSEEN = re.compile(r"[\u00a0\u00ad\u2000-\u200f\u202f\u205f\u2060\u3000\ufeff]")
_Record = TypeVar("_Record")


@attrs.frozen
class Document:
    """A TOML file, with the files that it names and the remarks made while reading them."""

    name: str
    folder: Path
    text: str
    root: dict[str, Any]
    files: list[InputFile]
    remarks: list[Finding]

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


def read_document(path: Path, name: str | None = None, needs_format: bool = True) -> Document:
    name = name or str(path)
    raw, file = read_file(path, name)
    text, code_page = decode(raw, name)
    root = _parse(text, name)
    with located(name):
        if needs_format and "format" not in root:
            remedy = f"Start with format = {FORMAT}."
            raise InputError("this key is missing", remedy, place="format")
        version = root.pop("format", FORMAT)
        Range(1, whole=True).check(version, "format")
        if version > FORMAT:
            cause = f"format {version} is newer than this wakescale, which reads format {FORMAT}"
            raise InputError(cause, "Upgrade wakescale.", place="format")
    return Document(name, path.parent, text, root, [file], code_page_notes(path.name, code_page))


def _parse(text: str, name: str) -> dict[str, Any]:
    try:
        root = tomli.loads(text)
    except (ValueError, RecursionError) as error:
        remedy = "Text needs straight quotes, decimals need a point, and a key may stand only once."
        if re.search("escape|Unescaped|hex value", str(error), re.I):
            remedy = "Write a Windows path with / or in 'single quotes'."
        position = getattr(error, "pos", len(text))
        if unseen := _UNSEEN.search(text[position : position + 1]):
            what = f"{unicodedata.name(unseen[0]).lower()} (U+{ord(unseen[0]):04X})"
            remedy = (
                f"The character at that place is the {what}, which comes with text that is copied "
                "from a web page or a word processor. Delete it, or type an ordinary space."
            )
        raise InputError(f"this is not valid TOML: {error}", remedy, file=name) from None
    _check_depth(root, name)
    return root


def _check_depth(root: dict[str, Any], name: str) -> None:
    for key, value in root.items():
        level = [value]
        for _ in range(_DEEPEST):
            nested = (x for x in level if isinstance(x, dict | list))
            level = [y for x in nested for y in (x.values() if isinstance(x, dict) else x)]
        if level:
            cause = f"tables or lists are nested more than {_DEEPEST} deep"
            raise InputError(cause, "Use fewer levels.", file=name, place=key)


def require(table: Mapping[str, Any], key: str, kind: type = object) -> Any:
    if key not in table:
        remedy = "Add this table." if kind is Mapping else f"Add a line {key} = ..."
        raise MissingKeyError("this key is missing", remedy, place=key)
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
