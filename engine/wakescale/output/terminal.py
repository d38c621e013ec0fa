"""Blocks as plain text for 80 columns. No markup is read, and no number is ever cut short."""

import sys
import textwrap
import unicodedata
from collections.abc import Iterable, Iterator
from itertools import zip_longest

from wakescale.output.blocks import Block, Heading, Table, printable

WIDTH = 80
_GAP = "  "
_NAME = 14  # a first column keeps this width before a table is split


def to_text(blocks: Iterable[Block]) -> str:
    lines: list[str] = []
    for block in blocks:
        if isinstance(block, Heading):
            lines += ([""] if lines else []) + wrap(block.text)
        elif isinstance(block, Table):
            lines += _table(block)
        else:
            lines += wrap(block.text, _GAP, _GAP * 2)
    return "\n".join(lines) + "\n"


def wrap(text: str, first: str = "", rest: str = "") -> list[str]:
    return textwrap.wrap(
        printable(_spelt(text)),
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


def _spelt(text: str) -> str:
    """With "+/-" where the terminal's code page has no such sign."""
    try:
        "±".encode(getattr(sys.stdout, "encoding", None) or "utf-8")
    except (UnicodeError, LookupError):
        return text.replace("±", "+/-")
    return text


def _table(table: Table) -> Iterator[str]:
    """A table that is too wide goes on below, with its first column again."""
    count = len(table.headings)
    stacked = [heading.split("\n")[::-1] for heading in table.headings]
    head = list(zip_longest(*stacked, fillvalue=""))[::-1]
    rows = [[printable(_spelt(cell)) for cell in row] for row in (*head, *table.rows)]
    full = [row for row in rows if len(row) == count]
    widths = [max(map(_width, column)) for column in zip(*full, strict=True)]
    room = WIDTH - len(_GAP) - min(widths[0], _NAME)
    parts, used = [[0]], 0
    for column in range(1, count):
        used += len(_GAP) + widths[column]
        if used > room and parts[-1][1:] and column >= table.words:
            parts, used = [*parts, [0]], len(_GAP) + widths[column]
        parts[-1].append(column)
    for part in parts:
        yield from ([""] if part is not parts[0] else [])
        cut = [[row[i] for i in part] if len(row) == count else row for row in rows]
        words = sum(i < table.words for i in part)
        yield from _lines(cut, len(head), [widths[i] for i in part], words)


def _lines(rows: list[list[str]], head: int, widths: list[int], words: int) -> Iterator[str]:
    spare = WIDTH - sum(width + len(_GAP) for width in widths)
    if spare < 0:  # a long name gets a line of its own
        fitting = (_width(r[0]) for r in rows if _width(r[0]) <= widths[0] + spare)
        widths[0] = max(fitting, default=0)
    for row in (*rows[:head], ["-" * width for width in widths], *rows[head:]):
        if len(row) < len(widths) or _width(row[0]) > widths[0]:
            yield _GAP + row[0]
            row = ["", *row[1:]]
        if len(row) == len(widths):
            pads = [" " * (width - _width(cell)) for cell, width in zip(row, widths, strict=True)]
            cells = (row[i] + pad if i < words else pad + row[i] for i, pad in enumerate(pads))
            yield (_GAP + _GAP.join(cells)).rstrip()
