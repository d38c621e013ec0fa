"""How far a test's values lie from those that tanks usually measure.

This ranks the advice for a refused table, and rules out a guessed column or unit that gives
impossible values. It never touches a table that is read as it stands. The ranges are rules
of thumb.
"""

import math

import numpy as np

from wakescale.base.arrays import Array, middle
from wakescale.checks.ranges import ETA_R
from wakescale.physics import propeller
from wakescale.physics.resistance import froude, reference_force
from wakescale.records.measurements import (
    OpenWater,
    PropulsionTest,
    ReducedPropulsion,
    ResistanceTest,
)
from wakescale.records.particulars import Ship

_DENSITY = 1000.0  # kg/m³; near enough for this
_USUAL_CT = (3e-3, 6e-3)
_USUAL_THRUST_DEDUCTION = 0.18


def _off(value: float, low: float, high: float) -> float:
    """0 within the range, rising outside it, and infinite beyond a factor of 2."""
    excess = max(low / value, value / high, 1.0) if value > 0 else math.inf
    return 4 * math.log(excess) if excess <= 2 else math.inf


def open_water_misfit(test: OpenWater) -> float:
    if test.kt[test.j.argmax()] >= test.kt[test.j.argmin()]:
        return math.inf
    return _off(test.j.max(), 0.5, 1.6) + _off(test.kt.max(), 0.2, 0.7)


def resistance_misfit(ship: Ship, test: ResistanceTest) -> float:
    return _speed(ship, test.speed_m_s) + _force(ship, test.speed_m_s, test.resistance_n)


def propulsion_misfit(
    ship: Ship, diameter: float, test: PropulsionTest | ReducedPropulsion
) -> float:
    """`diameter` is the model's."""
    if isinstance(test, ReducedPropulsion):
        is_complement = middle(test.wake) > 0.7 or middle(test.thrust_deduction) > 0.5
        low, high = ETA_R.widened(2)
        if is_complement or not low < middle(test.eta_r) < high:
            return math.inf
        return _speed(ship, test.speed_m_s)
    push = ship.shafts * test.thrust_n * (1 - _USUAL_THRUST_DEDUCTION)
    return (
        _speed(ship, test.speed_m_s)
        + _force(ship, test.speed_m_s, push + test.tow_force_n)
        + _propeller(diameter, test, 0.45)
    )


def load_variation_misfit(ship: Ship, diameter: float, test: PropulsionTest) -> float:
    """An overload test runs slowly, and near the bollard."""
    return _speed(ship, test.speed_m_s, 0.015) + _propeller(diameter, test, 0.08)


def _speed(ship: Ship, speed: Array, lowest: float = 0.08) -> float:
    return _off(middle(froude(speed, ship.model_length_m)), lowest, 0.5)


def _force(ship: Ship, speed: Array, force: Array) -> float:
    unit = reference_force(_DENSITY, speed, ship.model_surface_m2)
    return _off(middle(force / unit), *_USUAL_CT)


def _propeller(diameter: float, test: PropulsionTest, lowest_j: float) -> float:
    j = propeller.advance_ratio(test.speed_m_s, test.rate_rps, diameter)
    kt = test.thrust_n / propeller.thrust_unit(_DENSITY, test.rate_rps, diameter)
    ratio = np.asarray(test.thrust_n * diameter / test.torque_nm)
    return (
        _off(middle(j), lowest_j, 1.3) + _off(middle(kt), 0.12, 0.45) + _off(middle(ratio), 5, 10)
    )
