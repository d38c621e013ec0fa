"""Sheets of a workbook."""

import math
import re
import textwrap
from collections.abc import Iterable, Sequence
from typing import Any

from wakescale.output.blocks import Numeral, Table, printable_lines
from wakescale.output.symbols import SUB, pieces

_USUAL = 13  # characters in a column
_PARAGRAPH = 110  # and in a line of running text


class Sheet:
    """Writes row after row. Text is always written as text, never as a formula or a link."""

    def __init__(self, book: Any, name: str, widths: Sequence[float]) -> None:
        self.book, self.name, self.page, self.row = book, name, book.add_worksheet(name), 0
        self._formats: dict[str, Any] = {}
        self._bold = book.add_format({"bold": True})
        self._head = book.add_format(
            {"bold": True, "text_wrap": True, "bottom": 1, "align": "center"}
        )
        self._widths = [*widths, *[_USUAL] * 100]
        self._wrapped = book.add_format({"text_wrap": True, "valign": "top"})
        self.page.set_column(0, 99, _USUAL)
        for column, width in enumerate(widths):
            self.page.set_column(column, column, width)
        self.page.set_landscape()
        self.page.set_paper(9)  # A4

    def title(self, text: str) -> None:
        self.row += bool(self.row)
        self.add([text], style=self._bold)

    def headings(self, texts: Sequence[str]) -> None:
        self.page.set_row(self.row, 15 * min(-(-max(map(len, texts)) // 11), 4))
        self.add(texts, style=self._head)

    def paragraph(self, text: str) -> None:
        last = next(i for i in range(1, 99) if sum(self._widths[: i + 1]) >= _PARAGRAPH)
        self.page.merge_range(self.row, 0, self.row, last, "", self._wrapped)
        self.page.set_row(self.row, 15 * _lines(text, _PARAGRAPH))
        self.add([text], style=self._wrapped)

    def table(self, table: Table) -> None:
        self.row += 1
        self.paragraph(table.caption)
        column = 0
        for text, count in table.spans:
            if text and count > 1:
                self.page.merge_range(
                    self.row, column, self.row, column + count - 1, "", self._head
                )
            if text:
                self._write_text(column, text, self._head)
            column += count
        self.row += bool(table.spans)
        self._fit(table.headings)
        self.add([x.replace("\n", " ") for x in table.headings], style=self._head)
        for row in table.rows:
            if len(row) == 1:
                self.add(row, style=self._bold)
                continue
            self._fit(row[: table.words])
            self.add(row, style=self._wrapped, words=table.words)
        self.row += 1

    def _fit(self, texts: Sequence[str]) -> None:
        """A spreadsheet does not fit a row's height to its text on opening."""
        lines = max(map(_lines, texts, self._widths), default=1)
        self.page.set_row(self.row, 15 * lines)

    def _write_text(self, column: int, text: str, style: Any) -> None:
        runs = [(level, printable_lines(run)) for level, run in pieces(text)]
        if len(runs) < 2:
            text = "".join(run for _, run in runs)
            # XlsxWriter takes text between <r> and </r> for markup.
            self.page.write_string(
                self.row, column, text + (" " if text.endswith("</r>") else ""), style
            )
            return
        parts = []
        for level, run in runs:
            font = {"font_script": 2 if level == SUB else 1} if level else {}
            parts += [self._style(**font, bold=style in (self._bold, self._head)), run]
        self.page.write_rich_string(self.row, column, *parts, *filter(None, [style]))

    def _style(self, **properties: Any) -> Any:
        key = repr(properties)
        if key not in self._formats:
            self._formats[key] = self.book.add_format(properties)
        return self._formats[key]

    def add(
        self,
        cells: Iterable[Any],
        forms: Sequence[str] = (),
        style: Any = None,
        words: int | None = None,
    ) -> None:
        """Text after the first `words` columns stands among numbers, and is set to the right."""
        for column, cell in enumerate(cells):
            if isinstance(cell, Numeral):
                self.page.write_number(self.row, column, cell.value, self._format(cell.form))
            elif isinstance(cell, str | bool):
                text = cell if isinstance(cell, str) else str(cell).lower()
                among_numbers = words is not None and column >= words
                self._write_text(
                    column, text, self._style(align="right") if among_numbers else style
                )
            elif cell is not None and math.isfinite(cell):
                form = forms[column] if column < len(forms) else ""
                self.page.write_number(self.row, column, cell, self._format(form))
        self.row += 1

    def _format(self, form: str) -> Any:
        """Excel's counterpart of a format such as ",.2f"."""
        if not form:
            return None
        decimals = "0" * int(form.rpartition(".")[2][:-1])
        code = ("#,##0" if "," in form else "0") + (f".{decimals}" if decimals else "")
        return self._style(num_format=code + ("E+00" if "e" in form else ""))


def _lines(text: str, width: float) -> int:
    return sum(len(textwrap.wrap(line, int(width))) or 1 for line in text.split("\n"))


def sheet_name(name: str, taken: set[str]) -> str:
    """A name that Excel accepts and that is not yet `taken`."""
    stem = candidate = re.sub(r"[\[\]:*?/\\'\x00-\x1f]", "_", name)[:26].strip() or "_"
    number = 1
    while candidate.casefold() in taken:
        number += 1
        candidate = f"{stem} {number}"
    taken.add(candidate.casefold())
    return candidate
