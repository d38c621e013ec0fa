"""Numbers as people write them, with a decimal point or a decimal comma."""

import re
from collections.abc import Iterable

from wakescale.base.errors import WakescaleError
from wakescale.readers.tables.grid import Cell

_EXPONENT = r"(?:[eEdD][+-]?[0-9]{1,4})?"
_PLAIN = r"[0-9]{1,40}(?:[.,][0-9]{0,400})?|[.,][0-9]{1,400}"
_GROUPED = r"[1-9][0-9]{0,2}(?:[.,' ][0-9]{3}){1,5}(?:[.,][0-9]{0,40})?"
_NUMBER = re.compile(rf"[+-]?(?:{_PLAIN}|{_GROUPED}){_EXPONENT}")
_LOOKS_GROUPED = re.compile(r"[+-]?[1-9][0-9]{0,2}(?:[.,][0-9]{3})+")
_STRICT = {
    mark: re.compile(
        rf"[+-]?(?:[0-9]*|[1-9][0-9]{{0,2}}(?:[{other}' ][0-9]{{3}})+)"
        rf"(?:[{mark}][0-9]*)?{_EXPONENT}"
    )
    for mark, other in (".,", ",.")
}
_TO_ASCII = str.maketrans(
    "０１２３４５６７８９．，－＋−–\u00a0\u202f\u2009’", "0123456789.,-+--   '"
)
_TO_PYTHON = {
    mark: str.maketrans({other: None, "'": None, " ": None, mark: ".", "d": "e", "D": "e"})
    for mark, other in (".,", ",.")
}


class UnclearMarkError(WakescaleError):
    """The cell in the argument may hold either a decimal mark or a thousands separator."""


def _ascii(text: str) -> str:
    return text if text.isascii() else text.translate(_TO_ASCII)


def is_number(cell: Cell) -> bool:
    return not isinstance(cell, str) or _NUMBER.fullmatch(_ascii(cell)) is not None


def decimal_mark(cells: Iterable[Cell], delimiter: str | None) -> str:
    """The one decimal mark of a table's numbers."""
    sure: dict[str, str] = {}
    unsure: dict[str, str] = {}  # such as 1,234
    for cell in cells:
        if isinstance(cell, str):
            text = _ascii(cell)
            last = max(text.rfind("."), text.rfind(","))
            if last >= 0:
                lone = not ("." in text and "," in text)
                (unsure if lone and _LOOKS_GROUPED.fullmatch(text) else sure).setdefault(
                    text[last], cell
                )
    marks = {*sure, *unsure}
    if len(marks) > 1:
        raise UnclearMarkError(next((unsure[m] for m in ",." if m not in sure), sure.get(",")))
    if marks == {","} and not sure and delimiter != ";":
        raise UnclearMarkError(unsure[","])
    return marks.pop() if marks else "."


def number_in(cell: Cell) -> float | None:
    """A single cell's number, in which a comma is the decimal mark unless a point follows it."""
    if not isinstance(cell, str):
        return cell
    if cell.replace(".", "", 1).isdecimal():  # the usual cell, which needs no pattern
        return float(cell)
    try:
        return to_float(cell, "," if cell.rfind(",") > cell.rfind(".") else ".")
    except ValueError:
        return None


def to_float(cell: Cell, mark: str) -> float:
    """Raises ValueError unless the cell is a number written with this decimal mark."""
    if not isinstance(cell, str):
        return cell
    text = _ascii(cell)
    if not _STRICT[mark].fullmatch(text):
        raise ValueError(cell)
    return float(text.translate(_TO_PYTHON[mark]))
