"""The cells of a workbook that is a zip of XML: .xlsx or .ods."""

import io
import re
import zipfile
from collections.abc import Callable
from functools import partial
from typing import Any

from python_calamine import CalamineWorkbook

from wakescale.base.errors import InputError
from wakescale.readers.files import LARGEST_FILE, too_large
from wakescale.readers.tables.grid import MOST_ROWS, Cell, Row, column_number, too_many_rows

MOST_CELLS = 20_000_000  # in a sheet's bounding box, which is held in memory whole
_ERRORS = (
    (rb'(<c [^<>]{0,200})t="e"', rb'\1t="str"'),
    (
        rb'<c (r="\w+")(?![^<>]{0,200}t="str")[^<>/]{0,200}>'
        rb"<f\b[^<>]*>(?:[^<>]*</f>)?(?:<v ?/>|<v></v>)?</c>",
        rb'<c \1 t="str"><v>#UNCALCULATED</v></c>',
    ),
    (rb'string-value="" calcext:value-type="error"', b'string-value="#ERROR"'),
)


def zipped_sheets(raw: bytes, name: str) -> dict[str, Callable[[], list[Row]]]:
    """For each sheet's title, a function that gives its rows."""
    raw = _with_errors_as_text(_unpack(raw, name)) or raw
    book = CalamineWorkbook.from_filelike(io.BytesIO(raw))
    return {title: partial(_rows, book, title, name) for title in book.sheet_names}


def _rows(book: CalamineWorkbook, title: str, name: str) -> list[Row]:
    page = book.get_sheet_by_name(title)
    _check_extent(*(page.end or (0, 0)), name)
    return [[_cell(x) for x in row] for row in page.to_python(skip_empty_area=False)]


def _cell(value: Any) -> Cell:
    return float(value) if type(value) in (float, int) else str(value).strip()


def _with_errors_as_text(parts: dict[str, bytes]) -> bytes | None:
    """calamine reads an error, or a formula without a value, as an empty cell, and a row of them
    would pass unseen. This gives a copy of the workbook in which they are text, if it has any."""
    changed = False
    for name, xml in parts.items():
        if "worksheets/" in name or name == "content.xml":
            for pattern, text in _ERRORS:
                xml, count = re.subn(pattern, text, xml)
                changed |= count > 0
            parts[name] = xml
    if not changed:
        return None
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, xml in parts.items():
            archive.writestr(name, xml)
    return stream.getvalue()


def _unpack(raw: bytes, name: str) -> dict[str, bytes]:
    """The workbook's parts. What would exhaust memory is refused before calamine opens it."""
    parts = {}
    with zipfile.ZipFile(io.BytesIO(raw)) as archive:
        if sum(part.file_size for part in archive.infolist()) > LARGEST_FILE:
            raise too_large(name, "unpacked workbook")
        for part in archive.infolist():
            xml = parts[part.filename] = archive.read(part)  # fails if it is larger than it says
            if "worksheets/" in part.filename:
                cells = re.findall(rb'<(?:\w+:)?c r="([A-Z]{1,3})(\d{1,9})"[^<>/]*>', xml)
                rows = max((int(row) for _, row in cells), default=0)
                columns = max((column_number(x.decode()) for x in {x for x, _ in cells}), default=0)
                _check_extent(rows, columns, name)
            elif part.filename == "content.xml":
                _check_extent(*_ods_extent(xml), name)
    return parts


def _ods_extent(xml: bytes) -> tuple[int, int]:
    """The last row and column with a value. Empty ones may repeat a million times at no cost."""
    row = column = last_row = last_column = 0
    for tag in re.finditer(rb"<table:table(-row|-cell)?(\s[^<>]*)?>", xml):
        attributes = tag[2] or b""
        repeated = re.search(rb'number-(?:rows|columns)-repeated="(\d{1,12})', attributes)
        count = int(repeated[1]) if repeated else 1
        if tag[1] == b"-cell":
            column += count
            if b"value-type" in attributes:
                last_row, last_column = max(last_row, row), max(last_column, column)
        else:
            row, column = (row + count if tag[1] else 0), 0
    return last_row, last_column


def _check_extent(rows: int, columns: int, name: str) -> None:
    if rows > MOST_ROWS + 100:
        raise too_many_rows(name)
    if rows * columns > MOST_CELLS:
        cause = f"a sheet spans more than the limit of {MOST_CELLS:,} cells"
        raise InputError(cause, "Delete stray cells far from the table.", file=name)
