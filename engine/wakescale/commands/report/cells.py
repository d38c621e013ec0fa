"""The parts that the report's sections are made of."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypeAlias, TypeVar

from wakescale.output import rounding
from wakescale.output.blocks import Block, Numeral, Table
from wakescale.output.symbols import typeset
from wakescale.records.quantities import QUANTITIES, Quantity, number

SIDE_BY_SIDE = 6  # methods that fit across a page
_Item = TypeVar("_Item")


class Figures(NamedTuple):
    """The place of the plots on a topic. A workbook passes over it."""

    topic: str
    configuration: str = ""


Part: TypeAlias = Block | Figures


class PrintedColumn(NamedTuple):
    heading: str
    cells: Sequence[str]
    span: str = ""  # stands above it, and above its neighbours that have the same


def table(caption: str, columns: Sequence[PrintedColumn], words: int = 1) -> Table:
    spans: list[tuple[str, int]] = []
    for column in columns:
        joins = bool(spans) and spans[-1][0] == column.span
        spans.append((column.span, 1 + (spans.pop()[1] if joins else 0)))
    rows = [list(row) for row in zip(*(x.cells for x in columns), strict=True)]
    shown = spans if any(x.span for x in columns) else ()
    return Table([x.heading for x in columns], rows, words, caption, shown)


def titled(whole: Table, titles: Sequence[str]) -> Table:
    """With a title above each run of rows that share one."""
    rows: list[Sequence[str]] = []
    for before, title, row in zip(["", *titles], titles, whole.rows, strict=False):
        rows += ([[title]] if title != before else []) + [row]
    return whole._replace(rows=rows)


def in_parts(items: Sequence[_Item], most: int = SIDE_BY_SIDE) -> Iterator[Sequence[_Item]]:
    """In as few parts as will do, of about one size."""
    count = -(-len(items) // most)
    for i in range(count):
        yield items[-(-i * len(items) // count) : -(-(i + 1) * len(items) // count)]


def minus(text: str) -> str:
    return text.replace("-", "−")


def numeral(value: float | None, form: str, text: str = "") -> str:
    """A cell with a number, or a dash where there is none."""
    if value is None or value != value:
        return "–"
    return Numeral(text or minus(number(value, form)), float(value), form)


def numerals(values: rounding.Values, form: str, errors: rounding.Values = ()) -> list[str]:
    """Rounded to suit their standard errors, where they have any."""
    texts = rounding.rounded(values, errors, form)
    return [
        numeral(value, f"{form[:-2]}{len(text.partition('.')[2])}f", minus(text))
        for value, text in zip(values, texts, strict=True)
    ]


def between(ends: Sequence[float], form: str, errors: rounding.Values = ()) -> str:
    """Such as "1.2 to 3.0", or one number where both read the same."""
    return " to ".join(dict.fromkeys(numerals([min(ends), max(ends)], form, errors)))


def unit(quantity: Quantity) -> str:
    return typeset(f"[{quantity.unit or '–'}]")


def symbol_over_unit(key: str) -> str:
    quantity = QUANTITIES[key]
    return f"{typeset(quantity.symbol or quantity.label)}\n{unit(quantity)}"
