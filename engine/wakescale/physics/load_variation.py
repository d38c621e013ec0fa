"""Load variation †: how efficiency and propeller speed change with added resistance."""

from wakescale.base.arrays import Array

ADVISED_RANGE = (-0.10, 0.40)  # of R_0 (30th ITTC, Resistance and Propulsion Committee, 7.1)
LINEAR_UP_TO = 0.30  # of R_0; the output shows how far the runs above it lie from the line


def added_resistance(ideal: Array, tow_force: Array, scale: float, density_ratio: Array) -> Array:
    """ΔR = (F_D − F) λ³ ρ_S/ρ_M in N, from the tow forces F_D and F in N."""
    return (ideal - tow_force) * scale**3 * density_ratio


def slope_through_origin(abscissa: Array, ordinate: Array) -> float:
    """The least-squares ξ of ordinate = ξ abscissa."""
    return float(abscissa @ ordinate / (abscissa @ abscissa))
