"""Grigson's friction line, as polynomials in log log Re."""

from wakescale.plugin import FrictionLine, hookimpl

_POLYNOMIALS = """
    x = log10(log10(reynolds))
    where(
        reynolds < 10**7,
        10 ** (2.98651 - 10.8843 * x + 5.15283 * x**2),
        10 ** (-9.57459 + 26.6084 * x - 30.8285 * x**2 + 10.8914 * x**3),
    )
"""


@hookimpl
def wakescale_friction_lines() -> list[FrictionLine]:
    return [
        FrictionLine(
            name="grigson",
            source="Grigson (1993), in a polynomial approximation",
            description="log C_F is a polynomial in log log Re, with a break at Re = 1e7",
            formula=_POLYNOMIALS,
        ),
    ]
