"""Resistance extrapolation by the ITTC 1978 method. Coefficients are based on ½ρV²S."""

import numpy as np

from wakescale.base.arrays import Array, Real, count_distinct
from wakescale.physics.constants import GRAVITY

PROHASKA_FROUDE = (0.1, 0.2)  # the usual range of his method
PROHASKA_POINTS = 5  # the fewest runs in that range; the limit is ours
_LOG_SPEED_PER_DEGREE = 0.05  # a polynomial gets one more degree for each 5 % of speed range


def speed_ratio(scale: float) -> float:
    """V_S/V_M = √λ, at equal Froude number."""
    return float(np.sqrt(scale))


def reynolds(speed: Array, length: float, viscosity: Real) -> Array:
    """Re = V L/ν, from m/s, m and m²/s."""
    return speed * length / viscosity


def froude(speed: Array, length: float) -> Array:
    """Fr = V/√(gL), from m/s and m."""
    return speed / float(np.sqrt(GRAVITY * length))


def reference_force(density: Real, speed: Array, surface: float) -> Array:
    """½ρV²S in N, from kg/m³, m/s and m²."""
    return 0.5 * density * speed**2 * surface


def viscous(form_factor: Array, friction: Array) -> Array:
    """C_V = (1+k) C_F. The model's C_TM is C_V + C_R. None of them has a unit."""
    return (1 + form_factor) * friction


def prohaska_axes(fr: Array, total: Array, friction: Array) -> tuple[Array, Array]:
    """Fr⁴/C_FM and C_TM/C_FM: the line through them meets the axis at 1+k (Prohaska 1966)."""
    return fr**4 / friction, total / friction


def straight_line(abscissa: Array, ordinate: Array) -> tuple[Array, Array, Array]:
    """Least squares along the last axis: intercept, slope and the intercept's standard error."""
    mean, size = abscissa.mean(axis=-1, keepdims=True), abscissa.shape[-1]
    offset = abscissa - mean
    spread = np.sum(offset**2, axis=-1, keepdims=True)
    slope = np.sum(offset * ordinate, axis=-1, keepdims=True) / spread
    intercept = np.mean(ordinate - slope * abscissa, axis=-1, keepdims=True)
    variance = np.sum((ordinate - intercept - slope * abscissa) ** 2, axis=-1, keepdims=True) / (
        size - 2
    )
    return intercept, slope, np.sqrt(variance * (1 / size + mean**2 / spread))


def power_law(tested: Array, force: Array, speed: Array) -> tuple[Array, Array]:
    """R in N and d ln R/d ln V, from a low polynomial in ln V. It serves to size errors only."""
    log_speed, at = np.log(tested), np.log(np.clip(speed, tested.min(), tested.max()))
    degree = min(int(np.ptp(log_speed) / _LOG_SPEED_PER_DEGREE), count_distinct(tested) // 2, 3)
    # R/V² varies little, so the fit is to its logarithm, and the 2 is added to the slope again.
    basis = np.vander(log_speed - log_speed.mean(), degree + 1)
    terms = np.linalg.lstsq(basis, np.log(force) - 2 * log_speed, rcond=None)[0]
    level, slope = (
        np.polyval(polynomial, at - log_speed.mean()) for polynomial in (terms, np.polyder(terms))
    )
    return np.exp(level) * speed**2, 2 + slope
