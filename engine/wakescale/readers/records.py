"""Tables of calibration records."""

from pathlib import Path

from wakescale.measurements import WakeRecords
from wakescale.plugin.parameters import device_name
from wakescale.readers.files import read_file
from wakescale.readers.tables import Options, layouts, parse_table
from wakescale.readers.tables.table import Origin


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
