"""What a calibration reads: cases, and tables of records."""

from collections.abc import Callable, Iterable
from functools import partial
from os import PathLike
from pathlib import Path

from wakescale.plugin.parameters import device_name
from wakescale.readers.case import read_case
from wakescale.readers.files import read_file
from wakescale.readers.methods import find_methods
from wakescale.readers.tables import Options, layouts, parse_table
from wakescale.readers.tables.table import Origin
from wakescale.records.case import Case
from wakescale.records.measurements import WakeRecords
from wakescale.records.settings import Methods


def read_sources(
    sources: Iterable[str | PathLike[str] | Case],
) -> tuple[list[Case | WakeRecords], Callable[[], Methods]]:
    """The data, and a way to find the methods file that goes with the first source."""
    given = [x if isinstance(x, Case) else Path(x) for x in sources]
    data = [x if isinstance(x, Case) else _read_source(x) for x in given]
    first = data[0] if data and isinstance(data[0], Case) else None
    beside = next((x for x in given[:1] if isinstance(x, Path)), None)
    return data, partial(find_methods, first, beside)


def _read_source(path: Path) -> Case | WakeRecords:
    return read_case(path) if path.suffix.lower() == ".toml" else read_records(path)


def read_records(path: Path) -> WakeRecords:
    raw, file = read_file(path, str(path))
    remarks: list[str] = []
    table = parse_table(raw, Origin("", file.name, False), layouts.RECORDS, Options(), remarks)
    with table.blamed({}):
        return WakeRecords(
            ship=tuple(table.words["ship"]),
            device=tuple(map(device_name, table.words["device"])),
            file=file,
            remarks=tuple(remarks),
            **table.values,
        )
