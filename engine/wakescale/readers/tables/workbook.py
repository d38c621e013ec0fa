"""A workbook's sheets as grids. Its format is told by its content, never by its name."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from wakescale.base.errors import InputError, suggest
from wakescale.readers.files import unicode_form
from wakescale.readers.tables.grid import Grid

if TYPE_CHECKING:
    from wakescale.readers.tables.formats.sheet import SheetSource

_ZIP, _COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_HTML = "a web page"
# What else is saved under a workbook's name, by how its text starts.
_MARKUP = {
    "an XML Spreadsheet 2003": r"<.*<(\w+:)?Workbook\b[^<>]*schemas-microsoft-com:office:spread",
    "a flat OpenDocument file": r"<.*<office:document\b",
    "a web archive (MHTML)": r"MIME-Version:.*multipart/related",
    _HTML: r"(?=<)(?!.*<pre\b).*<(html|table|frameset)[\s>]",  # <pre> holds a table as plain text
}


def is_workbook(raw: bytes) -> bool:
    return raw.startswith((_ZIP, _COMPOUND_FILE)) or _markup(raw) is not None


def workbook_grids(
    raw: bytes, name: str, sheet: str | None, encoding: str | None = None
) -> Iterator[Grid]:
    """The named sheet, or else every visible sheet. `encoding` serves a web page."""
    if not raw.startswith((_ZIP, _COMPOUND_FILE)):
        yield _page(raw, name, sheet, encoding)
        return
    with _damage(name):
        sheets = _sheets(raw, name)
    hidden = tuple(x.title for x in sheets if x.hidden and sheet is None)
    chosen = [x for x in sheets if not x.hidden] if sheet is None else [_named(sheets, sheet, name)]
    if hidden and not chosen:
        remedy = f"Unhide one, or name it as `sheet`. The choices are: {', '.join(hidden)}."
        raise InputError("all its sheets are hidden", remedy, file=name)
    for item in chosen:
        with _damage(name):
            grid = item.read()
        yield grid._replace(sheet=item.title, hidden_sheets=hidden)


def _markup(raw: bytes) -> str | None:
    start = raw[:100_000].decode(unicode_form(raw) or "latin-1", "replace").lstrip("\ufeff \t\r\n")
    return next((x for x, mark in _MARKUP.items() if re.match(mark, start, re.I | re.S)), None)


def _page(raw: bytes, name: str, sheet: str | None, encoding: str | None) -> Grid:
    from wakescale.readers.tables.formats.html import html_grid

    if (kind := _markup(raw)) != _HTML:
        remedy = "Open it in a spreadsheet program and save it as .xlsx."
        raise InputError(f"it is {kind}, which is not read", remedy, file=name)
    if sheet is not None:
        cause = f"{name} is really a web page (HTML), and has no sheets"
        raise InputError(cause, "Remove the key.", place="sheet")
    with _damage(name):
        return html_grid(raw, name, encoding)


def _sheets(raw: bytes, name: str) -> list["SheetSource"]:
    """Each format's library is slow to import, so only the one needed is."""
    if raw.startswith(_COMPOUND_FILE):
        with _loading(name):
            from wakescale.readers.tables.formats.xls import xls_sheets

        return xls_sheets(raw, name)

    from wakescale.readers.tables.formats.zipped import Package

    package = Package(raw, name)
    if "content.xml" in package:
        with _loading(name):
            from wakescale.readers.tables.formats.ods import ods_sheets

        return ods_sheets(package)
    usual = "xl/workbook.bin" if "xl/workbook.bin" in package else "xl/workbook.xml"
    main = usual if usual in package else package.links("").get("officeDocument", "")
    if "workbook" not in main.lower():
        remedy = "Name the workbook itself: unpack an archive, or copy the table out of a document."
        raise InputError("it is a zip file, but not a workbook", remedy, file=name)
    if main.endswith(".bin"):
        with _loading(name):
            from wakescale.readers.tables.formats.xlsb import xlsb_sheets

        return xlsb_sheets(package, main)

    with _loading(name):
        from wakescale.readers.tables.formats.xlsx import xlsx_sheets

    return xlsx_sheets(package, main)


def _named(sheets: list["SheetSource"], title: str, name: str) -> "SheetSource":
    alike = [x for x in sheets if x.title.strip().casefold() == title.strip().casefold()]
    if not alike:
        titles = [x.title for x in sheets]
        raise InputError(f'it has no sheet "{title}"', suggest(title, titles), file=name)
    return next((x for x in alike if x.title == title), alike[0])


@contextmanager
def _loading(name: str) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        cause = f"the library that reads this kind of workbook cannot be loaded ({error})"
        remedy = (
            "The fault is in the installation, not in the file. Install wakescale again with "
            "pip install --force-reinstall, or save the table as CSV."
        )
        raise InputError(cause, remedy, file=name) from None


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
