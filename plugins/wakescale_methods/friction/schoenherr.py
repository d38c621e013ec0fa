"""Schoenherr's friction line."""

import numpy as np

from wakescale.plugin import Array, FrictionLine, hookimpl

_SLOPE = 0.242  # of log(Re C_F) against 1/√C_F


def friction(reynolds: Array) -> Array:
    log_re: Array = np.log10(reynolds)
    x: Array = np.full_like(log_re, 20.0)  # 1/√C_F
    for _ in range(8):  # Newton's method reaches rounding error in five steps
        x = x - (_SLOPE * x + 2 * np.log10(x) - log_re) / (_SLOPE + 2 / (x * np.log(10)))
    return 1 / x**2


def at_product(product: Array) -> Array:
    """C_F where Re C_F is known, for which the line is explicit."""
    log_product: Array = np.log10(product)
    return (_SLOPE / log_product) ** 2


@hookimpl
def wakescale_friction_lines() -> list[FrictionLine]:
    return [
        FrictionLine(
            name="schoenherr",
            source="Schoenherr (1932)",
            description="0.242 / sqrt(C_F) = log(Re C_F)",
            compute=friction,
        )
    ]
