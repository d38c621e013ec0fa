"""Checks on single values and columns, shared by the records and the plugin contract."""

import math
from collections.abc import Callable, Collection, Mapping
from numbers import Integral
from numbers import Real as Number
from os import PathLike
from typing import Any, TypeAlias

import attrs
import numpy as np

from wakescale.base.arrays import Array, frozen_array
from wakescale.base.errors import InputError, suggest

Validator = Callable[[Any, "attrs.Attribute[Any]", Any], None]

LARGEST = 1e15  # no quantity here comes near it, and its fifth power still fits a float


class Range:
    """The numbers that a key or a column may hold. Serves as an attrs validator."""

    def __init__(
        self,
        low: float = -math.inf,
        high: float = math.inf,
        *,
        open_low: bool = False,
        whole: bool = False,
        hint: str = "",
    ) -> None:
        self.low, self.high, self.open_low, self.whole, self.hint = low, high, open_low, whole, hint

    def describe(self) -> str:
        kind = "a whole number" if self.whole else "a number"
        if self.open_low:
            limit = f" and at most {self.high:g}" if self.high < math.inf else ""
            return f"{kind} above {self.low:g}{limit}"
        if self.low > -math.inf and self.high < math.inf:
            return f"{kind} from {self.low:g} to {self.high:g}"
        if self.low > -math.inf:
            return f"{kind} of at least {self.low:g}"
        return f"{kind} of at most {self.high:g}" if self.high < math.inf else kind

    def holds(self, values: Any) -> Any:
        above = values >= self.low + (1 / LARGEST if self.open_low else 0.0)
        return above & (values <= self.high) & (abs(values) < LARGEST)

    def check(self, value: object, place: str) -> None:
        if type(value) is float and not self.whole and self.holds(value):
            return
        remedy = f"Give {self.describe()}. {self.hint}".rstrip()
        if isinstance(value, bool) or not isinstance(value, Integral if self.whole else Number):
            raise InputError(f"{show(value)} is not {self.describe()}", remedy, place=place)
        number: Any = value
        if not (abs(number) < LARGEST and self.holds(np.array(float(number)))):
            problem = "is not a number" if number != number else "is out of range"
            raise InputError(f"{show(value)} {problem}", remedy, place=place)

    def check_column(self, values: Array, place: str) -> None:
        bad = np.flatnonzero(~self.holds(values))
        if bad.size:
            raise InputError(
                f"{values.flat[bad[0]]:g} is out of range",
                f"Give {self.describe()}. {self.hint}".rstrip(),
                place=place,
                index=int(bad[0]),
            )

    def __call__(self, record: Any, field: "attrs.Attribute[Any]", value: Any) -> None:
        if value is None and field.default is None:
            return
        if isinstance(value, np.ndarray) and field.converter is not None:
            self.check_column(value, field.name)
        else:
            self.check(value, field.name)


FINITE = Range()
POSITIVE = Range(0, open_low=True)
NOT_NEGATIVE = Range(0)
FRACTION = Range(-1, 0.99, hint="The value is a fraction, not a percentage.")
FRICTION_RATIO = Range(0, 1.5, open_low=True, hint="The ratio is about 0.5 for most ships.")


def show(value: object) -> str:
    """A value as its user would have typed it."""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, Mapping):
        return "a table"
    if isinstance(value, int) and abs(value) >= LARGEST:
        return "a huge number"
    text = f'"{value}"' if isinstance(value, str) else str(value)
    return text if len(text) <= 60 else f"{text[:57]}..."


_KINDS = {str: "text in quotes", bool: "true or false", Mapping: "a table", list: "a list"}


def check_type(value: object, kind: type, place: str) -> None:
    if not isinstance(value, kind):
        wanted = _KINDS.get(kind, f"a {kind.__name__}")
        raise InputError(f"{show(value)} has the wrong type", f"Give {wanted}.", place=place)


def check_choice(value: object, choices: Collection[str], place: str) -> None:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{show(value)} is unknown", suggest(str(value), choices), place=place)


def check_keys(table: Mapping[str, Any], known: Collection[str]) -> None:
    for key in table:
        if key not in known:
            raise InputError("this key is unknown", suggest(key, known), place=key)


def typed(kind: type) -> Validator:
    def validate(record: Any, field: "attrs.Attribute[Any]", value: Any) -> None:
        if value is not None or field.default is not None:
            check_type(value, kind, field.name)

    return validate


def one_of(*choices: str) -> Validator:
    return lambda record, field, value: check_choice(value, choices, field.name)


def column(values: Any) -> Array:
    """Convert to one read-only value per run."""
    try:
        array = frozen_array(np.atleast_1d(values))
    except (TypeError, ValueError):
        raise InputError(f"{show(values)} is not numeric", "Give one number per run.") from None
    if array.ndim != 1 or not array.size:
        raise InputError(f"a column has the shape {array.shape}", "Give one number per run.")
    return array


def optional_column(values: Any) -> Array | None:
    return None if values is None else column(values)


def check_lengths(record: Any) -> None:
    """Every column of a record has a value for each run."""
    sizes = {
        name: value.size for name, value in vars(record).items() if isinstance(value, np.ndarray)
    }
    if len(set(sizes.values())) > 1:
        listed = ", ".join(f"{name} has {size}" for name, size in sizes.items())
        raise InputError(f"the columns differ in length ({listed})", "Give one number per run.")


FilePath: TypeAlias = str | PathLike[str]
