"""Headings, paragraphs and tables of plain text, which the terminal and the pages both show."""

import unicodedata
from collections.abc import Sequence
from typing import NamedTuple, TypeAlias


class Heading(NamedTuple):
    text: str


class Text(NamedTuple):
    text: str


class Answer(Text):
    """A paragraph that a page sets off from the others."""


class Table(NamedTuple):
    """The first `words` columns hold text, and the others numbers. A heading may have two lines.

    Among several columns, a row of one cell is a title for the rows below it. On a page or in a
    workbook, `spans` stand above the headings, each over so many columns.
    """

    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    words: int = 1
    caption: str = ""
    spans: Sequence[tuple[str, int]] = ()


class Numeral(str):
    """A cell's text, with the unrounded number that a workbook holds in its place."""

    value: float
    form: str

    def __new__(cls, text: str, value: float, form: str) -> "Numeral":
        cell = super().__new__(cls, text)
        cell.value, cell.form = value, form
        return cell


Block: TypeAlias = Heading | Text | Table


class View(NamedTuple):
    all_speeds: bool = False
    show_columns: bool = False


def printable(text: str) -> str:
    """Users' text with control characters spelt out, so that it cannot steer a terminal."""
    if text.isprintable():
        return text
    hidden = ("Cc", "Cf", "Cs", "Cn", "Zl", "Zp")
    return "".join(
        x.encode("unicode_escape").decode() if unicodedata.category(x) in hidden else x
        for x in text
    )


def printable_lines(text: str) -> str:
    return "\n".join(printable(line.expandtabs(4)) for line in text.split("\n"))
