"""Reading cases and methods files, and starting a new case."""

from pathlib import Path

from wakescale.api.arguments import FilePath
from wakescale.readers.case import read_case, read_example
from wakescale.readers.methods import read_methods
from wakescale.records.case import Case
from wakescale.records.settings import Methods


def load_case(path: FilePath) -> Case:
    """Read a case file and the tables that it names."""
    return read_case(Path(path))


def load_example(name: str) -> Case:
    """A shipped case: kcs, kcs-pss, kvlcc2-psd or tanker."""
    return read_example(name)


def load_methods(path: FilePath) -> Methods:
    """Read a methods file."""
    return read_methods(Path(path))


def new_case(folder: FilePath) -> Path:
    """Write a commented case to edit, and return its path."""
    from wakescale.writers import scaffold

    return scaffold.new_case(Path(folder))
