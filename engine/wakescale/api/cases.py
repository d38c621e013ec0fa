"""Reading cases and methods files, and starting a new case."""

from collections.abc import Iterable
from pathlib import Path

from wakescale.api.arguments import FilePath, several
from wakescale.readers.case import read_case, read_example
from wakescale.readers.methods import read_methods
from wakescale.records.case import Case
from wakescale.records.settings import Methods


def load_case(path: FilePath) -> Case:
    """Read a case file and the tables that it names."""
    return read_case(Path(path))


def load_example(name: str) -> Case:
    """A shipped case: kcs, kcs-pss, kvlcc2-imo, kvlcc2-psd or tanker."""
    return read_example(name)


def load_methods(path: FilePath) -> Methods:
    """Read a methods file."""
    return read_methods(Path(path))


def new_case(folder: FilePath, *, from_files: FilePath | Iterable[FilePath] = ()) -> Path:
    """Write a commented case to edit, and return its path.

    With `from_files`, it points at the tables found in them, and its particulars are unfilled.
    """
    from wakescale.writers import scaffold

    if files := [Path(file) for file in several(from_files)]:
        return scaffold.case_from(Path(folder), files)[0]
    return scaffold.new_case(Path(folder))
