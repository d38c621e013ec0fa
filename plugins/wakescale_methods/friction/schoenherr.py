"""Schoenherr's friction line."""

import numpy as np

from wakescale.plugin import Array, FrictionLine, hookimpl


def friction(reynolds: Array) -> Array:
    log_re: Array = np.log10(reynolds)
    x: Array = np.full_like(log_re, 20.0)  # 1/√C_F
    for _ in range(8):  # Newton's method reaches rounding error in five steps
        x = x - (0.242 * x + 2 * np.log10(x) - log_re) / (0.242 + 2 / (x * np.log(10)))
    return 1 / x**2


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
