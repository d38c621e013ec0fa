"""Water from 0 to 40 °C. Temperatures are in °C."""

from wakescale.base.arrays import Array


def fresh_density(t: Array) -> Array:
    """kg/m³ (Tanaka et al. 2001)."""
    return 999.974950 * (1 - (t - 3.983035) ** 2 * (t + 301.797) / (522528.9 * (t + 69.34881)))


def fresh_dynamic_viscosity(t: Array) -> Array:
    """Pa s (IAPWS, liquid water at 0.1 MPa)."""
    ratio = (t + 273.15) / 300  # the absolute temperature over 300 K
    return 1e-6 * (
        280.68 * ratio**-1.9 + 511.45 * ratio**-7.7 + 61.131 * ratio**-19.6 + 0.45903 * ratio**-40.0
    )


def sea_density(t: Array) -> Array:
    """kg/m³ (a fit to the table of ITTC 7.5-02-01-03)."""
    return (
        1028.158126 - 5.712507e-2 * t - 6.260440e-3 * t**2 + 4.099517e-5 * t**3 - 1.821841e-7 * t**4
    )


def sea_dynamic_viscosity(t: Array) -> Array:
    """Pa s, at standard salinity (Sharqawy et al. 2010)."""
    salinity = 0.03516504  # kg/kg
    linear = 1.541 + 1.998e-2 * t - 9.52e-5 * t**2
    quadratic = 7.974 - 7.561e-2 * t + 4.724e-4 * t**2
    return fresh_dynamic_viscosity(t) * (1 + linear * salinity + quadratic * salinity**2)
