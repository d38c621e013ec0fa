"""What the lines above a table state: the water's temperature, the date, the Reynolds number."""

import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

from wakescale.readers.tables.dates import Date
from wakescale.readers.tables.grid import SPACES, Cell, Grid, Row
from wakescale.readers.tables.numbers import is_number

_LINES_ABOVE = 15
_CELSIUS = r"[\[(]?(?:°|deg\.? ?)C\b[\])]?"
_TEMPERATURE = (
    r"(?:(?:water|tank|wasser)[ -]?)?(?:temp\w*\.?|\btw\b|水温|수온)(?: of(?: the)? water)?"
    rf"[ :=]*(?:{_CELSIUS})?[ :=]*"
)
_DEGREES = r"(?<![\d.,])(?P<value>\d{1,2}(?:[.,]\d{1,2})?)(?![\d.,]\d|\d)"
_PATTERNS = {
    "temperature_c": [
        rf"{_TEMPERATURE}{_DEGREES}(?! ?[\[(]?(?:(?:°|deg\.? ?)?F|K)\b) ?(?:{_CELSIUS}|C\b)?",
        rf"(?:\b(?:water|tank)[ :=]*)?{_DEGREES} ?{_CELSIUS}",
    ],
    "test_day": [
        r"(?:(?:test )?(?:date|datum|日付|日期|날짜)[ :=]*)?"
        r"(?<![\d.])(?P<value>\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{4})"
        r"(?![\d.]\d)(?: \d\d:\d\d)?"
    ],
    "reynolds": [
        r"\b(?:reynolds(?: number| no\.?)?|r[en]_?(?:c|0?\.7\d?r?)?)"
        r"(?: ?(?:at )?[\[(]?0?[.,]7\d? ?r?[\])]?)?[ :=]+"
        r"(?P<value>\d{1,3}(?:[, ]\d{3}){1,2}(?!\d)"
        r"|\d+(?:[.,]\d+)?(?: ?(?:e\+?|[x×*·] ?10 ?\^?)\d+)?)"
    ],
}
_STATEMENTS = {key: [re.compile(x, re.I) for x in own] for key, own in _PATTERNS.items()}
_NOT_THE_TANKS = re.compile(
    r"\b(air|room|ambient|luft\w*|sea|ship|standard|corrected|reference)\b[^,;]*$", re.I
)
_NOT_THE_TESTS = re.compile(
    r"\b(print\w*|report\w*|issued?|calibrat\w*|revis\w*|export\w*)\b[^,;]*$", re.I
)
_RULED_OUT = {
    "temperature_c": _NOT_THE_TANKS,
    "test_day": _NOT_THE_TESTS,
    "reynolds": _NOT_THE_TANKS,
}
_RANGES = {"temperature_c": (0, 40), "reynolds": (1e4, 1e8)}


class Stated(NamedTuple):
    value: float | str
    place: str  # such as "cell B3"


def stated_above(grid: Grid, row: int, bounds: tuple[int, int]) -> dict[str, Stated]:
    """By the key of a case. The nearest line wins, and a line over this table wins in it."""
    found: dict[str, Stated] = {}
    for i in reversed(range(max(row - _LINES_ABOVE, 0), row)):
        cells = grid.rows[i]
        if sum(map(is_number, cells)) > max(1, sum(cell != "" for cell in cells) / 2):
            break  # the runs of the table above
        for left, right in (bounds, (0, len(cells))):
            for key, value, column in _in_line(cells[left:right]):
                is_cell = grid.delimiter is None
                place = f"cell {grid.letter(left + column)}" if is_cell else "line "
                found.setdefault(key, Stated(value, f"{place}{grid.numbers[i]}"))
    return found


def without_stated(text: str) -> str:
    """A title without such values, so that they do not become a part of a name."""
    text = unicodedata.normalize("NFKC", text)
    for patterns in _STATEMENTS.values():
        for pattern in patterns:
            text = pattern.sub("", text)
    return text.strip(" ,;:")


def _in_line(cells: Row) -> Iterator[tuple[str, float | str, int]]:
    """Each key with its value, and the column in which that value stands."""
    texts = [_text(cell) for cell in cells[:50]]
    line = SPACES.join(text for text in texts if text)
    columns = [i for i, text in enumerate(texts) if text for _ in range(len(text) + 1)]
    for key, patterns in _STATEMENTS.items():
        for match in (match for pattern in patterns for match in pattern.finditer(line)):
            if _RULED_OUT[key].search(line[max(match.start() - 15, 0) : match.start("value")]):
                continue
            value = match["value"] if key == "test_day" else _number(match["value"])
            if isinstance(value, str) or _RANGES[key][0] <= value <= _RANGES[key][1]:
                yield key, value, columns[match.start("value")]


def _text(cell: Cell) -> str:
    if isinstance(cell, Date):
        return cell.day
    return unicodedata.normalize("NFKC", cell[:200]) if isinstance(cell, str) else f"{cell:.10g}"


def _number(text: str) -> float:
    if re.fullmatch(r"\d{1,3}([, ]\d{3})+", text):
        return float(re.sub("[, ]", "", text))
    mantissa, _, exponent = re.sub(r"(?i) ?(e\+?|[x×*·] ?10 ?\^?)", "e", text).partition("e")
    return float(f"{mantissa.replace(',', '.')}e{exponent[:3] or 0}")
