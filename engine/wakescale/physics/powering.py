"""The ship's operating point (ITTC 1978)."""

from typing import NamedTuple

import numpy as np

from wakescale.base.arrays import Array, Real
from wakescale.physics.curves import Curve
from wakescale.physics.propeller import absorbed_power


class OperatingPoint(NamedTuple):
    j: Array
    rpm: Array
    power: Array  # W, delivered to all shafts


def propeller_load(
    ct: Array, t: Array, w: Array, surface: float, diameter: float, shafts: int
) -> Array:
    """K_T/J² = S C_TS / [2 N D² (1−t)(1−w_S)²], from S in m² and D in m. It has no unit."""
    return surface / (2 * shafts * diameter**2) * ct / ((1 - t) * (1 - w) ** 2)


def operating_point(
    j: Array,
    kq: Curve,
    advance_speed: Array,
    eta_r: Real,
    diameter: float,
    density: float,
    shafts: int,
) -> OperatingPoint:
    """n = V_A/(JD) and P_D = N 2πρD⁵n³ K_Q/η_R, at the J that carries the load.

    V_A is in m/s, D in m and ρ in kg/m³. The results are in rpm and in W.
    Under the torque identity η_R acts on the thrust, and `eta_r` is 1 here.
    """
    rpm = advance_speed / j
    rpm *= 60 / diameter
    power = absorbed_power(kq(j), rpm, diameter, density, shafts)
    # A batch of samples is large, so its array is used again where the shapes allow it.
    in_place = np.broadcast_shapes(power.shape, np.shape(eta_r)) == power.shape
    return OperatingPoint(j, rpm, np.multiply(power, 1 / eta_r, out=power if in_place else None))


def hull_efficiency(t: Array, w: Array) -> Array:
    """η_H = (1−t)/(1−w_S), which has no unit."""
    return (1 - t) / (1 - w)


def saving_percent(power: Array, baseline: Array) -> Array:
    """100 (1 − P_D/P_D of the baseline), in percent. Both powers have the same unit."""
    return 100 * (1 - power / baseline)


def service_advance_ratio(kq: Curve, j: Array, margin: float) -> Array:
    """J once added resistance has raised P_D by the fraction `margin`.

    At one speed of advance, P_D is proportional to K_Q/J³.
    """
    return kq.solve((1 + margin) * kq(j) / j**3, power=3)
