"""Grigson's friction line, as polynomials in log log Re."""

import numpy as np

from wakescale.plugin import Array, FrictionLine, hookimpl


def friction(reynolds: Array) -> Array:
    b = np.log10(np.log10(reynolds))
    low = 2.98651 - 10.8843 * b + 5.15283 * b**2
    high = -9.57459 + 26.6084 * b - 30.8285 * b**2 + 10.8914 * b**3
    log_cf: Array = np.where(reynolds < 1e7, low, high)
    return 10.0**log_cf


@hookimpl
def wakescale_friction_lines() -> list[FrictionLine]:
    return [
        FrictionLine(
            name="grigson",
            source="Grigson (1993), in a polynomial approximation",
            description="log C_F is a polynomial in log log Re, with a break at Re = 1e7",
            compute=friction,
        )
    ]
