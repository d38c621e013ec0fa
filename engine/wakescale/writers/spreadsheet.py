"""Sheets of a workbook."""

import math
import re
from collections.abc import Iterable, Sequence
from typing import Any

from wakescale.writers.blocks import printable_lines


class Sheet:
    """Writes row after row. Text is always written as text, never as a formula or a link."""

    def __init__(self, book: Any, name: str, widths: Sequence[float]) -> None:
        self.book, self.name, self.page, self.row = book, name, book.add_worksheet(name), 0
        self._formats: dict[str, Any] = {}
        self._bold = book.add_format({"bold": True})
        self._head = book.add_format(
            {"bold": True, "text_wrap": True, "bottom": 1, "align": "center"}
        )
        self.page.set_column(0, 99, 13)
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

    def add(self, cells: Iterable[Any], forms: Sequence[str] = (), style: Any = None) -> None:
        for column, cell in enumerate(cells):
            if isinstance(cell, str | bool):
                text = printable_lines(cell) if isinstance(cell, str) else str(cell).lower()
                # XlsxWriter takes text between <r> and </r> for markup.
                self.page.write_string(self.row, column, text + " " * text.endswith("</r>"), style)
            elif cell is not None and math.isfinite(cell):
                form = forms[column] if column < len(forms) else ""
                self.page.write_number(self.row, column, cell, self._format(form))
        self.row += 1

    def _format(self, form: str) -> Any:
        """Excel's counterpart of a format such as ",.2f"."""
        if form and form not in self._formats:
            decimals = "0" * int(form[-2])
            code = ("#,##0" if "," in form else "0") + f".{decimals}" * bool(decimals)
            self._formats[form] = self.book.add_format(
                {"num_format": code + "E+00" * ("e" in form)}
            )
        return self._formats.get(form)


def sheet_name(name: str, taken: set[str]) -> str:
    """A name that Excel accepts and that is not yet `taken`."""
    stem = candidate = re.sub(r"[\[\]:*?/\\'\x00-\x1f]", "_", name)[:26].strip() or "_"
    number = 1
    while candidate.casefold() in taken:
        number += 1
        candidate = f"{stem} {number}"
    taken.add(candidate.casefold())
    return candidate
