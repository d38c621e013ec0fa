"""Sheets of a workbook that are written row by row, and that print well on A4."""

import math
import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import pairwise, zip_longest
from typing import Any, NamedTuple

from wakescale.output.blocks import Numeral, Table, printable_lines
from wakescale.output.symbols import SUB, pieces, unmarked

_USUAL = 13  # characters in a column
_PARAGRAPH = 110  # characters in a line of running text
_LINE = 15  # the height of a line of text, in points
_CHARACTER = 5.25  # and the width of a character
_MOST_LINES = 26  # Excel allows a row 409 points
_MOST_CHARACTERS = 32_000  # Excel allows a cell 32,767
_PAPER = (842 - 72, 595 - 108)  # A4 in landscape without the margins, in points
_MOST_BREAKS = 1023  # Excel's limit

Style = Mapping[str, Any]
PLAIN: Style = {}
BOLD: Style = {"bold": True}
WRAPPED: Style = {"text_wrap": True, "valign": "top"}
_HEAD: Style = {"bold": True, "text_wrap": True, "bottom": 1, "align": "center"}
_AMONG_NUMBERS: Style = {"align": "right", "valign": "top"}


class Number(NamedTuple):
    """A number with its own style. With a formula, the number is the formula's stored result."""

    value: float
    form: str = ""
    formula: str = ""
    style: Style = PLAIN


class Sheet:
    """Text is always written as text, and never as a formula or a link."""

    def __init__(self, book: Any, page: Any, widths: Sequence[float], scale: float) -> None:
        self.book, self.page, self.row = book, page, 0
        self._widths = list(widths)
        self._formats: dict[str, Any] = {}
        self._paper = 0.96 * _PAPER[1] / scale if scale else math.inf
        self._printed = 0.0  # the height of the rows on the present page
        self._breaks: list[int] = []
        self._head: tuple[Sequence[str], Sequence[tuple[str, int]]] | None = None

    @classmethod
    def of_tables(cls, book: Any, page: Any, widths: Sequence[float], columns: int) -> "Sheet":
        """A sheet that prints on one page's width. A table that passes a page repeats its head."""
        widths = [*widths, *[_USUAL] * (columns - len(widths))]
        while sum(widths) < _PARAGRAPH:
            widths.append(_USUAL)
        _set_up(page, widths)
        page.fit_to_pages(1, 0)
        page.freeze_panes(1, 0)
        return cls(book, page, widths, min(1, _PAPER[0] / (_CHARACTER * sum(widths))))

    @classmethod
    def of_records(cls, book: Any, page: Any, widths: Sequence[float]) -> "Sheet":
        """A sheet with a title and one wide table, whose head is printed on every page."""
        _set_up(page, widths)
        page.repeat_rows(0, 1)
        page.repeat_columns(0, 1)
        page.freeze_panes(2, 2)
        return cls(book, page, widths, 0)

    def title(self, text: str) -> None:
        self._head = None
        self.skip(bool(self.row))
        self.keep_together(6)
        self.add([text], style=BOLD)

    def paragraph(self, text: str) -> None:
        """Running text. What one row cannot hold continues in the next row."""
        self._head = None
        last = next(i for i in range(99) if sum(map(self._width, range(i + 1))) >= _PARAGRAPH)
        for part in _parts(text, _PARAGRAPH):
            self.keep_together(lines := _lines(part, _PARAGRAPH))
            self.page.merge_range(self.row, 0, self.row, last, "", self._format(WRAPPED))
            self._write_text(0, part, WRAPPED)
            self._end_row(lines)

    def headings(self, texts: Sequence[str], spans: Sequence[tuple[str, int]] = ()) -> None:
        """The head of the rows that follow. Each of `spans` stands above so many columns."""
        self._head, column, lines = None, 0, 1
        for text, count in spans:
            if text and count > 1:
                last = column + count - 1
                self.page.merge_range(self.row, column, self.row, last, "", self._format(_HEAD))
            if text:
                self._write_text(column, text, _HEAD)
            lines = max(lines, _lines(text, sum(map(self._width, range(column, column + count)))))
            column += count
        if spans:
            self._end_row(lines)
        self.add([x.replace("\n", " ") for x in texts], style=_HEAD)
        self._head = (texts, spans)

    def table(self, table: Table) -> None:
        self._head = None
        self.skip()
        heights = (self.height(row[: table.words]) if row[1:] else 1 for row in table.rows)
        self.keep_together(5 + sum(heights))
        self.paragraph(table.caption)
        self.headings(table.headings, table.spans)
        for row in table.rows:
            if len(row) == 1:
                self.add(row, style=BOLD)
            else:
                self.add(row, style=WRAPPED, words=table.words)
        self.skip()

    def add(
        self,
        cells: Iterable[Any],
        forms: Sequence[str] = (),
        style: Style = PLAIN,
        words: int | None = None,
    ) -> None:
        """A row. Text after the first `words` columns stands among numbers, and is set right.

        Text that one cell cannot hold continues in the cell below.
        """
        wraps = style.get("text_wrap")
        columns = [
            list(_parts(x, self._width(i) if wraps else _MOST_CHARACTERS))
            if type(x) is str
            else [x]
            for i, x in enumerate(cells)
        ]
        for row in zip_longest(*columns):
            lines = self.height(row[:words]) if wraps else 1
            self.keep_together(lines)
            for i, cell in enumerate(row):
                own = _AMONG_NUMBERS if words is not None and i >= words else style
                self.write(i, cell, forms[i] if i < len(forms) else "", own)
            self._end_row(lines)

    def write(self, column: int, cell: Any, form: str = "", style: Style = PLAIN) -> None:
        """One cell of the present row."""
        if isinstance(cell, Numeral):
            cell = Number(cell.value, cell.form)
        if isinstance(cell, str | bool):
            self._write_text(column, cell if isinstance(cell, str) else str(cell).lower(), style)
        elif cell is not None:
            self._write_number(column, cell if isinstance(cell, Number) else Number(cell, form))

    def skip(self, rows: int = 1) -> None:
        self.row += rows
        self._printed += rows * _LINE

    def keep_together(self, lines: int) -> None:
        """Start a new printed page, unless so many lines of text fit on the present page."""
        fits = self._printed + min(lines * _LINE, 0.9 * self._paper) <= self._paper
        if fits or len(self._breaks) >= _MOST_BREAKS:
            return
        self._breaks.append(self.row)
        self.page.set_h_pagebreaks(self._breaks)
        self._printed = 0.0
        if self._head:
            self.headings(*self._head)

    def _width(self, column: int) -> float:
        return self._widths[column] if column < len(self._widths) else _USUAL

    def height(self, cells: Sequence[Any]) -> int:
        lines = (_lines(x, self._width(i)) for i, x in enumerate(cells) if isinstance(x, str))
        return max(lines, default=1)

    def _end_row(self, lines: int) -> None:
        """A spreadsheet program does not fit a row's height to its text on opening."""
        height = _LINE * min(lines, _MOST_LINES)
        self.page.set_row(self.row, height)
        self._printed += height
        self.row += 1

    def _write_number(self, column: int, cell: Number) -> None:
        style = self._format({"valign": "top", **cell.style, **_number_format(cell.form)})
        is_finite = math.isfinite(cell.value)
        if cell.formula:
            result = cell.value if is_finite else "#N/A"
            self.page.write_formula(self.row, column, f"={cell.formula}", style, result)
        elif is_finite:
            self.page.write_number(self.row, column, cell.value, style)

    def _write_text(self, column: int, text: str, style: Style) -> None:
        runs = [(level, printable_lines(run)) for level, run in pieces(text)]
        if len(runs) < 2:
            text = "".join(run for _, run in runs)
            text += " " if text.endswith("</r>") else ""  # XlsxWriter takes <r>…</r> for markup
            self.page.write_string(self.row, column, text, self._format(style))
            return
        parts = []
        for level, run in runs:
            font = {"font_script": 2 if level == SUB else 1} if level else {}
            parts += [self._format({**font, "bold": style.get("bold", False)}), run]
        self.page.write_rich_string(self.row, column, *parts, self._format(style))

    def _format(self, style: Style) -> Any:
        key = repr(style)
        if key not in self._formats:
            self._formats[key] = self.book.add_format(dict(style))
        return self._formats[key]


def _set_up(page: Any, widths: Sequence[float]) -> None:
    page.set_column(0, 199, _USUAL)
    for column, width in enumerate(widths):
        page.set_column(column, column, width)
    page.set_landscape()
    page.set_paper(9)  # A4
    page.set_margins(left=0.5, right=0.5)
    page.set_footer("&L&A&RPage &P of &N")


def _number_format(form: str) -> Style:
    """Excel's counterpart of a format such as ",.2f", and of any mark that follows it."""
    if not form:
        return PLAIN
    form, mark = re.split("(?<=[a-z])", form, maxsplit=1)
    decimals = "0" * int(form.partition(".")[2][:-1] or 0)
    code = ("#,##0" if "," in form else "0") + (f".{decimals}" if decimals else "")
    return {"num_format": (mark and f'"{mark}"') + code + ("E+00" if "e" in form else "")}


def _line_starts(text: str, width: float) -> Iterator[int]:
    """Where each line after the first starts, if the text is wrapped at about this width."""
    used, longest = 0, max(int(width) // 2, 1)
    for word in re.finditer(rf"\n|[^\s]{{1,{longest}}}[^\S\n]?|[^\S\n]", text):
        shown = printable_lines(unmarked(word[0].rstrip()))
        size = sum(2 if unicodedata.east_asian_width(x) in "WF" else 1 for x in shown)
        if word[0] == "\n":
            yield word.end()
            used = 0
            continue
        if used and used + size > width:
            yield word.start()
            used = 0
        used += size + word[0][-1].isspace()


@lru_cache(maxsize=4096)
def _lines(text: str, width: float) -> int:
    return 1 + sum(1 for _ in _line_starts(text, width))


def _parts(text: str, width: float) -> list[str]:
    """The whole text, in parts that each fit a cell of this width."""
    if _lines(text, width) <= 1 or len(text) < _MOST_LINES:
        return [text]
    lines = _MOST_LINES if width * _MOST_LINES < _MOST_CHARACTERS else 1
    cuts = [0, *list(_line_starts(text, width))[lines - 1 :: lines], len(text)]
    return [text[start:end] for start, end in pairwise(cuts)]


def sheet_name(name: str, taken: set[str]) -> str:
    """A name that Excel accepts and that is not yet `taken`."""
    stem = candidate = re.sub(r"[\[\]:*?/\\'\x00-\x1f]", "_", name)[:28].strip() or "_"
    number = 1
    while candidate.casefold() in taken:
        number += 1
        candidate = f"{stem[:26]} {number}"
    taken.add(candidate.casefold())
    return candidate
