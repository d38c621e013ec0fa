"""Values with their standard errors, rounded to suit them."""

import math
from collections.abc import Sequence

from wakescale.records.quantities import number, quantity_of
from wakescale.records.results import VANISHING, Point, error_key

Values = Sequence[float | None]


def telling(key: str, values: Values, errors: Values) -> bool:
    """Whether any of these standard errors is large enough to print."""
    is_absolute = key.endswith(("saving_percent", "_kn"))
    return any(
        error >= VANISHING * (1 if is_absolute else abs(value) / 100)
        for value, error in zip(values, errors, strict=True)
        if value is not None and error is not None
    )


def rounded(values: Values, errors: Values, form: str) -> list[str]:
    """To the first figure of the least error, or its second after a 1; never finer than `form`."""
    usual = int(form[-2])
    least = min((x for x in errors if x), default=0.0)
    decimals = min(usual, -math.floor(math.log10(least / 2))) if least else usual
    form = f"{form[:-2]}{max(decimals, 0)}f"
    return [number(x if x is None else round(x, decimals), form) for x in values]


def plus_minus(values: Values, errors: Values, form: str) -> list[str]:
    """Such as "1.9 ± 0.3", with the same decimals throughout."""
    pairs = zip(rounded(values, errors, form), rounded(errors, errors, form), strict=True)
    return [value if "-" in (value, error) else f"{value} ± {error}" for value, error in pairs]


def column(points: Sequence[Point], key: str) -> list[str]:
    """One quantity of some points, with its standard errors where they tell."""
    values, errors = ([point.get(x) for point in points] for x in (key, error_key(key)))
    if telling(key, values, errors):
        return plus_minus(values, errors, quantity_of(key).form_for(values))
    return [quantity_of(key).show(value) for value in values]


def cells(points: Sequence[Point], keys: Sequence[str]) -> list[list[str]]:
    """A row for each point."""
    return [list(row) for row in zip(*(column(points, key) for key in keys), strict=True)]


def largest(errors: Sequence[Values]) -> list[float | None]:
    """At each speed, the largest of several methods' errors."""
    return [max(filter(None, row), default=None) for row in zip(*errors, strict=True)]
