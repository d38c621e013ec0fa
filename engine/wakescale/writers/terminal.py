"""Blocks as plain text for 80 columns. No markup is read, and no number is ever cut short."""

import textwrap
import unicodedata
from collections.abc import Iterable, Iterator
from itertools import zip_longest

from wakescale.writers.blocks import Block, Heading, Table, printable

WIDTH = 80
_GAP = "  "


def to_text(blocks: Iterable[Block]) -> str:
    lines: list[str] = []
    for block in blocks:
        if isinstance(block, Heading):
            lines += [""] * bool(lines) + wrap(block.text)
        elif isinstance(block, Table):
            lines += _table(block)
        else:
            lines += wrap(block.text, _GAP, _GAP * 2)
    return "\n".join(lines) + "\n"


def wrap(text: str, first: str = "", rest: str = "") -> list[str]:
    return textwrap.wrap(
        printable(text),
        WIDTH,
        initial_indent=first,
        subsequent_indent=rest,
        break_long_words=False,
        break_on_hyphens=False,
    )


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    wide = sum(unicodedata.east_asian_width(x) in "WF" for x in text)
    return len(text) + wide - sum(bool(unicodedata.combining(x)) for x in text)


def _table(table: Table) -> Iterator[str]:
    stacked = [heading.split("\n")[::-1] for heading in table.headings]
    head = list(zip_longest(*stacked, fillvalue=""))[::-1]
    rows = [[printable(cell) for cell in row] for row in (*head, *table.rows)]
    widths = [max(map(_width, column)) for column in zip(*rows, strict=True)]
    spare = WIDTH - sum(width + len(_GAP) for width in widths)
    if spare < 0:  # a long name gets a line of its own
        widths[0] = max(
            (_width(r[0]) for r in rows if _width(r[0]) <= widths[0] + spare), default=0
        )
    rows.insert(len(head), ["-" * width for width in widths])
    for row in rows:
        if _width(row[0]) > widths[0]:
            yield _GAP + row[0]
            row[0] = ""
        padding = [" " * (width - _width(cell)) for cell, width in zip(row, widths, strict=True)]
        cells = (row[i] + pad if i < table.words else pad + row[i] for i, pad in enumerate(padding))
        yield (_GAP + _GAP.join(cells)).rstrip()
