"""Invented values for what a declaration names and does not describe.

An extra may be a number, a list or a table, and a list of coefficients may have any length.
"""

from itertools import pairwise
from typing import Any

import numpy as np

from wakescale.plugin import Parameter


class AnyTable:
    """A table that has every key."""

    __iter__ = None

    def __init__(self, value: Any) -> None:
        self._value = value

    def __getitem__(self, key: str | None) -> Any:
        if not isinstance(key, str):
            raise KeyError(key)
        return self._value

    def __contains__(self, key: object) -> bool:
        return isinstance(key, str)

    def get(self, key: str | None, default: Any = None) -> Any:
        return self._value if key in self else default

    def __repr__(self) -> str:
        return f"{{any key: {self._value!r}}}"


_LIST, _PAIR, _ROWS = (0.1, 0.2, 0.3), (0.1, 0.2), ((0.1, 0.2), (0.2, 0.3), (0.3, 0.4))
_TABLES = [AnyTable(x) for x in (0.1, _LIST, _ROWS, AnyTable(0.1), AnyTable(_LIST))]


def for_extra(limits: tuple[float, float] | None) -> list[Any]:
    """The likeliest first. What has limits is a number."""
    if limits is not None:
        return [float(np.clip(1.0, *limits))]
    return [1.0, _LIST, *_TABLES, _PAIR, _ROWS]


def may_be_to_blame(error: BaseException | None) -> bool:
    """Whether a formula that raised this may only have met a value of the wrong shape."""
    if isinstance(error, AttributeError):
        return isinstance(error.obj, float | tuple | list | AnyTable)
    return isinstance(error, TypeError | ValueError | LookupError)


def for_list(parameter: Parameter) -> list[Any]:
    rising = np.clip(np.arange(1, 9) / 10, parameter.low, parameter.high).tolist()
    lists = [tuple(rising[:length]) for length in (3, 2, 1, 4, 5, 6, 7, 8)]
    return [parameter.type(x) for x in (*lists, tuple(pairwise(rising)))]
