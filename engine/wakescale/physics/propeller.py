"""A propeller's coefficients. n is in 1/s, D in m, ρ in kg/m³, forces in N, torques in N m."""

import numpy as np

from wakescale.base.arrays import Array, Real


def advance_ratio(speed: Array, rate: Array, diameter: float) -> Array:
    """J = V_A/(nD), from the speed of advance in m/s, n in 1/s and D in m."""
    return speed / (rate * diameter)


def thrust_unit(density: Real, rate: Array, diameter: float) -> Array:
    """ρn²D⁴ in N, so that T = K_T ρn²D⁴."""
    return rate * rate * (density * diameter**4)


def torque_unit(density: Real, rate: Array, diameter: float) -> Array:
    """ρn²D⁵ in N m, so that Q = K_Q ρn²D⁵."""
    return thrust_unit(density, rate, diameter) * diameter


def absorbed_power(kq: Array, rpm: Array, diameter: float, density: float, shafts: int) -> Array:
    """N 2πρD⁵n³ K_Q in W, from n in rpm, D in m and ρ in kg/m³."""
    power = kq * rpm  # the other factors are applied in place, which is faster for large batches
    for factor in (rpm, rpm, shafts * 2 * np.pi * density * diameter**5 / 60**3):
        power *= factor
    return power


def efficiency(j: Array, kt: Array, kq: Array) -> Array:
    """η_0 = J K_T/(2π K_Q), which has no unit."""
    return j * kt / (2 * np.pi * kq)


def merit(j: Array, kt: Array, kq: Array) -> Array:
    """η_0 over an ideal actuator disc's. Unlike η_0, it stays well above zero at the bollard."""
    j_at_disc = (j + np.sqrt(j**2 + 8 * kt / np.pi)) / 2  # by momentum theory
    return efficiency(j_at_disc, kt, kq)


def section_speed(j: Array, rate: Real, diameter: float) -> Array:
    """√(V_A² + (0.75πnD)²) in m/s: the inflow to the blade section at 0.75R."""
    return rate * diameter * np.hypot(j, 0.75 * np.pi)
