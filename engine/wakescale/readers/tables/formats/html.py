"""The tables of a web page, which many programs export under the name .xls."""

import codecs
import re
from html.parser import HTMLParser

from wakescale.base.errors import InputError
from wakescale.readers.files import code_page_notes, decode, unicode_form
from wakescale.readers.tables.formats.sheet import check_extent, put
from wakescale.readers.tables.grid import Cell, Grid, Percent
from wakescale.readers.tables.numbers import is_number

_CHARSET = re.compile(rb"""<meta\b[^<>]{0,200}charset\s*=\s*["']?([\w-]{1,30})""", re.I)
_PERCENTAGE = re.compile(r"([+-]?[0-9]{1,3}(?:[.,][0-9]{1,20})?) ?%")
_PLAIN = re.compile(r"-?[0-9]{1,20}(\.[0-9]{1,40})?([eE][+-]?[0-9]{1,2})?")


def html_grid(raw: bytes, name: str, encoding: str | None) -> Grid:
    """All the tables, one below the other. Their rows are counted through."""
    text, code_page = decode(raw, name, encoding or _declared(raw))
    page = _Page(name)
    page.feed(text)
    page.close()
    page.end_cell()
    if not any(page.rows):
        cause = "it is a web page (HTML) that holds no table of its own"
        remedy = "Open it in a spreadsheet program and save it as .xlsx."
        raise InputError(cause, remedy, file=name)
    remarks = code_page_notes(name, code_page)
    return Grid([*page.rows], page.numbers, remarks=tuple(remarks), struck=page.struck)


def _declared(raw: bytes) -> str | None:
    """The encoding that the page names, if its bytes bear that out."""
    match = None if unicode_form(raw) else _CHARSET.search(raw[:5000])
    try:
        codec = codecs.lookup(match[1].decode()).name if match else None
        return codec if codec and "<" in raw.decode(codec) else None
    except (LookupError, ValueError):
        return None


class _Page(HTMLParser):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.name = name
        self.rows: list[list[Cell]] = []
        self.numbers: list[int] = []
        self.struck: set[tuple[int, int]] = set()
        self._is_row_struck = False
        self._covered: dict[int, int] = {}  # for a column, the row after a merged cell's last
        self._column = self._next_column = self._width = 0
        self._text: list[str] | None = None  # of the open cell
        self._unrounded = ""  # its number, which Excel and LibreOffice store beside the text
        self._in_row = self._in_code = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in ("table", "tr", "td", "th"):
            self.end_cell()
        if tag == "table":
            self._covered, self._in_row = {}, False
            if self.rows:  # an empty row sets the tables apart, and is not counted
                self.rows.append([])
                self.numbers.append(self.numbers[-1])
        elif tag == "tr" or (tag in ("td", "th") and not self._in_row):
            self.rows.append([])
            self.numbers.append(self.numbers[-1] + 1 if self.numbers else 1)
            self._next_column, self._in_row = 0, True
        if tag in ("td", "th"):
            given = dict(attrs)
            self._start_cell(_span(given.get("rowspan")), _span(given.get("colspan")))
            self._unrounded = given.get("x:num") or given.get("sdval") or ""
        is_struck = tag in ("s", "strike", "del") or "line-through" in str(dict(attrs).get("style"))
        self._is_row_struck = is_struck if tag == "tr" else self._is_row_struck
        if self._text is not None and (is_struck or self._is_row_struck):
            self.struck.add((self.numbers[-1], self._column))
        self._in_code = tag in ("script", "style")
        self.handle_data({"br": " ", "p": " ", "div": " ", "sup": "^"}.get(tag, ""))

    def handle_endtag(self, tag: str) -> None:
        if tag in ("table", "tr", "td", "th"):
            self.end_cell()
        self._in_row &= tag not in ("table", "tr")
        self._in_code = False

    def handle_data(self, data: str) -> None:
        if self._text is not None and not self._in_code:
            self._text.append(data)

    def _start_cell(self, down: int, across: int) -> None:
        row, column = len(self.rows) - 1, self._next_column
        while self._covered.get(column, 0) > row:
            column += 1
        self._column, self._next_column, self._text = column, column + across, []
        self._width = max(self._width, self._next_column)
        check_extent(row + 1, self._width, self.name)
        if down > 1:
            self._covered |= dict.fromkeys(range(column, column + across), row + down)

    def end_cell(self) -> None:
        text, self._text = " ".join("".join(self._text or ()).split()), None
        if text:
            put(self.rows, len(self.rows) - 1, self._column, _cell(text, self._unrounded))


def _cell(text: str, unrounded: str) -> Cell:
    exact = float(unrounded) if _PLAIN.fullmatch(unrounded) else None
    if match := _PERCENTAGE.fullmatch(text):
        return Percent(match[1].replace(",", ".") + "e-2" if exact is None else exact)
    return exact if exact is not None and is_number(text) else text


def _span(text: str | None) -> int:
    return max(int(text), 1) if text and re.fullmatch(r"\s*[0-9]{1,4}\s*", text) else 1
