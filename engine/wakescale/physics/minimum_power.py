"""The IMO's minimum propulsion power (MEPC.1/Circ.850/Rev.3). Forces are in N, the rest in SI.

The scope, the adverse conditions, the default factors and the overload test follow the 30th ITTC's
Resistance and Propulsion Committee, 7.2. The formulas marked † were read second-hand.
"""

from typing import NamedTuple

import numpy as np

from wakescale.base.arrays import Array
from wakescale.physics.resistance import reference_force

BULK_CARRIER = "bulk-carrier"
SHIP_TYPES = (BULK_CARRIER, "tanker", "combination-carrier")
LEAST_DEADWEIGHT = 20_000.0  # t
SPEED_KN = 2.0
WAKE, THRUST_DEDUCTION, ETA_R = 0.15, 0.1, 1.0  # the defaults
_WIND_DRAG_COEFFICIENT = 1.1
_AIR_DENSITY = 1.2  # kg/m³


class AdverseConditions(NamedTuple):
    wave_height: float  # significant, in m
    wind_speed: float  # mean, in m/s


def minimum_power_line(ship_type: str, deadweight: float) -> float:
    """Level 1: the least MCR in kW, from the deadweight in t †."""
    if ship_type != BULK_CARRIER:
        return 0.0652 * deadweight + 5960.2
    return 0.0763 * deadweight + 3374.3 if deadweight < 145_000 else 0.0490 * deadweight + 7329.0


def adverse_conditions(length_pp: float) -> AdverseConditions:
    """Linear from L_pp = 200 to 250 m, and constant outside (the report's Table 12)."""
    wave_height, wind_speed = (
        float(np.interp(length_pp, (200, 250), ends)) for ends in ((4.5, 6.0), (19.0, 22.6))
    )
    return AdverseConditions(wave_height, wind_speed)


def wind_resistance(frontal_area: float, wind_speed: float, speed: Array) -> Array:
    """X_w = 1.1 · ½ · 1.2 A_T (V_w + U)² in N, from m² and m/s †."""
    return _WIND_DRAG_COEFFICIENT * reference_force(_AIR_DENSITY, wind_speed + speed, frontal_area)


def wave_resistance(
    length_pp: float, beam: float, draught: float, wave_height: float, speed: Array
) -> Array:
    """X_d = 1336 (5.3 + U) (B T/L_pp)^0.75 h_s² in N, from m and m/s †."""
    return 1336 * (5.3 + speed) * float((beam * draught / length_pp) ** 0.75) * wave_height**2


def rudder_resistance(thrust_without: Array) -> Array:
    """X_r: 3 % of the thrust that the other parts of the resistance need †."""
    return 0.03 * thrust_without


def deduction_from_slope(slope: Array) -> Array:
    """t = 1 + dF/dT, over runs at one speed (the report's equation 3)."""
    return 1 + slope
