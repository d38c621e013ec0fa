"""The parts that the report's sections are made of.

A quantity is always printed in its form from `QUANTITIES`, so it reads the same everywhere.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple, TypeAlias, TypeVar

from wakescale.output import rounding
from wakescale.output.blocks import Block, Numeral, Table
from wakescale.output.symbols import typeset
from wakescale.records.quantities import QUANTITIES, Quantity, number
from wakescale.records.results import Point, error_key

SIDE_BY_SIDE = 6  # methods that fit across a page
EXTENDED = "\u00a0*"  # follows a name
_BEFORE_NUMBER = "*\u00a0"  # there the digits stay in line
EXTENDED_NOTE = (
    "* marks a result beyond the configuration's own tested speeds, for which its difference from "
    "the baseline is assumed to stay constant."
)
_Item = TypeVar("_Item")


class Figures(NamedTuple):
    """The place of the plots on a topic. A workbook leaves it out."""

    topic: str
    configuration: str = ""


class InAppendix(NamedTuple):
    """A part that a section hands over to the appendix of further results."""

    part: Block | Figures


Part: TypeAlias = Block | Figures | InAppendix


def moved(parts: Iterable[Part], is_moved: bool = True) -> list[Part]:
    """The parts, handed over to the appendix if `is_moved`."""
    return [InAppendix(x) if is_moved and not isinstance(x, InAppendix) else x for x in parts]


class PrintedColumn(NamedTuple):
    heading: str
    cells: Sequence[str]
    span: str = ""  # stands above this column, and above its neighbours that have the same span


def table(caption: str, columns: Sequence[PrintedColumn], words: int = 1) -> Table:
    spans: list[tuple[str, int]] = []
    for column in columns:
        joins = bool(spans) and spans[-1][0] == column.span
        spans.append((column.span, 1 + (spans.pop()[1] if joins else 0)))
    rows = [list(row) for row in zip(*(x.cells for x in columns), strict=True)]
    texts = (x for column in columns for x in (column.span, column.heading, *column.cells))
    if any(x.endswith(EXTENDED) or x.startswith(_BEFORE_NUMBER) for x in texts):
        caption += f" {EXTENDED_NOTE}"
    shown = spans if any(x.span for x in columns) else ()
    return Table([x.heading for x in columns], rows, words, caption, shown)


def titled(whole: Table, titles: Sequence[str]) -> Table:
    """The table with a title above each run of rows that share that title."""
    rows: list[Sequence[str]] = []
    for before, title, row in zip(["", *titles], titles, whole.rows, strict=False):
        rows += ([[title]] if title != before else []) + [row]
    return whole._replace(rows=rows)


def in_parts(items: Sequence[_Item], most: int = SIDE_BY_SIDE) -> Iterator[Sequence[_Item]]:
    """The items in as few parts as possible, each of about the same size."""
    count = -(-len(items) // most)
    for i in range(count):
        yield items[-(-i * len(items) // count) : -(-(i + 1) * len(items) // count)]


def merged(orders: Iterable[Iterable[str]]) -> list[str]:
    """All the keys once. A key that earlier lists lack follows its own predecessor."""
    found: list[str] = []
    for order in orders:
        place = 0
        for key in order:
            if key not in found:
                found.insert(place, key)
            place = found.index(key) + 1
    return found


def minus(text: str) -> str:
    return text.replace("-", "−")


def numeral(value: float | None, form: str, text: str = "", is_extended: bool = False) -> str:
    """A cell with a number, or a dash where there is none."""
    if value is None or value != value:
        return "–"
    mark = _BEFORE_NUMBER if is_extended else ""
    return Numeral(mark + (text or minus(number(value, form))), float(value), form + mark)


def numerals(values: rounding.Values, form: str) -> list[str]:
    return [numeral(value, form) for value in values]


def quantity_cells(points: Sequence[Point], key: str, marked: bool = True) -> list[str]:
    """One quantity of each point. With `marked`, an extended point has its mark."""
    form = QUANTITIES[key].form_for(x.get(key) for x in points)
    return [numeral(x.get(key), form, "", marked and bool(x.get("extended"))) for x in points]


def uncertainties(points: Sequence[Point], key: str) -> list[float | None]:
    """The ± of each point, or an empty list where all are too small to print."""
    values, errors = ([x.get(name) for x in points] for name in (key, error_key(key)))
    return errors if rounding.telling(key, values, errors) else []


def with_uncertainty(
    points: Sequence[Point], key: str, unfaired: bool = False
) -> dict[str, list[str]]:
    """The columns of one quantity: its value, its ±, and if wanted its value without fairing."""
    columns, form = (
        {"value": quantity_cells(points, key)},
        QUANTITIES[key].form_for(x.get(key) for x in points),
    )
    if errors := uncertainties(points, key):
        columns["±"] = numerals(errors, form)
    measured = [x.get(f"{key}_measured") for x in points]
    if unfaired and any(x is not None for x in measured):
        columns["unfaired"] = numerals(measured, form)
    return columns


def quantity_columns(
    points: Sequence[Point], key: str, unfaired: bool = False
) -> list[PrintedColumn]:
    """As `with_uncertainty`, under the quantity's name. There are none if no point has it."""
    if all(x.get(key) is None for x in points):
        return []
    heading, columns = QUANTITIES[key].heading, with_uncertainty(points, key, unfaired)
    if len(columns) == 1:
        return [PrintedColumn(heading, columns["value"])]
    is_faired = all(x.get(f"{key}_measured") is not None for x in points if x.get(key) is not None)
    names = {"value": "faired"} if is_faired and unfaired else {}
    return [PrintedColumn(names.get(name, name), x, heading) for name, x in columns.items()]


def in_words(point: Point, key: str) -> str:
    """Such as "1.92 ± 0.25 %"."""
    form = QUANTITIES[key].form_for([point[key]])
    values = [point[key], *uncertainties([point], key)]
    return f"{' ± '.join(numerals(values, form))} {QUANTITIES[key].unit}"


def between(ends: Sequence[float], form: str) -> str:
    """Such as "1.2 to 3.0", or one number where both ends read the same."""
    return " to ".join(dict.fromkeys(numerals([min(ends), max(ends)], form)))


def unit(quantity: Quantity) -> str:
    return typeset(f"[{quantity.unit or '–'}]")


def symbol_over_unit(key: str) -> str:
    quantity = QUANTITIES[key]
    return f"{typeset(quantity.symbol or quantity.label)}\n{unit(quantity)}"


def label_over_symbol(key: str) -> str:
    quantity = QUANTITIES[key]
    return typeset(f"{quantity.label}\n{quantity.symbol} ") + unit(quantity)
