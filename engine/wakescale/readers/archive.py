"""An archive: cases, folders of them, and tables of records."""

import os
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from os import PathLike
from pathlib import Path
from typing import Any

import attrs

from wakescale.base.devices import device_name
from wakescale.base.errors import InputError
from wakescale.base.findings import Finding, analyst_note
from wakescale.base.wording import some
from wakescale.readers.case import EXAMPLES, read_case
from wakescale.readers.documents import read_document
from wakescale.readers.files import decode, read_file
from wakescale.readers.kinds import Reading
from wakescale.readers.methods import FILE_NAME, find_methods
from wakescale.readers.tables import Options, layouts, parse_table
from wakescale.readers.tables.table import Origin
from wakescale.records.case import Case
from wakescale.records.measurements import WakeRecords
from wakescale.records.methods import Methods

FLEET = EXAMPLES / "fleet"
_CONSTRUCTED = (
    "the example fleet is constructed, not measured: it says nothing about real ships or about "
    "which method suits them"
)


@attrs.define
class Archive:
    """The sources that a user names, each once. A folder stands for the cases in and below it.

    With `tables`, a named file that is not TOML is a table of records.
    """

    _first: Path | Case | None
    _tables: bool
    sources: list[Path | Case] = attrs.Factory(list)
    _others: list[Path] = attrs.Factory(list)  # such as methods files and field files
    _broken: list[Path] = attrs.Factory(list)
    _repeated: list[str] = attrs.Factory(list)

    @classmethod
    def collect(cls, sources: Iterable[str | PathLike[str] | Case], tables: bool) -> "Archive":
        given = [x if isinstance(x, Case) else Path(x) for x in sources]
        self = cls(given[0] if given else None, tables)
        seen: set[str | Case] = set()
        for item in (x for source in given for x in _contents(source)):
            key = item if isinstance(item, Case) else os.path.realpath(item)
            if key in seen:
                self._repeated.append(_name(item))
            elif isinstance(item, Path) and self._is_other(item):
                self._others.append(item)
            else:
                self.sources.append(item)
            seen.add(key)
        return self

    def find_methods(self) -> Methods:
        """The methods file that goes with the first source."""
        return find_methods(beside=self.folder / FILE_NAME)

    @property
    def folder(self) -> Path:
        """The folder of the first source. For a shipped example it is the working folder."""
        first = self._first
        if isinstance(first, Case):
            first = first.files[0].path if first.files else None
        if first is None or EXAMPLES in first.parents:
            return Path()
        return first if os.path.isdir(first) else first.parent

    def unread_files(self) -> list[Path]:
        """The files that were given or found and gave no data, with the files that they name."""
        return [found for path in (*self._others, *self._broken) for found in _with_named(path)]

    def notes(self, methods: Methods) -> Iterator[Finding]:
        if self._repeated:
            yield analyst_note(
                Reading.SOURCES_LEFT_OUT, f"given twice, and counted once: {some(self._repeated)}"
            )
        in_use = methods.file.path.resolve() if methods.file else None
        if unused := [str(x) for x in self._others if x.resolve() != in_use]:
            yield analyst_note(
                Reading.SOURCES_LEFT_OUT,
                f"these files are not cases, and are not read: {some(unused)}",
            )
        if any(isinstance(x, Path) and x.parent == FLEET for x in self.sources):
            yield analyst_note(Reading.CONSTRUCTED_DATA, _CONSTRUCTED)

    def read(
        self, progress: Callable[[int], None] | None = None
    ) -> Iterator[tuple[str, Case | WakeRecords | InputError]]:
        """Each source's name in messages, with its data or with what is wrong with it."""
        for source in self.sources:
            name = _name(source)
            try:
                if isinstance(source, Case):
                    yield name, source
                elif self._tables and not _is_toml(source):
                    yield name, read_records(source)
                else:
                    yield name, read_case(source, name)
            except InputError as error:
                self._broken += [source] if isinstance(source, Path) else []
                yield name, error
            if progress:
                progress(1)

    def _is_other(self, path: Path) -> bool:
        """A file that may be a broken case counts as a case, so that its error is reported."""
        if not os.path.isfile(path):
            return False
        if not _is_toml(path):
            return not self._tables
        try:
            keys = set(read_document(path, needs_format=False).root)
        except InputError:
            return path.name == FILE_NAME
        if keys & {"configurations", "open_water"}:
            return False
        if keys & {"methods", "defaults", "model"} or path.name == FILE_NAME:
            return True
        return bool(keys) and not keys & {"name", "ship", "propeller"}


def _contents(source: Path | Case) -> list[Path | Case]:
    if isinstance(source, Case) or not os.path.isdir(source):
        return [source]
    found: list[Path | Case] = []

    def unreadable(error: OSError) -> None:
        cause = f"the folder cannot be read ({error.strerror})"
        raise InputError(cause, "Check its permissions.", file=str(error.filename))

    for folder, below, names in os.walk(source, onerror=unreadable):
        below[:] = sorted(x for x in below if not x.startswith("."))
        paths = (Path(folder, x) for x in sorted(names) if not x.startswith((".", "~$")))
        found += [x for x in paths if _is_toml(x)]
    return found


def _with_named(path: Path) -> list[Path]:
    """A TOML file and its tables. It may not be valid TOML, so any quoted text may be a file."""
    try:
        text = decode(read_file(path, "")[0], "")[0] if _is_toml(path) else ""
    except InputError:
        text = ""
    quoted = re.findall(r"""=\s*(?:"([^"\n]+)"|'([^'\n]+)')""", text)
    named = (path.parent / (double or single).replace("\\", "/") for double, single in quoted)
    return [path, *filter(os.path.isfile, named)]


def _is_toml(path: Path) -> bool:
    return path.suffix.lower() == ".toml"


def _name(source: Path | Case) -> str:
    if isinstance(source, Case):
        return source.file or source.name
    return source.name if source.parent == FLEET else str(source)


def calibrations(methods: Methods) -> dict[str, Mapping[str, Any]]:
    """By entry, the record of the parameters that `calibrate` fitted for it."""
    found = {}
    for name, record in methods._calibrations.items():
        while isinstance(record, Mapping) and "fits" not in record:
            record = record.get("earlier")
        if isinstance(record, Mapping):
            found[name] = record
    return found


def read_records(path: Path) -> WakeRecords:
    raw, file = read_file(path, str(path))
    remarks: list[Finding] = []
    table = parse_table(raw, Origin("", file.name, False), layouts.RECORDS, Options(), remarks)
    with table.blamed({}):
        return WakeRecords(
            ship=tuple(table.words["ship"]),
            device=tuple(map(device_name, table.words["device"])),
            file=file,
            remarks=tuple(remarks),
            **table.values,
        )
