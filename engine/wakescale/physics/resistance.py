"""Resistance extrapolation by the ITTC 1978 method. Coefficients are based on ½ρV²S."""

import numpy as np

from wakescale.base.arrays import Array, Real, count_distinct
from wakescale.physics.constants import GRAVITY

PROHASKA_FROUDE = (0.1, 0.2)
PROHASKA_POINTS = 5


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
    """C_V = (1+k) C_F. The model's C_TM is C_V + C_R."""
    return (1 + form_factor) * friction


def prohaska_axes(fr: Array, total: Array, friction: Array) -> tuple[Array, Array]:
    """Fr⁴/C_FM and C_TM/C_FM: the line through them meets the axis at 1+k (Prohaska 1966)."""
    return fr**4 / friction, total / friction


def straight_line(x: Array, y: Array) -> tuple[Array, Array, Array]:
    """Least squares along the last axis: intercept, slope and the intercept's standard error."""
    mean, size = x.mean(axis=-1, keepdims=True), x.shape[-1]
    dx = x - mean
    spread = np.sum(dx**2, axis=-1, keepdims=True)
    slope = np.sum(dx * y, axis=-1, keepdims=True) / spread
    intercept = np.mean(y - slope * x, axis=-1, keepdims=True)
    variance = np.sum((y - intercept - slope * x) ** 2, axis=-1, keepdims=True) / (size - 2)
    return intercept, slope, np.sqrt(variance * (1 / size + mean**2 / spread))


def power_law(tested: Array, force: Array, speed: Array) -> tuple[Array, Array]:
    """R in N and d ln R/d ln V, from a low polynomial in ln V. It serves to size errors only."""
    x, at = np.log(tested), np.log(np.clip(speed, tested.min(), tested.max()))
    degree = min(int(np.ptp(x) / 0.05), count_distinct(tested) // 2, 3)
    basis = np.vander(x - x.mean(), degree + 1)
    terms = np.linalg.lstsq(basis, np.log(force) - 2 * x, rcond=None)[0]
    level, slope = (np.polyval(y, at - x.mean()) for y in (terms, np.polyder(terms)))
    return np.exp(level) * speed**2, 2 + slope
