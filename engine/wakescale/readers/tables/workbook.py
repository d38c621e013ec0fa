"""The sheets of an .xlsx, .xls or .ods workbook, as grids."""

from collections.abc import Iterator
from contextlib import contextmanager

from wakescale.base.errors import InputError, suggest
from wakescale.readers.tables.grid import Grid


def is_workbook(raw: bytes) -> bool:
    return raw.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def workbook_grids(
    raw: bytes, name: str, sheet: str | None, encoding: str | None = None
) -> Iterator[Grid]:
    """The named sheet, or else every sheet."""
    from wakescale.readers.tables.xls import xls_sheets
    from wakescale.readers.tables.zipped import zipped_sheets

    with _damage(name):
        sheets = zipped_sheets(raw, name) if raw.startswith(b"PK") else xls_sheets(raw)
    titles = list(sheets)
    if sheet is not None:
        alike = [title for title in titles if title.strip().casefold() == sheet.strip().casefold()]
        if not alike:
            raise InputError(f'it has no sheet "{sheet}"', suggest(sheet, titles), file=name)
        titles = [sheet] if sheet in titles else alike[:1]
    for title in titles:
        with _damage(name):
            rows = sheets[title]()
        yield Grid(rows, range(1, len(rows) + 1), title)


@contextmanager
def _damage(name: str) -> Iterator[None]:
    try:
        yield
    except (InputError, KeyboardInterrupt):
        raise
    except BaseException as error:  # a panic in calamine is not an Exception
        remedy = "Open it in a spreadsheet program and save it again, without a password."
        cause = f"the workbook cannot be read ({str(error) or 'it is damaged'})"
        raise InputError(cause, remedy, file=name) from None
